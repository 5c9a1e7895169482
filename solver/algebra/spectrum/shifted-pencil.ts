import { PivotedFactorization, type Positions, Singular } from '../pivoted.js';
import { combine, diagonal, multiply, type SparseMatrix } from '../sparse.js';
import { scale } from '../vector.js';

/** Σⱼ |Kᵢⱼ| / Mᵢᵢ, ascending, for the rows where K is not zero. */
function rowRatios({ rowStart, values }: SparseMatrix, mass: SparseMatrix): Float64Array {
  const ratios = diagonal(mass).map((entry, i) => {
    let sum = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += Math.abs(values[k]);
    if (!(entry > 0 && entry < Infinity && sum / entry < Infinity)) {
      throw new RangeError(`The stiffness is not finite, or the mass is not positive, at row ${i}.`);
    }
    return sum / entry;
  });
  return ratios.filter((ratio) => ratio > 0).sort();
}

/** K − σ M, factored for one shift σ after another. */
export class ShiftedPencil {
  /** The size of a typical eigenvalue, which keeps the operator near 1 in any units. */
  readonly unit: number;
  /** The size of the largest. */
  readonly top: number;
  private readonly stiffness: SparseMatrix;
  /** The mass on the pattern of both. */
  private readonly spreadMass: Float64Array;
  private readonly factors: PivotedFactorization;
  private readonly values: Float64Array;
  private readonly terms: Float64Array;
  private readonly images: Float64Array;
  private shift = NaN;
  private below: number | undefined;

  constructor(
    stiffness: SparseMatrix,
    private readonly mass: SparseMatrix,
    positions?: Positions,
  ) {
    const ratios = rowRatios(stiffness, mass);
    this.unit = ratios[ratios.length >> 1] ?? 1;
    this.top = ratios.at(-1) ?? 1;
    const shared = stiffness.columns === mass.columns && stiffness.rowStart === mass.rowStart;
    this.stiffness = shared ? stiffness : combine(1, stiffness, 0, mass);
    this.spreadMass = shared ? mass.values : combine(0, stiffness, 1, mass).values;
    this.factors = new PivotedFactorization(this.stiffness, { symmetric: true, complex: false }, positions);
    this.values = new Float64Array(this.stiffness.rowStart[mass.size]);
    this.terms = new Float64Array(this.values.length);
    this.images = new Float64Array(2 * mass.size);
  }

  /** Moves to a shift, and returns the number of eigenvalues below it, or nothing if one is within rounding of it. */
  countBelow(shift: number): number | undefined {
    if (shift === this.shift) return this.below;
    const { stiffness, spreadMass, values, terms } = this;
    for (let k = 0; k < values.length; k++) {
      values[k] = stiffness.values[k] - shift * spreadMass[k];
      terms[k] = Math.abs(stiffness.values[k]) + Math.abs(shift * spreadMass[k]);
    }
    this.shift = shift;
    try {
      this.factors.factor(values, undefined, terms);
      return (this.below = this.factors.negative);
    } catch (error) {
      if (error instanceof Singular) return (this.below = undefined);
      throw error;
    }
  }

  /** Applies unit (K − σ M)⁻¹ M, whose eigenvalues are unit / (λ − σ), to one or two vectors. */
  invert(vectors: Float64Array[]): Float64Array {
    const { size } = this.mass;
    const images = this.images.subarray(0, vectors.length * size);
    vectors.forEach((x, k) => multiply(this.mass, x, images.subarray(k * size)));
    scale(images, this.unit);
    this.factors.solve(images, { refine: this.below !== 0 });
    return images;
  }

  /** The Rayleigh quotient of a vector of unit mass, and how far rounding in K − σ M can move it. */
  quotient(x: Float64Array): { value: number; rounding: number } {
    const { size, rowStart, columns, values } = this.stiffness;
    const { terms } = this;
    let value = 0;
    let bound = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      let sizes = 0;
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        sum += values[k] * x[columns[k]];
        sizes += terms[k] * Math.abs(x[columns[k]]);
      }
      value += sum * x[i];
      bound += sizes * Math.abs(x[i]);
    }
    return { value, rounding: 16 * Number.EPSILON * bound };
  }
}
