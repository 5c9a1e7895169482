import type { Positions } from './ordering/planes.js';
import type { SparseMatrix } from './sparse.js';
import { Basis } from './spectrum/basis.js';
import { blockLanczos } from './spectrum/block-lanczos.js';
import { ShiftedPencil } from './spectrum/shifted-pencil.js';

export class EigenvaluesNotConverged extends Error {
  override readonly name = 'EigenvaluesNotConverged';

  constructor(cause: string) {
    super(`The eigenvalues did not converge: ${cause}.`);
  }
}

interface Mode {
  readonly value: number;
  /** A bound, in the units of the value. */
  readonly residual: number;
  readonly uncertainty: number;
  readonly vector: Float64Array;
}

/** Of a residual, relative to its eigenvalue, but no finer than the second share of its distance from the shift. */
const TOLERANCE = 1e-11;
const FINEST = 1e-14;
/** A known mode that is this many times closer to the shift than a new one leaks into it through rounding. */
const DOMINANCE = 1e12;
/** Lanczos runs in a row that may end without an eigenvalue. */
const FRUITLESS = 12;

const modesBelow = (modes: Mode[], shift: number): number => modes.filter(({ value }) => value < shift).length;

/** How far the residuals r of known modes can move an eigenvalue in their complement: r² / gap, and at most r. */
const inherited = (modes: Mode[], value: number): number =>
  modes.reduce(
    (most, { value: known, residual }) => Math.max(most, residual * Math.min(1, residual / Math.abs(value - known))),
    0,
  );

/** A shift with no eigenvalue below it. The first try lies just under zero, where a stiffness may be singular. */
function shiftBelowSpectrum(pencil: ShiftedPencil): number {
  for (let depth = 1e-11; depth < 1e40; depth *= depth < 1e4 ? 100 : 1e4) {
    if (pencil.countBelow(-depth * pencil.unit) === 0) return -depth * pencil.unit;
  }
  throw new EigenvaluesNotConverged('no shift lies below them all, so the mass is not positive definite');
}

/** A shift at least `least` under the next Ritz value, with no eigenvalue below it but known ones, or else the old one. */
function closerShift(pencil: ShiftedPencil, modes: Mode[], shift: number, next: number, least: number): number {
  const distance = next - shift;
  for (let gap = Math.max(least, 1e-6 * distance); gap < distance; gap *= 8) {
    const closer = next - gap;
    if (pencil.countBelow(closer) === modesBelow(modes, closer)) return closer;
  }
  return shift;
}

/**
 * How many eigenvalues were overlooked, by the inertia at a shift just under the last mode. Further copies of that one
 * do not matter, and there may be thousands.
 */
function overlooked(pencil: ShiftedPencil, modes: Mode[]): number {
  const last = modes[modes.length - 1];
  let shift = last.value;
  for (let widening = 1; widening < 1e4; widening *= 4) {
    for (const { value, uncertainty } of [...modes].reverse()) {
      if (value + widening * uncertainty >= shift)
        shift = Math.min(shift, value - widening * uncertainty - Number.MIN_VALUE);
    }
    const below = pencil.countBelow(shift);
    if (below !== undefined && below >= modesBelow(modes, shift)) return below - modesBelow(modes, shift);
  }
  throw new EigenvaluesNotConverged(`rounding errors hide how many lie below ${last.value}`);
}

/**
 * The `count` lowest eigenvalues of K x = λ M x, ascending and with their multiplicities, and M-orthonormal vectors.
 * K is symmetric, and may be singular or indefinite; M is positive definite; their patterns may differ. The values are
 * good to about 1e-10, or to what rounding the entries of K does to them, or to 1e-11 of a negative lowest one.
 * Throws `EigenvaluesNotConverged` or `OutOfMemory`.
 *
 * Lanczos runs on (K − σ M)⁻¹ M in the complement of the modes found so far, until a count of inertia shows that none
 * is missing.
 */
export function lowestEigenvalues(
  stiffness: SparseMatrix,
  mass: SparseMatrix,
  count: number,
  positions?: Positions,
): { values: number[]; vectors: Float64Array[] } {
  const { size } = stiffness;
  if (mass.size !== size) throw new RangeError(`The stiffness has ${size} rows, but the mass has ${mass.size}.`);
  if (!Number.isInteger(count) || count < 0 || count > size) {
    throw new RangeError(`Cannot find ${count} eigenvalues of a matrix with ${size} rows.`);
  }
  if (count === 0) return { values: [], vectors: [] };
  const pencil = new ShiftedPencil(stiffness, mass, positions);
  const basis = new Basis(mass);
  const modes: Mode[] = [];
  let shift = shiftBelowSpectrum(pencil);

  for (let wanted = count, fruitless = 0, patience = 0, runs = 0; wanted > 0; runs++) {
    if (fruitless > FRUITLESS || runs > FRUITLESS * (count + 2) || modes.length === size) {
      throw new EigenvaluesNotConverged(`Lanczos stalls with ${wanted} of ${count} missing`);
    }
    pencil.countBelow(shift);
    const eigenvalueOf = (inverse: number): number => shift + pencil.unit / inverse;
    const tolerance = (inverse: number): number =>
      Math.max(FINEST, TOLERANCE * Math.min(1, Math.abs(1 + (shift / pencil.unit) * inverse)));
    const { converged, open } = blockLanczos((block) => pencil.invert(block), basis, { wanted, tolerance, patience });
    const nearest = Math.min(...modes.map(({ value }) => Math.abs(value - shift)));
    if (converged.some((inverse) => pencil.unit / inverse > DOMINANCE * nearest)) {
      basis.drop(modes.length);
      const next = eigenvalueOf(converged[0]);
      shift = closerShift(pencil, modes, shift, next, (next - shift) / 2);
      fruitless++;
      continue;
    }
    for (const inverse of converged) {
      const value = eigenvalueOf(inverse);
      const vector = basis.vectors[modes.length];
      const quotient = pencil.quotient(vector);
      const residual = (tolerance(inverse) + (Number.EPSILON * converged[0]) / inverse) * (value - shift);
      const uncertainty = 2 * (residual + inherited(modes, value)) + quotient.rounding;
      const difference = Math.abs(quotient.value - value);
      if (!(difference <= 1000 * uncertainty + Number.EPSILON * pencil.top)) {
        throw new EigenvaluesNotConverged(`the mode of ${value} has the Rayleigh quotient ${quotient.value}`);
      }
      // The quotient escapes the rounding of K − σ M, but any trace of a far stiffer mode spoils it.
      modes.push({ value: difference < quotient.rounding ? quotient.value : value, residual, uncertainty, vector });
    }
    modes.sort((a, b) => a.value - b.value);
    modes.forEach(({ vector }, k) => (basis.vectors[k] = vector));
    modes.splice(count);
    basis.drop(count);
    fruitless = converged.length > 0 ? 0 : fruitless + 1;
    wanted -= converged.length;
    if (open.length > 0) {
      // A closer shift spreads out values that were too crowded to converge.
      const [before, next, last] = [shift, eigenvalueOf(open[0]), eigenvalueOf(open[open.length - 1])];
      shift = closerShift(pencil, modes, shift, next, (last - next) / 8);
      if (shift === before) patience = 4 * patience + 4;
    }
    if (wanted === 0 && count < size) wanted = Math.min(count, overlooked(pencil, modes));
  }
  return { values: modes.map(({ value }) => value), vectors: modes.map(({ vector }) => vector) };
}
