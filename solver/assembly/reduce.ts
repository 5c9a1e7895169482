/** From matrices over all nodes to matrices over the unknowns. */
import { type Pattern, position, type SparseMatrix } from '../algebra/sparse.js';
import type { Numbering } from './numbering.js';
import { sortStretch } from './pattern.js';

/** For each nodal value, the next that has the same unknown, or -1; and for each unknown, its first. */
function chains({ size, index }: Numbering): { first: Int32Array; next: Int32Array } {
  const first = new Int32Array(size).fill(-1);
  const next = new Int32Array(index.length);
  for (let k = index.length - 1; k >= 0; k--) {
    if (index[k] < 0) continue;
    next[k] = first[index[k]];
    first[index[k]] = k;
  }
  return { first, next };
}

/** The pattern among the unknowns, of the entries for which `keeps` is not 0. Those must lie symmetrically. */
function reducedPattern({ rowStart, columns }: Pattern, numbering: Numbering, keeps?: ArrayLike<number>): Pattern {
  const { size, index } = numbering;
  const { first, next } = chains(numbering);
  const reduced = { size, rowStart: new Int32Array(size + 1), columns: new Int32Array(columns.length) };
  const seen = new Int32Array(size).fill(-1);
  for (let row = 0, length = 0; row < size; row++) {
    for (let nodal = first[row]; nodal >= 0; nodal = next[nodal]) {
      for (let k = rowStart[nodal]; k < rowStart[nodal + 1]; k++) {
        const column = index[columns[k]];
        if (column < 0 || seen[column] === row || (keeps && keeps[k] === 0 && column !== row)) continue;
        seen[column] = row;
        reduced.columns[length++] = column;
      }
    }
    sortStretch(reduced.columns, reduced.rowStart[row], length);
    reduced.rowStart[row + 1] = length;
  }
  return { ...reduced, columns: reduced.columns.subarray(0, reduced.rowStart[size]) };
}

/** Calls `visit` with the place of each entry of the nodal pattern that has one in the reduced pattern, and with that. */
function forEachReduced(
  nodal: Pattern,
  { index }: Numbering,
  reduced: Pattern,
  visit: (from: number, to: number) => void,
): void {
  const { rowStart, columns } = nodal;
  for (let row = 0; row < nodal.size; row++) {
    if (index[row] < 0) continue;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const to = index[columns[k]] < 0 ? -1 : position(reduced, index[row], index[columns[k]]);
      if (to >= 0) visit(k, to);
    }
  }
}

/** The same for many matrices on one pattern. */
export class Folding {
  readonly reduced: SparseMatrix;
  /** Pairs of places: in the nodal matrix, and in the one over the unknowns. */
  private readonly places: Int32Array;

  constructor(nodal: Pattern, numbering: Numbering) {
    const pattern = reducedPattern(nodal, numbering);
    const places = new Int32Array(2 * nodal.columns.length);
    let length = 0;
    forEachReduced(nodal, numbering, pattern, (from, to) => {
      places[length++] = from;
      places[length++] = to;
    });
    this.places = places.subarray(0, length);
    this.reduced = { ...pattern, values: new Float64Array(pattern.columns.length) };
  }

  /** Overwrites `reduced`. */
  fold(nodal: Float64Array): SparseMatrix {
    const { places } = this;
    const values = this.reduced.values.fill(0);
    for (let k = 0; k < places.length; k += 2) values[places[k + 1]] += nodal[places[k]];
    return this.reduced;
  }
}

/** Marks the entries that are not zero in one of the matrices or in their transposes. */
function nonzeros(matrices: readonly SparseMatrix[]): Uint8Array {
  const [{ size, rowStart, columns }] = matrices;
  const marks = new Uint8Array(columns.length);
  for (const { values } of matrices) for (let k = 0; k < marks.length; k++) if (values[k] !== 0) marks[k] = 1;
  // In a symmetric pattern, the mirror images of the entries come up in the order in which they are stored.
  const mirror = rowStart.slice(0, size);
  for (let k = 0; k < marks.length; k++) {
    const image = mirror[columns[k]]++;
    marks[k] |= marks[image];
  }
  return marks;
}

function reducedMatrix(nodal: SparseMatrix, numbering: Numbering, pattern: Pattern): SparseMatrix {
  const values = new Float64Array(pattern.columns.length);
  forEachReduced(nodal, numbering, pattern, (from, to) => (values[to] += nodal.values[from]));
  return { ...pattern, values };
}

/** Leaves the nodal matrix as it is. */
export function reducedCopy(nodal: SparseMatrix, numbering: Numbering): SparseMatrix {
  return reducedMatrix(nodal, numbering, reducedPattern(nodal, numbering, nonzeros([nodal])));
}

/** Without periodic ties the unknowns keep their order, so the entries only move forward within their own arrays. */
function compacted(nodal: readonly SparseMatrix[], { size, index }: Numbering, keeps?: Uint8Array): SparseMatrix[] {
  const [{ rowStart, columns, values }, other] = nodal;
  const otherValues = other?.values;
  const starts = new Int32Array(size + 1);
  let length = 0;
  for (let row = 0; row < index.length; row++) {
    if (index[row] < 0) continue;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const column = index[columns[k]];
      if (column < 0 || (keeps && keeps[k] === 0 && columns[k] !== row)) continue;
      if (otherValues) otherValues[length] = otherValues[k];
      values[length] = values[k];
      columns[length++] = column;
    }
    starts[index[row] + 1] = length;
  }
  return nodal.map((matrix) => ({
    size,
    rowStart: starts,
    columns: columns.subarray(0, length),
    values: matrix.values.subarray(0, length),
  }));
}

/** One or two matrices on one pattern, without the entries that are zero in all unless it `isLean`. It uses up the nodal ones. */
export function reduceMatrices(nodal: readonly SparseMatrix[], numbering: Numbering, isLean = false): SparseMatrix[] {
  const keeps = isLean ? undefined : nonzeros(nodal);
  if (!numbering.tied) return compacted(nodal, numbering, keeps);
  const pattern = reducedPattern(nodal[0], numbering, keeps);
  return nodal.map((matrix) => reducedMatrix(matrix, numbering, pattern));
}
