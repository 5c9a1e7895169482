import type { Pattern } from '../sparse.js';

export function inversePermutation(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) inverse[order[k]] = k;
  return inverse;
}

/**
 * The parent of each column, or -1, where column k is unknown `order[k]` and `rank` is the inverse of `order`.
 * Liu, "The role of elimination trees in sparse factorization", 1990.
 */
export function eliminationTree({ size, rowStart, columns }: Pattern, order: Int32Array, rank: Int32Array): Int32Array {
  const parent = new Int32Array(size).fill(-1);
  const shortcut = new Int32Array(size).fill(size);
  for (let k = 0; k < size; k++) {
    for (let e = rowStart[order[k]], end = rowStart[order[k] + 1]; e < end; e++) {
      for (let j = rank[columns[e]]; j < k;) {
        const next = shortcut[j];
        shortcut[j] = k;
        if (next === size) parent[j] = k;
        j = next;
      }
    }
  }
  return parent;
}

/** The place of each node in a postorder, for a forest whose parents come after their children. */
export function postorderRanks(parent: Int32Array): Int32Array {
  const room = new Int32Array(parent.length).fill(1);
  for (let j = 0; j < parent.length; j++) if (parent[j] >= 0) room[parent[j]] += room[j];
  const rank = new Int32Array(parent.length);
  // Going down, `room` changes from the size of a subtree to the end of the places still free in it.
  for (let j = parent.length - 1, free = parent.length; j >= 0; j--) {
    if (parent[j] < 0) {
      rank[j] = free - 1;
      free -= room[j];
    } else {
      rank[j] = room[parent[j]] - 1;
      room[parent[j]] -= room[j];
    }
    room[j] = rank[j];
  }
  return rank;
}

/**
 * The entries below the diagonal in each column of the factor, in almost linear time. Row i of the factor is a subtree:
 * it adds 1 at each of its entries in the matrix, and takes 1 where the paths from consecutive ones meet and at i.
 * Gilbert, Ng and Peyton, "An efficient algorithm to compute row and column counts for sparse Cholesky
 * factorization", 1994.
 */
export function columnCounts(pattern: Pattern, order: Int32Array, rank: Int32Array, parent: Int32Array): Int32Array {
  const { size, rowStart, columns } = pattern;
  const postorder = inversePermutation(postorderRanks(parent));
  const counts = new Int32Array(size);
  const previous = new Int32Array(size).fill(-1);
  const merged = new Int32Array(size);
  for (let j = 0; j < size; j++) merged[j] = j;
  for (let k = 0; k < size; k++) {
    const j = postorder[k];
    for (let e = rowStart[order[j]], end = rowStart[order[j] + 1]; e < end; e++) {
      const i = rank[columns[e]];
      if (i <= j) continue;
      let meeting = previous[i];
      if (meeting < 0) meeting = i;
      while (merged[meeting] !== meeting) meeting = merged[meeting] = merged[merged[meeting]];
      counts[j]++;
      counts[meeting]--;
      previous[i] = j;
    }
    if (parent[j] < 0) continue;
    merged[j] = parent[j];
    counts[parent[j]] += counts[j];
  }
  return counts;
}
