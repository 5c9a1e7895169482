/** Backward Euler, the trapezoidal rule and BDF2 with steps of any length, as y′ = weight · y - history. */
import { briefVector } from '../../algebra/vector.js';

export type Formula = 'backward_euler' | 'crank_nicolson' | 'bdf2';

/** Something that is followed through time. */
export interface Track {
  readonly value: Float64Array;
  readonly rate: Float64Array;
  /** One step earlier; absent at the start, and after a jump of the data. */
  readonly before?: Track;
}

export class Step {
  readonly weight: number;
  /** The factors of y and y′ now, and of y one step earlier. */
  private readonly factors: readonly [number, number, number];

  /** Without a step before it, every formula starts as backward Euler. */
  constructor(
    private readonly formula: Formula,
    readonly length: number,
    private readonly earlier?: number,
  ) {
    const ratio = length / (earlier ?? Infinity);
    const isTrapezoidal = formula === 'crank_nicolson' && earlier !== undefined;
    const w = formula === 'bdf2' ? ratio : 0;
    this.weight = (isTrapezoidal ? 2 : (1 + 2 * w) / (1 + w)) / length;
    this.factors = isTrapezoidal ? [2 / length, 1, 0] : [(1 + w) / length, 0, -(w * w) / (1 + w) / length];
  }

  get order(): number {
    return this.formula === 'backward_euler' || this.earlier === undefined ? 1 : 2;
  }

  historyOf({ value, rate, before }: Track): Float64Array {
    const [now, slope, earlier] = this.factors;
    const history = briefVector(value.length);
    for (let k = 0; k < history.length; k++)
      history[k] = now * value[k] + slope * rate[k] + (before ? earlier * before.value[k] : 0);
    return history;
  }

  /** The track with a new value. */
  after({ value, rate }: Track, history: Float64Array, next: Float64Array): Track {
    const slopes = briefVector(next.length);
    for (let k = 0; k < slopes.length; k++) slopes[k] = this.weight * next[k] - history[k];
    return { value: next, rate: slopes, before: { value, rate } };
  }

  /** The track with a new rate. */
  integrated(track: Track, rate: Float64Array): Track {
    const history = this.historyOf(track);
    return this.after(
      track,
      history,
      rate.map((slope, k) => (slope + history[k]) / this.weight),
    );
  }

  /** An estimate of the local error of one entry, from the differences of its rates. */
  errorAt(k: number, { rate, before }: Track, next: Track): number {
    const { length, earlier, formula } = this;
    const change = next.rate[k] - rate[k];
    if (this.order === 1 || !before || !earlier) return (length * change) / 2;
    const third = (2 * (change / length - (rate[k] - before.rate[k]) / earlier)) / (length + earlier);
    return (formula === 'bdf2' ? 2 / 9 : 1 / 12) * length ** 3 * third;
  }
}
