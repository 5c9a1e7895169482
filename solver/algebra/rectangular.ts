/** Sparse matrices that need not be square. */
import type { SparseMatrix } from './sparse.js';

/** `size` counts the rows. In each row the columns ascend. */
export interface Rectangular extends SparseMatrix {
  readonly width: number;
}

/** A row that is left out is empty. */
export function fromRows(rows: readonly (ReadonlyMap<number, number> | undefined)[], width: number): Rectangular {
  const rowStart = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) rowStart[i + 1] = rowStart[i] + (rows[i]?.size ?? 0);
  const [columns, values] = [new Int32Array(rowStart[rows.length]), new Float64Array(rowStart[rows.length])];
  rows.forEach((row, i) => {
    if (!row) return;
    const own = Int32Array.from(row.keys()).sort();
    columns.set(own, rowStart[i]);
    own.forEach((column, k) => (values[rowStart[i] + k] = row.get(column) as number));
  });
  return { size: rows.length, width, rowStart, columns, values };
}

export function rowOf({ rowStart, columns, values }: Rectangular, row: number): Map<number, number> {
  const entries = new Map<number, number>();
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) entries.set(columns[k], values[k]);
  return entries;
}

/** From rows in any order, whose entries may repeat or be 0. Columns that are left empty are dropped. */
export function compacted({ size, width, rowStart, columns, values }: Rectangular): Rectangular {
  const numbers = new Int32Array(width);
  const starts = new Int32Array(size + 1);
  const [used, entries] = [new Int32Array(values.length), new Float64Array(values.length)];
  let length = 0;
  for (let row = 0; row < size; starts[++row] = length) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (values[k] === 0) continue;
      const at = used.subarray(starts[row], length).indexOf(columns[k]);
      if (at < 0) used[length++] = columns[k];
      entries[at < 0 ? length - 1 : starts[row] + at] += values[k];
    }
  }
  for (let k = 0; k < length; k++) if (entries[k] !== 0) numbers[used[k]] = 1;
  let count = 0;
  const selection = { size: width, rowStart: new Int32Array(width + 1).map((_, j) => (count += numbers[j - 1] ?? 0)) };
  return product(
    { size, rowStart: starts, columns: used, values: entries },
    {
      ...selection,
      width: count,
      columns: new Int32Array(count).map((_, k) => k),
      values: new Float64Array(count).fill(1),
    },
  );
}

export function transpose({ size, width, rowStart, columns, values }: Rectangular): Rectangular {
  const starts = new Int32Array(width + 2);
  for (let k = 0; k < rowStart[size]; k++) starts[columns[k] + 2]++;
  for (let j = 2; j < starts.length; j++) starts[j] += starts[j - 1];
  const [rows, entries] = [new Int32Array(rowStart[size]), new Float64Array(rowStart[size])];
  for (let i = 0, k = 0; i < size; i++) {
    for (; k < rowStart[i + 1]; k++) {
      const at = starts[columns[k] + 1]++;
      rows[at] = i;
      entries[at] = values[k];
    }
  }
  return { size: width, width: size, rowStart: starts.subarray(0, width + 1), columns: rows, values: entries };
}

/** Its pattern follows from theirs alone, whatever cancels. */
export function product(a: SparseMatrix, b: Rectangular): Rectangular {
  const rowStart = new Int32Array(a.size + 1);
  const [sums, seen, used] = [new Float64Array(b.width), new Int32Array(b.width).fill(-1), new Int32Array(b.width)];
  let [columns, values] = [new Int32Array(b.width + 1024), new Float64Array(b.width + 1024)];
  for (let row = 0; row < a.size; row++) {
    let count = 0;
    for (let i = a.rowStart[row]; i < a.rowStart[row + 1]; i++) {
      const factor = a.values[i];
      for (let j = b.rowStart[a.columns[i]], end = b.rowStart[a.columns[i] + 1]; j < end; j++) {
        const column = b.columns[j];
        if (seen[column] !== row) sums[(used[count++] = column)] = 0;
        seen[column] = row;
        sums[column] += factor * b.values[j];
      }
    }
    const start = rowStart[row];
    if ((rowStart[row + 1] = start + count) > columns.length) {
      const grown = [new Int32Array(2 * (start + count)), new Float64Array(2 * (start + count))] as const;
      grown[0].set(columns);
      grown[1].set(values);
      [columns, values] = grown;
    }
    columns.set(used.subarray(0, count).sort(), start);
    for (let k = start; k < start + count; k++) values[k] = sums[columns[k]];
  }
  const length = rowStart[a.size];
  return {
    size: a.size,
    width: b.width,
    rowStart,
    columns: columns.subarray(0, length),
    values: values.subarray(0, length),
  };
}
