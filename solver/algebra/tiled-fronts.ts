import { allocate, type Kernels } from '../kernels/workspace.js';
import type { Pattern } from './sparse.js';
import { type FrontMaps, mapFronts } from './symbolic/fronts.js';
import type { Supernodes } from './symbolic/supernodes.js';

/** The integers in the record of a front, which kernels/assembly/front.ts reads. */
export const RECORD = 9;
export const PANEL = 3;
export const FIRST_CHILD = 7;

const strips = (rows: number): number => (rows + 3) >> 2;
const triangle = (stripCount: number): number => 8 * stripCount * (stripCount + 1);
export const panelLength = (pivots: number, border: number): number =>
  triangle(strips(pivots)) + 4 * strips(border) * pivots;

/** Where a row of a front starts in its panel. The row's entries are 4 apart. */
export function rowInPanel(pivots: number, row: number): number {
  if (row < pivots) return triangle(row >> 2) + (row & 3);
  return triangle(strips(pivots)) + ((row - pivots) & ~3) * pivots + ((row - pivots) & 3);
}

interface UpdateStack {
  readonly offsets: Float64Array;
  readonly length: number;
}

/**
 * Places the update matrices on two stacks that grow toward each other. Parents and children take opposite ones, so a
 * parent's is built where it stays. A negative offset counts from the end.
 */
export function stackUpdates({ count, parent, borderSize }: Supernodes): UpdateStack {
  const stack = new Uint8Array(count);
  for (let s = count - 1; s >= 0; s--) if (parent[s] >= 0) stack[s] = 1 - stack[parent[s]];
  const offsets = new Float64Array(count);
  const ofChildren = new Float64Array(count);
  const height = new Float64Array(2);
  let length = 0;
  for (let s = 0; s < count; s++) {
    const own = triangle(strips(borderSize[s]));
    offsets[s] = stack[s] ? -height[1] - own : height[0];
    height[stack[s]] += own;
    length = Math.max(length, height[0] + height[1]);
    height[1 - stack[s]] -= ofChildren[s];
    if (parent[s] >= 0) ofChildren[parent[s]] += own;
  }
  return { offsets, length };
}

/** Writes all of each front's record but the address of its panel. */
export function writeRecords(
  { count, pivotStart, borderSize, parent }: Supernodes,
  { offsets, length }: UpdateStack,
  updates: Float64Array,
  {
    records,
    borders,
    placesInParent,
  }: Pick<FrontMaps, 'borders' | 'placesInParent'> & { readonly records: Int32Array },
): void {
  for (let s = 0, border = 0; s < count; border += borderSize[s++]) {
    const record = RECORD * s;
    records[record] = pivotStart[s];
    records[record + 1] = pivotStart[s + 1] - pivotStart[s];
    records[record + 2] = borderSize[s];
    records[record + 4] = updates.byteOffset + 8 * (offsets[s] + (offsets[s] < 0 ? length : 0));
    records[record + 5] = borders.byteOffset + 4 * border;
    records[record + 6] = placesInParent.byteOffset + 4 * border;
    if (parent[s] < 0) continue;
    records[record + FIRST_CHILD + 1] = records[RECORD * parent[s] + FIRST_CHILD];
    records[RECORD * parent[s] + FIRST_CHILD] = records.byteOffset + 4 * record;
  }
}

/**
 * The lower triangles of the fronts in the kernels' memory, stored as the tile product reads them, so nothing is ever
 * packed. Rows come in strips of four, padded with zeros, and a strip is stored column by column. A panel is the
 * triangle of the pivots, whose strips end with their diagonal tile, followed by the strips of the border. An update
 * matrix is such a triangle on the border.
 */
export class TiledFronts {
  readonly kernels: Kernels;
  readonly records: Int32Array;
  /** The matrix's diagonal, in the order of elimination. */
  readonly diagonal: Float64Array;
  /** Room for two interleaved right-hand sides and their padding. */
  readonly pairs: Float64Array;
  private readonly panels: Float64Array;
  private readonly sources: Int32Array;
  private readonly targets: Int32Array;
  private readonly columnStart: Int32Array;

  constructor(pattern: Pattern, supernodes: Supernodes) {
    const { size } = pattern;
    const { count, pivotStart, borderSize } = supernodes;
    let panels = 0;
    let borders = 0;
    for (let s = 0; s < count; s++) {
      panels += panelLength(pivotStart[s + 1] - pivotStart[s], borderSize[s]);
      borders += borderSize[s];
    }
    const stack = stackUpdates(supernodes);
    const lower = (pattern.rowStart[size] + size) >>> 1;
    const { kernels, reals, integers } = allocate(
      { panels, updates: stack.length, diagonal: size, pairs: 2 * (size + 3) },
      {
        records: RECORD * count,
        borders,
        placesInParent: borders,
        sources: lower,
        targets: lower,
        columnStart: size + 1,
      },
    );
    mapFronts(pattern, supernodes, integers);
    writeRecords(supernodes, stack, reals.updates, integers);
    const { records, targets, columnStart } = integers;

    for (let s = 0, panel = 0; s < count; s++) {
      const first = pivotStart[s];
      const pivots = pivotStart[s + 1] - first;
      records[RECORD * s + PANEL] = reals.panels.byteOffset + 8 * panel;
      for (let j = 0; j < pivots; j++) {
        for (let k = columnStart[first + j]; k < columnStart[first + j + 1]; k++)
          targets[k] = panel + rowInPanel(pivots, targets[k]) + 4 * j;
      }
      panel += panelLength(pivots, borderSize[s]);
    }
    this.kernels = kernels;
    this.records = records;
    this.diagonal = reals.diagonal;
    this.pairs = reals.pairs;
    this.panels = reals.panels;
    this.sources = integers.sources;
    this.targets = targets;
    this.columnStart = columnStart;
  }

  /** Puts a matrix in the panels, straight from the caller's array so that it is never copied. Returns its trace. */
  load(values: Float64Array): number {
    const { panels, sources, targets, columnStart, diagonal } = this;
    // Also the first time: a fresh page that is read before it is written faults twice.
    panels.fill(0);
    for (let k = 0, end = sources.length; k < end; k++) panels[targets[k]] = values[sources[k]];
    let trace = 0;
    for (let j = 0, end = diagonal.length; j < end; j++) trace += diagonal[j] = values[sources[columnStart[j]]];
    return trace;
  }
}
