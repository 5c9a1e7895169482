import { multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, dot, scale } from '../../algebra/vector.js';
import type { Discretization } from '../../methods/discretization.js';
import { RecentLoads } from '../loads.js';
import { highestRate, inertiaSolver, quadratic } from '../operators.js';
import { ThreeLevel } from '../three-level.js';
import { Clenshaw, dividedDifference, type Series, slopeOfProduct, type Term } from './chebyshev.js';
import type { Polynomial } from './table.js';

/**
 * uⁿ⁺¹ - 2uⁿ + uⁿ⁻¹ = -ψ(Z) uⁿ, with Z = τ² M⁻¹K. With q₀ = ψ(x)/x and qᵢ₊₁ = (qᵢ(0) - qᵢ)/x, a source g = M⁻¹f makes it
 *   aⁿ = q₀(Z)(g - M⁻¹K uⁿ) + Σ τ²ⁱ qᵢ(Z) g⁽²ⁱ⁾.
 * The start treats the odd part of Taylor's series alike, from s₀ = ψ′ ≈ sin √x / √x. Truncated Taylor series would have
 * the same order, but grow without bound on the modes that the extra stages make room for; these stay bounded.
 */
export class ModifiedEquation extends ThreeLevel {
  private readonly even: Series[];
  private readonly odd: Series[];
  private readonly clenshaw: Clenshaw;
  private readonly loads: RecentLoads;
  private readonly work: Float64Array[] = [];

  constructor(system: Discretization, step: number, order: number, { series, limit }: Polynomial) {
    super(system, step);
    [this.even, this.odd] = [[series], [slopeOfProduct(series)]];
    for (let i = 1; i < order / 2; i++)
      for (const list of [this.even, this.odd]) list.push(dividedDifference(list[i - 1], limit));
    const solve = inertiaSolver(system);
    this.loads = new RecentLoads(system);
    this.clenshaw = new Clenshaw(system.size, limit, (x, y) => {
      multiply(system.stiffness, x, y);
      solve(y);
      scale(y, step * step);
    });
  }

  protected start(): Float64Array {
    const { step, v, odd } = this;
    const sources = odd.slice(1).flatMap((series, i) => this.source(series, 2 * i + 1, step ** (2 * i + 2), i));
    const quotient = this.clenshaw.sum(
      [{ series: odd[0], factor: 1, vector: v }, ...sources],
      new Float64Array(v.length),
    );
    const a = new Float64Array(v.length);
    this.accelerate(a);
    addScaled(quotient, step / 2, a);
    return quotient;
  }

  protected accelerate(a: Float64Array): void {
    const { step, even } = this;
    a.set(this.loads.at(this.level * step));
    const sources = even.slice(1).flatMap((series, i) => this.source(series, 2 * i + 2, step ** (2 * i + 2), i));
    this.clenshaw.sum([{ series: even[0], factor: 1, vector: highestRate(this.system, a, this.u) }, ...sources], a);
  }

  /** ½ |v|² + ½ uⁿ⁺¹·K q₀(Z) uⁿ. */
  protected energyOf(middle: Float64Array, quotient: Float64Array): number {
    const { system, step } = this;
    const [before, after] = [-1, 1].map((sign) => middle.map((entry, k) => entry + (sign * step * quotient[k]) / 2));
    const force = new Float64Array(middle.length);
    multiply(system.stiffness, this.clenshaw.sum([{ series: this.even[0], factor: 1, vector: before }], before), force);
    return (quadratic(system.mass as SparseMatrix, quotient) + dot(after, force)) / 2;
  }

  private source(series: Series, rate: number, factor: number, slot: number): Term[] {
    const { system } = this;
    if (!system.loadVaries) return [];
    const vector = (this.work[slot] = system.load(this.level * this.step, rate, this.work[slot]));
    inertiaSolver(system)(vector);
    return [{ series, factor, vector }];
  }
}
