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

/** Two products in one pass, which costs little more than one. */
export function multiplyPair(
  { size, rowStart, columns, values }: SparseMatrix,
  x: Float64Array,
  y: Float64Array,
  imageOfX: Float64Array,
  imageOfY: Float64Array,
): void {
  for (let row = 0, k = 0; row < size; row++) {
    let first = 0;
    let second = 0;
    for (const end = rowStart[row + 1]; k < end; k++) {
      const value = values[k];
      const column = columns[k];
      first += value * x[column];
      second += value * y[column];
    }
    imageOfX[row] = first;
    imageOfY[row] = second;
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

/** α A + β B, on the union of the two patterns. If that is one of them, it shares its arrays. */
export function combine(alpha: number, a: SparseMatrix, beta: number, b: SparseMatrix): SparseMatrix {
  const { size } = a;
  const rowStart = new Int32Array(size + 1);
  const merge = (values?: Float64Array, columns?: Int32Array): void => {
    for (let row = 0, k = 0; row < size; row++) {
      let i = a.rowStart[row];
      let j = b.rowStart[row];
      const iEnd = a.rowStart[row + 1];
      const jEnd = b.rowStart[row + 1];
      for (; i < iEnd || j < jEnd; k++) {
        const inA = i < iEnd ? a.columns[i] : size;
        const inB = j < jEnd ? b.columns[j] : size;
        const value = (inA <= inB ? alpha * a.values[i++] : 0) + (inB <= inA ? beta * b.values[j++] : 0);
        if (columns) columns[k] = Math.min(inA, inB);
        if (values) values[k] = value;
      }
      rowStart[row + 1] = k;
    }
  };
  merge();
  const wider = [a, b].find((matrix) => matrix.rowStart[size] === rowStart[size]);
  const [columns, values] = [wider ? undefined : new Int32Array(rowStart[size]), new Float64Array(rowStart[size])];
  merge(values, columns);
  return wider ? { ...wider, values } : { size, rowStart, columns: columns as Int32Array, values };
}

/** A diag(w) B, on the pattern of A B + B A, which is symmetric. */
export function weightedProduct(a: SparseMatrix, weights: Float64Array, b: SparseMatrix): SparseMatrix {
  const rowStart = new Int32Array(a.size + 1);
  const [columns, values]: number[][] = [[], []];
  const sums = new Float64Array(a.size);
  const seen = new Int32Array(a.size).fill(-1);
  for (let row = 0; row < a.size; row++) {
    const used: number[] = [];
    for (const [left, right, factor] of [
      [a, b, 1],
      [b, a, 0],
    ] as const) {
      for (let i = left.rowStart[row]; i < left.rowStart[row + 1]; i++) {
        const middle = left.columns[i];
        for (let j = right.rowStart[middle]; j < right.rowStart[middle + 1]; j++) {
          const column = right.columns[j];
          if (seen[column] !== row) sums[used[used.push(column) - 1]] = 0;
          seen[column] = row;
          sums[column] += factor * left.values[i] * weights[middle] * right.values[j];
        }
      }
    }
    for (const column of used.sort((p, q) => p - q)) {
      columns.push(column);
      values.push(sums[column]);
    }
    rowStart[row + 1] = columns.length;
  }
  return { size: a.size, rowStart, columns: Int32Array.from(columns), values: Float64Array.from(values) };
}

/** The rows and columns of these unknowns, which ascend. */
export function submatrix({ size, rowStart, columns, values }: SparseMatrix, unknowns: Int32Array): SparseMatrix {
  const index = new Int32Array(size);
  unknowns.forEach((unknown, k) => (index[unknown] = k + 1));
  const most = unknowns.reduce((count, row) => count + rowStart[row + 1] - rowStart[row], 0);
  const part = {
    size: unknowns.length,
    rowStart: new Int32Array(unknowns.length + 1),
    columns: new Int32Array(most),
    values: new Float64Array(most),
  };
  let length = 0;
  unknowns.forEach((row, i) => {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (index[columns[k]] === 0) continue;
      part.columns[length] = index[columns[k]] - 1;
      part.values[length++] = values[k];
    }
    part.rowStart[i + 1] = length;
  });
  return { ...part, columns: part.columns.subarray(0, length), values: part.values.subarray(0, length) };
}

export function transposed(matrix: SparseMatrix): SparseMatrix {
  // In a symmetric pattern, the mirror images of the entries come up in the order in which they are stored.
  const mirror = matrix.rowStart.slice();
  return { ...matrix, values: matrix.values.map((_, k) => matrix.values[mirror[matrix.columns[k]]++]) };
}
