import { equilibrate } from './equilibration.js';
import { nestedDissection } from './ordering/dissection.js';
import type { Positions } from './ordering/planes.js';
import { type MatrixKind, NO_ROOM, PivotedFronts } from './pivoted-fronts.js';
import type { Pattern } from './sparse.js';
import { inversePermutation } from './symbolic/elimination-tree.js';
import { findSupernodes, type Supernodes } from './symbolic/supernodes.js';
import { dot, fillRandom, scale } from './vector.js';

export { OutOfMemory } from '../kernels/workspace.js';
export type { MatrixKind, Positions };

export class Singular extends Error {
  override readonly name = 'Singular';

  /** `row` is in the caller's numbering. */
  constructor(readonly row: number) {
    super(`The matrix is singular to working precision, or not finite, at row ${row}.`);
  }
}

/** Refinement aims for this backward error in every row, and a solution is refused above the second one in norm. */
const ROUNDING = 4 * Number.EPSILON;
const ACCEPTED = 1e-13;
const REFINEMENTS = 10;
/** A row is judged against at least this share of the largest unknown, since all of its own may be rounded zeros. */
const FLOOR = 1e-12;
/** An equilibrated matrix is examined further if its inverse seems to be larger than this. */
const SUSPECT = 1e8;

/** The backward errors of a solution, row by row and in norm, and the row of the largest residual. */
interface BackwardError {
  readonly rowwise: number;
  readonly normwise: number;
  readonly row: number;
}

/**
 * L D Lᵀ or L D U for sparse matrices that share a pattern, real or complex, by the multifrontal method with threshold
 * pivoting. D has blocks of one or two rows where the matrix is symmetric; otherwise rows are exchanged.
 */
export class PivotedFactorization {
  /** The nonzeros of the factors, and the real operations that form them, if no pivot is delayed. */
  readonly entries: number;
  readonly flops: number;
  private readonly pattern: Pattern;
  private readonly kind: MatrixKind;
  private readonly supernodes: Supernodes;
  private readonly rank: Int32Array;
  /** The factors of the rows and columns. All that follows `factor` works on the scaled matrix. */
  private readonly left: Float64Array;
  private readonly right: Float64Array;
  private fronts: PivotedFronts | undefined;
  /** A right-hand side and its solution, two numbers an unknown like the vectors of the fronts, in the caller's order. */
  private readonly b: Float64Array;
  private readonly x: Float64Array;
  private negatives: number | undefined;

  /** Orders and analyzes the pattern. The memory of the factors is taken by the first `factor`. */
  constructor({ size, rowStart, columns }: Pattern, { symmetric, complex }: MatrixKind, positions?: Positions) {
    this.pattern = { size, rowStart, columns };
    this.kind = { symmetric, complex };
    this.supernodes = findSupernodes(this.pattern, nestedDissection(this.pattern, positions));
    this.entries = symmetric ? this.supernodes.entries : 2 * this.supernodes.entries - size;
    this.flops = this.supernodes.flops * (symmetric ? 1 : 2) * (complex ? 4 : 1);
    this.rank = inversePermutation(this.supernodes.order);
    this.left = new Float64Array(size);
    this.right = symmetric ? this.left : new Float64Array(size);
    this.b = new Float64Array(2 * size);
    this.x = new Float64Array(2 * size);
  }

  /** The number of negative eigenvalues of a real symmetric matrix, by Sylvester's law of inertia. */
  get negative(): number {
    if (!this.kind.symmetric || this.kind.complex) throw new Error('Only a real symmetric matrix has an inertia.');
    if (this.negatives === undefined) throw new Error('There is no factorization to count with.');
    return this.negatives;
  }

  /**
   * Factors the matrix with these values, which it copies. Throws `Singular` or `OutOfMemory`.
   *
   * Where entries are sums that may cancel, `terms` holds the size of what was summed, such as |K| + k² |M| for K − k² M.
   * Without it, a diagonal that has canceled to rounding error is taken at its word, as a matter of units.
   */
  factor(real: Float64Array, imaginary?: Float64Array, terms?: Float64Array): void {
    this.negatives = undefined;
    const { pattern, supernodes, kind } = this;
    const expected = pattern.rowStart[pattern.size];
    const given = Math.min(real.length, imaginary?.length ?? Infinity, terms?.length ?? Infinity);
    if (given < expected) throw new RangeError(`Expected ${expected} matrix entries, not ${given}.`);
    if (imaginary && !kind.complex) throw new RangeError('A real factorization takes no imaginary parts.');
    let fronts = (this.fronts ??= new PivotedFronts(pattern, supernodes, kind));
    this.loadScaled(fronts, real, imaginary, terms);
    let verdict = fronts.factor();
    while (verdict === NO_ROOM) {
      const larger = new PivotedFronts(pattern, supernodes, kind, fronts);
      larger.real.set(fronts.real);
      larger.imaginary.set(fronts.imaginary);
      fronts = this.fronts = larger;
      verdict = fronts.factor();
    }
    if (verdict < 0) throw new Singular(supernodes.order[~verdict]);
    this.refuseSingular(fronts);
    this.negatives = verdict;
  }

  /**
   * Overwrites one or more right-hand sides, stored one after another, with the solutions. A complex one is its real
   * parts and then its imaginary parts; two real ones cost as much as one. Throws `Singular` if refinement cannot bring
   * the backward error near rounding. A positive definite matrix needs no refinement, and the caller may turn it off.
   */
  solve(sides: Float64Array, { refine = true } = {}): void {
    const { fronts, left, right, b, x } = this;
    if (!fronts || this.negatives === undefined) throw new Error('There is no factorization to solve with.');
    const { size } = this.pattern;
    const length = this.kind.complex ? 2 * size : size;
    if (sides.length > 0 && sides.length % length !== 0) {
      throw new RangeError(`${sides.length} is not a multiple of ${length} numbers.`);
    }
    for (let first = 0; first < sides.length; first += 2 * size) {
      const second = first + size < sides.length ? first + size : first;
      for (let i = 0; i < size; i++) {
        b[2 * i] = left[i] * sides[first + i];
        b[2 * i + 1] = left[i] * sides[second + i];
      }
      this.applyInverse(fronts, b, false);
      if (refine) this.refine(fronts);
      for (let i = 0; i < size; i++) {
        sides[first + i] = right[i] * x[2 * i];
        sides[second + i] = right[i] * x[2 * i + 1];
      }
    }
  }

  private loadScaled(fronts: PivotedFronts, real: Float64Array, imaginary?: Float64Array, terms?: Float64Array): void {
    const { pattern, left, right } = this;
    const { size, rowStart, columns } = pattern;
    const sizes = fronts.real;
    for (let i = 0, k = 0; i < size; i++) {
      for (const end = rowStart[i + 1]; k < end; k++) {
        sizes[k] = Math.abs(real[k]) + (imaginary ? Math.abs(imaginary[k]) : 0);
        if (terms) sizes[k] = Math.max(sizes[k], terms[k]);
        if (!(sizes[k] < Infinity)) throw new Singular(i);
      }
    }
    equilibrate(pattern, sizes, left, right);
    const scaleInto = (target: Float64Array, values: Float64Array): void => {
      for (let i = 0, k = 0; i < size; i++) {
        for (const end = rowStart[i + 1], factor = left[i]; k < end; k++)
          target[k] = values[k] * factor * right[columns[k]];
      }
    };
    scaleInto(fronts.real, real);
    if (imaginary) scaleInto(fronts.imaginary, imaginary);
    else fronts.imaginary.fill(0);
  }

  /** x = A⁻¹ v or A⁻ᵀ v, as far as the factors know. */
  private applyInverse({ load, solution, substitute }: PivotedFronts, v: Float64Array, transposed: boolean): void {
    const { rank, x } = this;
    for (let i = 0; i < rank.length; i++) {
      load[2 * rank[i]] = v[2 * i];
      load[2 * rank[i] + 1] = v[2 * i + 1];
    }
    substitute(transposed);
    for (let i = 0; i < rank.length; i++) {
      x[2 * i] = solution[2 * rank[i]];
      x[2 * i + 1] = solution[2 * rank[i] + 1];
    }
  }

  /** Loads the fronts with b − A x, and measures it against |A| |x| + |b|. */
  private loadResidual({ real, imaginary, load }: PivotedFronts): BackwardError {
    const { size, rowStart, columns } = this.pattern;
    const { rank, b, x } = this;
    const { complex } = this.kind;
    let normFirst = Number.MIN_VALUE / Number.EPSILON / FLOOR;
    let normSecond = normFirst;
    for (let i = 0; i < size; i++) {
      normFirst = Math.max(normFirst, Math.abs(x[2 * i]));
      normSecond = Math.max(normSecond, Math.abs(x[2 * i + 1]));
    }
    if (complex) normFirst = normSecond = normFirst + normSecond;
    let rowwise = 0;
    let normwise = 0;
    let row = 0;
    for (let i = 0; i < size; i++) {
      let first = b[2 * i];
      let second = b[2 * i + 1];
      let boundFirst = Math.abs(first) + FLOOR * normFirst;
      let boundSecond = Math.abs(second) + FLOOR * normSecond;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        const u = x[2 * columns[k]];
        const v = x[2 * columns[k] + 1];
        const p = complex ? real[k] * u - imaginary[k] * v : real[k] * u;
        const q = complex ? real[k] * v + imaginary[k] * u : real[k] * v;
        first -= p;
        second -= q;
        boundFirst += Math.abs(p);
        boundSecond += Math.abs(q);
      }
      if (complex) boundFirst = boundSecond = boundFirst + boundSecond;
      load[2 * rank[i]] = first;
      load[2 * rank[i] + 1] = second;
      rowwise = Math.max(rowwise, Math.abs(first) / boundFirst, Math.abs(second) / boundSecond);
      const error = Math.max(Math.abs(first) / normFirst, Math.abs(second) / normSecond);
      if (!(error < Infinity)) throw new Singular(i);
      if (error <= normwise) continue;
      normwise = error;
      row = i;
    }
    return { rowwise, normwise, row };
  }

  /** Adds to x the solution for the residual that is loaded. */
  private correct({ solution, substitute }: PivotedFronts): void {
    const { rank, x } = this;
    substitute(false);
    for (let i = 0; i < rank.length; i++) {
      x[2 * i] += solution[2 * rank[i]];
      x[2 * i + 1] += solution[2 * rank[i] + 1];
    }
  }

  private refine(fronts: PivotedFronts): void {
    let error = this.loadResidual(fronts);
    for (let step = 0; step < REFINEMENTS && error.rowwise > ROUNDING; step++) {
      const before = error;
      this.correct(fronts);
      error = this.loadResidual(fronts);
      const gaining =
        error.rowwise < before.rowwise / 2 || (error.normwise > ROUNDING && error.normwise < before.normwise / 2);
      if (!gaining) break;
    }
    if (error.normwise > ACCEPTED) throw new Singular(error.row);
  }

  /**
   * Inverse iteration on Aᴴ A finds the direction that A shrinks most. The matrix is singular if it shrinks it to
   * rounding, or if refinement of A x = 0 leaves it standing, so that the factors cannot tell it from a null vector.
   */
  private refuseSingular(fronts: PivotedFronts): void {
    const { b, x } = this;
    if (x.length === 0) return;
    const normalize = (): number => {
      const length = Math.sqrt(dot(x, x));
      if (!(length < Infinity)) throw new Singular(x.findIndex((value) => !(Math.abs(value) < 1e140)) >> 1);
      scale(x, 1 / length);
      return length;
    };
    fillRandom(x);
    normalize();
    this.applyInverse(fronts, x, true);
    // A random unit vector holds about 1 / √n of any direction.
    if (normalize() * Math.sqrt(x.length) < SUSPECT) return;
    if (this.kind.complex) for (let i = 1; i < x.length; i += 2) x[i] = -x[i];
    this.applyInverse(fronts, x, false);
    const growth = normalize();
    let peak = 0;
    for (let i = 0; i < x.length; i++) if (Math.abs(x[i]) > Math.abs(x[peak])) peak = i;
    if (growth * ROUNDING > 1) throw new Singular(peak >> 1);
    if (growth < SUSPECT) return;
    b.fill(0);
    this.loadResidual(fronts);
    this.correct(fronts);
    if (!(dot(x, x) < 1 / 16)) throw new Singular(peak >> 1);
  }
}
