/**
 * Eliminates the leading unknowns of symmetric matrices that share a tree, by the kernels of the sparse Cholesky
 * factorization. What remains is the Schur complement on the kept unknowns, which may have any sign.
 */
import { allocate, type Workspace } from '../kernels/workspace.js';
import { NotPositiveDefinite } from './cholesky.js';
import { rankRevealingSolver } from './rank-revealing.js';
import type { CliqueTree } from './symbolic/clique-tree.js';
import { FIRST_CHILD, PANEL, panelLength, RECORD, rowInPanel, stackUpdates, writeRecords } from './tiled-fronts.js';

/** `values[sources[k]]` belongs at `targets[k]` in the panels. */
export interface Scatter {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
}

type Memory = Workspace<'panels' | 'updates' | 'diagonal' | 'pairs', 'records' | 'borders' | 'placesInParent'>;

/** What the kernel returns when all pivots are plainly positive. */
const SOUND = -1;

/** Where an entry of the lower triangle lies, if that is stored by rows. */
export function packed(i: number, j: number): number {
  return i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i;
}

export function unpacked(
  triangle: Float64Array,
  n: number,
  square: Float64Array = new Float64Array(n * n),
): Float64Array {
  for (let i = 0, k = 0; i < n; i++) for (let j = 0; j <= i; j++) square[i * n + j] = square[j * n + i] = triangle[k++];
  return square;
}

export class PartialCholesky {
  readonly kept: number;
  private readonly memory: Memory;
  /** Where the panel of each front starts, and then the length of all. */
  private readonly panelStart: Int32Array;
  private readonly diagonalPlaces: Int32Array;
  private panels: Float64Array;
  private spared?: Float64Array;
  private solveKept?: (pairs: Float64Array) => void;

  /** It holds the factors of so many matrices. It takes over the memory of a `spare`, since fresh memory is slow. */
  constructor(
    readonly tree: CliqueTree,
    copies = 1,
    spare?: PartialCholesky,
  ) {
    const { count, pivotStart, borderSize, borders, borderStart, parent, order } = tree;
    const panelStart = (this.panelStart = new Int32Array(count + 1));
    for (let s = 0; s < count; s++)
      panelStart[s + 1] = panelStart[s] + panelLength(pivotStart[s + 1] - pivotStart[s], borderSize[s]);
    const stack = stackUpdates(tree);
    const size = order.length;
    this.kept = size - pivotStart[count - 1];
    const { reals, integers } = (this.memory = reserved(
      { panels: copies * panelStart[count], updates: stack.length, diagonal: size + 3, pairs: 2 * (size + 3) },
      { records: RECORD * count, borders: borders.length, placesInParent: borders.length },
      spare?.memory,
    ));
    integers.borders.set(borders);
    for (let s = 0; s < count; s++) {
      for (let k = borderStart[s]; k < borderStart[s + 1]; k++)
        integers.placesInParent[k] = this.placeIn(parent[s], borders[k]);
    }
    writeRecords(tree, stack, reals.updates, { ...integers, records: integers.records.fill(0) });
    this.diagonalPlaces = order.map((u) => this.place(u, u));
    this.panels = this.select(0);
  }

  /** Turns to another of the matrices. Gives its panels. */
  select(copy: number): Float64Array {
    const { panelStart, memory } = this;
    const length = panelStart[this.tree.count];
    const panels = (this.panels = memory.reals.panels.subarray(copy * length, (copy + 1) * length));
    for (let s = 0; s < this.tree.count; s++)
      memory.integers.records[RECORD * s + PANEL] = panels.byteOffset + 8 * panelStart[s];
    return panels;
  }

  /** Where the entry of two unknowns of one block, and its mirror image, lies in the panels. */
  place(u: number, v: number): number {
    const { rank, frontOf, pivotStart } = this.tree;
    const column = Math.min(rank[u], rank[v]);
    const s = frontOf[column];
    return this.rowIn(s, Math.max(rank[u], rank[v])) + 4 * (column - pivotStart[s]);
  }

  /** For a dense block on these unknowns, whose lower triangle is `packed`. */
  scatterOf(members: Int32Array): Scatter {
    const { rank, frontOf, pivotStart } = this.tree;
    const n = members.length;
    const keys = Float64Array.from(members, (u, i) => (u < 0 ? -1 : rank[u] * n + i)).sort();
    const present = keys.subarray(keys.lastIndexOf(-1) + 1);
    const [columns, locals] = [Int32Array.from(present, (key) => key / n), Int32Array.from(present, (key) => key % n)];
    const count = columns.length;
    // Periodic twins are one unknown, whose diagonal takes both mirror images of their entry.
    const repeats = count - new Set(columns).size;
    const sources = new Int32Array((count * (count + 1) + repeats * (repeats + 1)) / 2);
    const [targets, rows] = [sources.slice(), new Int32Array(count)];
    let length = 0;
    for (let a = 0, s = -1; a < count; a++) {
      if (frontOf[columns[a]] !== s) {
        s = frontOf[columns[a]];
        for (let b = a; b < count; b++) rows[b] = this.rowIn(s, columns[b]);
      }
      const offset = 4 * (columns[a] - pivotStart[s]);
      for (let b = a; b < count; b++) {
        for (let times = b > a && columns[b] === columns[a] ? 2 : 1; times > 0; times--) {
          sources[length] = packed(locals[a], locals[b]);
          targets[length++] = rows[b] + offset;
        }
      }
    }
    return { sources: sources.subarray(0, length), targets: targets.subarray(0, length) };
  }

  clear(): void {
    this.panels.fill(0);
  }

  add(values: Float64Array, { sources, targets }: Scatter): void {
    const { panels } = this;
    for (let k = 0; k < sources.length; k++) panels[targets[k]] += values[sources[k]];
  }

  /** Says whether all pivots are clearly more than rounding error. Throws NotPositiveDefinite. */
  eliminate(): boolean {
    const { kernels, integers } = this.memory;
    const last = this.tree.count - 1;
    const verdict = this.factor(0, last);
    if (verdict >= 0) throw new NotPositiveDefinite(this.tree.order[verdict]);
    kernels.gatherUpdates(integers.records.byteOffset + 4 * RECORD * last);
    return verdict === SOUND;
  }

  /** The Schur complement, `packed`. */
  complement(out: Float64Array = new Float64Array(packed(this.kept, 0))): Float64Array {
    const { panels, kept } = this;
    for (let i = 0, k = 0; i < kept; i++) {
      const row = this.panelStart[this.tree.count - 1] + rowInPanel(kept, i);
      for (let j = 0; j <= i; j++) out[k++] = panels[row + 4 * j];
    }
    return out;
  }

  /**
   * Completes the factorization for `solve`. That is quick if the complement is negative definite, as for independent
   * constraints; any other may be singular, if the right-hand sides are consistent.
   */
  factorComplement(): void {
    const { kept, tree } = this;
    const { kernels, integers } = this.memory;
    const last = tree.count - 1;
    const panel = this.panels.subarray(this.panelStart[last]);
    const complement = this.complement((this.spared ??= new Float64Array(packed(kept, 0))));
    for (let k = 0; k < panel.length; k++) panel[k] = -panel[k];
    const child = integers.records[RECORD * last + FIRST_CHILD];
    integers.records[RECORD * last + FIRST_CHILD] = 0;
    const isDefinite = kept === 0 || this.factor(last, 1) === SOUND;
    integers.records[RECORD * last + FIRST_CHILD] = child;
    const solveDense = isDefinite ? undefined : rankRevealingSolver(unpacked(complement, kept), kept);
    this.solveKept = (pairs) => {
      const tail = pairs.subarray(2 * tree.pivotStart[last], 2 * tree.order.length);
      if (solveDense) return [0, 1].forEach((first) => solveDense(tail.subarray(first), 2));
      for (let k = 0; k < tail.length; k++) tail[k] = -tail[k];
      if (kept > 0) kernels.solveCholesky(integers.records.byteOffset + 4 * RECORD * last, 1, pairs.byteOffset);
    };
  }

  /** Overwrites right-hand sides, stored one after another, with the solutions. */
  solve(sides: Float64Array): void {
    this.substitute(sides, true, true, this.solveKept);
  }

  /** The first half of a solve. It leaves the right-hand sides of the complement in the kept entries. */
  forward(sides: Float64Array): void {
    this.substitute(sides, true, false);
  }

  /** The second half, once the kept entries hold their solution. Zeros in the others stand for no load there. */
  backward(sides: Float64Array): void {
    this.substitute(sides, false, true);
  }

  private substitute(sides: Float64Array, down: boolean, up: boolean, between?: (pairs: Float64Array) => void): void {
    const { kernels, reals, integers } = this.memory;
    const { order, count } = this.tree;
    const { pairs } = reals;
    const size = order.length;
    for (let first = 0; first < sides.length; first += 2 * size) {
      const second = first + size < sides.length ? first + size : first;
      for (let j = 0; j < size; j++) {
        pairs[2 * j] = sides[first + order[j]];
        pairs[2 * j + 1] = sides[second + order[j]];
      }
      pairs.fill(0, 2 * size, 2 * size + 6);
      if (down) kernels.forwardCholesky(integers.records.byteOffset, count - 1, pairs.byteOffset);
      between?.(pairs);
      if (up) kernels.backwardCholesky(integers.records.byteOffset, count - 1, pairs.byteOffset);
      for (let j = 0; j < size; j++) {
        sides[first + order[j]] = pairs[2 * j];
        sides[second + order[j]] = pairs[2 * j + 1];
      }
    }
  }

  private factor(first: number, count: number): number {
    const { kernels, reals, integers } = this.memory;
    const { pivotStart } = this.tree;
    const { diagonal } = reals;
    for (let j = pivotStart[first]; j < pivotStart[first + count]; j++)
      diagonal[j] = this.panels[this.diagonalPlaces[j]];
    return kernels.factorCholesky(integers.records.byteOffset + 4 * RECORD * first, count, diagonal.byteOffset, 0);
  }

  /** The place of a column among the pivots and then the border of a front. */
  private placeIn(s: number, column: number): number {
    const { pivotStart, borders, borderStart } = this.tree;
    if (column < pivotStart[s + 1]) return column - pivotStart[s];
    let [low, high] = [borderStart[s], borderStart[s + 1] - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (borders[middle] < column) low = middle + 1;
      else high = middle;
    }
    return pivotStart[s + 1] - pivotStart[s] + low - borderStart[s];
  }

  private rowIn(s: number, column: number): number {
    const { pivotStart } = this.tree;
    return this.panelStart[s] + rowInPanel(pivotStart[s + 1] - pivotStart[s], this.placeIn(s, column));
  }
}

function reserved(
  reals: Record<keyof Memory['reals'], number>,
  integers: Record<keyof Memory['integers'], number>,
  spare?: Memory,
): Memory {
  if (!spare) return allocate(reals, integers);
  const held: Record<string, { length: number }> = { ...spare.reals, ...spare.integers };
  if (Object.entries({ ...reals, ...integers }).every(([name, length]) => length <= held[name].length)) return spare;
  const grown = <Name extends string>(lengths: Record<Name, number>): Record<Name, number> =>
    Object.fromEntries(
      Object.entries<number>(lengths).map(([name, length]) => [
        name,
        Math.max(held[name].length, Math.ceil(1.2 * length)),
      ]),
    ) as Record<Name, number>;
  return allocate(grown(reals), grown(integers));
}
