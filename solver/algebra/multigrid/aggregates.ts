import type { SparseMatrix } from '../sparse.js';
import { RowWriter } from './rows.js';
import type { Interpolation } from './structure.js';

/** The Frobenius norms of the blocks between different nodes. */
function nodeCouplings({ rowStart, columns, values }: SparseMatrix, nodeStart: Int32Array): Interpolation {
  const nodes = nodeStart.length - 1;
  const nodeOf = new Int32Array(nodeStart[nodes]);
  for (let node = 0; node < nodes; node++) nodeOf.fill(node, nodeStart[node], nodeStart[node + 1]);
  const rows = new RowWriter(nodes, rowStart[nodeStart[nodes]]);
  const places = new Int32Array(nodes).fill(-1);
  for (let node = 0, written = 0; node < nodes; rows.rowStart[++node] = written) {
    const first = written;
    for (let k = rowStart[nodeStart[node]], end = rowStart[nodeStart[node + 1]]; k < end; k++) {
      const other = nodeOf[columns[k]];
      if (other === node) continue;
      if (places[other] < first) rows.indices[(places[other] = written++)] = other;
      rows.values[places[other]] += values[k] * values[k];
    }
    for (let k = first; k < written; k++) rows.values[k] = Math.sqrt(rows.values[k]);
  }
  return rows.finish(nodes);
}

/**
 * Groups the nodes into neighborhoods that do not reach from a stiff region into a soft one. Returns the aggregate of
 * each node, or -1 for one that is coupled to nothing. Two nodes are tied if their coupling is `share` of the strongest
 * that either has.
 */
export function aggregate(
  matrix: SparseMatrix,
  nodeStart: Int32Array,
  share: number,
): { owners: Int32Array; count: number } {
  const { columns: nodes, rowStart, indices, values } = nodeCouplings(matrix, nodeStart);
  const limits = new Float64Array(nodes);
  for (let i = 0; i < nodes; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) limits[i] = Math.max(limits[i], share * values[k]);
  }
  const isTied = (i: number, k: number): boolean => values[k] > limits[i] && values[k] > limits[indices[k]];
  const owners = new Int32Array(nodes).fill(-1);
  let count = 0;
  for (let i = 0; i < nodes; i++) {
    let isFree = owners[i] < 0;
    let ties = 0;
    for (let k = rowStart[i]; isFree && k < rowStart[i + 1]; k++) {
      if (!isTied(i, k)) continue;
      ties++;
      isFree = owners[indices[k]] < 0;
    }
    if (!isFree || ties === 0) continue;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (isTied(i, k)) owners[indices[k]] = count;
    owners[i] = count++;
  }
  // The others follow their strongest neighbor: first among the neighborhoods, then among all that have a place.
  for (const known of [owners.slice(), owners]) {
    for (let i = 0; i < nodes; i++) {
      if (owners[i] >= 0 || limits[i] === 0) continue;
      let strongest = limits[i];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        if (known[indices[k]] < 0 || values[k] <= strongest) continue;
        strongest = values[k];
        owners[i] = known[indices[k]];
      }
      if (owners[i] < 0 && known === owners) owners[i] = count++;
    }
  }
  return { owners, count };
}
