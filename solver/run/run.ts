import { type Executor, inline } from '../methods/context.js';
import type { Files } from '../problem/files.js';
import { hasErrors } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import type { SweepPlan } from '../problem/sweeps.js';
import { FindingList, planRuns } from './analyze.js';
import { checkedProblem, someRuns } from './check.js';
import { fieldBytes, withoutFields } from './kept.js';
import { checkMemory } from './memory.js';
import type { Progress, Result, Run, RunOptions, Stability, Verdict } from './result.js';
import { forced, solve } from './solve.js';
import { judge, type Previous, type Reading } from './verdicts.js';
import type { Watcher } from './watcher.js';

/** As a Watcher, it sees the last run alone. */
export interface Host extends Watcher {
  readonly executor?: Executor;
  onProgress?(progress: Progress): void;
  /** Sees each run as it ends, with any fields that were asked for, even if the result does not keep them. */
  onRun?(run: Run, soFar: Result): void;
}

/** The same files, with a note of each path that is opened. */
function noting(files: Files, paths: Set<string>): Files {
  return {
    ...files,
    open(path) {
      const file = files.open(path);
      paths.add(path);
      return file;
    },
  };
}

/** The subject of an `expect` in the run before the last, if the last sweep alone tells the two apart. */
function previousOf({ names, runs }: SweepPlan, reading: Reading | undefined): Previous | undefined {
  const [before, last] = runs.slice(-2);
  if (!reading || !last || names.slice(0, -1).some((name) => before.get(name) !== last.get(name))) return undefined;
  const [p1, p2] = [before, last].map((params) => params.get(names[names.length - 1]) ?? NaN);
  return { subject: reading.subject, logRatio: Math.abs(Math.log(p2 / p1)) };
}

/** Checks a spec, solves each of its runs and judges its `expect` lines. A run that fails does not lose the others. */
export async function run(spec: Spec, given: RunOptions = {}, host: Host = {}): Promise<Result> {
  const inputs = new Set<string>();
  const options = { ...given, files: given.files && noting(given.files, inputs) };
  const plan = planRuns(spec, options);
  const count = plan.runs.length;
  const list = new FindingList(plan);
  const runs: Run[] = [];
  const verdicts: Verdict[] = [];
  let status: Result['status'] = 'solved';
  let stability: Stability | undefined;
  const result = (): Result => ({
    status,
    findings: list.list(count),
    stability,
    runs,
    swept: plan.names,
    verdicts,
    inputs: [...inputs],
  });
  const checked = (index: number): Problem | undefined => {
    host.onProgress?.({ stage: 'Checking', fraction: 0, run: index, runs: count });
    const { findings, problem } = checkedProblem(spec, plan.runs[index], 'run', options.files);
    const shown = options.force ? findings.map(forced) : [...findings];
    if (problem && options.memory && !hasErrors(shown)) shown.push(...checkMemory(problem, options.memory));
    list.add(shown, index);
    return hasErrors(shown) ? undefined : problem;
  };

  const early = new Map(someRuns(count, 32).map((index) => [index, checked(index)]));
  if (hasErrors(plan.findings) || [...early.values()].includes(undefined)) {
    return { ...result(), status: 'refused', findings: list.list(early.size) };
  }
  let before: readonly Reading[] | undefined;
  let room = options.sweepBytes ?? 0;
  for (let index = 0; index < count; index++) {
    const problem = early.get(index) ?? checked(index);
    const isLast = index === count - 1;
    const progress = (stage: string, fraction = 0): void =>
      host.onProgress?.({ stage, fraction, run: index, runs: count });
    const context = { executor: host.executor ?? inline, progress };
    const fields = options.fields && (isLast || room > 0 || host.onRun !== undefined);
    const outcome = problem && (await solve(problem, { ...options, fields }, context, isLast ? host : {}));
    if (status !== 'failed' && outcome?.status !== 'solved') status = outcome?.status ?? 'refused';
    list.add(outcome?.findings ?? [], index);
    stability = outcome?.stability;
    if (outcome?.run) host.onRun?.(outcome.run, result());
    if (outcome?.run && (isLast || !outcome.run.failed)) {
      if (!isLast && room > 0) room -= fieldBytes(outcome.run);
      runs.push(isLast || room > 0 ? outcome.run : withoutFields(outcome.run));
    }
    for (const [k, reading] of (isLast && outcome?.readings?.entries()) || []) {
      const { verdict, failure } = judge(
        spec.text,
        (problem as Problem).expectations[k],
        reading,
        previousOf(plan, before?.[k]),
      );
      verdicts.push(verdict);
      if (failure) list.add([failure]);
    }
    before = outcome?.readings;
  }
  return result();
}
