/** Random media on the lattice of unit cells. */
import { stateAt, stir, uniform } from './hash.js';
import { type Lookup, remembered, type TableBase, type TableKind } from './table.js';

/** An independent number between 0 and 1 in each cell. */
export interface CheckerboardTable extends TableBase {
  readonly kind: 'checkerboard';
  readonly seed: number;
}

function valueInCell({ seed }: CheckerboardTable): Lookup {
  return (u, v, w) => uniform(stateAt(seed, Math.floor(u), Math.floor(v), Math.floor(w)));
}

export const checkerboard: TableKind<CheckerboardTable> = {
  isRandom: true,
  lookup: valueInCell,
  enclose(table, lower, upper) {
    if (lower.some((from, axis) => Math.floor(from) !== Math.floor(upper[axis]))) return [uniform(0), uniform(-1)];
    const value = valueInCell(table)(lower[0], lower[1] ?? 0, lower[2] ?? 0);
    return [value, value];
  },
  derivative: () => undefined,
  smoothness: () => -1,
};

/** The distance to the nearest of some random points, or 1 if that is less. */
export interface CentersTable extends TableBase {
  readonly kind: 'centers';
  readonly seed: number;
  readonly dimension: number;
  /** The mean number in a cell, of a Poisson process. Without it, each cell has one. */
  readonly intensity?: number;
  /** How far they keep from the walls of their cells. */
  readonly margin: number;
}

function poissonCount(intensity: number, draw: number): number {
  let count = 0;
  for (let chance = Math.exp(-intensity); (draw -= chance) > 0 && chance > 1e-300; chance *= intensity / count) count++;
  return count;
}

const distance = remembered(({ seed, dimension, intensity, margin }: CentersTable): Lookup => {
  const [reachY, reachZ] = [Number(dimension > 1), Number(dimension > 2)];
  const offset = (state: number, draw: number): number => margin + (1 - 2 * margin) * uniform(stir(state, draw));
  return (u, v, w) => {
    let nearest = 1;
    for (let k = Math.floor(w) - reachZ, layer = -reachZ; layer <= reachZ; k++, layer++) {
      for (let j = Math.floor(v) - reachY, row = -reachY; row <= reachY; j++, row++) {
        for (let i = Math.floor(u) - 1, column = -1; column <= 1; i++, column++) {
          const state = stateAt(seed, i, j, k);
          const count = intensity === undefined ? 1 : poissonCount(intensity, uniform(state));
          for (let n = 0; n < count; n++) {
            const dx = i + offset(state, 3 * n + 1) - u;
            const dy = reachY * (j + offset(state, 3 * n + 2) - v);
            const dz = reachZ * (k + offset(state, 3 * n + 3) - w);
            nearest = Math.min(nearest, dx * dx + dy * dy + dz * dz);
          }
        }
      }
    }
    return Math.sqrt(nearest);
  };
});

export const centers: TableKind<CentersTable> = {
  isRandom: true,
  lookup: distance,
  enclose(table, lower, upper) {
    const radius = Math.hypot(...lower.map((from, axis) => upper[axis] - from)) / 2;
    if (!(radius < 1)) return [0, 1];
    const [u, v = 0, w = 0] = lower.map((from, axis) => (from + upper[axis]) / 2);
    const middle = distance(table)(u, v, w);
    return [Math.max(0, middle - radius), Math.min(1, middle + radius)];
  },
  // It is only ever compared with a radius.
  derivative: () => undefined,
  smoothness: () => 0,
};
