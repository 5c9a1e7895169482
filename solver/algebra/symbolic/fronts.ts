import type { Pattern } from '../sparse.js';
import { inversePermutation } from './elimination-tree.js';
import type { Supernodes } from './supernodes.js';

/** Where each row and each matrix entry stands in the fronts. A place counts the pivots first, then the border. */
export interface FrontMaps {
  /** The border rows of one supernode after another, each ascending. */
  readonly borders: Int32Array;
  /** The place of each of those rows in the parent's front. */
  readonly placesInParent: Int32Array;
  /** The entries on and below the diagonal, column by column, as indices into the matrix's values. */
  readonly sources: Int32Array;
  /** The place of the row of each of those entries in its column's front. */
  readonly targets: Int32Array;
  /** Where each column starts in `sources`. Its diagonal entry comes first. */
  readonly columnStart: Int32Array;
}

function sortRange(list: Int32Array, from: number, to: number): void {
  if (to - from > 48) {
    list.subarray(from, to).sort();
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const value = list[i];
    let j = i;
    for (; j > from && list[j - 1] > value; j--) list[j] = list[j - 1];
    list[j] = value;
  }
}

/** Fills `maps`, whose arrays the caller provides so that they can lie in the kernels' memory. */
export function mapFronts({ size, rowStart, columns }: Pattern, supernodes: Supernodes, maps: FrontMaps): void {
  const { count, order, pivotStart, borderSize, parent } = supernodes;
  const { borders, placesInParent, sources, targets, columnStart } = maps;
  const rank = inversePermutation(order);
  const seenBy = new Int32Array(size).fill(-1);
  const place = new Int32Array(size);
  const borderStart = new Int32Array(count + 1);
  const waiting = new Int32Array(count);
  let depth = 0;
  let entry = 0;
  for (let s = 0; s < count; s++) {
    const first = pivotStart[s];
    const end = pivotStart[s + 1];
    const start = borderStart[s];
    let length = start;
    const children = depth;
    for (; depth > 0 && parent[waiting[depth - 1]] === s; depth--) {
      const child = waiting[depth - 1];
      for (let k = borderStart[child]; k < borderStart[child + 1]; k++) {
        const row = borders[k];
        if (row < end || seenBy[row] === s) continue;
        seenBy[row] = s;
        borders[length++] = row;
      }
    }
    for (let j = first; j < end; j++) {
      const diagonal = entry++;
      columnStart[j] = diagonal;
      for (let e = rowStart[order[j]], stop = rowStart[order[j] + 1]; e < stop; e++) {
        const row = rank[columns[e]];
        if (row < j) continue;
        const slot = row === j ? diagonal : entry++;
        sources[slot] = e;
        targets[slot] = row;
        if (row < end || seenBy[row] === s) continue;
        seenBy[row] = s;
        borders[length++] = row;
      }
    }
    if (length - start !== borderSize[s]) throw new Error('The pattern of the matrix is not symmetric.');
    borderStart[s + 1] = length;
    sortRange(borders, start, length);

    for (let j = first; j < end; j++) place[j] = j - first;
    for (let k = start; k < length; k++) place[borders[k]] = end - first + k - start;
    for (let k = columnStart[first]; k < entry; k++) targets[k] = place[targets[k]];
    for (let c = depth; c < children; c++) {
      for (let k = borderStart[waiting[c]]; k < borderStart[waiting[c] + 1]; k++) placesInParent[k] = place[borders[k]];
    }
    waiting[depth++] = s;
  }
  if (entry !== sources.length) throw new Error('The pattern of the matrix is not symmetric with a full diagonal.');
  columnStart[size] = entry;
}
