import { explain } from '../checks/failure.js';
import { checkProblem } from '../checks/index.js';
import { checkStability, type Stability } from '../checks/stability.js';
import { type Context, inline } from '../methods/context.js';
import { methodOf } from '../methods/index.js';
import { elaborate } from '../problem/elaborate.js';
import { type Finding, hasErrors } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { variantsOf } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import { schemeOf } from '../time/index.js';
import { FindingList, planRuns } from './analyze.js';
import { catalog } from './catalog.js';
import type { CheckOptions, CheckReport } from './result.js';

/** The problem of one run, if it passes every check that needs no solve. */
export function checkedProblem(
  spec: Spec,
  params: ReadonlyMap<string, number>,
): { findings: readonly Finding[]; problem?: Problem } {
  const elaboration = elaborate(spec, catalog, params);
  const findings = [...elaboration.findings, ...(elaboration.problem ? checkProblem(elaboration.problem) : [])];
  return { findings, problem: hasErrors(findings) ? undefined : elaboration.problem };
}

/** Says of a reference's findings whose they are, since they may lie on the `time` line that it shares. */
export function forReference({ references }: Problem, variant: Problem, findings: readonly Finding[]): Finding[] {
  const reference = references.find(({ method }) => method === variant.method);
  return findings.map((found) =>
    reference ? { ...found, message: `For the reference '${reference.name}': ${found.message}` } : found,
  );
}

/** Up to `most` of the runs, evenly spread, with the first and the last. */
export function someRuns(count: number, most: number): number[] {
  const chosen = Math.min(count, most);
  return Array.from({ length: chosen }, (_, k) => Math.round((k * (count - 1)) / Math.max(1, chosen - 1)));
}

/** Everything that can be said without solving. Of a long sweep it judges a sample; `run` judges each run. */
export async function check(spec: Spec, options: CheckOptions = {}, executor = inline): Promise<CheckReport> {
  const plan = planRuns(spec, options);
  const list = new FindingList(plan);
  const context: Context = { executor, progress: () => undefined };
  const judged = someRuns(plan.runs.length, 32);
  let stability: Stability | undefined;
  for (const run of judged) {
    const { findings, problem } = checkedProblem(spec, plan.runs[run]);
    list.add(findings, run);
    for (const variant of problem ? variantsOf(problem) : []) {
      const { method, time } = variant;
      if (!time || !schemeOf(time).region(time)) continue;
      try {
        const report = checkStability(await methodOf(method).discretize(variant, method, context), time);
        list.add(forReference(problem as Problem, variant, report.findings), run);
        if (variant === problem) stability = report.stability;
      } catch (error) {
        list.add([explain(error, variant)], run);
      }
    }
  }
  return { findings: list.list(judged.length), stability };
}
