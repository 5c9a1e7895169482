/**
 * A standard Gaussian field with the covariance exp(-r²): white noise on a lattice, smoothed by exp(-2r²)
 * (Higdon, "Space and Space-Time Modeling using Process Convolutions", 2002).
 */
import { erf } from '../special.js';
import { stir } from './hash.js';
import { type Lookup, remembered, type TableBase, type TableKind } from './table.js';

export interface GaussianTable extends TableBase {
  readonly kind: 'gaussian';
  readonly seed: number;
  /** For each axis, the order of the derivative that this is. */
  readonly orders: readonly number[];
}

/** On this lattice the variance ripples by 0.08% an axis, and the kernel is cut where it is 4e-5. */
const spacing = 9 / 16;
const taps = 8;
const gain = Math.sqrt((2 * spacing) / Math.sqrt(Math.PI));

const quantileBits = 12;
let quantiles: Float64Array | undefined;

/** Equally likely values of the noise, scaled to variance 1. */
function normalQuantiles(): Float64Array {
  if (quantiles) return quantiles;
  const count = 1 << quantileBits;
  const values = new Float64Array(count);
  for (let k = count / 2, x = 0; k < count; k++) {
    for (let step = 0; step < 6; step++)
      x -= (erf(x / Math.SQRT2) - ((2 * k + 1) / count - 1)) * Math.sqrt(Math.PI / 2) * Math.exp((x * x) / 2);
    [values[k], values[count - 1 - k]] = [x, -x];
  }
  const deviation = Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / count);
  return (quantiles = values.map((x) => x / deviation));
}

const decay = Math.exp(-4 * spacing * spacing);

/** Fills in the kernel's derivative at the lattice points around u, and gives the first of them. */
function weigh(u: number, order: number, weights: Float64Array): number {
  const first = Math.floor(u / spacing) - taps / 2 + 1;
  let r = u - first * spacing;
  // From one point to the next, the kernel changes by a factor that itself changes by `decay`.
  let kernel = gain * Math.exp(-2 * r * r);
  let factor = Math.exp(2 * spacing * (2 * r - spacing));
  for (let tap = 0; tap < taps; tap++, r -= spacing, kernel *= factor, factor *= decay) {
    // g⁽ⁿ⁺¹⁾ = -4 (r g⁽ⁿ⁾ + n g⁽ⁿ⁻¹⁾)
    let weight = kernel;
    for (let n = 0, before = 0; n < order; n++) {
      const next = -4 * (r * weight + n * before);
      before = weight;
      weight = next;
    }
    weights[tap] = weight;
  }
  return first;
}

const lookup = remembered(({ seed, orders }: GaussianTable): Lookup => {
  const noise = normalQuantiles();
  const [wx, wy, wz] = [0, 1, 2].map((axis) => new Float64Array(axis < orders.length ? taps : 1).fill(1));
  const [ny, nz] = [wy.length, wz.length];
  /** The noise around the last point, which the next is likely to share, and where it starts. */
  const window = new Float64Array(taps * ny * nz);
  const corner = Float64Array.of(NaN, NaN, NaN);
  const draw = (i0: number, j0: number, k0: number): void => {
    for (let k = 0, at = 0; k < nz; k++) {
      const plane = stir(seed, k0 + k);
      for (let j = 0; j < ny; j++) {
        const row = stir(plane, j0 + j);
        for (let i = 0; i < taps; i++) window[at++] = noise[stir(row, i0 + i) >>> (32 - quantileBits)];
      }
    }
    corner[0] = i0;
    corner[1] = j0;
    corner[2] = k0;
  };
  return (u, v, w) => {
    const i0 = weigh(u, orders[0], wx);
    const j0 = ny > 1 ? weigh(v, orders[1], wy) : 0;
    const k0 = nz > 1 ? weigh(w, orders[2], wz) : 0;
    if (i0 !== corner[0] || j0 !== corner[1] || k0 !== corner[2]) draw(i0, j0, k0);
    let sum = 0;
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        let along = 0;
        for (let i = 0; i < taps; i++) along += wx[i] * window[at++];
        sum += wz[k] * wy[j] * along;
      }
    }
    return sum;
  };
});

/** No value exceeds this, since the noise is bounded. */
function boundOf(orders: readonly number[]): number {
  const weights = new Float64Array(taps);
  const mass = (order: number): number => {
    let most = 0;
    for (let k = 0; k < 32; k++) {
      weigh((k / 32) * spacing, order, weights);
      most = Math.max(
        most,
        weights.reduce((sum, weight) => sum + Math.abs(weight), 0),
      );
    }
    return 1.05 * most;
  };
  return orders.reduce((bound, order) => bound * mass(order), normalQuantiles().at(-1) as number);
}

function derivative(table: GaussianTable, axis: number): GaussianTable {
  const orders = table.orders.map((order, k) => order + Number(k === axis));
  return gaussianTable(table.seed, orders);
}

const boundsOf = remembered((table: GaussianTable) => ({
  size: boundOf(table.orders),
  slopes: table.orders.map((_, axis) => boundOf(derivative(table, axis).orders)),
}));

export function gaussianTable(seed: number, orders: readonly number[]): GaussianTable {
  return { kind: 'gaussian', key: `gaussian ${seed} ${orders.join()}`, seed, orders };
}

export const gaussian: TableKind<GaussianTable> = {
  isRandom: true,
  lookup,
  enclose(table, lower, upper) {
    const { size, slopes } = boundsOf(table);
    // The first term covers the cut of the kernel.
    const radius = slopes.reduce((sum, slope, axis) => sum + (slope * (upper[axis] - lower[axis])) / 2, 1e-3 * size);
    if (!(radius < size)) return [-size, size];
    const [u, v = 0, w = 0] = slopes.map((_, axis) => (lower[axis] + upper[axis]) / 2);
    const middle = lookup(table)(u, v, w);
    return [Math.max(-size, middle - radius), Math.min(size, middle + radius)];
  },
  derivative,
  smoothness: () => Infinity,
};
