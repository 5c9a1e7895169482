/** The step limit of a scheme, from the very operators that the run uses. */
import { PivotedFactorization, Singular } from '../../algebra/pivoted.js';
import { combine, type SparseMatrix, transposed } from '../../algebra/sparse.js';
import { maximumNorm } from '../../algebra/vector.js';
import type { Discretization } from '../../methods/discretization.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numberOption } from '../../problem/selection.js';
import { givenStep } from '../../problem/steps.js';
import { figure } from '../../problem/words.js';
import { schemeOf } from '../../time/index.js';
import type { StepVerdict } from '../../time/integrate.js';
import { inertiaOf } from '../../time/operators.js';
import { longestStep, type StabilityRegion } from '../../time/scheme.js';
import type { Effort } from '../effort.js';
import { contractiveStep } from './contraction.js';
import { TopEigenvalue } from './top-eigenvalue.js';
import { Trial } from './trial.js';
import type { Judgment } from './verdict.js';

/** In 1D, 2D and 3D: up to these sizes the figures are sharpened although the verdict on the step does not need it. */
const sharpened = { run: [200_000, 40_000, 8_000], thorough: [2_000_000, 400_000, 40_000] };

function isAtMost(step: number, safeStep: number): boolean {
  return step <= safeStep * (1 + 1e-12);
}

function symmetricPart(matrix: SparseMatrix): SparseMatrix {
  return combine(0.5, matrix, 0.5, transposed(matrix));
}

/** How many eigenvalues lie between two bounds, by the inertia at each; NaN if one of the bounds is an eigenvalue. */
function countBetween(system: Discretization, bounds: readonly number[]): number {
  const shifted = bounds.map((shift) => combine(1, system.stiffness, -shift, inertiaOf(system)));
  const factorization = new PivotedFactorization(
    shifted[0],
    { symmetric: true, complex: false },
    system.structure.positions,
  );
  try {
    const [below, above] = shifted.map(({ values }) => {
      factorization.factor(values);
      return factorization.negative;
    });
    return above - below;
  } catch (error) {
    if (error instanceof Singular) return NaN;
    throw error;
  }
}

/** Beyond its limit, such a scheme is unstable only for the modes in a narrow gap, and for those past the window. */
function judgeWindow(
  system: Discretization,
  region: StabilityRegion,
  [from, to]: readonly [number, number],
  step: number,
  top: TopEigenvalue,
): Pick<Judgment, 'verdict' | 'remark'> {
  const square = step * step;
  top.test(to / square);
  if (square * top.lower >= to) return { verdict: 'unstable' };
  const count = system.size < 400_000 ? countBetween(system, [region.bound / square, from / square]) : NaN;
  const gap = `This scheme is unstable only where step² · λ lies between ${figure(region.bound, 6)} and ${figure(from, 6)}, or beyond ${figure(to)}`;
  if (count > 0)
    return { verdict: 'unstable', remark: `${gap}, and ${count} of the modes ${count === 1 ? 'does' : 'do'}.` };
  return { verdict: 'doubtful', remark: `${gap}. No mode was found there, but a small change may put one there.` };
}

/** Proved bounds on the eigenvalues of the damping against the mass. */
function dampingRates(system: Discretization, damping: SparseMatrix): [number, number] {
  const mass = inertiaOf(system);
  const ratio = maximumNorm(damping.values) / maximumNorm(mass.values);
  if (maximumNorm(combine(1, damping, -ratio, mass).values) <= 1e-12 * maximumNorm(damping.values))
    return [ratio, ratio];
  // The skew part turns the eigenvalues off the real axis, and counts through the size of its entries.
  const skew = combine(0.5, damping, -0.5, transposed(damping));
  const top = new TopEigenvalue(
    system,
    combine(1, symmetricPart(damping), 1, { ...skew, values: skew.values.map(Math.abs) }),
    () => 0.02,
  );
  top.sharpen();
  return [0, top.upper];
}

export async function judgeStep(
  problem: Problem,
  system: Discretization,
  effort: Exclude<Effort, 'quick'>,
): Promise<Judgment | undefined> {
  const time = problem.time as Selection;
  const region = schemeOf(time).region(problem, time);
  if (!region || system.size === 0) return undefined;
  const step = givenStep(time);
  const stiffness = system.symmetric ? system.stiffness : symmetricPart(system.stiffness);
  const isAffordable = system.size <= sharpened[effort][system.dimension - 1];
  // On a large mesh a loose tolerance is enough: the estimate is far closer than that unless a mode is missed.
  // A large run whose step is proved stable beforehand only reports the estimate, which on a grid settles early.
  const isSettled = (upper: number): boolean =>
    effort === 'run' &&
    !isAffordable &&
    system.structure.lattice !== undefined &&
    isAtMost(step ?? Infinity, longestStep(region, upper));
  const top = new TopEigenvalue(system, stiffness, (upper) =>
    isSettled(upper) ? 0.12 : system.size > 20_000 ? 0.018 : 0.002,
  );
  if (!(top.lower > 0)) return undefined;

  const isCovered = (): boolean =>
    isAtMost(step ?? 0.7 * longestStep(region, top.estimate), longestStep(region, top.upper));
  if (!isAffordable) top.boundByElements();
  if (isAffordable || (!isCovered() && !(step !== undefined && step > longestStep(region, top.lower)))) top.sharpen();
  if (step !== undefined && !isCovered()) top.test(region.bound / step ** region.power);
  top.boundByElements();
  const plain = {
    limit: longestStep(region, top.estimate),
    safeStep: longestStep(region, top.upper),
    eigenvalue: top.estimate,
    bound: top.upper,
  };
  const exceeds = (eigenvalue: number): boolean =>
    step !== undefined && step >= longestStep(region, eigenvalue) * (1 - 1e-15);
  const isBeyond = exceeds(top.lower) && exceeds(system.provedEigenvalue?.() ?? top.lower);
  const verdictOf = (safeStep: number, isUnstable: boolean): StepVerdict =>
    step === undefined || isAtMost(step, safeStep) ? 'stable' : isUnstable ? 'unstable' : 'doubtful';

  const damped = system.mass && system.damping && region.damped;
  if (system.symmetric && !damped) {
    const verdict = verdictOf(plain.safeStep, isBeyond);
    return {
      ...plain,
      verdict,
      ...(step && verdict !== 'stable' && region.window && judgeWindow(system, region, region.window, step, top)),
    };
  }
  // A scheme whose region holds the disc over its part of the real axis contracts wherever Euler's does, scaled to it.
  const safeStep = damped
    ? damped.safeStep(top.upper, dampingRates(system, system.damping as SparseMatrix))
    : (region.bound / 2) * contractiveStep(system, stiffness, 2 / top.estimate, numberOption(time, 'end'));
  if (!(safeStep > 0)) return { ...plain, safeStep: 0, verdict: 'doubtful' };
  const onlyShortens = !damped || damped.onlyShortens;
  const trial = new Trial(problem, system, safeStep);
  const isSafe = step === undefined || isAtMost(step, safeStep);
  const limit = isAffordable || !isSafe ? await trial.limit(onlyShortens ? plain.limit : Infinity) : safeStep;
  const isUnstable = !isSafe && ((onlyShortens && isBeyond) || (await trial.grows(step)));
  const remark =
    Math.abs(limit / plain.limit - 1) > 0.005 || (!isSafe && !isBeyond)
      ? `That holds without ${damped ? 'damping' : 'advection'}; with it, ${figure(safeStep)} is proved stable, and the limit is from trial runs.`
      : undefined;
  return { ...plain, limit: Math.max(limit, safeStep), safeStep, verdict: verdictOf(safeStep, isUnstable), remark };
}
