import { combine, multiply, type SparseMatrix } from '../algebra/sparse.js';
import { addScaled } from '../algebra/vector.js';
import type { Discretization, State } from '../methods/discretization.js';
import { massSolver, type Solve } from './mass-solver.js';
import { type SchemeEntry, schemeOptions, type Stepper } from './scheme.js';

/**
 * Central differences in velocity form, with v at half steps:
 * (M + τ/2 C) aⁿ = fⁿ - K uⁿ - C v^(n-½),  v^(n+½) = v^(n-½) + τ aⁿ,  uⁿ⁺¹ = uⁿ + τ v^(n+½).
 */
class Leapfrog implements Stepper {
  private level = 0;
  private readonly value: Float64Array;
  /** Half a step behind. */
  private readonly velocity: Float64Array;
  private readonly acceleration: Float64Array;
  private readonly drag: Float64Array;
  private readonly solve: Solve;
  private load: Float64Array;

  constructor(
    private readonly system: Discretization,
    private readonly step: number,
  ) {
    const { size, damping } = system;
    const mass = system.mass as SparseMatrix;
    [this.value, this.velocity] = system.initial().rates;
    this.acceleration = new Float64Array(size);
    this.drag = new Float64Array(damping ? size : 0);
    this.load = system.load(0);
    this.solve = massSolver(system, damping ? combine(1, mass, step / 2, damping) : mass);
    // The Taylor start u¹ = u⁰ + τ v⁰ + τ²/2 a⁰ keeps the second order.
    this.accelerate(massSolver(system, mass));
    addScaled(this.velocity, -step / 2, this.acceleration);
  }

  advance(): void {
    const { value, velocity, acceleration, step, system } = this;
    for (let k = 0; k < value.length; k++) value[k] += step * (velocity[k] += step * acceleration[k]);
    this.level++;
    if (system.loadVaries) this.load = system.load(this.level * step);
    this.accelerate(this.solve);
  }

  state(): State {
    const rate = this.velocity.slice();
    addScaled(rate, this.step / 2, this.acceleration);
    return { time: this.level * this.step, rates: [this.value, rate, this.acceleration] };
  }

  private accelerate(solve: Solve): void {
    const { acceleration, load, drag, system } = this;
    multiply(system.stiffness, this.value, acceleration);
    for (let k = 0; k < acceleration.length; k++) acceleration[k] = load[k] - acceleration[k];
    if (system.damping) {
      multiply(system.damping, this.velocity, drag);
      addScaled(acceleration, -1, drag);
    }
    solve(acceleration);
  }
}

export const leapfrog: SchemeEntry = {
  name: 'leapfrog',
  category: 'scheme',
  summary: 'Explicit central differences for waves: second order, and conserving energy. The step has a limit.',
  example: 'leapfrog(end = 1, step = 0.01)',
  parameters: schemeOptions,
  orders: [2],
  region: () => ({ power: 2, bound: 4 }),
  start: (discretization, _, step) => new Leapfrog(discretization, step),
};
