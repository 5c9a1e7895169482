import { Cholesky, NotPositiveDefinite, OutOfMemory } from '../../algebra/cholesky.js';
import { largestEigenvalue } from '../../algebra/lanczos.js';
import { combine, isDiagonal, multiply, type SparseMatrix } from '../../algebra/sparse.js';
import type { Discretization } from '../../methods/discretization.js';
import { inertiaOf, inertiaSolver, reciprocalsOf } from '../../time/operators.js';

/** In 1D, 2D and 3D: the most unknowns for which a factorization takes some seconds at most. */
const factorable = [Infinity, 1_500_000, 150_000];

/** Encloses the largest eigenvalue of A x = λ M x between two proved bounds, for a symmetric A. */
export class TopEigenvalue {
  lower = 0;
  upper = Infinity;
  estimate = 0;
  private cholesky?: Cholesky;
  private readonly mass: SparseMatrix;

  /** `tolerance` is relative, and may depend on the first upper bound. Above it, a mode may have escaped the estimate; none can escape the upper bound. */
  constructor(
    private readonly system: Discretization,
    private readonly matrix: SparseMatrix,
    tolerance: (upper: number) => number,
  ) {
    this.mass = inertiaOf(system);
    if (isDiagonal(this.mass)) this.upper = this.gershgorin();
    this.iterate(tolerance(this.upper));
  }

  /** Moves one bound to σ, by Sylvester's law: σM - A is positive definite exactly if all eigenvalues are below σ. */
  test(shift: number): void {
    const { system } = this;
    if (shift >= this.upper || shift <= this.lower || system.size > factorable[system.dimension - 1]) return;
    const shifted = combine(shift, this.mass, -1, this.matrix);
    try {
      (this.cholesky ??= new Cholesky(shifted, system.structure.positions)).factor(shifted.values);
      this.upper = shift;
    } catch (error) {
      if (error instanceof NotPositiveDefinite) this.lower = shift;
      else if (!(error instanceof OutOfMemory)) throw error;
    }
    this.cholesky?.release();
    this.estimate = Math.min(this.upper, Math.max(this.lower, this.estimate));
  }

  /** Brings the upper bound within about 1% of the estimate, and the estimate up if it was too low. */
  sharpen(): void {
    for (let margin = 0.008; margin < 100 && this.upper > this.estimate * (1 + 2 * margin); margin *= 2) {
      const shift = this.estimate * (1 + margin);
      this.test(shift);
      if (this.lower === shift && margin === 0.008) this.iterate(0.001);
    }
  }

  /** A bound that needs no factorization. */
  boundByElements(): void {
    if (this.upper === Infinity && this.matrix === this.system.stiffness)
      this.upper = this.system.elementBound?.(this.lower) ?? Infinity;
  }

  private iterate(tolerance: number): void {
    const { system, matrix, mass } = this;
    const { lower, estimate } = largestEigenvalue(
      {
        size: system.size,
        stiffness: (x, y) => multiply(matrix, x, y),
        mass: (x, y) => multiply(mass, x, y),
        solveMass: inertiaSolver(system),
        inverseMass: isDiagonal(mass) ? reciprocalsOf(mass) : undefined,
      },
      tolerance,
    );
    this.lower = Math.max(this.lower, lower);
    this.estimate = Math.min(this.upper, Math.max(this.estimate, estimate));
  }

  private gershgorin(): number {
    const { size, rowStart, columns, values } = this.matrix;
    let bound = 0;
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        sum += columns[k] === row ? values[k] : Math.abs(values[k]);
      bound = Math.max(bound, sum / this.mass.values[row]);
    }
    return bound;
  }
}
