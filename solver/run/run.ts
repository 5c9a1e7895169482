import { type Executor, inline } from '../methods/context.js';
import { hasErrors } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import type { SweepPlan } from '../problem/sweeps.js';
import { FindingList, planRuns } from './analyze.js';
import { checkedProblem, someRuns } from './check.js';
import type { Progress, Result, Run, RunOptions, Stability, Verdict } from './result.js';
import { forced, solve } from './solve.js';
import { judge, type Previous, type Reading } from './verdicts.js';

export interface Host {
  readonly executor?: Executor;
  onProgress?(progress: Progress): void;
}

/** The subject of an `expect` in the run before the last, if the last sweep alone tells the two apart. */
function previousOf({ names, runs }: SweepPlan, reading: Reading | undefined): Previous | undefined {
  const [before, last] = runs.slice(-2);
  if (!reading || !last || names.slice(0, -1).some((name) => before.get(name) !== last.get(name))) return undefined;
  const [p1, p2] = [before, last].map((params) => params.get(names[names.length - 1]) ?? NaN);
  return { subject: reading.subject, logRatio: Math.abs(Math.log(p2 / p1)) };
}

/** Checks a spec, solves each of its runs and judges its `expect` lines. A run that fails does not lose the others. */
export async function run(spec: Spec, options: RunOptions = {}, host: Host = {}): Promise<Result> {
  const plan = planRuns(spec, options);
  const count = plan.runs.length;
  const list = new FindingList(plan);
  const runs: Run[] = [];
  const verdicts: Verdict[] = [];
  let status: Result['status'] = 'solved';
  let stability: Stability | undefined;
  const result = (): Result => ({ status, findings: list.list(count), stability, runs, swept: plan.names, verdicts });
  const checked = (index: number): Problem | undefined => {
    host.onProgress?.({ stage: 'Checking', fraction: 0, run: index, runs: count });
    const { findings, problem } = checkedProblem(spec, plan.runs[index], 'run', options.files);
    const shown = options.force ? findings.map(forced) : findings;
    list.add(shown, index);
    return hasErrors(shown) ? undefined : problem;
  };

  const early = new Map(someRuns(count, 32).map((index) => [index, checked(index)]));
  if (hasErrors(plan.findings) || [...early.values()].includes(undefined)) {
    return { ...result(), status: 'refused', findings: list.list(early.size) };
  }
  let before: readonly Reading[] | undefined;
  for (let index = 0; index < count; index++) {
    const problem = early.get(index) ?? checked(index);
    const isLast = index === count - 1;
    const progress = (stage: string, fraction = 0): void =>
      host.onProgress?.({ stage, fraction, run: index, runs: count });
    const context = { executor: host.executor ?? inline, progress };
    const outcome = problem && (await solve(problem, { ...options, fields: options.fields && isLast }, context));
    if (status !== 'failed' && outcome?.status !== 'solved') status = outcome?.status ?? 'refused';
    list.add(outcome?.findings ?? [], index);
    stability = outcome?.stability;
    if (outcome?.run) runs.push(outcome.run);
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
