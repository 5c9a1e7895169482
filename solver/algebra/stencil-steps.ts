/** Leapfrog steps with a symmetric matrix of few diagonals, as on a uniform grid: one fused pass and no index arrays. */
import { binary } from '../kernels/generated/stencil.js';
import { allocate } from '../kernels/workspace.js';
import type { SparseMatrix } from './sparse.js';

interface StencilKernels {
  leap(
    kind: number,
    from: number,
    to: number,
    value: number,
    other: number,
    scale: number,
    matrix: number,
    stride: number,
    offsets: number,
    count: number,
  ): void;
}

const mostDiagonals = 48;
const cacheBytes = 1_500_000;

/** How far the diagonals above the main one lie from it, starting with 1; undefined if they are many or mostly empty. */
export function diagonalOffsets({ size, rowStart, columns }: SparseMatrix): number[] | undefined {
  const used = new Uint8Array(size).fill(1, 1, 2);
  const offsets = [1];
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row + 1] - 1; columns[k] > row && k >= rowStart[row]; k--) {
      if (used[columns[k] - row]) continue;
      used[columns[k] - row] = 1;
      if (offsets.push(columns[k] - row) > mostDiagonals) return undefined;
    }
  }
  return (2 * offsets.length + 1) * size <= 3 * rowStart[size] ? offsets.sort((a, b) => a - b) : undefined;
}

/** u⁺ = u + inertia (u - u⁻) + scale (load - K u), entry by entry. The caller fills the arrays. */
export class StencilSteps {
  value: Float64Array;
  previous: Float64Array;
  readonly scale: Float64Array;
  readonly load: Float64Array;
  readonly inertia: Float64Array;
  private readonly leap: (from: number, to: number, forced: boolean, swapped: boolean) => void;
  /** How far a step looks, rounded up to a whole cache line. */
  private readonly reach: number;
  private readonly arrays: number;
  /** The diagonals, the main one first. */
  private readonly matrix: Float64Array;
  private folded = false;

  constructor({ size, rowStart, columns, values }: SparseMatrix, offsets: readonly number[]) {
    this.reach = 8 * Math.ceil(Math.max(1, ...offsets) / 8);
    this.arrays = offsets.length + 6;
    // An odd number of cache lines, so that the arrays do not meet in the same cache sets.
    const stride = 16 * Math.ceil((size + this.reach + 8) / 16) + 8;
    const lead = this.reach;
    const { kernels, reals, integers } = allocate<'all', 'offsets', StencilKernels>(
      { all: lead + this.arrays * stride },
      { offsets: offsets.length + 4 },
      binary,
    );
    const array = (k: number): Float64Array => reals.all.subarray(lead + k * stride, lead + k * stride + size);
    [this.value, this.previous, this.scale, this.load, this.inertia] = [0, 1, 2, 3, 4].map(array);
    const planes = new Uint8Array(this.reach + 1);
    offsets.forEach((offset, k) => (planes[offset] = k + 1));
    const matrix = (this.matrix = reals.all.subarray(lead + 5 * stride));
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (columns[k] >= row) matrix[planes[columns[k] - row] * stride + row] = values[k];
      }
    }
    integers.offsets.set(offsets.map((offset) => 8 * offset));
    this.leap = (from, to, forced, swapped) => {
      const value = (swapped ? this.previous : this.value).byteOffset;
      const other = (swapped ? this.value : this.previous).byteOffset;
      kernels.leap(
        this.folded ? 2 : Number(forced),
        8 * from,
        8 * to,
        value,
        other,
        this.scale.byteOffset,
        matrix.byteOffset,
        8 * stride,
        integers.offsets.byteOffset,
        offsets.length,
      );
    };
  }

  /**
   * For steps that are never forced. A scale that is the same everywhere keeps 2 - scale · K symmetric, and a step with
   * that matrix has a quarter fewer operations.
   */
  foldUniformScale(): void {
    const { scale, matrix } = this;
    const [first] = scale;
    for (let k = 0; k < scale.length; k++) if (Math.abs(scale[k] - first) > 4 * Number.EPSILON * first) return;
    for (let k = 0; k < matrix.length; k++) matrix[k] *= -first;
    for (let k = 0; k < scale.length; k++) matrix[k] += 2;
    this.folded = true;
  }

  /**
   * Unless `forced`, the load is taken as 0 and the inertia as 1. Several steps follow each other through the arrays,
   * each one reach behind the last, so that they share what is in the cache.
   */
  advance(steps: number, forced: boolean): void {
    const { reach } = this;
    const size = this.value.length;
    const block = Math.max(4096, 2 * reach);
    const deepest = Math.max(1, Math.floor((cacheBytes / (8 * this.arrays) - block) / reach));
    for (let left = steps; left > 0; left -= deepest) {
      const depth = Math.min(left, deepest);
      for (let front = 0; front < size + depth * reach; front += block) {
        for (let s = 0; s < depth; s++) {
          const from = front - s * reach;
          if (from < size && from + block > 0)
            this.leap(Math.max(0, from), Math.min(size, from + block), forced, s % 2 === 1);
        }
      }
      if (depth % 2 === 1) [this.value, this.previous] = [this.previous, this.value];
    }
  }
}
