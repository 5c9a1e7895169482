/** Solves with one matrix after another on the same pattern, as the steps of Newton's method do. */
import { BandedLu, bandwidthOf } from './banded.js';
import { Cholesky, NotPositiveDefinite } from './cholesky.js';
import { LinearSolver, type SolverChoice } from './linear-solver.js';
import type { Structure } from './multigrid/multigrid.js';
import { PivotedFactorization } from './pivoted.js';
import { combine, type Pattern, type SparseMatrix, transposed } from './sparse.js';

const widestBand = 10;
/** In 1D, 2D and 3D: beyond so many unknowns, multigrid from scratch beats a factorization whose analysis is at hand. */
const mostFactored = [Infinity, 200_000, 8_000];

/** The symmetric part, with its diagonal raised until no row has a negative sum. */
function dominantPart(matrix: SparseMatrix): SparseMatrix {
  const part = combine(0.5, matrix, 0.5, transposed(matrix));
  const { size, rowStart, columns, values } = part;
  for (let row = 0; row < size; row++) {
    let [own, others] = [0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] === row) own = k;
      else others -= values[k];
    }
    values[own] = Math.max(Math.abs(values[own]), others);
  }
  return part;
}

export class ChangingSolver {
  /** Of the way that was taken last. */
  name = '';
  private readonly banded?: BandedLu;
  private cholesky?: Cholesky;
  private pivoted?: PivotedFactorization;

  constructor(
    private readonly pattern: Pattern,
    private readonly dimension: number,
    private readonly structure: Structure,
    private readonly choice: SolverChoice = 'automatic',
  ) {
    if (bandwidthOf(pattern) <= widestBand) this.banded = new BandedLu(pattern);
  }

  /** The solve holds until the next call. Either throws Singular or NotConverged. */
  factor(values: Float64Array, isSymmetric: (matrix: SparseMatrix) => boolean): (b: Float64Array) => void {
    const { pattern, structure, dimension, choice, banded } = this;
    const isDirect =
      choice === 'direct' || (choice === 'automatic' && (banded || pattern.size <= mostFactored[dimension - 1]));
    if (isDirect && banded) return this.using('lu', banded, values);
    const real = { ...pattern, values };
    const symmetric = isSymmetric(real);
    if (!isDirect) {
      const companion = (): SparseMatrix => (symmetric ? real : dominantPart(real));
      const solver = new LinearSolver(
        { real, symmetric, dimension, structure, companion },
        choice === 'automatic' && !symmetric ? 'gmres' : choice,
      );
      return (b) => {
        for (let at = 0; at < b.length; at += pattern.size) solver.solve(b.subarray(at, at + pattern.size));
        this.name = solver.name;
      };
    }
    try {
      if (symmetric)
        return this.using('cholesky', (this.cholesky ??= new Cholesky(pattern, structure.positions)), values);
    } catch (error) {
      if (!(error instanceof NotPositiveDefinite)) throw error;
    }
    this.pivoted ??= new PivotedFactorization(pattern, { symmetric: false, complex: false }, structure.positions);
    return this.using('lu', this.pivoted, values);
  }

  private using(
    name: string,
    way: { factor(values: Float64Array): void; solve(b: Float64Array, options: { refine: boolean }): void },
    values: Float64Array,
  ): (b: Float64Array) => void {
    this.name = name;
    way.factor(values);
    return (b) => way.solve(b, { refine: false });
  }
}
