import { type IterationOptions, type LinearMap, Monitor, NotConverged } from '../krylov/iteration.js';
import type { SparseMatrix } from '../sparse.js';
import { AlgebraicMultigrid } from './algebraic.js';
import { LatticeMultigrid } from './lattice/lattice.js';
import type { Structure } from './structure.js';

export type { Structure };

/** After this many iterations on a lattice, the algebraic levels are likely to pay for their setup. */
const PATIENCE = 60;

/** For a symmetric positive definite matrix, which must not change. Any other gives `NotConverged`, here or in `solve`. */
export class Multigrid {
  private lattice: LatticeMultigrid | undefined;
  private algebraic: AlgebraicMultigrid | undefined;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly structure: Structure = {},
  ) {
    try {
      this.lattice = structure.lattice && LatticeMultigrid.of(matrix, structure.lattice);
    } catch (error) {
      if (!(error instanceof NotConverged)) throw error;
    }
    if (!this.lattice) this.general();
  }

  /** Which levels `solve` uses. It leaves those of a lattice for good once they have failed. */
  get kind(): 'lattice' | 'algebraic' {
    return this.lattice ? 'lattice' : 'algebraic';
  }

  /** One symmetric cycle. It is always the algebraic one, which is linear to double precision and needs no fallback. */
  readonly precondition: LinearMap = (r, z) => this.general().cycle(r, z);

  /** Conjugate gradients from the start x, which is overwritten. Returns the iterations or throws `NotConverged`. */
  solve(b: Float64Array, x: Float64Array, options: IterationOptions = {}): number {
    if (b.every((entry) => entry === 0)) {
      x.fill(0);
      return 0;
    }
    const monitor = new Monitor(options);
    if (this.lattice) {
      const trial = new Monitor({ ...options, maxIterations: Math.min(PATIENCE, options.maxIterations ?? PATIENCE) });
      try {
        return this.lattice.solve(b, x, trial);
      } catch (error) {
        if (!(error instanceof NotConverged) || error.iterations === options.maxIterations) throw error;
        this.lattice = undefined;
        monitor.iterations = error.iterations;
      }
    }
    return this.general().solve(b, x, monitor);
  }

  private general(): AlgebraicMultigrid {
    return (this.algebraic ??= new AlgebraicMultigrid(this.matrix, this.structure));
  }
}
