import {
  type CancellationToken,
  type Disposable,
  Location,
  type TestItem,
  TestMessage,
  type TestRun,
  TestRunProfileKind,
  type TestRunRequest,
  type Uri,
  tests,
  workspace,
} from 'vscode';
import type { Span } from '../../../solver/expression/span.js';
import { hasErrors } from '../../../solver/problem/finding.js';
import type { Result } from '../../../solver/run/result.js';
import type { Parsed } from '../../language/requests.js';
import { Canceled, SolverThread } from '../../runtime/solver-thread.js';
import { type LanguageServer, reasonOf } from '../language-server.js';
import { runOptionsFor } from '../run-options.js';
import { askForTrust } from '../runner.js';
import { expectLines, judgmentOf } from './expect-lines.js';
import { TestTree, rangeIn } from './test-tree.js';

/** The test output is a terminal, which would obey control characters in the user's text. */
function printed(line: string): string {
  return `${line.replace(/\p{Cc}/gu, '\uFFFD')}\r\n`;
}

/** Runs `expect` lines as tests. A spec is solved once for all its lines, and one spec at a time. */
export class TestExplorer implements Disposable {
  private readonly controller = tests.createTestController('multiscale', 'Multiscale');
  private readonly thread = new SolverThread();
  private readonly tree: TestTree;
  private queue: Promise<void> = Promise.resolve();

  constructor(
    server: LanguageServer,
    private readonly onResult: (result: Result) => void,
  ) {
    this.tree = new TestTree(this.controller, server);
    this.controller.resolveHandler = (item) => (item ? undefined : this.tree.discover());
    this.controller.refreshHandler = () => this.tree.discover();
    this.controller.createRunProfile('Run', TestRunProfileKind.Run, (request) => this.enqueue(request), true);
  }

  dispose(): void {
    this.thread.stop();
    this.tree.dispose();
    this.controller.dispose();
  }

  private async enqueue(request: TestRunRequest): Promise<void> {
    if (!workspace.isTrusted) return void askForTrust();
    const run = this.controller.createTestRun(request);
    const { include = [...this.controller.items].map(([, file]) => file), exclude = [] } = request;
    const isIn = (items: readonly TestItem[], line: TestItem): boolean =>
      items.some((item) => item === line || item === line.parent);
    const chosen = (file: TestItem): TestItem[] =>
      [...file.children].map(([, line]) => line).filter((line) => isIn(include, line) && !isIn(exclude, line));
    const files = [...new Set(include.map((item) => item.parent ?? item))].filter((file) => chosen(file).length > 0);
    files.flatMap(chosen).forEach((line) => run.enqueued(line));
    this.queue = this.queue.then(async () => {
      for (const file of files) await this.runFile(run, file, () => chosen(file));
      // WebAssembly memory never shrinks.
      this.thread.stop();
      run.end();
    });
    return this.queue;
  }

  /** The lines are chosen after the text is read, since it may be newer than the tree. */
  private async runFile(run: TestRun, file: TestItem, chosen: () => TestItem[]): Promise<void> {
    const uri = file.uri as Uri;
    const began = performance.now();
    try {
      const parsed = run.token.isCancellationRequested ? undefined : await this.tree.update(uri);
      if (!parsed) throw new Canceled();
      const items = chosen();
      items.forEach((item) => run.started(item));
      const result = await this.solve(uri, parsed, run.token);
      run.appendOutput(printed(workspace.asRelativePath(uri)));
      report(run, uri, parsed, items, result, (performance.now() - began) / items.length);
      this.onResult(result);
    } catch (error) {
      for (const item of chosen()) {
        if (error instanceof Canceled) run.skipped(item);
        else run.errored(item, new TestMessage(reasonOf(error)));
      }
    }
  }

  private async solve(uri: Uri, { spec, findings }: Parsed, token: CancellationToken): Promise<Result> {
    if (token.isCancellationRequested) throw new Canceled();
    if (hasErrors(findings)) return { status: 'refused', findings, runs: [], swept: [], verdicts: [] };
    const listener = token.onCancellationRequested(() => this.thread.cancel());
    try {
      return await this.thread.request('run', { spec, options: runOptionsFor(uri) });
    } finally {
      listener.dispose();
    }
  }
}

/** `share` is each line's part of the time, since the view adds them up. */
function report(run: TestRun, uri: Uri, { spec }: Parsed, items: TestItem[], result: Result, share: number): void {
  const at = (span: Span, message: TestMessage): TestMessage =>
    Object.assign(message, { location: new Location(uri, rangeIn(spec.text, span)) });
  for (const { id, label, statement } of expectLines(spec)) {
    const item = items.find((each) => each.id === id);
    if (!item) continue;
    const judgment = judgmentOf(spec.text, statement, result);
    const actual = 'actual' in judgment ? `: it is ${judgment.actual}` : '';
    run.appendOutput(printed(`  ${judgment.state}  ${label}${actual}`), undefined, item);
    if (judgment.state === 'passed') run.passed(item, share);
    else if (judgment.state === 'failed')
      run.failed(
        item,
        at(statement.span, TestMessage.diff(judgment.message, judgment.expected, judgment.actual)),
        share,
      );
    else
      run.errored(
        item,
        judgment.errors.map(({ span, message }) => at(span, new TestMessage(message))),
        share,
      );
  }
}
