import { type IterationOptions, type LinearMap, Monitor, NotConverged } from '../krylov/iteration.js';
import type { SparseMatrix } from '../sparse.js';
import { AlgebraicMultigrid } from './algebraic.js';
import { LatticeMultigrid } from './lattice/lattice.js';
import type { Structure } from './structure.js';

export type { Structure };

/** After this many iterations on levels that rest on a hint, those from the matrix alone are likely to pay for their setup. */
const PATIENCE = 60;

/** For a symmetric positive definite matrix, which must not change. Any other gives `NotConverged`, here or in `solve`. */
export class Multigrid {
  private lattice: LatticeMultigrid | undefined;
  private algebraic: AlgebraicMultigrid | undefined;

  constructor(
    private readonly matrix: SparseMatrix,
    private structure: Structure = {},
  ) {
    try {
      this.lattice = structure.lattice && LatticeMultigrid.of(matrix, structure.lattice);
    } catch (error) {
      if (!(error instanceof NotConverged)) throw error;
    }
    if (!this.lattice) this.general();
  }

  /** The hint on which the levels of `solve` rest, if any. One that has failed is dropped for good. */
  get hint(): 'lattice' | 'linear' | undefined {
    return this.lattice ? 'lattice' : this.structure.linear && 'linear';
  }

  /** One symmetric cycle. It is never that of the lattice, which is linear to single precision only. */
  readonly precondition: LinearMap = (r, z) => this.general().cycle(r, z);

  /** Conjugate gradients from the start x, which is overwritten. Returns the iterations or throws `NotConverged`. */
  solve(b: Float64Array, x: Float64Array, options: IterationOptions = {}): number {
    if (b.every((entry) => entry === 0)) {
      x.fill(0);
      return 0;
    }
    const monitor = new Monitor(options);
    // Aggregation of unknowns of a high degree is no better than its degree-1 level.
    if (this.hint && !this.algebraic?.isSystem) {
      const trial = new Monitor({ ...options, maxIterations: Math.min(PATIENCE, options.maxIterations ?? PATIENCE) });
      try {
        return (this.lattice ?? this.general()).solve(b, x, trial);
      } catch (error) {
        if (!(error instanceof NotConverged) || error.iterations === options.maxIterations) throw error;
        if (this.structure.linear) this.algebraic = undefined;
        this.lattice = undefined;
        this.structure = { ...this.structure, linear: undefined };
        monitor.iterations = error.iterations;
      }
    }
    return this.general().solve(b, x, monitor);
  }

  private general(): AlgebraicMultigrid {
    return (this.algebraic ??= new AlgebraicMultigrid(this.matrix, this.structure));
  }
}
