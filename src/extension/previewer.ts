import { Disposable, type TextDocument, Uri, type WebviewPanel, window, workspace } from 'vscode';
import type { Finding } from '../../solver/problem/finding.js';
import { statementWords } from '../../solver/problem/words.js';
import { SolverThread } from '../runtime/solver-thread.js';
import type { State } from '../wire/messages.js';
import { sourceOf } from './from-panel.js';
import { type LanguageServer, languageId, reasonOf } from './language-server.js';
import { Latest } from './latest.js';
import { Panel, viewTypes } from './panel.js';
import { runOptionsFor } from './run-options.js';
import { askForTrust } from './runner.js';
import { editorOf, reveal, same, savePicture, titleOf } from './spec-editor.js';

export const previewCommand = 'multiscale.preview';

/** The pause in typing that brings a new picture, and how long an older one may hold that up. */
const [pauseMs, graceMs] = [200, 1000];

const statement = new RegExp(`^[^\\S\\n]*(${statementWords.join('|')})\\b`, 'gm');
const unseen = ['unknown', 'equation', 'boundary', 'initial', 'time', 'reference', 'output', 'expect'];

/** Whether a syntax error lies in a statement that the picture may depend on. */
function touchesPicture(text: string, { span }: Finding): boolean {
  const [, word] = [...text.matchAll(statement)].findLast(({ index }) => index <= span.start) ?? [];
  return !word || !unseen.includes(word);
}

/** The preview, which follows the spec being edited. It has a thread of its own, so that it never stops a run. */
export class Previewer implements Disposable {
  private readonly thread = new SolverThread();
  private readonly latest = new Latest(graceMs);
  private readonly panel: Panel;
  private readonly subscriptions: Disposable;
  private document?: TextDocument;
  /** The update that may still be shown. */
  private current?: object;
  private timer?: NodeJS.Timeout;
  private isBehind = false;

  constructor(
    extension: Uri,
    private readonly server: LanguageServer,
  ) {
    this.panel = new Panel(extension, 'preview', {
      receive: async (message) => {
        const uri = this.document?.uri;
        if (uri && message.kind === 'reveal') await reveal(uri, message.span, this.panel.column);
        if (uri && message.kind === 'save') await savePicture(uri, message.name, message.bytes);
      },
      closed: () => this.stop(),
      revealed: () => this.isBehind && this.schedule(0),
    });
    this.subscriptions = Disposable.from(
      this.panel,
      window.registerWebviewPanelSerializer(viewTypes.preview, {
        deserializeWebviewPanel: (panel, state) => this.restore(panel, sourceOf(state)),
      }),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length === 0 || !same(document.uri, this.document?.uri)) return;
        this.document = document;
        this.schedule(pauseMs);
      }),
      // A data file may have been edited.
      workspace.onDidSaveTextDocument(({ uri }) => same(uri, this.document?.uri) || this.schedule(pauseMs)),
      window.onDidChangeActiveTextEditor((editor) => {
        if (this.document && editor?.document.languageId === languageId) this.turnTo(editor.document);
      }),
      workspace.onDidGrantWorkspaceTrust(() => this.schedule(0)),
    );
  }

  /** The spec that the open preview belongs to. */
  get shown(): Uri | undefined {
    return this.document?.uri;
  }

  show(document: TextDocument): void {
    if (!workspace.isTrusted) return void askForTrust();
    this.panel.open(editorOf(document.uri)?.viewColumn);
    this.turnTo(document);
    this.schedule(0);
  }

  dispose(): void {
    this.stop();
    this.subscriptions.dispose();
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.latest.drop();
    this.document = this.current = undefined;
    this.thread.stop();
  }

  private async restore(panel: WebviewPanel, source: string | undefined): Promise<void> {
    const document = source && (await workspace.openTextDocument(Uri.parse(source)).then(undefined, () => undefined));
    if (!document) panel.dispose();
    else if (this.panel.adopt(panel)) this.turnTo(document);
  }

  private turnTo(document: TextDocument): void {
    if (document === this.document) return;
    this.document = document;
    this.current = undefined;
    this.panel.title = titleOf(document.uri);
    this.panel.post({ kind: 'picture' });
    this.panel.post({ kind: 'obstacles', text: '', findings: [] });
    this.announce(document, { state: 'running' });
    this.schedule(0);
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    if (this.document) this.timer = setTimeout(() => this.latest.do(() => this.update()), delay);
  }

  private async update(): Promise<void> {
    const { document, panel } = this;
    this.isBehind = !panel.visible;
    if (!document || this.isBehind) return;
    if (!workspace.isTrusted)
      return this.announce(document, { state: 'absent', message: 'There is no preview in Restricted Mode.' });
    const current = (this.current = {});
    const text = document.getText();
    this.announce(document, { state: 'running' });
    try {
      const { spec, findings: errors } = await this.server.parse(text);
      if (this.current !== current) return;
      const mistakes = errors.filter((error) => error.severity === 'error' && touchesPicture(text, error));
      const { picture, findings } =
        mistakes.length > 0
          ? { picture: undefined, findings: mistakes }
          : await this.thread.request('preview', { spec, options: runOptionsFor(document.uri) });
      if (this.current !== current) return;
      if (picture) panel.post({ kind: 'picture', picture });
      panel.post({ kind: 'obstacles', text, findings: picture || findings.length > 0 ? findings : errors });
      this.announce(document, { state: 'finished' });
    } catch (error) {
      if (this.current === current) this.announce(document, { state: 'broken', message: reasonOf(error) });
    }
  }

  private announce({ uri }: TextDocument, state: State): void {
    this.panel.post({ kind: 'status', status: { title: titleOf(uri), source: uri.toString(), ...state } });
  }
}
