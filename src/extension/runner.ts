import { posix } from 'node:path';
import {
  Disposable,
  EventEmitter,
  type TextDocument,
  type TextDocumentContentChangeEvent,
  type TextEditor,
  type Uri,
  ViewColumn,
  commands,
  window,
  workspace,
} from 'vscode';
import type { Span } from '../../solver/expression/span.js';
import { hasErrors } from '../../solver/problem/finding.js';
import { forDrawing, withoutFields } from '../../solver/run/kept.js';
import type { Result } from '../../solver/run/result.js';
import type { Status } from '../panel/messages.js';
import { SolverThread } from '../runtime/solver-thread.js';
import { type Exportable, exportResults } from './export-command.js';
import { type LanguageServer, reasonOf } from './language-server.js';
import { ResultsPanel } from './results-panel.js';
import { RunDiagnostics, rangeOf } from './run-diagnostics.js';
import { RunIndicator } from './run-indicator.js';
import { folderOf, runOptionsFor } from './run-options.js';
import { Snapshot } from './snapshot.js';

/** What the Run command resolves to: the result without its fields, which would be copied to the window. */
export type Outcome = Result;

/** A run that has ended. The snapshot has followed the edits made since it began. */
export interface Finished {
  readonly uri: Uri;
  readonly snapshot: Snapshot;
  readonly result: Outcome;
}

interface Job {
  readonly uri: Uri;
  readonly title: string;
  readonly snapshot: Snapshot;
}

/** WebAssembly memory never shrinks, so the thread is replaced after a run long enough to have grown it much. */
const longRunMs = 2000;
/** What the earlier runs of a sweep may hold on to for an export. */
const sweepBytes = 256e6;

/** Runs one spec at a time, and keeps the panel and the underlines true to it. */
export class Runner implements Disposable {
  private readonly thread = new SolverThread();
  private readonly diagnostics = new RunDiagnostics();
  private readonly indicator = new RunIndicator();
  private readonly panel: ResultsPanel;
  private readonly subscriptions: Disposable;
  private readonly finished = new EventEmitter<Finished>();
  readonly onDidFinish = this.finished.event;
  private running?: Job;
  /** The run whose result is in the panel. */
  private reported?: Job;
  /** The spec that the open panel belongs to. */
  shown?: Uri;
  /** The result in the panel. */
  exportable?: Exportable;

  constructor(
    extension: Uri,
    private readonly server: LanguageServer,
  ) {
    this.panel = new ResultsPanel(extension, {
      receive: (message) => {
        if (message.kind === 'cancel') return this.cancel();
        if (message.kind === 'export') return void exportResults(this.exportable);
        const done = message.kind === 'run' ? this.runAgain(message.force) : this.reveal(message.span);
        done.catch((error: unknown) => window.showErrorMessage(reasonOf(error)));
      },
      closed: () => {
        this.cancel();
        this.shown = this.reported = this.exportable = undefined;
      },
    });
    this.subscriptions = Disposable.from(
      this.panel,
      this.diagnostics,
      this.indicator,
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.follow(document, contentChanges);
      }),
      // The file may have changed while it was closed.
      workspace.onDidOpenTextDocument((document) => this.follow(document, [])),
      workspace.onDidCloseTextDocument(({ uri }) => this.diagnostics.clear(uri)),
      workspace.onDidGrantWorkspaceTrust(() => this.thread.warm()),
    );
    if (workspace.isTrusted) this.thread.warm();
  }

  /** Resolves to nothing if the run was not allowed, was canceled or replaced, or lost its thread. */
  async run(document: TextDocument, force = false): Promise<Outcome | undefined> {
    if (!workspace.isTrusted) return void askForTrust();
    const { uri } = document;
    const job = { uri, title: posix.basename(uri.path), snapshot: new Snapshot(document.getText()) };
    this.thread.cancel();
    this.running = job;
    this.diagnostics.clear(uri);
    this.panel.open(job.title, editorOf(uri)?.viewColumn);
    if (!same(uri, this.shown)) this.withdrawReport();
    this.shown = uri;
    this.announce({ title: job.title, state: 'running' });

    const began = performance.now();
    let result: Result | undefined;
    try {
      result = await this.solve(job, force);
    } catch (error) {
      if (this.running !== job) return undefined;
      this.withdrawReport();
      this.finish({ title: job.title, state: 'broken', message: reasonOf(error) }, true);
    }
    if (!result || this.running !== job) return undefined;
    this.reported = job;
    const { text } = job.snapshot;
    this.exportable = { origin: { name: job.title, text, folder: folderOf(uri), force }, result };
    this.panel.post({ kind: 'report', report: { text, result: forDrawing(result) } });
    this.panel.post({ kind: 'stale', stale: job.snapshot.stale });
    if (!job.snapshot.stale && !document.isClosed) this.diagnostics.show(document, result.findings);
    this.finish({ title: job.title, state: 'finished' }, performance.now() - began > longRunMs);
    const outcome = { ...result, runs: result.runs.map(withoutFields) };
    this.finished.fire({ uri, snapshot: job.snapshot, result: outcome });
    return outcome;
  }

  cancel(): void {
    if (this.running) this.finish({ title: this.running.title, state: 'canceled' }, true);
  }

  dispose(): void {
    this.running = undefined;
    this.subscriptions.dispose();
    this.thread.stop();
  }

  private async solve(job: Job, force: boolean): Promise<Result | undefined> {
    const { spec, findings } = await this.server.parse(job.snapshot.text);
    if (this.running !== job) return undefined;
    if (hasErrors(findings)) return { status: 'refused', findings, runs: [], swept: [], verdicts: [] };
    const options = { ...runOptionsFor(job.uri), fields: true, sweepBytes, force };
    return this.thread.request('run', { spec, options }, (progress) =>
      this.announce({ title: job.title, state: 'running', progress }),
    );
  }

  private finish(status: Status, renewThread: boolean): void {
    this.running = undefined;
    if (renewThread) this.thread.stop();
    this.thread.warm();
    this.announce(status);
  }

  private announce(status: Status): void {
    this.panel.post({ kind: 'status', status });
    this.indicator.show(status);
  }

  private withdrawReport(): void {
    this.reported = this.exportable = undefined;
    this.panel.post({ kind: 'report' });
  }

  private follow(document: TextDocument, changes: readonly TextDocumentContentChangeEvent[]): void {
    this.diagnostics.clear(document.uri);
    for (const job of [this.running, this.reported]) {
      if (!job || !same(document.uri, job.uri)) continue;
      job.snapshot.follow(changes, document.getText());
      if (job === this.reported) this.panel.post({ kind: 'stale', stale: job.snapshot.stale });
    }
  }

  private async runAgain(force: boolean): Promise<void> {
    if (this.shown) await this.run(await workspace.openTextDocument(this.shown), force);
  }

  private async reveal(span: Span): Promise<void> {
    if (!this.reported) return;
    const { uri, snapshot } = this.reported;
    const document = await workspace.openTextDocument(uri);
    const aside = this.panel.column === ViewColumn.One ? ViewColumn.Two : ViewColumn.One;
    const selection = rangeOf(document, snapshot.current(span));
    await window.showTextDocument(document, { viewColumn: editorOf(uri)?.viewColumn ?? aside, selection });
  }
}

function same(uri: Uri, other: Uri | undefined): boolean {
  return uri.toString() === other?.toString();
}

function editorOf(uri: Uri): TextEditor | undefined {
  return [window.activeTextEditor, ...window.visibleTextEditors].find((editor) => same(uri, editor?.document.uri));
}

export async function askForTrust(): Promise<void> {
  const message = 'Specs do not run in Restricted Mode. Trust this workspace to run them.';
  if (await window.showWarningMessage(message, 'Manage Workspace Trust')) {
    await commands.executeCommand('workbench.trust.manage');
  }
}
