// Smoothed aggregation, for systems such as elasticity.
import { diagonal, multiply, type SparseMatrix } from '../sparse.js';
import { fillRandom } from '../vector.js';
import { aggregate } from './aggregates.js';
import { accumulate, RowWriter } from './rows.js';
import type { Interpolation } from './structure.js';

/** The unknowns of a system, node by node, and the motions that every coarse level has to hold. */
export interface Nodes {
  readonly nodeStart: Int32Array;
  readonly motions: readonly Float64Array[];
}

/** A motion counts as dependent on an aggregate if orthogonalizing leaves less than this share of it. */
const DEPENDENT = 1e-10;
/** What ties two nodes. In space the aggregates have to be larger, or the coarse matrices fill up. */
const STRONG = { plane: 0.35, space: 0.2 };
const POWER_STEPS = 8;

/** Orthonormal motions on each aggregate. Row i holds basis[width · i + c] in the column nodeStart[owners[i]] + c. */
interface Tentative extends Nodes {
  readonly owners: Int32Array;
  readonly basis: Float64Array;
}

function tentativeInterpolation(matrix: SparseMatrix, { nodeStart, motions }: Nodes): Tentative {
  const { size } = matrix;
  const width = motions.length;
  const { owners: ofNode, count } = aggregate(matrix, nodeStart, width > 3 ? STRONG.space : STRONG.plane);
  const owners = new Int32Array(size);
  ofNode.forEach((owner, node) => owners.fill(owner, nodeStart[node], nodeStart[node + 1]));
  const starts = new Int32Array(count + 2);
  for (let i = 0; i < size; i++) if (owners[i] >= 0) starts[owners[i] + 2]++;
  const members = new Int32Array(accumulate(starts));
  for (let i = 0; i < size; i++) if (owners[i] >= 0) members[starts[owners[i] + 1]++] = i;

  const basis = new Float64Array(width * size);
  const coarse = motions.map(() => new Float64Array(width * count));
  const coarseStart = new Int32Array(count + 1);
  for (let owner = 0; owner < count; owner++) {
    const from = starts[owner];
    const to = starts[owner + 1];
    const first = coarseStart[owner];
    const inner = (c: number, d: number): number => {
      let sum = 0;
      for (let k = from; k < to; k++) sum += basis[width * members[k] + c] * basis[width * members[k] + d];
      return sum;
    };
    let rank = 0;
    for (let m = 0; m < width; m++) {
      for (let k = from; k < to; k++) basis[width * members[k] + rank] = motions[m][members[k]];
      const before = Math.sqrt(inner(rank, rank));
      // Twice, since a rotation about a distant center is almost a translation.
      for (let step = 0; step < 2 * rank; step++) {
        const c = step % rank;
        const projection = inner(c, rank);
        coarse[m][first + c] += projection;
        for (let k = from; k < to; k++) basis[width * members[k] + rank] -= projection * basis[width * members[k] + c];
      }
      const norm = Math.sqrt(inner(rank, rank));
      const isNew = norm > DEPENDENT * before;
      for (let k = from; k < to; k++) basis[width * members[k] + rank] *= isNew ? 1 / norm : 0;
      if (isNew) coarse[m][first + rank++] = norm;
    }
    coarseStart[owner + 1] = first + rank;
  }
  return {
    owners,
    basis,
    nodeStart: coarseStart,
    motions: coarse.map((motion) => motion.subarray(0, coarseStart[count])),
  };
}

/** The largest eigenvalue of D⁻¹ A, roughly and from below. */
function spectralRadius(matrix: SparseMatrix, d: Float64Array): number {
  const x = new Float64Array(matrix.size);
  const y = new Float64Array(matrix.size);
  fillRandom(x);
  for (let i = 0; i < x.length; i++) x[i] /= Math.sqrt(d[i]);
  let radius = 1;
  for (let step = 0; step < POWER_STEPS; step++) {
    multiply(matrix, x, y);
    let [before, after] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      before += x[i] * y[i];
      x[i] = y[i] / d[i];
      after += x[i] * y[i];
    }
    radius = after / before;
  }
  return radius;
}

/** P = (I − ω D⁻¹ A) T for the tentative T, and the nodes of the coarse level. */
export function smoothedAggregation(
  matrix: SparseMatrix,
  nodes: Nodes,
): { interpolation: Interpolation; nodes: Nodes } {
  const { size, rowStart, columns, values } = matrix;
  const width = nodes.motions.length;
  const { owners, basis, nodeStart, motions } = tentativeInterpolation(matrix, nodes);
  const d = diagonal(matrix);
  const omega = 1.4 / spectralRadius(matrix, d);
  const rows = new RowWriter(size, rowStart[size]);
  const places = new Int32Array(nodeStart.length).fill(-1);
  for (let i = 0, written = 0; i < size; rows.rowStart[++i] = written) {
    const first = written;
    rows.reserve(written + width * (rowStart[i + 1] - rowStart[i]));
    const { indices, values: weights } = rows;
    const damping = -omega / d[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = columns[k];
      const owner = owners[j];
      if (owner < 0 || values[k] === 0) continue;
      const rank = nodeStart[owner + 1] - nodeStart[owner];
      if (places[owner] < first) {
        places[owner] = written;
        for (let c = 0; c < rank; c++) indices[written++] = nodeStart[owner] + c;
      }
      const factor = j === i ? 1 - omega : damping * values[k];
      for (let c = 0, place = places[owner]; c < rank; c++) weights[place + c] += factor * basis[width * j + c];
    }
  }
  return { interpolation: rows.finish(nodeStart[nodeStart.length - 1]), nodes: { nodeStart, motions } };
}
