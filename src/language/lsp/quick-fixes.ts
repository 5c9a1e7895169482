import type { LangiumDocument } from 'langium';
import type { CodeActionProvider, LangiumSharedServices } from 'langium/lsp';
import { type CodeAction, CodeActionKind, type CodeActionParams, type WorkspaceEdit } from 'vscode-languageserver';
import type { Fix } from '../../../solver/problem/finding.js';
import { rangeOf } from './analysis.js';
import { diagnosticOf, type Diagnostics } from './diagnostics.js';

export class QuickFixes implements CodeActionProvider {
  private versioned = false;

  constructor(
    services: LangiumSharedServices,
    private readonly diagnostics: Diagnostics,
  ) {
    services.lsp.LanguageServer.onInitialize(({ capabilities }) => {
      this.versioned = capabilities.workspace?.workspaceEdit?.documentChanges ?? false;
    });
  }

  getCodeActions({ textDocument: text }: LangiumDocument, { range, context }: CodeActionParams): CodeAction[] {
    if (context.only && !context.only.includes(CodeActionKind.QuickFix)) return [];
    const [start, end] = [text.offsetAt(range.start), text.offsetAt(range.end)];
    const all = this.diagnostics.current(text.uri);
    // A habit shows all over a pasted text.
    const everywhere = (found: (typeof all)[number]): Fix[] => {
      if (!('code' in found) || found.code !== 'syntax') return [];
      const fixes = all.flatMap(({ message, fixes = [] }) => (message === found.message ? fixes.slice(0, 1) : []));
      const edits = fixes.flatMap((fix) => fix.edits);
      return fixes.length > 1 ? [{ title: `Fix all ${fixes.length} like this`, edits }] : [];
    };
    return all
      .filter(({ span }) => span.start <= end && start <= span.end)
      .flatMap((found) =>
        [...(found.fixes ?? []), ...everywhere(found)].map((fix, i) => ({
          title: fix.title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [diagnosticOf(text, found)],
          isPreferred: i === 0,
          edit: this.edit(text, fix),
        })),
      );
  }

  /** With its version, the editor refuses an edit to a text that has changed since. */
  private edit(text: LangiumDocument['textDocument'], fix: Fix): WorkspaceEdit {
    const { uri, version } = text;
    const edits = fix.edits.map(({ span, text: newText }) => ({ range: rangeOf(text, span), newText }));
    return this.versioned
      ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
      : { changes: { [uri]: edits } };
  }
}
