import type { SparseMatrix } from '../../algebra/sparse.js';
import type { Batch } from '../../assembly/batch.js';
import type { Scalar } from '../../expression/graph.js';

/** For the cell at a point, the values of some expressions on batches that cover it in order. */
export type CellSampler = (point: ArrayLike<number>) => Iterable<[Batch, readonly Float64Array[]]>;

export interface SolvedCell {
  /** By rows, over the whole cell. */
  readonly tensor: number[];
  /** The matrix over all nodes. */
  readonly nodal: SparseMatrix;
  /** The same from the elements of the inner box alone. */
  innerMatrix(): SparseMatrix;
}

/** A way to solve the cells that share a CellProblem. */
export interface Route {
  /** Unless `withFields`, the solutions need not be left in the CellProblem. */
  solveAt(point: ArrayLike<number>, withFields: boolean): SolvedCell;
  samplerOf(scalars: readonly Scalar[]): CellSampler;
}
