/** Backward Euler, Crank-Nicolson and BDF2: each is one implicit stage a step. A wave is a system in u and v = u′. */
import { addScaled, scale } from '../algebra/vector.js';
import type { Discretization } from '../methods/discretization.js';
import { toleranceOption } from './law/control.js';
import { RecentLoads } from './loads.js';
import { addProduct, highestRate, plainEnergy, type Solve, stepSolver } from './operators.js';
import { type SchemeEntry, schemeOptions, type Stepper } from './scheme.js';

/** The θ-method; with `remembers`, BDF2, whose first step is θ = 2/3 since that has the same matrix. */
class Implicit implements Stepper {
  private level = 0;
  /** u, and for a wave v. */
  private readonly state: readonly Float64Array[];
  /** The change of the state in the last step. */
  private readonly change: readonly Float64Array[];
  private readonly slope: readonly Float64Array[];
  private readonly loads: RecentLoads;
  private readonly solve: Solve;

  constructor(
    private readonly system: Discretization,
    private readonly step: number,
    private readonly theta: number,
    private readonly remembers: boolean,
  ) {
    const { value, rate } = system.initial();
    const h = theta * step;
    this.state = system.mass ? [value, rate] : [value];
    [this.change, this.slope] = [0, 1].map(() => this.state.map(() => new Float64Array(system.size)));
    this.loads = new RecentLoads(system);
    this.solve = system.mass ? stepSolver(system, h, h * h) : stepSolver(system, 0, h);
  }

  advance(steps: number): void {
    const { state, change, slope, step, theta } = this;
    for (let k = 0; k < steps; k++, this.level++) {
      // BDF2 is a stage of length 2τ/3 from (4yⁿ - yⁿ⁻¹)/3.
      const isBdf = this.remembers && this.level > 0;
      state.forEach((part, i) => {
        if (!isBdf) return change[i].fill(0);
        scale(change[i], 1 / 3);
        return addScaled(part, 1, change[i]);
      });
      this.stage(isBdf ? 1 : theta);
      state.forEach((part, i) => {
        addScaled(part, isBdf ? theta * step : step, slope[i]);
        if (this.remembers) addScaled(change[i], isBdf ? theta * step : step, slope[i]);
      });
    }
  }

  value(): Float64Array {
    return this.state[0];
  }

  rates(): Float64Array[] {
    const [u, ...rest] = this.state;
    return [...rest, highestRate(this.system, this.system.load(this.level * this.step), u, rest[0])];
  }

  energy(): number {
    return plainEnergy(this.system, this.state[0], () => this.state[1]);
  }

  save(): Float64Array[] {
    return [...this.state, ...this.change];
  }

  restore(level: number, saved: readonly Float64Array[]): void {
    this.level = level;
    this.save().forEach((part, k) => part.set(saved[k]));
  }

  /** Finds the slope that the equation has at the state plus θτ times that slope. `weight` is that of the new load. */
  private stage(weight: number): void {
    const { system, step, level } = this;
    const [u, v] = this.state;
    const h = this.theta * step;
    const highest = this.loads.blend(this.slope[this.slope.length - 1], [
      [1 - weight, level * step],
      [weight, (level + 1) * step],
    ]);
    addProduct(highest, -1, system.stiffness, u);
    if (v) {
      addProduct(highest, -h, system.stiffness, v);
      addProduct(highest, -1, system.damping, v);
    }
    this.solve(highest);
    if (!v) return;
    this.slope[0].set(v);
    addScaled(this.slope[0], h, highest);
  }
}

function implicit(name: string, summary: string, theta: number, remembers = false): SchemeEntry {
  return {
    name,
    category: 'scheme',
    summary,
    example: `${name}(end = 1, step = 0.01)`,
    parameters: [...schemeOptions, toleranceOption],
    solvesLaws: true,
    orders: [1, 2],
    region: () => undefined,
    start: ({ system, step }) => new Implicit(system, step, theta, remembers),
  };
}

export const backwardEuler: SchemeEntry = implicit(
  'backward_euler',
  'Implicit and of first order. It is stable at any step, never oscillates in time, and damps waves strongly.',
  1,
);

export const crankNicolson: SchemeEntry = implicit(
  'crank_nicolson',
  'The trapezoidal rule: second order, stable at any step, and conserving the energy of waves. At long steps, rough data ring.',
  1 / 2,
);

export const bdf2: SchemeEntry = implicit(
  'bdf2',
  'Backward differences of second order. It is stable at any step and damps rough data, which makes it the usual choice for heat.',
  2 / 3,
  true,
);
