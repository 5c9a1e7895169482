import type { Positions } from './ordering/planes.js';
import type { Pattern } from './sparse.js';
import { analysisOf } from './symbolic/analysis.js';
import { type Supernodes } from './symbolic/supernodes.js';
import { TiledFronts } from './tiled-fronts.js';
import { fillRandom } from './vector.js';

export { OutOfMemory } from '../kernels/workspace.js';
export type { Positions };

export class NotPositiveDefinite extends Error {
  override readonly name = 'NotPositiveDefinite';

  /** `row` is in the caller's numbering. */
  constructor(readonly row: number) {
    super(`The matrix is singular or not positive definite at row ${row}.`);
  }
}

/** What the kernel returns when all pivots are positive but some could be rounding error. */
const DOUBTFUL = -2;

/** Fresh memory costs as much as the arithmetic, so a factor of up to this many entries leaves its own to the next. */
const mostSpared = 8e6;
const spares = new WeakMap<Supernodes, TiledFronts>();

/** A = L Lᵀ for sparse symmetric positive definite matrices that share a pattern. */
export class Cholesky {
  /** The nonzeros of L. Padding and work arrays come on top of them. */
  readonly entries: number;
  readonly flops: number;
  private readonly pattern: Pattern;
  private readonly supernodes: Supernodes;
  private fronts: TiledFronts | undefined;
  private factored = false;

  /** Orders and analyzes the pattern. The memory of the factor is taken by the first `factor`. */
  constructor({ size, rowStart, columns }: Pattern, positions?: Positions) {
    this.pattern = { size, rowStart, columns };
    this.supernodes = analysisOf(this.pattern, positions);
    this.entries = this.supernodes.entries;
    this.flops = this.supernodes.flops;
  }

  /** Factors the matrix with these values, reading one of each mirrored pair. Throws `NotPositiveDefinite` or `OutOfMemory`. */
  factor(values: Float64Array): void {
    this.factored = false;
    const expected = this.pattern.rowStart[this.pattern.size];
    if (values.length < expected) throw new RangeError(`Expected ${expected} matrix entries, not ${values.length}.`);
    const { count, order } = this.supernodes;
    const fronts = (this.fronts ??= this.takeFronts());
    // The pivot of a singular matrix collects the rounding errors of every row that its null vector covers.
    const doubt = 1000 * Number.EPSILON * fronts.load(values);
    let column = fronts.kernels.factorCholesky(fronts.records.byteOffset, count, fronts.diagonal.byteOffset, doubt);
    if (column === DOUBTFUL) column = this.singularColumn(fronts);
    if (column >= 0) throw new NotPositiveDefinite(order[column]);
    this.factored = true;
  }

  /** Overwrites one or more right-hand sides, stored one after another, with the solutions. Two cost as much as one. */
  solve(b: Float64Array): void {
    const { fronts } = this;
    if (!fronts || !this.factored) throw new Error('There is no factorization to solve with.');
    const { order } = this.supernodes;
    const { pairs } = fronts;
    const size = order.length;
    if (b.length > 0 && b.length % size !== 0)
      throw new RangeError(`${b.length} is not a multiple of ${size} unknowns.`);
    for (let first = 0; first < b.length; first += 2 * size) {
      const second = first + size < b.length ? first + size : first;
      for (let j = 0; j < size; j++) {
        pairs[2 * j] = b[first + order[j]];
        pairs[2 * j + 1] = b[second + order[j]];
      }
      this.substitute(fronts);
      for (let j = 0; j < size; j++) {
        b[first + order[j]] = pairs[2 * j];
        b[second + order[j]] = pairs[2 * j + 1];
      }
    }
  }

  /** Gives up the factor, where only its existence was in question. */
  release(): void {
    if (!this.fronts || this.entries > mostSpared) return;
    spares.set(this.supernodes, this.fronts);
    this.fronts = undefined;
  }

  private takeFronts(): TiledFronts {
    const spare = spares.get(this.supernodes);
    spares.delete(this.supernodes);
    return spare ?? new TiledFronts(this.pattern, this.supernodes);
  }

  private substitute({ kernels, records, pairs, diagonal }: TiledFronts): void {
    pairs.fill(0, 2 * diagonal.length);
    kernels.solveCholesky(records.byteOffset, this.supernodes.count, pairs.byteOffset);
  }

  /**
   * A small pivot alone cannot tell a singular matrix from a high contrast. Inverse iteration can: the matrix is singular
   * if A x = λ diag(A) x has an eigenvalue at the level of rounding. Returns the column where that mode peaks, or -1.
   */
  private singularColumn(fronts: TiledFronts): number {
    const { pairs, diagonal } = fronts;
    fillRandom(pairs);
    for (let j = 0; j < diagonal.length; j++) pairs[2 * j] /= Math.sqrt(diagonal[j]);
    let growth = 1;
    let peak = 0;
    for (let step = 0; step < 2; step++) {
      let before = 0;
      for (let j = 0; j < diagonal.length; j++) {
        before += pairs[2 * j] * diagonal[j] * pairs[2 * j];
        pairs[2 * j] *= diagonal[j];
      }
      this.substitute(fronts);
      let after = 0;
      for (let j = 0; j < diagonal.length; j++) {
        after += pairs[2 * j] * diagonal[j] * pairs[2 * j];
        if (Math.abs(pairs[2 * j]) > Math.abs(pairs[2 * peak])) peak = j;
      }
      growth = Math.sqrt(after / before);
    }
    // The rounding errors in a row add up like a random walk.
    const rounding = 2 * Math.sqrt(this.pattern.rowStart[diagonal.length] / diagonal.length) * Number.EPSILON;
    return growth * rounding < 1 ? -1 : peak;
  }
}
