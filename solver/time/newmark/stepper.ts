import type { SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, scale } from '../../algebra/vector.js';
import type { Discretization } from '../../methods/discretization.js';
import { RecentLoads } from '../loads.js';
import { addProduct, quadratic, type Solve, stepSolver } from '../operators.js';
import { ThreeLevel } from '../three-level.js';

export interface Weights {
  readonly beta: number;
  readonly gamma: number;
}

export type Start = 'ritz' | 'discrete' | 'fourth_order';

/** The matrices of a wave, and the way to solve with M + γτ C + βτ² K. */
export interface Stepping extends Weights, Pick<Discretization, 'stiffness' | 'damping'> {
  readonly step: number;
  readonly solve: Solve;
}

/** (M + γτ C + βτ² K) aⁿ = f̄ - C v - K (uⁿ + (γ - ½)τ v), with v = (uⁿ - uⁿ⁻¹)/τ. It writes aⁿ over f̄. */
export function newmarkAcceleration(
  { stiffness, damping, gamma, step, solve }: Stepping,
  load: Float64Array,
  u: Float64Array,
  v: Float64Array,
): void {
  addProduct(load, -1, stiffness, u);
  addProduct(load, -(gamma - 0.5) * step, stiffness, v);
  addProduct(load, -1, damping, v);
  solve(load);
}

/** The load is averaged with the same weights as the stiffness. */
export function newmarkLoad(
  loads: RecentLoads,
  { beta, gamma }: Weights,
  level: number,
  step: number,
  out: Float64Array,
): Float64Array {
  return loads.blend(out, [
    [0.5 + beta - gamma, (level - 1) * step],
    [0.5 - 2 * beta + gamma, level * step],
    [beta, (level + 1) * step],
  ]);
}

export function newmarkEnergy(
  { mass, stiffness }: Discretization,
  { beta, gamma }: Weights,
  step: number,
  middle: Float64Array,
  quotient: Float64Array,
): number {
  const correction = beta === gamma / 2 ? 0 : (beta - gamma / 2) * step * step * quadratic(stiffness, quotient);
  return (quadratic(mass as SparseMatrix, quotient) + quadratic(stiffness, middle) + correction) / 2;
}

/** Newmark's family in its three-level form. Leapfrog is β = 0, γ = ½. */
export class Newmark extends ThreeLevel {
  protected readonly loads: RecentLoads;
  private readonly stepping: Stepping;
  private readonly ritzQuotient?: Float64Array;

  constructor(
    system: Discretization,
    step: number,
    weights: Weights,
    private readonly startUp: Start,
  ) {
    super(system, step);
    const { beta, gamma } = weights;
    let solve: Solve | undefined;
    this.loads = new RecentLoads(system);
    this.stepping = {
      ...weights,
      stiffness: system.stiffness,
      damping: system.damping,
      step,
      solve: (b) => (solve ??= stepSolver(system, gamma * step, beta * step * step))(b),
    };
    const ritz = startUp === 'ritz' ? system.ritzStart?.(step) : undefined;
    if (ritz) this.u.set(ritz.value);
    this.ritzQuotient = ritz?.quotient;
  }

  /**
   * Taylor's u¹ = u⁰ + τ v⁰ + τ²/2 a⁰, solved with the matrix of the steps, so that rough data stay bounded at any step.
   * The fourth-order terms are (3.13) of Krumbiegel and Maier, "A higher-order multiscale method for the wave equation", 2023.
   */
  protected start(): Float64Array {
    if (this.ritzQuotient) return this.ritzQuotient;
    const { system, step, u, v } = this;
    const quotient = system.load(0);
    addProduct(quotient, -1, system.stiffness, u);
    scale(quotient, step / 2);
    addProduct(quotient, 1, system.mass, v);
    addProduct(quotient, (this.stepping.gamma - 0.5) * step, system.damping, v);
    if (this.startUp === 'fourth_order') {
      addProduct(quotient, -(step ** 2) / 12, system.stiffness, v);
      addScaled(quotient, step ** 2 / 6, system.load(0, 1));
      addScaled(quotient, step ** 3 / 24, system.load(0, 2));
    }
    this.stepping.solve(quotient);
    return quotient;
  }

  protected accelerate(a: Float64Array): void {
    newmarkAcceleration(
      this.stepping,
      newmarkLoad(this.loads, this.stepping, this.level, this.step, a),
      this.u,
      this.v,
    );
  }

  protected energyOf(middle: Float64Array, quotient: Float64Array): number {
    return newmarkEnergy(this.system, this.stepping, this.step, middle, quotient);
  }
}
