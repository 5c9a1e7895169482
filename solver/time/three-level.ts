import { addScaled } from '../algebra/vector.js';
import type { Discretization } from '../methods/discretization.js';
import { highestRate } from './operators.js';
import type { Stepper } from './scheme.js';

/**
 * A scheme uⁿ⁺¹ - 2uⁿ + uⁿ⁻¹ = τ² aⁿ for waves. It keeps the difference quotient and not the level before, so that
 * rounding errors do not grow with the square of the number of steps.
 */
export abstract class ThreeLevel implements Stepper {
  protected level = 0;
  protected readonly u: Float64Array;
  /** (uⁿ - uⁿ⁻¹)/τ; at level 0, the initial rate. */
  protected readonly v: Float64Array;
  private readonly a: Float64Array;
  private acceleratedAt = -1;
  private first?: Float64Array;
  private middle?: Float64Array;

  constructor(
    protected readonly system: Discretization,
    protected readonly step: number,
  ) {
    ({ value: this.u, rate: this.v } = system.initial());
    this.a = new Float64Array(system.size);
  }

  advance(steps: number): void {
    const { u, v, step } = this;
    for (let k = 0; k < steps; k++, this.level++) {
      if (this.level === 0) v.set(this.firstQuotient());
      else addScaled(v, step, this.acceleration());
      addScaled(u, step, v);
    }
  }

  value(): Float64Array {
    return this.u;
  }

  /** By central differences, which are of second order. */
  rates(): Float64Array[] {
    const { system, u, v } = this;
    if (this.level === 0) return [v, highestRate(system, system.load(0), u, v)];
    const rate = v.slice();
    addScaled(rate, this.step / 2, this.acceleration());
    return [rate, this.a];
  }

  /** Of the step that led here, or of the first. */
  energy(): number {
    const quotient = this.level === 0 ? this.firstQuotient() : this.v;
    const middle = (this.middle ??= new Float64Array(this.u.length));
    middle.set(this.u);
    addScaled(middle, (this.level === 0 ? this.step : -this.step) / 2, quotient);
    return this.energyOf(middle, quotient);
  }

  save(): Float64Array[] {
    return [this.u, this.v];
  }

  restore(level: number, saved: readonly Float64Array[]): void {
    this.level = level;
    this.save().forEach((part, k) => part.set(saved[k]));
  }

  /** (u¹ - u⁰)/τ. */
  protected abstract start(): Float64Array;

  /** Writes aⁿ. */
  protected abstract accelerate(a: Float64Array): void;

  /** From the mean and the difference quotient of two levels. */
  protected abstract energyOf(middle: Float64Array, quotient: Float64Array): number;

  private firstQuotient(): Float64Array {
    return (this.first ??= this.start());
  }

  private acceleration(): Float64Array {
    if (this.acceleratedAt !== this.level) this.accelerate(this.a);
    this.acceleratedAt = this.level;
    return this.a;
  }
}
