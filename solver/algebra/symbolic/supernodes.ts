import type { Pattern } from '../sparse.js';
import { columnCounts, eliminationTree, inversePermutation, postorderRanks } from './elimination-tree.js';

/**
 * The assembly tree of a multifrontal factorization, in postorder. The front of a supernode is a dense matrix on its
 * pivots, which are consecutive columns, and its border, the later rows that they touch. It depends on the pattern alone.
 */
export interface Supernodes {
  readonly count: number;
  /** The unknown that each column stands for. */
  readonly order: Int32Array;
  /** Supernode s has the pivots from `pivotStart[s]` up to `pivotStart[s + 1]`. */
  readonly pivotStart: Int32Array;
  readonly borderSize: Int32Array;
  /** -1 for a root. */
  readonly parent: Int32Array;
  /** The entries of the triangular factor and the operations of a Cholesky factorization, without added zeros. */
  readonly entries: number;
  readonly flops: number;
}

/** Costs in floating-point operations: of a front, of an entry in a square update matrix, and of a stored zero. */
const FRONT_COST = 1000;
const UPDATE_COST = 6;
const ZERO_COST = 16;
/** In a factor that outgrows the caches, a zero also costs a share of a page fault and of every solve. */
const UNCACHED_ZERO_COST = 120;
const CACHED_ENTRIES = 1e6;

/** Whether stretching a child's columns over its parent's whole front costs less than a front of its own. */
function worthMerging(pivots: number, border: number, parentFront: number, zeroCost: number): boolean {
  const zeros = pivots * (parentFront - border);
  return zeros * (parentFront + border + pivots + zeroCost) <= FRONT_COST + UPDATE_COST * border * border;
}

/**
 * For each column, the pivots of the supernode that ends in it, or 0 if it joins its parent's.
 * Ashcraft and Grimes, "The influence of relaxed supernode partitions on the multifrontal method", 1989.
 */
function amalgamate(parent: Int32Array, counts: Int32Array, zeroCost: number): Int32Array {
  const size = parent.length;
  const pivots = new Int32Array(size).fill(1);
  const child = new Int32Array(size).fill(-1);
  const sibling = new Int32Array(size);
  for (let j = 0; j < size; j++) {
    for (let c = child[j]; c >= 0; c = sibling[c]) {
      if (!worthMerging(pivots[c], counts[c], pivots[j] + counts[j], zeroCost)) continue;
      pivots[j] += pivots[c];
      pivots[c] = 0;
    }
    const above = parent[j];
    if (above < 0) continue;
    // The child with the longest column is tried first, since it fits its parent best.
    const first = child[above];
    if (first < 0 || counts[j] >= counts[first]) {
      sibling[j] = first;
      child[above] = j;
    } else {
      sibling[j] = sibling[first];
      sibling[first] = j;
    }
  }
  return pivots;
}

/** Groups the columns of an elimination order into supernodes, and rearranges it in a way that adds no fill. */
export function findSupernodes(pattern: Pattern, given: Int32Array): Supernodes {
  const { size } = pattern;
  const rank = inversePermutation(given);
  const tree = eliminationTree(pattern, given, rank);
  const counts = columnCounts(pattern, given, rank, tree);
  let entries = 0;
  let flops = 0;
  for (let j = 0; j < size; j++) {
    entries += counts[j] + 1;
    flops += (counts[j] + 1) * (counts[j] + 1);
  }

  const pivots = amalgamate(tree, counts, entries > CACHED_ENTRIES ? UNCACHED_ZERO_COST : ZERO_COST);
  let count = 0;
  for (let j = 0; j < size; j++) if (pivots[j] > 0) count++;
  const owner = rank;
  const above = new Int32Array(count);
  const top = new Int32Array(count);
  for (let j = size - 1, s = count; j >= 0; j--) {
    owner[j] = pivots[j] > 0 ? --s : owner[tree[j]];
    if (pivots[j] === 0) continue;
    top[s] = j;
    above[s] = tree[j] < 0 ? -1 : owner[tree[j]];
  }

  const place = postorderRanks(above);
  const pivotStart = new Int32Array(count + 1);
  const borderSize = new Int32Array(count);
  const parent = new Int32Array(count);
  for (let s = 0; s < count; s++) {
    pivotStart[place[s] + 1] = pivots[top[s]];
    borderSize[place[s]] = counts[top[s]];
    parent[place[s]] = above[s] < 0 ? -1 : place[above[s]];
  }
  for (let s = 0; s < count; s++) pivotStart[s + 1] += pivotStart[s];
  const next = pivotStart.slice();
  const order = counts;
  for (let j = 0; j < size; j++) order[next[place[owner[j]]]++] = given[j];
  return { count, order, pivotStart, borderSize, parent, entries, flops };
}
