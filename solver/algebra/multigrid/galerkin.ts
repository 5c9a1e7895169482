import type { SparseMatrix } from '../sparse.js';
import { accumulate, RowWriter } from './rows.js';
import type { Interpolation } from './structure.js';

function transposed({ columns, rowStart, indices, values }: Interpolation): Interpolation {
  const rows = rowStart.length - 1;
  const starts = new Int32Array(columns + 2);
  for (let k = 0; k < rowStart[rows]; k++) starts[indices[k] + 2]++;
  const entries = accumulate(starts);
  const result = { indices: new Int32Array(entries), values: new Float64Array(entries) };
  for (let i = 0, k = 0; i < rows; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) {
      const place = starts[indices[k] + 1]++;
      result.indices[place] = i;
      result.values[place] = values[k];
    }
  }
  return { columns: rows, rowStart: starts.subarray(0, columns + 1), ...result };
}

/** The whole matrix with sorted rows, from its unsorted lower triangle. */
function mirrored(lower: Interpolation): SparseMatrix {
  const size = lower.columns;
  const rowStart = new Int32Array(size + 1);
  for (let i = 0, k = 0; i < size; i++) {
    rowStart[i + 1] += lower.rowStart[i + 1] - k - 1;
    for (const end = lower.rowStart[i + 1]; k < end; k++) rowStart[lower.indices[k] + 1]++;
  }
  const columns = new Int32Array(accumulate(rowStart));
  const values = new Float64Array(columns.length);
  const next = new Int32Array(size);
  for (let i = 0, k = 0; i < size; i++) {
    next[i] = rowStart[i] + lower.rowStart[i + 1] - k - 1;
    for (const end = lower.rowStart[i + 1]; k < end; k++) {
      const place = next[lower.indices[k]]++;
      columns[place] = i;
      values[place] = lower.values[k];
    }
  }
  next.set(rowStart.subarray(0, size));
  for (let i = 0; i < size; i++) {
    for (let k = next[i] + 1; k < rowStart[i + 1]; k++) {
      const place = next[columns[k]]++;
      columns[place] = i;
      values[place] = values[k];
    }
  }
  return { size, rowStart, columns, values };
}

/** A sparse sum of rows. `stamp` tells the current sum from the earlier ones, so that nothing has to be cleared. */
class RowSum {
  readonly sums: Float64Array;
  readonly used: Int32Array;
  count = 0;
  private readonly stamps: Int32Array;
  private stamp = 0;

  constructor(length: number) {
    this.sums = new Float64Array(length);
    this.used = new Int32Array(length);
    this.stamps = new Int32Array(length);
  }

  clear(): void {
    this.count = 0;
    this.stamp++;
  }

  /** Adds a multiple of the entries in [from, to), up to the column `last`. */
  add(factor: number, indices: Int32Array, values: Float64Array, from: number, to: number, last: number): void {
    const { sums, used, stamps, stamp } = this;
    let { count } = this;
    for (let k = from; k < to; k++) {
      const j = indices[k];
      if (j > last) continue;
      if (stamps[j] === stamp) sums[j] += factor * values[k];
      else {
        stamps[j] = stamp;
        sums[j] = factor * values[k];
        used[count++] = j;
      }
    }
    this.count = count;
  }
}

/** Pᵀ A P. Each row of Pᵀ A is used as soon as it is formed, so that product is never stored. */
export function galerkinProduct({ size, rowStart, columns, values }: SparseMatrix, p: Interpolation): SparseMatrix {
  const restriction = transposed(p);
  const lower = new RowWriter(p.columns, rowStart[size]);
  const fine = new RowSum(size);
  const coarse = new RowSum(p.columns);
  for (let row = 0, written = 0; row < p.columns; row++) {
    fine.clear();
    for (let k = restriction.rowStart[row]; k < restriction.rowStart[row + 1]; k++) {
      const i = restriction.indices[k];
      fine.add(restriction.values[k], columns, values, rowStart[i], rowStart[i + 1], size);
    }
    coarse.clear();
    for (let k = 0; k < fine.count; k++) {
      const j = fine.used[k];
      coarse.add(fine.sums[j], p.indices, p.values, p.rowStart[j], p.rowStart[j + 1], row);
    }
    lower.reserve(written + coarse.count);
    for (let k = 0; k < coarse.count; k++, written++) {
      lower.indices[written] = coarse.used[k];
      lower.values[written] = coarse.sums[coarse.used[k]];
    }
    lower.rowStart[row + 1] = written;
  }
  return mirrored(lower.finish(p.columns));
}
