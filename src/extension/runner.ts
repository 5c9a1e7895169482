import {
  commands,
  Disposable,
  EventEmitter,
  type ExtensionContext,
  type TextDocument,
  type TextDocumentContentChangeEvent,
  Uri,
  type WebviewPanel,
  window,
  workspace,
} from 'vscode';
import { hasErrors } from '../../solver/problem/finding.js';
import { tunableSpan } from '../../solver/problem/syntax.js';
import { offersAny } from '../../solver/run/inspect/questions.js';
import { forDrawing, withoutFields } from '../../solver/run/kept.js';
import type { Result } from '../../solver/run/result.js';
import type { Explored } from '../runtime/protocol.js';
import { type Saved, sweepBytes } from '../runtime/result-file.js';
import type { ClusterOptions } from '../runtime/slurm/place.js';
import type { State, Tuning } from '../wire/messages.js';
import { offerToCancel } from './cluster-command.js';
import { exportResults } from './export-command.js';
import { sourceOf } from './from-panel.js';
import { Job, type Wish } from './job.js';
import { KeptRun } from './kept-run.js';
import { type LanguageServer, reasonOf } from './language-server.js';
import { Latest } from './latest.js';
import { drawnBytes, Panel, type PanelListener, viewTypes } from './panel.js';
import { ResultStore, type Stored } from './result-store.js';
import { RunDiagnostics } from './run-diagnostics.js';
import { RunIndicator } from './run-indicator.js';
import { folderOf, runOptionsFor } from './run-options.js';
import type { Snapshot } from './snapshot.js';
import { editorOf, reveal, same, savePicture, titleOf, writeParam } from './spec-editor.js';

/** What the Run command resolves to: the result without its fields, which would be copied to the window. */
export type Outcome = Result;

/** A run of the text as it is written that has ended. The snapshot has followed the edits made since it began. */
export interface Finished {
  readonly uri: Uri;
  readonly snapshot: Snapshot;
  readonly result: Outcome;
}

/** With those values of the wish that the text still has params for. */
type Solved = Explored & Pick<Wish, 'set'>;

/** A run for a slider is left to finish if it takes no longer. */
const quickRunMs = 700;

const absences = {
  missing: 'No result was kept from before the reload.',
  damaged: 'The result that was kept from before the reload is damaged.',
  newer: 'The result that was kept is from a newer version of Multiscale.',
};

/** Runs one spec at a time, and keeps the panel and the underlines true to it. */
export class Runner implements Disposable {
  private readonly solver = new KeptRun();
  private readonly diagnostics = new RunDiagnostics();
  private readonly indicator = new RunIndicator();
  private readonly sliders = new Latest(quickRunMs);
  private readonly store: ResultStore;
  private readonly panel: Panel;
  private readonly subscriptions: Disposable;
  private readonly finished = new EventEmitter<Finished>();
  readonly onDidFinish = this.finished.event;
  private running?: Job;
  /** The run whose result is in the panel. */
  private reported?: { readonly job: Job; stored: Stored };
  /** What the panel last asked for. A run from the editor takes the text as it is written. */
  private wish: Wish = { force: false, set: {} };
  /** The spec that the open panel belongs to. */
  shown?: Uri;

  constructor(
    context: ExtensionContext,
    private readonly server: LanguageServer,
  ) {
    this.store = new ResultStore(Uri.joinPath(context.storageUri ?? context.globalStorageUri, 'results').fsPath);
    this.panel = new Panel(context.extensionUri, 'results', {
      receive: (message) => this.receive(message),
      closed: () => {
        this.cancel();
        if (workspace.isTrusted) this.solver.release();
        this.withdrawReport();
        this.shown = undefined;
      },
    });
    this.subscriptions = Disposable.from(
      this.panel,
      this.diagnostics,
      this.indicator,
      this.solver,
      window.registerWebviewPanelSerializer(viewTypes.results, {
        deserializeWebviewPanel: (panel, state) => this.restore(panel, sourceOf(state)),
      }),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.follow(document, contentChanges);
      }),
      // The file may have changed while it was closed.
      workspace.onDidOpenTextDocument((document) => this.follow(document)),
      workspace.onDidCloseTextDocument(({ uri }) => this.diagnostics.clear(uri)),
      workspace.onDidGrantWorkspaceTrust(() => this.solver.thread.warm()),
    );
    if (workspace.isTrusted) this.solver.thread.warm();
  }

  /** The result in the panel. */
  get exportable(): Saved | undefined {
    const { origin, result } = this.reported?.stored ?? {};
    return origin && result && { origin, result };
  }

  /** Resolves to nothing if the run was not allowed, was canceled or replaced, or lost its thread. */
  run(document: TextDocument, cluster?: ClusterOptions): Promise<Outcome | undefined> {
    this.sliders.drop();
    return this.start(document, (this.wish = { force: false, set: {}, cluster }));
  }

  cancel(): void {
    this.sliders.drop();
    const job = this.running;
    if (!job) return;
    this.running = undefined;
    this.solver.release();
    this.announce(job.uri, { state: 'canceled' });
    if (job.wish.cluster) void offerToCancel(job.uri);
    // The sliders go back to the result that stays.
    if (this.reported) this.tune({ ...this.reported.stored.tuning, serial: undefined });
  }

  dispose(): void {
    this.sliders.drop();
    this.running = undefined;
    this.subscriptions.dispose();
  }

  private async start(document: TextDocument, wish: Wish, isTuned = false): Promise<Outcome | undefined> {
    if (!workspace.isTrusted) return void askForTrust();
    const { uri } = document;
    const job = (this.running = new Job(uri, document.getText(), wish));
    this.solver.release();
    this.diagnostics.clear(uri);
    this.panel.open(editorOf(uri)?.viewColumn);
    this.panel.title = titleOf(uri);
    if (!same(uri, this.shown)) {
      this.withdrawReport();
      this.tune({ tunables: [], set: {} });
    }
    this.shown = uri;
    this.announce(uri, { state: 'running' });

    const began = performance.now();
    let solved: Solved | undefined;
    try {
      solved = await this.solve(job, isTuned);
    } catch (error) {
      if (this.running !== job) return undefined;
      this.running = undefined;
      this.solver.ended(Infinity, false);
      this.withdrawReport();
      this.announce(uri, { state: 'broken', message: reasonOf(error) });
    }
    if (!solved || this.running !== job) return undefined;
    const { result, offers, tunables, set } = solved;
    this.running = undefined;
    this.solver.ended(performance.now() - began, offers !== undefined && offersAny(offers));
    const origin = { name: titleOf(uri), text: job.snapshot.text, folder: folderOf(uri), force: wish.force, set };
    const stored = { origin, result, offers, tuning: job.tuning(tunables), rewritten: job.rewritten };
    this.report(job, stored);
    void this.store.save(uri.toString(), stored);
    const outcome = { ...result, runs: result.runs.map(withoutFields) };
    // What sliders gave does not belong beside a text that says otherwise.
    if (Object.keys(set).length > 0) return outcome;
    if (!job.snapshot.stale && !document.isClosed) this.diagnostics.show(document, result.findings);
    this.finished.fire({ uri, snapshot: job.snapshot, result: outcome });
    return outcome;
  }

  private async solve(job: Job, isTuned: boolean): Promise<Solved | undefined> {
    const { spec, findings } = await this.server.parse(job.snapshot.text);
    if (this.running !== job) return undefined;
    if (hasErrors(findings))
      return { result: { status: 'refused', findings, runs: [], swept: [], verdicts: [] }, tunables: [], set: {} };
    // An edit may have taken a slider's param away, or swept it.
    const set = Object.fromEntries(Object.entries(job.wish.set).filter(([name]) => tunableSpan(spec, name)));
    const options = {
      ...runOptionsFor(job.uri),
      fields: true,
      sweepBytes,
      force: job.wish.force,
      set,
      cluster: job.wish.cluster,
    };
    const explored = await this.solver.thread.request(
      'explore',
      { spec, options },
      {
        onProgress: (progress) => this.announce(job.uri, { state: 'running', progress }),
        onFrames: (frames) => isTuned || this.panel.post({ kind: 'frames', frames }),
      },
    );
    return { ...explored, set };
  }

  private async receive(message: Parameters<PanelListener['receive']>[0]): Promise<unknown> {
    const { shown, reported, panel } = this;
    if (!shown) return undefined;
    switch (message.kind) {
      case 'cancel':
        return this.cancel();
      case 'export':
        return exportResults(this.exportable);
      case 'reveal':
        return reported && reveal(shown, reported.job.snapshot.current(message.span), panel.column);
      case 'save':
        return savePicture(shown, message.name, message.bytes);
      case 'ask': {
        const reply = this.running ? { refusal: 'A run is under way.' } : await this.solver.ask(message.question);
        return panel.post({ kind: 'reply', id: message.id, reply });
      }
      case 'write':
        return this.write(await workspace.openTextDocument(shown), message.name, message.value);
      case 'run':
        this.sliders.drop();
        this.wish = { ...this.wish, force: message.force };
        return this.start(await workspace.openTextDocument(shown), this.wish);
      case 'tune': {
        const wish = (this.wish = { ...this.wish, force: false, set: message.set, serial: message.serial });
        const document = await workspace.openTextDocument(shown);
        return wish === this.wish && this.sliders.do(() => this.start(document, wish, true));
      }
    }
  }

  private async write(document: TextDocument, name: string, value: number): Promise<void> {
    const tunable = this.reported?.stored.tuning.tunables.find((each) => each.name === name);
    if (!tunable) return;
    const fresh = [this.running, this.reported?.job].filter((job) => job && !job.stale);
    await writeParam(document, this.server, { ...tunable, value });
    for (const job of fresh) job?.wrote(name, value);
    const { reported } = this;
    if (!reported || !same(document.uri, reported.job.uri)) return;
    const { job, stored } = reported;
    const tunables = stored.tuning.tunables.map((each) => (each.name === name ? { ...each, value } : each));
    reported.stored = { ...stored, tuning: job.tuning(tunables), rewritten: job.rewritten };
    this.tune(reported.stored.tuning);
    this.panel.post({ kind: 'stale', stale: job.stale });
    await this.store.save(job.uri.toString(), reported.stored);
  }

  private async restore(panel: WebviewPanel, source: string | undefined): Promise<void> {
    if (!source) return void panel.dispose();
    if (!this.panel.adopt(panel)) return;
    const uri = (this.shown = Uri.parse(source));
    const stored = await this.store.load(source);
    const document = await workspace.openTextDocument(uri).then(undefined, () => undefined);
    if (this.shown !== uri) return;
    if (typeof stored === 'string') return this.announce(uri, { state: 'absent', message: absences[stored] });
    const { origin, rewritten } = stored;
    const job = new Job(uri, origin.text, { force: origin.force ?? false, set: origin.set ?? {} });
    job.rewritten = rewritten;
    job.follow(document?.getText() ?? '');
    this.report(job, { ...stored, tuning: { ...stored.tuning, serial: undefined } });
  }

  private report(job: Job, stored: Stored): void {
    const { origin, result, offers, tuning } = stored;
    this.reported = { job, stored };
    this.tune(tuning);
    this.panel.post({ kind: 'report', report: { text: origin.text, result: forDrawing(result, drawnBytes), offers } });
    this.panel.post({ kind: 'stale', stale: job.stale });
    this.announce(job.uri, { state: 'finished' });
  }

  /** Unless a slider has moved since, the next run from the panel takes these values. */
  private tune(tuning: Tuning): void {
    if (tuning.serial === undefined || tuning.serial === this.wish.serial)
      this.wish = { ...this.wish, set: tuning.set };
    this.panel.post({ kind: 'tuning', tuning });
  }

  private announce(uri: Uri, state: State): void {
    const status = { title: titleOf(uri), source: uri.toString(), ...state };
    this.panel.post({ kind: 'status', status });
    this.indicator.show(status);
  }

  private withdrawReport(): void {
    this.reported = undefined;
    this.panel.post({ kind: 'report' });
    void this.store.clear();
  }

  private follow(document: TextDocument, changes?: readonly TextDocumentContentChangeEvent[]): void {
    this.diagnostics.clear(document.uri);
    for (const job of [this.running, this.reported?.job]) {
      if (!job || !same(document.uri, job.uri)) continue;
      job.follow(document.getText(), changes);
      if (job === this.reported?.job) this.panel.post({ kind: 'stale', stale: job.stale });
    }
  }
}

export async function askForTrust(): Promise<void> {
  const message = 'Specs do not run in Restricted Mode. Trust this workspace to run them.';
  if (await window.showWarningMessage(message, 'Manage Workspace Trust')) {
    await commands.executeCommand('workbench.trust.manage');
  }
}
