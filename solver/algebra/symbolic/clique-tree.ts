/** Nested dissection of a matrix that is a sum of dense blocks. It cuts between the blocks, so it costs next to nothing. */
import { cutCost } from '../ordering/graph.js';
import type { Supernodes } from './supernodes.js';

/** The unknowns of each block, with -1 for one that is left out, and a point for each block to cut by. */
export interface Cliques {
  readonly size: number;
  /** The last so many unknowns are not eliminated. */
  readonly kept: number;
  readonly members: readonly Int32Array[];
  readonly centers: readonly ArrayLike<number>[];
}

/** Its last front has the kept unknowns as its pivots, in their own order. */
export interface CliqueTree extends Supernodes {
  readonly rank: Int32Array;
  /** The front of each column. */
  readonly frontOf: Int32Array;
  /** The border columns of one front after another, each ascending. */
  readonly borders: Int32Array;
  readonly borderStart: Int32Array;
}

/** A part with no more unknowns than this is one front. */
const LEAF = 12;

class Dissection {
  readonly order: number[] = [];
  readonly pivotStart = [0];
  readonly parent: number[] = [];
  /** For each unknown, the first and the last of the sorted blocks that have it. */
  private readonly first: Int32Array;
  private readonly last: Int32Array;

  constructor(private readonly cliques: Cliques) {
    this.first = new Int32Array(cliques.size);
    this.last = new Int32Array(cliques.size);
  }

  /** Orders the unknowns that lie in these blocks alone. Gives the fronts that still lack a parent. */
  divide(blocks: readonly number[], unknowns: readonly number[]): number[] {
    if (unknowns.length === 0) return [];
    if (blocks.length < 2 || unknowns.length <= LEAF) return [this.addFront(unknowns, [])];
    const { sorted, at } = this.bestCut(blocks, unknowns);
    this.locate(sorted, unknowns);
    const [left, right, separator]: number[][] = [[], [], []];
    for (const u of unknowns) (this.last[u] < at ? left : this.first[u] >= at ? right : separator).push(u);
    const children = [...this.divide(sorted.slice(0, at), left), ...this.divide(sorted.slice(at), right)];
    return separator.length > 0 ? [this.addFront(separator, children)] : children;
  }

  addFront(pivots: readonly number[], children: readonly number[]): number {
    for (const pivot of pivots) this.order.push(pivot);
    for (const child of children) this.parent[child] = this.parent.length;
    this.pivotStart.push(this.order.length);
    return this.parent.push(-1) - 1;
  }

  private locate(sorted: readonly number[], unknowns: readonly number[]): void {
    const { first, last } = this;
    for (const u of unknowns) first[u] = sorted.length;
    for (let k = 0; k < sorted.length; k++) {
      const members = this.cliques.members[sorted[k]];
      for (let i = 0; i < members.length; i++) {
        const u = members[i];
        if (u < 0) continue;
        if (k < first[u]) first[u] = k;
        last[u] = k;
      }
    }
  }

  private bestCut(blocks: readonly number[], unknowns: readonly number[]): { sorted: number[]; at: number } {
    const { centers } = this.cliques;
    let best = { sorted: [...blocks], at: 1, cost: Infinity };
    for (let axis = 0; axis < centers[0].length; axis++) {
      const sorted = [...blocks].sort((a, b) => centers[a][axis] - centers[b][axis]);
      const change = new Int32Array(sorted.length + 1);
      this.locate(sorted, unknowns);
      for (const u of unknowns) {
        change[this.first[u] + 1]++;
        change[this.last[u] + 1]--;
      }
      for (let at = 1, separator = 0; at < sorted.length; at++) {
        const cost = cutCost(at, sorted.length - at, (separator += change[at]));
        if (cost < best.cost) best = { sorted, at, cost };
      }
    }
    return best;
  }
}

export function cliqueTree(cliques: Cliques): CliqueTree {
  const { size, kept, members } = cliques;
  const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k);
  const dissection = new Dissection(cliques);
  dissection.addFront(range(size - kept, size), dissection.divide(range(0, members.length), range(0, size - kept)));
  const [order, pivotStart, parent] = [dissection.order, dissection.pivotStart, dissection.parent].map((list) =>
    Int32Array.from(list),
  );
  const count = parent.length;
  const [rank, frontOf] = [new Int32Array(size), new Int32Array(size)];
  for (let j = 0; j < size; j++) rank[order[j]] = j;
  for (let s = 0; s < count; s++) frontOf.fill(s, pivotStart[s], pivotStart[s + 1]);

  // What a front touches: the blocks whose first column it has, and the borders of its children.
  const touched = Array.from({ length: count }, (): Int32Array[] => []);
  for (const block of members) {
    const columns = block.map((u) => (u < 0 ? -1 : rank[u]));
    const lowest = columns.reduce((least, j) => (j >= 0 && j < least ? j : least), size);
    if (lowest < size) touched[frontOf[lowest]].push(columns);
  }
  const seenBy = new Int32Array(size).fill(-1);
  const borderStart = new Int32Array(count + 1);
  let [entries, flops] = [0, 0];
  const lists = touched.map((sources, s) => {
    const found: number[] = [];
    for (const columns of sources) {
      for (let i = 0; i < columns.length; i++) {
        if (columns[i] < pivotStart[s + 1] || seenBy[columns[i]] === s) continue;
        seenBy[columns[i]] = s;
        found.push(columns[i]);
      }
    }
    const border = Int32Array.from(found).sort();
    if (parent[s] >= 0) touched[parent[s]].push(border);
    borderStart[s + 1] = borderStart[s] + border.length;
    const height = pivotStart[s + 1] - pivotStart[s] + border.length;
    entries += (height ** 2 - border.length ** 2) / 2;
    flops += (height ** 3 - border.length ** 3) / 3;
    return border;
  });
  const borders = new Int32Array(borderStart[count]);
  lists.forEach((border, s) => borders.set(border, borderStart[s]));
  const borderSize = Int32Array.from(lists, ({ length }) => length);
  return { count, order, rank, pivotStart, parent, frontOf, borders, borderStart, borderSize, entries, flops };
}
