import { Singular } from './pivoted.js';
import type { Pattern } from './sparse.js';

/** How far the entries lie from the diagonal. */
export function bandwidthOf({ size, rowStart, columns }: Pattern): number {
  let width = 0;
  for (let row = 0; row < size; row++) width = Math.max(width, row - columns[rowStart[row]]);
  return width;
}

/** LU with row exchanges for a narrow band, where the bookkeeping of a sparse factorization would cost more than it. */
export class BandedLu {
  /** Entry (i, j) is at i · stride + j - i + width. The exchanges widen the upper half to twice the width. */
  private readonly band: Float64Array;
  private readonly exchanges: Int32Array;
  private readonly width: number;

  constructor(private readonly pattern: Pattern) {
    this.width = bandwidthOf(pattern);
    this.band = new Float64Array(pattern.size * (3 * this.width + 1));
    this.exchanges = new Int32Array(pattern.size);
  }

  /** Throws Singular. */
  factor(values: Float64Array): void {
    const { band, exchanges, width } = this;
    const { size, rowStart, columns } = this.pattern;
    const skew = 3 * width;
    band.fill(0);
    for (let i = 0, k = 0; i < size; i++)
      for (; k < rowStart[i + 1]; k++) band[i * skew + columns[k] + width] = values[k];
    for (let k = 0, reach = 0; k < size; k++) {
      const last = Math.min(size - 1, k + width);
      const own = k * skew + width;
      let best = k;
      for (let i = k + 1; i <= last; i++)
        if (Math.abs(band[i * skew + width + k]) > 4 * Math.abs(band[best * skew + width + k])) best = i;
      exchanges[k] = best;
      reach = Math.min(size - 1, Math.max(reach, best + width));
      for (let j = k; best > k && j <= reach; j++) {
        const entry = band[own + j];
        band[own + j] = band[best * skew + width + j];
        band[best * skew + width + j] = entry;
      }
      if (!(Math.abs(band[own + k]) > 0)) throw new Singular(k);
      const inverse = (band[own + k] = 1 / band[own + k]);
      for (let i = k + 1; i <= last; i++) {
        const row = i * skew + width;
        const factor = (band[row + k] *= inverse);
        if (factor !== 0) for (let j = k + 1; j <= reach; j++) band[row + j] -= factor * band[own + j];
      }
    }
  }

  /** Overwrites right-hand sides, stored one after another, with the solutions. */
  solve(b: Float64Array): void {
    const { band, exchanges, width } = this;
    const { size } = this.pattern;
    const skew = 3 * width;
    for (let at = 0; at < b.length; at += size) {
      for (let k = 0; k < size; k++) {
        const entry = b[at + exchanges[k]];
        b[at + exchanges[k]] = b[at + k];
        b[at + k] = entry;
        for (let i = Math.min(size - 1, k + width); i > k; i--) b[at + i] -= band[i * skew + width + k] * entry;
      }
      for (let k = size - 1; k >= 0; k--) {
        let sum = b[at + k];
        for (let j = Math.min(size - 1, k + 2 * width); j > k; j--) sum -= band[k * skew + width + j] * b[at + j];
        b[at + k] = sum * band[k * skew + width + k];
      }
    }
  }
}
