import { Cholesky, NotPositiveDefinite } from '../cholesky.js';
import { conjugateGradients } from '../krylov/cg.js';
import { type IterationOptions, type LinearMap, NotConverged } from '../krylov/iteration.js';
import { multiply, type SparseMatrix } from '../sparse.js';
import type { Structure } from './structure.js';

export type { Structure };

/** For a symmetric positive definite matrix. It has a single level, which is factored. */
export class Multigrid {
  readonly precondition: LinearMap;

  constructor(
    private readonly matrix: SparseMatrix,
    structure: Structure = {},
  ) {
    const factor = new Cholesky(matrix, structure.positions);
    try {
      factor.factor(matrix.values);
    } catch (error) {
      throw error instanceof NotPositiveDefinite ? new NotConverged(0, 1, 'indefinite') : error;
    }
    this.precondition = (r, z) => {
      z.set(r);
      factor.solve(z);
    };
  }

  solve(b: Float64Array, x: Float64Array, options?: IterationOptions): number {
    return conjugateGradients((u, v) => multiply(this.matrix, u, v), this.precondition, b, x, options);
  }
}
