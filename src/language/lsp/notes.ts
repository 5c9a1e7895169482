/** What the checks found out beyond their findings, shown as inlay hints and in hovers. */
import type { LangiumDocument } from 'langium';
import type { InlayHintProvider, LangiumSharedServices } from 'langium/lsp';
import type { Connection, InlayHint, InlayHintParams } from 'vscode-languageserver';
import type { Note } from '../../../solver/problem/finding.js';

/** How long a request waits for the first notes on a text, in milliseconds, so that hints do not blink while typing. */
const patience = 400;

interface Entry {
  notes?: readonly Note[];
  readonly waiting: (() => void)[];
}

export class Notes implements InlayHintProvider {
  /** For the present text of each document. */
  private readonly entries = new Map<string, Entry>();
  private canRefresh = false;

  constructor(private readonly connection: Connection) {}

  listen({ lsp }: LangiumSharedServices): this {
    lsp.LanguageServer.onInitialize(({ capabilities }) => {
      this.canRefresh = capabilities.workspace?.inlayHint?.refreshSupport ?? false;
    });
    return this;
  }

  expect(uri: string): void {
    this.forget(uri);
    this.entries.set(uri, { waiting: [] });
  }

  forget(uri: string): void {
    for (const wake of this.entries.get(uri)?.waiting ?? []) wake();
    this.entries.delete(uri);
  }

  set(uri: string, notes: readonly Note[]): void {
    const entry = this.entries.get(uri);
    if (!entry) return;
    entry.notes = notes;
    for (const wake of entry.waiting.splice(0)) wake();
    if (this.canRefresh) this.connection.languages.inlayHint.refresh().catch(() => undefined);
  }

  async of(uri: string): Promise<readonly Note[]> {
    const entry = this.entries.get(uri);
    if (entry && !entry.notes)
      await new Promise<void>((wake) => entry.waiting.push(wake) && setTimeout(wake, patience));
    return (this.entries.get(uri) === entry && entry?.notes) || [];
  }

  async getInlayHints({ textDocument: text }: LangiumDocument, { range }: InlayHintParams): Promise<InlayHint[]> {
    const [start, end] = [text.offsetAt(range.start), text.offsetAt(range.end)];
    const shown = (await this.of(text.uri)).filter(({ span }) => start <= span.end && span.end <= end);
    // Two hints in one place would run their numbers together.
    return [...new Set(shown.map(({ span }) => span.end))].map((offset) => {
      const here = shown.filter(({ span }) => span.end === offset);
      return {
        position: text.positionAt(offset),
        label: here.map(({ label }) => label).join('; '),
        tooltip: here.map(({ detail }) => detail).join(' '),
        paddingLeft: true,
      };
    });
  }
}
