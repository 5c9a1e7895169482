/** From the values at all nodes to the unknowns that boundary conditions leave free, and back. */
import type { Positions } from '../algebra/cholesky.js';
import type { Space } from '../element/space.js';

export interface Numbering {
  /** The number of unknowns. */
  readonly size: number;
  /** The unknown of each nodal value, or -1 where that is prescribed. Periodic twins share theirs. */
  readonly index: Int32Array;
  readonly tied: boolean;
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
  return { size, index, tied: twins !== undefined };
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

/** The same in the first entries of the nodal array, which works since no unknown's number exceeds that of its node. */
export function restrictInPlace({ size, index }: Numbering, nodal: Float64Array): Float64Array {
  for (let k = 0; k < index.length; k++) {
    const entry = nodal[k];
    nodal[k] = 0;
    if (index[k] >= 0) nodal[index[k]] += entry;
  }
  return nodal.subarray(0, size);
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
