import {
  type DecorationOptions,
  Disposable,
  MarkdownString,
  Range,
  type TextDocument,
  type TextEditor,
  ThemeColor,
  window,
  workspace,
} from 'vscode';
import type { Finished } from '../runner.js';
import type { Snapshot } from '../snapshot.js';
import { type Mark, marksOf, offsetOf } from './marks.js';

const looks: Readonly<Record<Mark['kind'], { readonly sign: string; readonly color: string }>> = {
  value: { sign: '→', color: 'multiscale.valueForeground' },
  passed: { sign: '✓', color: 'multiscale.passedForeground' },
  failed: { sign: '✗', color: 'multiscale.failedForeground' },
};

function decoration({ kind, label, detail }: Mark, range: Range, stale: boolean): DecorationOptions {
  const { sign, color } = looks[kind];
  const before = kind === 'value' ? `was ${label}` : `${kind} before the edit`;
  const hoverMessage = new MarkdownString(stale ? 'The text has changed since this run.' : '');
  const after = stale
    ? { contentText: before, color: new ThemeColor('editorCodeLens.foreground'), fontStyle: 'italic' }
    : { contentText: `${sign} ${label}`, color: new ThemeColor(color) };
  return { range, hoverMessage: hoverMessage.appendCodeblock(detail, 'text'), renderOptions: { after } };
}

/** Shows the last result of each open spec beside its lines. */
export class ValuesInPlace implements Disposable {
  private readonly type = window.createTextEditorDecorationType({ after: { margin: '0 0 0 2ch' } });
  private readonly shown = new Map<TextDocument, { readonly marks: readonly Mark[]; readonly snapshot: Snapshot }>();
  private readonly subscriptions = Disposable.from(
    this.type,
    window.onDidChangeVisibleTextEditors(() => this.refresh()),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('multiscale') && this.refresh()),
    workspace.onDidCloseTextDocument((document) => this.shown.delete(document) && this.refresh(document)),
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      const shown = this.shown.get(document);
      if (!shown || contentChanges.length === 0) return;
      shown.snapshot.follow(contentChanges, document.getText());
      this.refresh(document);
    }),
  );

  show({ uri, snapshot, result }: Finished): void {
    const document = workspace.textDocuments.find((each) => each.uri.toString() === uri.toString());
    if (!document) return;
    this.shown.set(document, { marks: marksOf(result), snapshot: snapshot.copy() });
    this.refresh(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private refresh(only?: TextDocument): void {
    for (const editor of window.visibleTextEditors) {
      if (!only || editor.document === only) editor.setDecorations(this.type, this.decorationsFor(editor));
    }
  }

  private decorationsFor({ document }: TextEditor): DecorationOptions[] {
    const shown = this.shown.get(document);
    if (!shown || !workspace.getConfiguration('multiscale', document).get('showValues')) return [];
    const now = document.getText();
    return shown.marks.flatMap((mark) => {
      const offset = offsetOf(mark, shown.snapshot, now);
      if (offset === undefined) return [];
      const end = document.positionAt(offset);
      return decoration(mark, new Range(end, end), shown.snapshot.stale);
    });
  }
}
