import { type Lookup, remembered, type TableBase, type TableKind } from './table.js';

export interface TransformTraits {
  /** Before it is regularized, β′ goes as s^dry towards 0 and as (1 - s)^-wet towards 1. */
  readonly dry: number;
  readonly wet: number;
  /** Whether Kr′²/β′ is unbounded towards 1. */
  readonly rough: boolean;
  /** Where β′ is held between this and its inverse. */
  readonly leastSlope?: number;
}

/** A function through the points (x, y), which holds its first and its last value beyond them. */
export interface SeriesTable extends TableBase {
  readonly kind: 'series';
  /** Ascending; a repeated one is a jump. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** Whether each value holds until the next point, where otherwise a straight line joins them. */
  readonly stepwise: boolean;
  /** Of a function of the unknown: whether the elements hold it as they do the unknown, by its values at the nodes. */
  readonly atNodes?: true;
  /** The table that this is the derivative of. */
  readonly slopeOf?: SeriesTable;
  /** Of a Kirchhoff transform β of a soil. */
  readonly transform?: TransformTraits;
}

/** The last point at or before x, or -1. */
function pointBefore(xs: Float64Array, x: number): number {
  let [low, high] = [-1, xs.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

function lookup({ xs, ys, stepwise }: SeriesTable): Lookup {
  return (x) => {
    if (Number.isNaN(x)) return NaN;
    const k = pointBefore(xs, x);
    if (stepwise || k < 0 || k === xs.length - 1) return ys[Math.max(0, k)];
    return ys[k] + ((x - xs[k]) / (xs[k + 1] - xs[k])) * (ys[k + 1] - ys[k]);
  };
}

/** A binary tree of extremes with the values as its leaves. */
const treeOf = remembered(({ ys }: SeriesTable): Float64Array[] =>
  [Math.min, Math.max].map((extreme) => {
    const tree = new Float64Array(2 * ys.length);
    tree.set(ys, ys.length);
    for (let k = ys.length - 1; k > 0; k--) tree[k] = extreme(tree[2 * k], tree[2 * k + 1]);
    return tree;
  }),
);

function enclose(table: SeriesTable, [from]: readonly number[], [to]: readonly number[]): [number, number] {
  const [least, most] = treeOf(table);
  const ends = [from, to].map((x) => lookup(table)(x, 0, 0));
  let [low, high] = [Math.min(...ends), Math.max(...ends)];
  const include = (node: number): void => {
    low = Math.min(low, least[node]);
    high = Math.max(high, most[node]);
  };
  let [left, right] = [from, to].map((x) => pointBefore(table.xs, x) + 1 + table.xs.length);
  for (; left < right; left >>= 1, right >>= 1) {
    if (left & 1) include(left++);
    if (right & 1) include(--right);
  }
  return [low, high];
}

const slopesOf = remembered((table: SeriesTable): SeriesTable => {
  const { key, xs, ys } = table;
  const slopes = new Float64Array(xs.length + 1);
  for (let k = 1; k < xs.length; k++) if (xs[k] > xs[k - 1]) slopes[k] = (ys[k] - ys[k - 1]) / (xs[k] - xs[k - 1]);
  const starts = new Float64Array(xs.length + 1).fill(-Infinity);
  starts.set(xs, 1);
  return { kind: 'series', key: `${key}'`, xs: starts, ys: slopes, stepwise: true, slopeOf: table };
});

const hasJump = remembered(({ xs, ys }: SeriesTable) => xs.some((x, k) => x === xs[k - 1] && ys[k] !== ys[k - 1]));

export const series: TableKind<SeriesTable> = {
  lookup,
  enclose,
  derivative: (table) => (table.stepwise ? undefined : slopesOf(table)),
  smoothness: (table) => (table.stepwise || hasJump(table) ? -1 : 0),
};
