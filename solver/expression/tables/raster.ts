import { remembered, type TableBase, type TableKind } from './table.js';

/** Constant on each cell of a grid over the unit box, and repeated outside it. */
export interface RasterTable extends TableBase {
  readonly kind: 'raster';
  readonly shape: readonly number[];
  /** The first axis runs fastest. */
  readonly values: ArrayLike<number>;
}

/** A point on the rim of the box, to within rounding, belongs to the cell inside. */
const rim = 1e-12;

function turnOf(u: number): number {
  return u >= -rim && u <= 1 + rim ? 0 : Math.floor(u);
}

function cellOf(u: number, count: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor((u - turnOf(u)) * count)));
}

interface Level {
  readonly shape: readonly number[];
  readonly least: ArrayLike<number>;
  readonly most: ArrayLike<number>;
}

/** The extremes over blocks of 1, 2, 4, … cells a side. */
const pyramidOf = remembered(({ shape: [nx, ny = 1, nz = 1], values }: RasterTable): Level[] => {
  const levels: Level[] = [{ shape: [nx, ny, nz], least: values, most: values }];
  for (let [fine] = levels; fine.least.length > 1; fine = levels[levels.length - 1]) {
    const shape = fine.shape.map((count) => Math.ceil(count / 2));
    const least = new Float64Array(shape[0] * shape[1] * shape[2]).fill(Infinity);
    const most = new Float64Array(least.length).fill(-Infinity);
    for (let k = 0, cell = 0; k < fine.shape[2]; k++) {
      for (let j = 0; j < fine.shape[1]; j++) {
        const row = ((k >> 1) * shape[1] + (j >> 1)) * shape[0];
        for (let i = 0; i < fine.shape[0]; i++, cell++) {
          const block = row + (i >> 1);
          if (fine.least[cell] < least[block]) least[block] = fine.least[cell];
          if (fine.most[cell] > most[block]) most[block] = fine.most[cell];
        }
      }
    }
    levels.push({ shape, least, most });
  }
  return levels;
});

/** The cells from one point to another along an axis: one stretch, or two where it passes the end. */
function stretches(from: number, to: number, count: number): number[][] {
  const turns = turnOf(to) - turnOf(from);
  if (turns === 0) return [[cellOf(from, count), cellOf(to, count)]];
  if (turns !== 1) return [[0, count - 1]];
  return [
    [cellOf(from, count), count - 1],
    [0, cellOf(to, count)],
  ];
}

function enclose(table: RasterTable, lower: readonly number[], upper: readonly number[]): [number, number] {
  const levels = pyramidOf(table);
  const [xs, ys, zs] = levels[0].shape.map((count, axis) =>
    count === 1 ? [[0, 0]] : stretches(lower[axis], upper[axis], count),
  );
  let [low, high] = [Infinity, -Infinity];
  for (const [x, X] of xs) {
    for (const [y, Y] of ys) {
      for (const [z, Z] of zs) {
        let l = 0;
        while (((X >> l) - (x >> l) + 1) * ((Y >> l) - (y >> l) + 1) * ((Z >> l) - (z >> l) + 1) > 128) l++;
        const { shape, least, most } = levels[l];
        for (let k = z >> l; k <= Z >> l; k++) {
          for (let j = y >> l; j <= Y >> l; j++) {
            const row = (k * shape[1] + j) * shape[0];
            for (let i = x >> l; i <= X >> l; i++) {
              low = Math.min(low, least[row + i]);
              high = Math.max(high, most[row + i]);
            }
          }
        }
      }
    }
  }
  return [low, high];
}

export const raster: TableKind<RasterTable> = {
  lookup({ shape: [nx, ny = 1, nz = 1], values }) {
    return (u, v, w) => values[cellOf(u, nx) + nx * (cellOf(v, ny) + ny * cellOf(w, nz))] ?? NaN;
  },
  enclose,
  derivative: () => undefined,
  smoothness: () => -1,
};

export interface Census {
  readonly least: number;
  readonly most: number;
  /** The share of the cells that has each value, by ascending value. Absent if there are many. */
  readonly phases?: ReadonlyMap<number, number>;
}

export const phaseLimit = 256;

export const censusOf: (table: RasterTable) => Census = remembered(({ values }: RasterTable): Census => {
  const counts = new Map<number, number>();
  let [least, most] = [Infinity, -Infinity];
  for (let start = 0, end = 1; start < values.length; start = end++) {
    const value = values[start];
    while (end < values.length && values[end] === value) end++;
    least = Math.min(least, value);
    most = Math.max(most, value);
    if (counts.size <= phaseLimit) counts.set(value, (counts.get(value) ?? 0) + end - start);
  }
  if (counts.size > phaseLimit) return { least, most };
  const shares = [...counts].sort(([a], [b]) => a - b).map(([value, count]) => [value, count / values.length] as const);
  return { least, most, phases: new Map(shares) };
});
