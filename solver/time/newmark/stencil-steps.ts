/** Leapfrog steps with a symmetric matrix of few diagonals, as on a uniform grid: one fused pass and no index arrays. */
import type { SparseMatrix } from '../../algebra/sparse.js';
import { binary as sharedBinary } from '../../kernels/generated/shared-stencil.js';
import { binary } from '../../kernels/generated/stencil.js';
import { allocate } from '../../kernels/workspace.js';
import type { Executor } from '../../methods/context.js';
import {
  blockOf,
  pass,
  type Round,
  type StencilKernels,
  type StencilLayout,
  tilesOf,
  tileTask,
} from './stencil-pass.js';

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
  private readonly kernels: StencilKernels;
  private readonly layout: StencilLayout;
  /** The most steps in one pass. */
  private readonly deepest: number;
  /** The diagonals, the main one first. */
  private readonly matrix: Float64Array;
  private folded = false;

  /** With a `team`, the arrays lie in memory that its threads share. */
  constructor(
    { size, rowStart, columns, values }: SparseMatrix,
    offsets: readonly number[],
    private readonly team?: Executor,
  ) {
    const reach = 8 * Math.ceil(Math.max(1, ...offsets) / 8);
    const arrays = offsets.length + 6;
    // An odd number of cache lines, so that the arrays do not meet in the same cache sets.
    const stride = 16 * Math.ceil((size + reach + 8) / 16) + 8;
    const lead = reach;
    const { kernels, memory, reals, integers } = allocate<'all', 'offsets', StencilKernels>(
      { all: lead + arrays * stride },
      { offsets: offsets.length + 4 },
      team ? sharedBinary : binary,
      team !== undefined,
    );
    const array = (k: number): Float64Array => reals.all.subarray(lead + k * stride, lead + k * stride + size);
    [this.value, this.previous, this.scale, this.load, this.inertia] = [0, 1, 2, 3, 4].map(array);
    const planes = new Uint8Array(reach + 1);
    offsets.forEach((offset, k) => (planes[offset] = k + 1));
    const matrix = (this.matrix = reals.all.subarray(lead + 5 * stride));
    for (let row = 0; row < size; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (columns[k] >= row) matrix[planes[columns[k] - row] * stride + row] = values[k];
      }
    }
    integers.offsets.set(offsets.map((offset) => 8 * offset));
    this.kernels = kernels;
    this.layout = {
      memory,
      size,
      reach,
      scale: this.scale.byteOffset,
      matrix: matrix.byteOffset,
      stride: 8 * stride,
      offsets: integers.offsets.byteOffset,
      count: offsets.length,
    };
    this.deepest = Math.max(1, Math.floor((cacheBytes / (8 * arrays) - blockOf(reach)) / reach));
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

  /** Unless `forced`, the load is taken as 0 and the inertia as 1. The digits do not depend on the threads. */
  advance(steps: number, forced: boolean): void | Promise<unknown> {
    const { team, layout } = this;
    // Three strips for each thread even out their speeds. Few steps do not repay a message.
    const strips =
      steps < 4 ? 1 : Math.min(3 * (team?.threads ?? 0), Math.floor(layout.size / (2 * blockOf(layout.reach))));
    const deepest =
      strips > 1 ? Math.min(this.deepest, Math.floor((layout.size / strips - 8) / (2 * layout.reach))) : this.deepest;
    const count = Math.ceil(steps / deepest);
    const rounds = Array.from({ length: count }, (_, k): Round => {
      const depth = Math.floor(((k + 1) * steps) / count) - Math.floor((k * steps) / count);
      const levels = [this.value.byteOffset, this.previous.byteOffset] as const;
      if (depth % 2 === 1) [this.value, this.previous] = [this.previous, this.value];
      return { kind: this.folded ? 2 : Number(forced), depth, levels };
    });
    if (strips > 1) return team?.map(tileTask, layout, tilesOf(layout, rounds, strips), () => undefined);
    for (const round of rounds) pass(this.kernels, layout, round);
  }
}
