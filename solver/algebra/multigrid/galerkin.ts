import type { SparseMatrix } from '../sparse.js';
import { BLOCK, BlockSum, RowSum } from './row-sum.js';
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

/** The same for coarse nodes, whose columns of P share their pattern, and so share each pass over A. */
export function nodalGalerkinProduct(
  { size, rowStart, columns, values }: SparseMatrix,
  p: Interpolation,
  nodeStart: Int32Array,
): SparseMatrix {
  const restriction = transposed(p);
  const lower = new RowWriter(p.columns, 2 * rowStart[size]);
  const fine = new BlockSum(size);
  const coarse = new BlockSum(p.columns);
  const factors = new Float64Array(BLOCK);
  for (let first = 0, node = 0, written = 0; first < p.columns;) {
    while (nodeStart[node] <= first) node++;
    const width = Math.min(BLOCK, nodeStart[node] - first);
    const start = restriction.rowStart[first];
    const length = restriction.rowStart[first + 1] - start;
    fine.clear();
    for (let k = start; k < start + length; k++) {
      const i = restriction.indices[k];
      for (let c = 0; c < width; c++) factors[c] = restriction.values[k + c * length];
      fine.add(factors, 0, columns, values, rowStart[i], rowStart[i + 1], size);
    }
    coarse.clear();
    for (let k = 0; k < fine.count; k++) {
      const j = fine.used[k];
      coarse.add(fine.sums, BLOCK * k, p.indices, p.values, p.rowStart[j], p.rowStart[j + 1], first + width - 1);
    }
    lower.reserve(written + width * coarse.count);
    for (let c = 0; c < width; c++, lower.rowStart[++first] = written) {
      for (let k = 0; k < coarse.count; k++) {
        if (coarse.used[k] > first) continue;
        lower.indices[written] = coarse.used[k];
        lower.values[written++] = coarse.sums[BLOCK * k + c];
      }
    }
  }
  return mirrored(lower.finish(p.columns));
}
