import { allocateForMultigrid, type MultigridKernels, type Rows } from '../../kernels/multigrid.js';
import { Cholesky, NotPositiveDefinite } from '../cholesky.js';
import { type LinearMap, NotConverged } from '../krylov/iteration.js';
import type { SparseMatrix } from '../sparse.js';
import { addScaled } from '../vector.js';
import type { Interpolation } from './structure.js';

/** The exact solver of a coarsest level. Its two arguments may be the same vector. */
export function exactSolver(matrix: SparseMatrix, analyzed?: Cholesky): LinearMap {
  if (matrix.size === 0) return () => undefined;
  const factor = analyzed ?? new Cholesky(matrix);
  try {
    factor.factor(matrix.values);
  } catch (error) {
    throw error instanceof NotPositiveDefinite ? new NotConverged(0, 1, 'indefinite') : error;
  }
  return (b, x) => {
    x.set(b);
    factor.solve(x);
  };
}

/** Refuses a diagonal that no positive definite matrix has, and entries that are not finite. */
export function requireSound({ size, rowStart, columns, values }: SparseMatrix): void {
  for (let i = 0, k = 0; i < size; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) {
      if (!Number.isFinite(values[k])) throw new NotConverged(0, 1, 'not finite');
      if (columns[k] === i && values[k] <= 0) throw new NotConverged(0, 1, 'indefinite');
    }
  }
}

/** A level of algebraic multigrid: half of its matrix, and the interpolation from the next. */
export class Level {
  /** Vectors that `cycle` and `multiply` take without copying: a right-hand side, a result and a factor. */
  readonly vectors: readonly Float64Array[];
  /** Solves on the next level, in place. */
  coarser: LinearMap = () => undefined;
  private readonly kernels: MultigridKernels;
  private readonly lower: [...Rows, diagonal: number];
  private readonly interpolation: Rows;
  private readonly work: Float64Array;
  private readonly coarse: Float64Array;

  constructor({ size, rowStart, columns, values }: SparseMatrix, p: Interpolation) {
    const entries = rowStart[size] >>> 1;
    const weights = p.rowStart[size];
    const { kernels, reals, integers } = allocateForMultigrid(
      { values: entries, diagonal: size, weights, b: size, x: size, factor: size, work: size, coarse: p.columns },
      { starts: size + 1, indices: entries, weightStarts: size + 1, weightIndices: weights },
    );
    for (let i = 0, written = 0; i < size; integers.starts[++i] = written) {
      let k = rowStart[i];
      for (; columns[k] < i; k++) {
        if (values[k] === 0) continue;
        integers.indices[written] = 8 * columns[k];
        reals.values[written++] = values[k];
      }
      reals.diagonal[i] = values[k];
    }
    integers.weightStarts.set(p.rowStart);
    reals.weights.set(p.values.subarray(0, weights));
    for (let k = 0; k < weights; k++) integers.weightIndices[k] = 8 * p.indices[k];
    this.kernels = kernels;
    this.lower = [
      size,
      integers.starts.byteOffset,
      integers.indices.byteOffset,
      reals.values.byteOffset,
      reals.diagonal.byteOffset,
    ];
    this.interpolation = [
      size,
      integers.weightStarts.byteOffset,
      integers.weightIndices.byteOffset,
      reals.weights.byteOffset,
    ];
    this.vectors = [reals.b, reals.x, reals.factor];
    this.work = reals.work;
    this.coarse = reals.coarse;
  }

  readonly multiply: LinearMap = (x, y) => {
    const [, result, factor] = this.vectors;
    const source = x === factor || x === result ? x : this.work;
    if (source !== x) source.set(x);
    const target = source === result ? this.work : result;
    this.kernels.multiplyLower(...this.lower, source.byteOffset, target.byteOffset);
    if (y !== target) y.set(target);
  };

  /** A sweep forward, the correction from the next level, and a sweep backward. */
  readonly cycle: LinearMap = (r, z) => {
    const { kernels, work, coarse } = this;
    const [b, x] = this.vectors;
    if (r !== b) b.set(r);
    kernels.sweepForward(...this.lower, b.byteOffset, x.byteOffset, work.byteOffset);
    kernels.restrictRows(...this.interpolation, work.byteOffset, coarse.fill(0).byteOffset);
    this.coarser(coarse, coarse);
    kernels.interpolateRows(...this.interpolation, x.byteOffset, coarse.byteOffset);
    kernels.sweepBackward(...this.lower, b.byteOffset, x.byteOffset, work.byteOffset);
    if (z !== x) z.set(x);
  };

  readonly twoCycles: LinearMap = (r, z) => {
    const [b, x] = this.vectors;
    this.cycle(r, z);
    this.multiply(x, this.work);
    addScaled(b, -1, this.work);
    this.cycle(b, x);
    addScaled(z, 1, x);
  };
}
