/** Polynomials as Chebyshev series on [0, end]. Unlike powers of x, these lose no digits at high degree. */

import { addScaled } from '../../algebra/vector.js';

export type Series = readonly number[];

/** (p(0) - p(x))/x, by synthetic division. */
export function dividedDifference(p: Series, end: number): number[] {
  // With y = 2x/end - 1: (y + 1) Tₙ = Tₙ + (Tₙ₊₁ + Tₙ₋₁)/2, and (y + 1) T₀ = T₀ + T₁.
  const q = new Array<number>(p.length + 1).fill(0);
  for (let n = p.length - 1; n > 0; n--) q[n - 1] = (n > 1 ? 2 : 1) * (p[n] - q[n] - q[n + 1] / 2);
  return q.slice(0, p.length - 1).map((c) => (-2 * c) / end);
}

/** The derivative of x p(x). */
export function slopeOfProduct(p: Series): number[] {
  // It is p + (y + 1) dp/dy.
  const d = new Array<number>(p.length + 2).fill(0);
  for (let n = p.length - 1; n > 0; n--) d[n - 1] = d[n + 1] + 2 * n * p[n];
  d[0] /= 2;
  return p.map((c, n) => c + d[n] + d[n + 1] / 2 + (n === 0 ? 0 : n === 1 ? d[0] : d[n - 1] / 2));
}

export interface Term {
  readonly series: Series;
  readonly factor: number;
  readonly vector: Float64Array;
}

/** Σ factor · series(Z) vector in one pass of Clenshaw's recurrence, which takes as many products as the highest degree. */
export class Clenshaw {
  private readonly work: readonly Float64Array[];

  /** `apply` writes Z x. */
  constructor(
    size: number,
    private readonly end: number,
    private readonly apply: (x: Float64Array, y: Float64Array) => void,
  ) {
    this.work = [0, 1, 2].map(() => new Float64Array(size));
  }

  sum(terms: readonly Term[], out: Float64Array): Float64Array {
    let [last, before] = [this.work[0].fill(0), this.work[1].fill(0)];
    const product = this.work[2];
    const top = Math.max(...terms.map(({ series }) => series.length)) - 1;
    for (let n = top; n >= 0; n--) {
      if (n < top) {
        this.apply(last, product);
        const [twice, stretch] = [n > 0 ? 2 : 1, 2 / this.end];
        for (let k = 0; k < out.length; k++) before[k] = twice * (stretch * product[k] - last[k]) - before[k];
      }
      for (const { series, factor, vector } of terms)
        if (n < series.length) addScaled(before, factor * series[n], vector);
      [last, before] = [before, last];
    }
    out.set(last);
    return out;
  }
}
