/** What the checks found out beyond their findings, shown as inlay hints, in hovers and in the lens. */
import type { LangiumDocument } from 'langium';
import type { InlayHintProvider, LangiumSharedServices } from 'langium/lsp';
import type { Connection, InlayHint, InlayHintParams } from 'vscode-languageserver';
import type { Note } from '../../../solver/problem/finding.js';
import type { CheckReport } from '../../../solver/run/result.js';
import { analyze, treeOf } from './analysis.js';
import { outlineNotes } from './outline-notes.js';

/** How long a request waits for the first notes on a text, in milliseconds, so that hints do not blink while typing. */
const patience = 400;

type Report = Pick<CheckReport, 'notes' | 'estimate'>;

interface Entry {
  report?: Report;
  readonly waiting: (() => void)[];
}

export class Notes implements InlayHintProvider {
  /** For the present text of each document. */
  private readonly entries = new Map<string, Entry>();
  private canRefresh = { hints: false, lenses: false };

  constructor(private readonly connection: Connection) {}

  listen({ lsp }: LangiumSharedServices): this {
    lsp.LanguageServer.onInitialize(({ capabilities: { workspace } }) => {
      this.canRefresh = {
        hints: !!workspace?.inlayHint?.refreshSupport,
        lenses: !!workspace?.codeLens?.refreshSupport,
      };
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

  set(uri: string, report: Report): void {
    const entry = this.entries.get(uri);
    if (!entry) return;
    entry.report = report;
    for (const wake of entry.waiting.splice(0)) wake();
    if (this.canRefresh.hints) this.connection.languages.inlayHint.refresh().catch(() => undefined);
    if (this.canRefresh.lenses) this.connection.sendRequest('workspace/codeLens/refresh').catch(() => undefined);
  }

  async of(uri: string): Promise<readonly Note[]> {
    return (await this.reportOn(uri)).notes ?? [];
  }

  async reportOn(uri: string): Promise<Report> {
    const entry = this.entries.get(uri);
    if (entry && !entry.report)
      await new Promise<void>((wake) => entry.waiting.push(wake) && setTimeout(wake, patience));
    return (this.entries.get(uri) === entry && entry?.report) || {};
  }

  async getInlayHints(document: LangiumDocument, { range }: InlayHintParams): Promise<InlayHint[]> {
    const text = document.textDocument;
    const [start, end] = [text.offsetAt(range.start), text.offsetAt(range.end)];
    const notes = [...outlineNotes(analyze(treeOf(document))), ...(await this.of(text.uri))];
    const shown = notes.filter(({ span }) => start <= span.end && span.end <= end);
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
