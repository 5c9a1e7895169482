/** The step limit of an explicit scheme, from the very operators that the run uses. */
import { Cholesky, NotPositiveDefinite, OutOfMemory } from '../algebra/cholesky.js';
import { largestEigenvalue } from '../algebra/lanczos.js';
import { combine, isDiagonal, multiply, type SparseMatrix } from '../algebra/sparse.js';
import type { Discretization } from '../methods/discretization.js';
import { type Finding, finding, replacement } from '../problem/finding.js';
import type { Selection } from '../problem/problem.js';
import { optionSpan } from '../problem/selection.js';
import { figure } from '../problem/words.js';
import { schemeOf } from '../time/index.js';
import { massSolver } from '../time/mass-solver.js';
import { givenStep, longestStep, type StabilityRegion } from '../time/scheme.js';

export interface Stability {
  /** The best estimate of the longest stable step. */
  readonly limit: number;
  /** A step that is proved stable. */
  readonly safeStep: number;
}

/** Above this size, a factorization is spent on a proof only where the verdict on the step needs it. */
const cheapToFactor = 40_000;

/** Encloses the largest eigenvalue of K x = λ M x between two proved bounds. */
class TopEigenvalue {
  lower: number;
  upper: number;
  estimate: number;
  private cholesky?: Cholesky;
  private readonly mass: SparseMatrix;

  constructor(private readonly system: Discretization) {
    const { size, stiffness } = system;
    const mass = (this.mass = system.mass as SparseMatrix);
    ({ lower: this.lower, estimate: this.estimate } = largestEigenvalue({
      size,
      stiffness: (x, y) => multiply(stiffness, x, y),
      mass: (x, y) => multiply(mass, x, y),
      solveMass: massSolver(system, mass),
    }));
    this.upper = isDiagonal(mass) ? this.gershgorin() : Infinity;
  }

  /** Moves one bound to σ, by Sylvester's law: σM - K is positive definite exactly if all eigenvalues are below σ. */
  test(shift: number): void {
    if (shift >= this.upper || shift <= this.lower) return;
    const shifted = combine(shift, this.mass, -1, this.system.stiffness);
    try {
      (this.cholesky ??= new Cholesky(shifted, this.system.structure.positions)).factor(shifted.values);
      this.upper = shift;
    } catch (error) {
      if (error instanceof NotPositiveDefinite) this.lower = shift;
      else if (!(error instanceof OutOfMemory)) throw error;
    }
    this.estimate = Math.min(this.upper, Math.max(this.lower, this.estimate));
  }

  /** Brings the upper bound close to the estimate. */
  sharpen(): void {
    for (let margin = 0.01; margin < 100 && this.upper > this.estimate * (1 + 2 * margin); margin *= 2) {
      this.test(this.estimate * (1 + margin));
    }
  }

  private gershgorin(): number {
    const { size, rowStart, values } = this.system.stiffness;
    let bound = 0;
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) sum += Math.abs(values[k]);
      bound = Math.max(bound, sum / this.mass.values[row]);
    }
    return bound;
  }
}

/** Three digits, rounded down. */
function tidy(step: number): string {
  const unit = 10 ** (Math.floor(Math.log10(step)) - 2);
  return figure(Math.floor(step / unit) * unit, 3);
}

function verdict(
  time: Selection,
  region: StabilityRegion,
  top: TopEigenvalue,
  step: number,
  stability: Stability,
): Finding[] {
  const { limit, safeStep } = stability;
  if (step <= safeStep * (1 + 1e-12)) return [];
  const span = optionSpan(time, 'step');
  const isProved = step > longestStep(region, top.lower);
  const power = region.power === 2 ? 'step²' : 'step';
  const digits = Math.abs(step / limit - 1) < 1e-3 ? 7 : 4;
  const message =
    `The step ${figure(step, digits)} ${isProved ? 'is unstable' : 'may be unstable'}: the limit is ${figure(limit, digits)}. ` +
    `'${time.name}' needs ${power} · λ ≤ ${figure(region.bound)}, where λ = ${figure(top.estimate)} is the largest eigenvalue ` +
    `of the stiffness against the mass, and here ${power} · λ = ${figure(step ** region.power * top.estimate, digits)}.`;
  const fixes = [replacement(`Use the stable step ${tidy(safeStep)}`, span, tidy(safeStep))];
  return [finding(isProved ? 'error' : 'warning', 'cfl', span, message, { data: { step, limit, safeStep }, fixes })];
}

export function checkStability(
  system: Discretization,
  time: Selection,
): { findings: Finding[]; stability?: Stability } {
  const region = schemeOf(time).region(time);
  if (!region || system.size === 0) return { findings: [] };
  const top = new TopEigenvalue(system);
  if (!(top.estimate > 0)) return { findings: [] };
  const step = givenStep(time);
  const isCovered = (): boolean =>
    (step ?? longestStep(region, top.estimate) / 2) <= longestStep(region, top.upper) * (1 + 1e-12);
  if (system.size <= cheapToFactor || !isCovered()) top.sharpen();
  if (step !== undefined && !isCovered()) top.test(region.bound / step ** region.power);
  const stability = { limit: longestStep(region, top.estimate), safeStep: longestStep(region, top.upper) };
  return { findings: step === undefined ? [] : verdict(time, region, top, step, stability), stability };
}
