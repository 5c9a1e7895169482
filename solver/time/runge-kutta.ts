/** Explicit Runge-Kutta schemes in which each stage uses only the one before. A wave is a system in u and v = u′. */
import { addScaled } from '../algebra/vector.js';
import type { Discretization } from '../methods/discretization.js';
import { timeOrder } from '../problem/problem.js';
import { RecentLoads } from './loads.js';
import { highestRate, plainEnergy } from './operators.js';
import { type SchemeEntry, schemeOptions, type Stepper } from './scheme.js';

interface Stage {
  /** As a share of the step. */
  readonly time: number;
  readonly weight: number;
}

class RungeKutta implements Stepper {
  private level = 0;
  /** u, and for a wave then v. */
  private readonly state: Float64Array;
  private readonly before: Float64Array;
  private readonly trial: Float64Array;
  private readonly slope: Float64Array;
  private readonly loads: RecentLoads;

  constructor(
    private readonly system: Discretization,
    private readonly step: number,
    private readonly stages: readonly Stage[],
  ) {
    const { value, rate } = system.initial();
    [this.state, this.before, this.trial, this.slope] = [0, 1, 2, 3].map(
      () => new Float64Array(system.size * (system.mass ? 2 : 1)),
    );
    this.state.set(value);
    if (system.mass) this.state.set(rate, system.size);
    this.loads = new RecentLoads(system);
  }

  advance(steps: number): void {
    const { state, before, trial, slope, step } = this;
    for (let k = 0; k < steps; k++, this.level++) {
      before.set(state);
      for (const { time, weight } of this.stages) {
        trial.set(before);
        if (time > 0) addScaled(trial, time * step, slope);
        this.findSlope(trial, this.level + time);
        addScaled(state, weight * step, slope);
      }
    }
  }

  value(): Float64Array {
    return this.state.subarray(0, this.system.size);
  }

  rates(): Float64Array[] {
    const { size, mass } = this.system;
    const slope = this.findSlope(this.state, this.level);
    return mass ? [slope.subarray(0, size), slope.subarray(size)] : [slope];
  }

  energy(): number {
    return plainEnergy(this.system, this.value(), () => this.state.subarray(this.system.size));
  }

  save(): Float64Array[] {
    return [this.state];
  }

  restore(level: number, saved: readonly Float64Array[]): void {
    this.level = level;
    this.save().forEach((part, k) => part.set(saved[k]));
  }

  private findSlope(state: Float64Array, level: number): Float64Array {
    const { system, slope } = this;
    const rate = system.mass && state.subarray(system.size);
    const highest = slope.subarray(rate ? system.size : 0);
    highest.set(this.loads.at(level * this.step));
    highestRate(system, highest, state.subarray(0, system.size), rate);
    if (rate) slope.set(rate);
    return slope;
  }
}

/** Where |1 + z + z²/2 + z³/6 + z⁴/24| is 1 on the negative real axis. */
const realLimit = 2.785293563405282;

/** How far the region of RK4 reaches in the direction whose cosine against the negative real axis is given. */
function reach(cosine: number): number {
  const [dx, dy] = [-cosine, Math.sqrt(1 - cosine * cosine)];
  let [inside, outside] = [2.5, 3];
  while (outside - inside > 1e-6) {
    const r = (inside + outside) / 2;
    let [re, im] = [1, 0];
    for (let k = 4; k > 0; k--) [re, im] = [1 + (r * (dx * re - dy * im)) / k, (r * (dx * im + dy * re)) / k];
    if (Math.hypot(re, im) <= 1) inside = r;
    else outside = r;
  }
  return inside;
}

/**
 * Each eigenvalue of the system solves z² + c z + k = 0 for some c among the rates and k up to `eigenvalue`. So it is real
 * and above -c, or has the modulus √k and the real part -c/2. The margin covers the directions between those tried.
 */
function dampedStep(eigenvalue: number, [least, most]: readonly [number, number]): number {
  const [count, radius] = [400, Math.sqrt(eigenvalue)];
  const steps = Array.from({ length: count + 1 }, (_, k) =>
    (2 * radius * (k + 1)) / count < least
      ? Infinity
      : reach(k / count) / Math.min(radius, (most * count) / (2 * Math.max(0, k - 1))),
  );
  return Math.min(realLimit / most, 0.999 * Math.min(...steps));
}

export const euler: SchemeEntry = {
  name: 'euler',
  category: 'scheme',
  summary:
    'Explicit and of first order, for equations of first order in time. Its step limit falls with the square of the mesh size.',
  example: 'euler(end = 1)',
  parameters: schemeOptions,
  orders: [1],
  region: () => ({ power: 1, bound: 2 }),
  start: ({ system, step }) => new RungeKutta(system, step, [{ time: 0, weight: 1 }]),
};

export const rk4: SchemeEntry = {
  name: 'rk4',
  category: 'scheme',
  summary: 'The classical explicit Runge-Kutta scheme of fourth order, for heat and for waves. The step has a limit.',
  example: 'rk4(end = 1)',
  parameters: schemeOptions,
  orders: [1, 2],
  region: ({ equation }) =>
    timeOrder(equation) === 1
      ? { power: 1, bound: realLimit }
      : { power: 2, bound: 8, damped: { safeStep: dampedStep, onlyShortens: false } },
  start: ({ system, step }) =>
    new RungeKutta(
      system,
      step,
      [0, 0.5, 0.5, 1].map((time) => ({ time, weight: time === 0.5 ? 1 / 3 : 1 / 6 })),
    ),
};
