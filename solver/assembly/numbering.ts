/** From the values at all nodes to the unknowns that boundary conditions leave free, and back. */
import { type Pattern, position, type SparseMatrix } from '../algebra/sparse.js';
import type { Positions } from '../algebra/cholesky.js';
import type { Space } from '../element/space.js';
import { sortStretch } from './pattern.js';

export interface Numbering {
  /** The number of unknowns. */
  readonly size: number;
  /** The unknown of each nodal value, or -1 where that is prescribed. Periodic twins share theirs. */
  readonly index: Int32Array;
}

/** `twins[k]` is the lowest nodal value that value k is tied to. A value is prescribed if any of its twins is. */
export function numberUnknowns(prescribed: Uint8Array, twins?: Int32Array): Numbering {
  const index = new Int32Array(prescribed.length);
  for (let k = 0; k < index.length; k++) if (prescribed[k]) index[twins ? twins[k] : k] = -1;
  let size = 0;
  for (let k = 0; k < index.length; k++) {
    if (twins && twins[k] !== k) index[k] = index[twins[k]];
    else if (index[k] === 0) index[k] = size++;
  }
  return { size, index };
}

/** Sums a load over the nodes into one over the unknowns. */
export function restrict(
  { size, index }: Numbering,
  nodal: Float64Array,
  out: Float64Array = new Float64Array(size),
): Float64Array {
  out.fill(0);
  for (let k = 0; k < index.length; k++) if (index[k] >= 0) out[index[k]] += nodal[k];
  return out;
}

/** Picks the unknowns' values from those at the nodes, of which there may be `width` each. */
export function pick({ size, index }: Numbering, nodal: Float64Array, width = 1, repeat = 1): Float64Array {
  const out = new Float64Array(size * width);
  for (let k = index.length - 1; k >= 0; k--) {
    for (let w = 0; w < width && index[k] >= 0; w++)
      out[index[k] * width + w] = nodal[Math.floor(k / repeat) * width + w];
  }
  return out;
}

/** Writes the unknowns' values to their nodes, and leaves the prescribed ones. */
export function extend({ index }: Numbering, unknowns: Float64Array, nodal: Float64Array): Float64Array {
  for (let k = 0; k < index.length; k++) if (index[k] >= 0) nodal[k] = unknowns[index[k]];
  return nodal;
}

export function positionsOf(space: Space, numbering: Numbering): Positions {
  const { dimension } = space.mesh;
  return { dimension, points: pick(numbering, space.points, dimension, numbering.index.length / space.nodeCount) };
}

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
export function reducedPattern(
  { rowStart, columns }: Pattern,
  numbering: Numbering,
  keeps?: ArrayLike<number>,
): Pattern {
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
  return { ...reduced, columns: reduced.columns.slice(0, reduced.rowStart[size]) };
}

/** Calls `visit` with the place of each entry of the nodal pattern that has one in the reduced pattern, and with that. */
export function forEachReduced(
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

/** Marks the entries that are not zero in one of the matrices or in their transposes. */
export function nonzeros(matrices: readonly SparseMatrix[]): Uint8Array {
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

export function reducedMatrix(nodal: SparseMatrix, numbering: Numbering, pattern: Pattern): SparseMatrix {
  const values = new Float64Array(pattern.columns.length);
  forEachReduced(nodal, numbering, pattern, (from, to) => (values[to] += nodal.values[from]));
  return { ...pattern, values };
}
