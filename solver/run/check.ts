import { type Effort } from '../checks/effort.js';
import { explain, guarded } from '../checks/failure.js';
import { checkProblem } from '../checks/index.js';
import { rangeNotes } from '../checks/ranges.js';
import { judgeStepByBound } from '../checks/stability/bound.js';
import { judgeStepQuickly } from '../checks/stability/quick.js';
import { judgeStep } from '../checks/stability/sharp.js';
import {
  findingsOf,
  gradingHints,
  type Judgment,
  noteOf,
  originOf,
  type Stability,
} from '../checks/stability/verdict.js';
import { type Context, inline } from '../methods/context.js';
import type { Discretization } from '../methods/discretization.js';
import { edgeUnknowns } from '../methods/edge/fem.js';
import { isCavity, mostJudged } from '../methods/edge/resonance.js';
import { discretize, isCellOnly, isSolvedAsLaw, methodOf } from '../methods/index.js';
import { elaborate } from '../problem/elaborate.js';
import { type Finding, hasErrors, type Note } from '../problem/finding.js';
import { type Problem, variantsOf } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import { givenStep } from '../problem/steps.js';
import { schemeOf } from '../time/index.js';
import { FindingList, planRuns } from './analyze.js';
import { catalog } from './catalog.js';
import { costOf, estimateOf, type RunCost } from './estimate/estimate.js';
import { checkMemory } from './memory.js';
import type { CheckOptions, CheckReport, SpecOptions } from './result.js';

export interface Checked {
  readonly findings: readonly Finding[];
  /** Present if the spec makes sense, even where the problem cannot be solved. */
  readonly problem?: Problem;
  readonly notes: readonly Note[];
}

/** The problem of one run, with the findings of every check that needs no solve. */
export function checkedProblem(
  spec: Spec,
  params: ReadonlyMap<string, number>,
  effort: Effort,
  { files, memory }: SpecOptions = {},
): Checked {
  const { findings, problem, notes } = elaborate(spec, catalog, params, files);
  return {
    findings: [
      ...findings,
      ...(problem ? checkProblem(problem, effort, memory && (() => checkMemory(problem, memory))) : []),
    ],
    problem,
    notes,
  };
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

/** A check computes the correctors of a method only if they take less than about so many seconds. */
const affordableSeconds = 10;

/** The system, if it has findings of its own. A cavity without a closed form is judged by its matrices, if those are small. */
async function judgedMatrices(problem: Problem, context: Context): Promise<Discretization | undefined> {
  const { plan, hasMatrixChecks } = methodOf(problem.method);
  const { mesh, degree } = plan(problem, problem.method);
  const isOpen = problem.equation.hasCurl
    ? problem.method.name !== 'lod' &&
      !isCellOnly(problem) &&
      isCavity(problem) &&
      edgeUnknowns(problem, mesh, degree) <= mostJudged
    : hasMatrixChecks?.(problem);
  return isOpen ? ((await discretize(problem, context)) as Discretization) : undefined;
}

async function judged(
  problem: Problem,
  effort: Effort,
  context: Context,
  built?: Discretization,
): Promise<{ judgment?: Judgment; system?: Discretization } | undefined> {
  const { method, time } = problem;
  const { stiffer, cost } = methodOf(method);
  if (!time || isSolvedAsLaw(problem) || !schemeOf(time).region(problem, time)) return undefined;
  if (stiffer && (effort === 'quick' || (cost?.(problem, method).seconds ?? 0) > affordableSeconds))
    return { judgment: judgeStepByBound(problem) };
  if (effort === 'quick') return problem.equation.hasCurl ? undefined : judgeStepQuickly(problem);
  const system = built ?? ((await discretize(problem, context)) as Discretization);
  return { system, judgment: await judgeStep(problem, system, effort) };
}

/**
 * Everything that can be said without solving. The step is judged in every run of a sweep. With `quick`, only what can be
 * said at once, of the first run and the last: its findings hold, but there may be more.
 */
export async function check(spec: Spec, options: CheckOptions = {}, executor = inline): Promise<CheckReport> {
  const plan = planRuns(spec, options);
  const list = new FindingList(plan);
  const context: Context = { executor, progress: () => undefined };
  const effort = options.quick ? 'quick' : 'thorough';
  const runs = someRuns(plan.runs.length, options.quick ? 2 : spec.times.length > 0 ? Infinity : 32);
  /** For each `time` line, the note of the run that comes closest to its limit. */
  const steps = new Map<number, { note: Note; share: number }>();
  const notes: Note[] = [];
  const costs: RunCost[] = [];
  let stability: Stability | undefined;
  for (const run of runs) {
    const { findings, problem, notes: onFiles } = checkedProblem(spec, plan.runs[run], effort, options);
    if (options.notes && run === runs.at(-1)) notes.push(...onFiles);
    list.add(findings, run);
    if (problem && options.notes && run === runs.at(-1))
      guarded(problem, () => void notes.push(...rangeNotes(problem, effort)));
    const safeSteps: (number | undefined)[] = [];
    for (const [k, variant] of (problem && !hasErrors(findings) ? variantsOf(problem) : []).entries()) {
      try {
        const built = effort === 'quick' ? undefined : await judgedMatrices(variant, context);
        list.add(forReference(problem as Problem, variant, built?.findings ?? []), run);
        const own = methodOf(variant.method).judgeStep?.(variant, variant.method);
        if (own) {
          list.add(forReference(problem as Problem, variant, own.findings), run);
          safeSteps[k] = own.stability.safeStep;
          if (variant === problem) stability = own.stability;
        }
        const { system, judgment } = (await judged(variant, effort, context, built)) ?? {};
        if (!judgment || !variant.time) continue;
        safeSteps[k] = judgment.safeStep;
        const origin = (): string => (system ? originOf(variant, system) : '');
        const ofStep = findingsOf(variant, judgment, origin);
        const hints = system && effort !== 'quick' && ofStep.length === 0 ? gradingHints(variant, system) : [];
        list.add(forReference(problem as Problem, variant, [...ofStep, ...hints]), run);
        if (variant === problem) stability = { limit: judgment.limit, safeStep: judgment.safeStep };
        const share = (givenStep(variant.time) ?? 1) / judgment.limit;
        if (!options.notes || share < (steps.get(variant.time.span.start)?.share ?? 0)) continue;
        steps.set(variant.time.span.start, { share, note: noteOf(variant.time, judgment, origin()) });
      } catch (error) {
        list.add([explain(error, variant)], run);
      }
    }
    if (problem && options.estimate && !hasErrors(findings))
      guarded(problem, () => void costs.push(costOf(problem, safeSteps)));
  }
  return {
    findings: list.list(runs.length),
    stability,
    ...(costs.length === runs.length && { estimate: estimateOf(costs, plan.runs.length) }),
    notes: [...notes, ...[...steps.values()].map(({ note }) => note)],
  };
}
