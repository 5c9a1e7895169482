import { NotPositiveDefinite } from '../algebra/cholesky.js';
import { LinearSolver } from '../algebra/linear-solver.js';
import { isDiagonal, type SparseMatrix } from '../algebra/sparse.js';
import type { Discretization } from '../methods/discretization.js';

export type Solve = (b: Float64Array) => void;

const solvers = new WeakMap<SparseMatrix, Solve>();

/** Solves in place with a positive definite matrix, which is factored once however often it is asked for. */
export function massSolver({ dimension, structure, solver: choice }: Discretization, matrix: SparseMatrix): Solve {
  let solve = solvers.get(matrix);
  if (solve) return solve;
  if (isDiagonal(matrix)) {
    const row = matrix.values.findIndex((value) => !(value > 0));
    if (row >= 0) throw new NotPositiveDefinite(row);
    const inverse = matrix.values.map((value) => 1 / value);
    solve = (b) => {
      for (let k = 0; k < b.length; k++) b[k] *= inverse[k];
    };
  } else {
    const solver = new LinearSolver({ real: matrix, symmetric: true, dimension, structure }, choice, true);
    solve = (b) => solver.solve(b, { tolerance: 1e-12 });
  }
  solvers.set(matrix, solve);
  return solve;
}
