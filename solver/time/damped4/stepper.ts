import { combine, multiply, type SparseMatrix, weightedProduct } from '../../algebra/sparse.js';
import { addScaled, dot, maximumNorm } from '../../algebra/vector.js';
import type { Discretization } from '../../methods/discretization.js';
import { RecentLoads } from '../loads.js';
import { addProduct, highestRate, quadratic, type Solve, solverOf } from '../operators.js';
import { ThreeLevel } from '../three-level.js';

/** M (BA - AB) for A = M⁻¹K and B = M⁻¹C, without what is rounding; undefined where the damping is even. */
function commutatorOf({ mass, damping, stiffness }: Discretization): SparseMatrix | undefined {
  if (!damping) return undefined;
  const inverse = (mass as SparseMatrix).values.map((value) => 1 / value);
  const product = weightedProduct(damping, inverse, stiffness);
  const commutator = combine(1, product, -1, weightedProduct(stiffness, inverse, damping));
  return maximumNorm(commutator.values) > 1e-13 * maximumNorm(product.values) ? commutator : undefined;
}

/**
 * The modified equation of fourth order with damping, times the diagonal mass. With W = M + τ²/12 C M⁻¹C, N = W + τ/2 C
 * and the commutator Q, the double step d = uⁿ⁺¹ - uⁿ⁻¹ solves (N + τ³/24 Q) d = r. A Neumann series in Q keeps it explicit.
 */
export class Damped4 extends ThreeLevel {
  private readonly loads: RecentLoads;
  private readonly inverseMass: Float64Array;
  private readonly weight: SparseMatrix;
  private readonly commutator?: SparseMatrix;
  private readonly solve: Solve;
  private readonly work: readonly Float64Array[];

  /** `terms` is the length of the series, or Infinity for the implicit scheme. */
  constructor(
    system: Discretization,
    step: number,
    private readonly terms: number,
  ) {
    super(system, step);
    const { damping } = system;
    const mass = system.mass as SparseMatrix;
    this.loads = new RecentLoads(system);
    this.inverseMass = mass.values.map((value) => 1 / value);
    this.weight = damping
      ? combine(1, mass, step ** 2 / 12, weightedProduct(damping, this.inverseMass, damping))
      : mass;
    const leading = damping ? combine(1, this.weight, step / 2, damping) : mass;
    const commutator = terms > 0 ? commutatorOf(system) : undefined;
    const isImplicit = commutator && terms === Infinity;
    this.solve = solverOf(system, isImplicit ? combine(1, leading, step ** 3 / 24, commutator) : leading);
    this.commutator = isImplicit ? undefined : commutator;
    this.work = [0, 1].map(() => new Float64Array(system.size));
  }

  /** Taylor's series to the fourth derivative, each from the equation. */
  protected start(): Float64Array {
    const { system, step } = this;
    const rates = [this.u, this.v];
    const quotient = this.v.slice();
    for (let k = 0, factor = step / 2; k < 3; k++, factor *= step / (k + 2)) {
      rates.push(highestRate(system, system.load(0, k), rates[k], rates[k + 1]));
      addScaled(quotient, factor, rates[k + 2]);
    }
    return quotient;
  }

  /** r/τ² = e + τ²/12 (f″ + C M⁻¹f′ - K M⁻¹e) + 2 W v/τ, with e = f - K uⁿ. */
  protected accelerate(a: Float64Array): void {
    const { system, step, u, v, commutator } = this;
    const time = this.level * step;
    let [term, next] = this.work;
    a.set(this.loads.at(time));
    addProduct(a, -1, system.stiffness, u);
    addProduct(a, -(step ** 2) / 12, system.stiffness, this.byMass(a, term));
    if (system.loadVaries) {
      addScaled(a, step ** 2 / 12, system.load(time, 2, term));
      if (system.damping) addProduct(a, step ** 2 / 12, system.damping, this.byMass(system.load(time, 1, term), term));
    }
    addProduct(a, 2 / step, this.weight, v);
    this.solve(a);
    term.set(a);
    for (let k = 0; commutator && k < this.terms; k++, [term, next] = [next, term]) {
      addProduct(next.fill(0), -(step ** 3) / 24, commutator, term);
      this.solve(next);
      addScaled(a, 1, next);
    }
    addScaled(a, -2 / step, v);
  }

  /** ½ v·(W - τ²/4 K₂) v + ½ p·K₂ p, with K₂ = K - τ²/12 K M⁻¹K. */
  protected energyOf(middle: Float64Array, quotient: Float64Array): number {
    const [force, scaled] = this.work;
    const modified = (x: Float64Array): number => {
      multiply(this.system.stiffness, x, force);
      return dot(x, force) - (this.step ** 2 / 12) * dot(force, this.byMass(force, scaled));
    };
    return (quadratic(this.weight, quotient) - (this.step ** 2 / 4) * modified(quotient) + modified(middle)) / 2;
  }

  private byMass(x: Float64Array, out: Float64Array): Float64Array {
    for (let k = 0; k < x.length; k++) out[k] = x[k] * this.inverseMass[k];
    return out;
  }
}
