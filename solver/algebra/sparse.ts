/** Compressed rows of a square matrix. Columns ascend within a row, and the pattern is symmetric with a full diagonal. */
export interface Pattern {
  readonly size: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

/** Both triangles are stored, also where the values are symmetric. */
export interface SparseMatrix extends Pattern {
  readonly values: Float64Array;
}

/** y = A x. */
export function multiply({ size, rowStart, columns, values }: SparseMatrix, x: Float64Array, y: Float64Array): void {
  for (let row = 0, k = 0; row < size; row++) {
    let sum = 0;
    for (const end = rowStart[row + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[row] = sum;
  }
}

/** y = Aᵀ x. */
export function multiplyTransposed(
  { size, rowStart, columns, values }: SparseMatrix,
  x: Float64Array,
  y: Float64Array,
): Float64Array {
  y.fill(0);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) y[columns[k]] += values[k] * x[row];
  }
  return y;
}

/** Where the entry is stored, or -1. */
export function position({ rowStart, columns }: Pattern, row: number, column: number): number {
  let low = rowStart[row];
  let high = rowStart[row + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === column) return middle;
    if (columns[middle] < column) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

export function diagonal(matrix: SparseMatrix): Float64Array {
  const entries = new Float64Array(matrix.size);
  for (let row = 0; row < matrix.size; row++) entries[row] = matrix.values[position(matrix, row, row)];
  return entries;
}

export function diagonalMatrix(values: Float64Array): SparseMatrix {
  const rowStart = new Int32Array(values.length + 1);
  for (let row = 0; row <= values.length; row++) rowStart[row] = row;
  return { size: values.length, rowStart, columns: rowStart.slice(0, values.length), values };
}

export function isDiagonal(pattern: Pattern): boolean {
  return pattern.rowStart[pattern.size] === pattern.size;
}

/** α A + β B, on the union of the two patterns. */
export function combine(alpha: number, a: SparseMatrix, beta: number, b: SparseMatrix): SparseMatrix {
  const { size } = a;
  const rowStart = new Int32Array(size + 1);
  const merge = (columns?: Int32Array, values?: Float64Array): void => {
    for (let row = 0, k = 0; row < size; row++) {
      let i = a.rowStart[row];
      let j = b.rowStart[row];
      const iEnd = a.rowStart[row + 1];
      const jEnd = b.rowStart[row + 1];
      for (; i < iEnd || j < jEnd; k++) {
        const inA = i < iEnd ? a.columns[i] : size;
        const inB = j < jEnd ? b.columns[j] : size;
        const value = (inA <= inB ? alpha * a.values[i++] : 0) + (inB <= inA ? beta * b.values[j++] : 0);
        if (!columns || !values) continue;
        columns[k] = Math.min(inA, inB);
        values[k] = value;
      }
      rowStart[row + 1] = k;
    }
  };
  merge();
  const sum = { size, rowStart, columns: new Int32Array(rowStart[size]), values: new Float64Array(rowStart[size]) };
  merge(sum.columns, sum.values);
  return sum;
}
