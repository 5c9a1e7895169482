import { type Context, type Executor, inline } from '../methods/context.js';
import type { Store } from '../methods/store.js';
import { hasErrors } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import { FindingList, planRuns } from './analyze.js';
import { someRuns } from './check.js';
import { Gathering } from './gathering.js';
import type { Progress, Result, Run, RunOptions } from './result.js';
import { admit, type Admitted, settle, type Settled } from './settle.js';
import type { Watcher } from './watcher.js';

/** The runs of a spec, for whoever spreads them. */
export interface Workload {
  readonly count: number;
  /** Some that were checked, with the first and the last. */
  readonly samples: readonly Admitted[];
  /** Whether a run is to keep its fields. */
  hasFields(index: number): boolean;
  /** Does a run here. `alone` keeps it to this thread. */
  settle(index: number, alone?: boolean): Promise<Settled>;
  /** Takes each run once, in any order. */
  deliver(index: number, settled: Settled): void;
  progress(stage: string): void;
}

/** As a Watcher, it sees the last run alone. */
export interface Host extends Watcher {
  readonly executor?: Executor;
  /** For the offline stages. */
  readonly cluster?: Executor;
  readonly store?: Store;
  /** Resolves once all runs are delivered. Without it they are done here, in turn. */
  spread?(workload: Workload): Promise<void>;
  onProgress?(progress: Progress): void;
  /** Sees each run in turn, with any fields that were asked for, even if the result does not keep them. */
  onRun?(run: Run, soFar: Result): void;
}

export async function inTurn({ count, settle: solved, deliver }: Workload): Promise<void> {
  for (let index = 0; index < count; index++) deliver(index, await solved(index));
}

/** Checks a spec, solves each of its runs and judges its `expect` lines. A run that is refused or fails does not lose the others. */
export async function run(spec: Spec, options: RunOptions = {}, host: Host = {}): Promise<Result> {
  const plan = planRuns(spec, options);
  const count = plan.runs.length;
  let delivered = 0;
  const progress = (stage: string, fraction = 0): void =>
    host.onProgress?.({ stage, fraction, run: Math.min(delivered, count - 1), runs: count });
  const admitted = (index: number): Admitted => {
    progress('Checking');
    return admit(spec, plan.runs[index], options);
  };
  const early = new Map(someRuns(count, 2).map((index) => [index, admitted(index)]));
  if (![...early.values()].some(({ problem }) => problem))
    for (const index of someRuns(count, 32)) early.set(index, early.get(index) ?? admitted(index));
  const samples = [...early.values()];
  // The user hears of a size at once, and not after the smaller runs.
  const isTooLarge = samples.some(({ findings }) => hasErrors(findings.filter(({ code }) => code === 'size')));
  if (hasErrors(plan.findings) || isTooLarge || !samples.some(({ problem }) => problem)) {
    const list = new FindingList(plan);
    for (const [index, { findings }] of [...early].sort(([a], [b]) => a - b)) list.add(findings, index);
    const inputs = [...new Set(samples.flatMap((each) => [...each.inputs.keys()]))];
    return { status: 'refused', findings: list.list(early.size), runs: [], swept: plan.names, verdicts: [], inputs };
  }

  const last: Problem | undefined = early.get(count - 1)?.problem;
  const gathering = new Gathering(spec, plan, last, options.sweepBytes ?? 0, host.onRun);
  const hasFields = (index: number): boolean =>
    Boolean(options.fields) && (index === count - 1 || gathering.hasRoom || host.onRun !== undefined);
  const recent: Context['recent'] = count > 1 ? new Map() : undefined;
  await (host.spread ?? inTurn)({
    count,
    samples,
    hasFields,
    progress: (stage) => progress(stage, delivered / count),
    settle: (index, alone) => {
      const watcher = index === count - 1 ? host : undefined;
      const context = {
        executor: (!alone && host.executor) || inline,
        cluster: host.cluster,
        store: host.store,
        recent,
        progress,
      };
      const keeps = count > 1 && !watcher?.onSolved;
      return settle(early.get(index) ?? admitted(index), { ...options, fields: hasFields(index) }, context, {
        keeps,
        watcher,
      });
    },
    deliver: (index, settled) => {
      delivered++;
      gathering.add(index, settled);
    },
  });
  return gathering.finish();
}
