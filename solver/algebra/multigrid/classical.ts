import type { SparseMatrix } from '../sparse.js';
import { RowWriter } from './rows.js';
import { FINE, split, strengthLimits } from './splitting.js';
import type { Interpolation } from './structure.js';

/** A row keeps at most this many weights, and none below this share of its largest. */
const WIDTH = 4;
const NEGLIGIBLE = 0.1;

/** Moves the weights worth keeping to the front, scaled to the sum of all. Returns their number. */
function truncate(points: Int32Array, weights: Float64Array, count: number): number {
  let total = 0;
  for (let m = 0; m < count; m++) total += weights[m];
  let kept = 0;
  let sum = 0;
  for (; kept < count && kept < WIDTH; kept++) {
    let best = kept;
    for (let m = kept + 1; m < count; m++) if (weights[m] > weights[best]) best = m;
    const weight = weights[best];
    const point = points[best];
    if (weight <= 0 || (kept > 0 && weight < NEGLIGIBLE * weights[0])) break;
    weights[best] = weights[kept];
    points[best] = points[kept];
    sum += weights[kept] = weight;
    points[kept] = point;
  }
  for (let m = 0; m < kept; m++) weights[m] *= total / sum;
  return kept;
}

/**
 * Extended interpolation, for scalar problems. A fine point i takes its value from the coarse points on which it or its
 * strong fine neighbors depend strongly. Such a neighbor is replaced by its own weighted mean over those points and i.
 */
export function classicalInterpolation(matrix: SparseMatrix): Interpolation {
  const { size, rowStart, columns, values } = matrix;
  const limits = strengthLimits(matrix);
  const { numbers, count: coarse } = split(matrix, limits);
  const rows = new RowWriter(size, WIDTH * size);
  // Slot 0 is the point itself, and slot s > 0 is points[s − 1]; the others have none.
  const slots = new Int32Array(size).fill(-1);
  const points = new Int32Array(coarse);
  const sums = new Float64Array(coarse + 1);
  const weights = sums.subarray(1);
  for (let i = 0, written = 0; i < size; rows.rowStart[++i] = written) {
    if (numbers[i] !== FINE) {
      rows.indices[written] = numbers[i];
      rows.values[written++] = 1;
      continue;
    }
    const from = rowStart[i];
    const to = rowStart[i + 1];
    const limit = limits[i];
    let count = 0;
    for (let k = from; k < to; k++) {
      if (!(values[k] < limit)) continue;
      const j = columns[k];
      if (numbers[j] !== FINE) {
        if (slots[j] < 0) {
          points[count] = j;
          slots[j] = ++count;
        }
        continue;
      }
      for (let m = rowStart[j], end = rowStart[j + 1], own = limits[j]; m < end; m++) {
        const l = columns[m];
        if (values[m] < own && numbers[l] !== FINE && slots[l] < 0) {
          points[count] = l;
          slots[l] = ++count;
        }
      }
    }
    slots[i] = 0;
    for (let s = 0; s <= count; s++) sums[s] = 0;
    for (let k = from; k < to; k++) {
      const j = columns[k];
      if (slots[j] >= 0) sums[slots[j]] += values[k];
      else if (values[k] < limit) {
        const first = rowStart[j];
        const end = rowStart[j + 1];
        let total = 0;
        for (let m = first; m < end; m++) if (slots[columns[m]] >= 0 && values[m] < 0) total += values[m];
        const share = values[k] / total;
        for (let m = first; m < end; m++) {
          const slot = slots[columns[m]];
          if (slot >= 0 && values[m] < 0) sums[slot] += share * values[m];
        }
      } else sums[0] += values[k];
    }
    slots[i] = -1;
    let pull = 0;
    for (let m = 0; m < count; m++) {
      slots[points[m]] = -1;
      pull -= weights[m];
    }
    // A negative row sum would give weights that add up to more than 1, or a pivot of the wrong sign.
    const pivot = Math.max(sums[0], pull);
    for (let m = 0; m < count; m++) weights[m] /= -pivot;
    const kept = pull > 0 ? truncate(points, weights, count) : 0;
    for (let m = 0; m < kept; m++, written++) {
      rows.indices[written] = numbers[points[m]];
      rows.values[written] = weights[m];
    }
  }
  return rows.finish(coarse);
}
