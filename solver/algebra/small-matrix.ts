/** Dense matrices of a few rows, stored by rows: coefficient tensors, Vandermonde and Gram matrices. */

export interface SymmetricEigen {
  /** Ascending. */
  readonly values: number[];
  /** One of unit length for each value. */
  readonly vectors: number[][];
}

/** Of the symmetric part, by Jacobi's rotations. */
export function symmetricEigen(matrix: ArrayLike<number>, n: number): SymmetricEigen {
  const a = new Float64Array(n * n).map((_, k) => (matrix[k] + matrix[(k % n) * n + Math.floor(k / n)]) / 2);
  const v = new Float64Array(n * n).map((_, k) => Number(k % (n + 1) === 0));
  const rotate = (m: Float64Array, p: number, q: number, stride: number, c: number, s: number): void => {
    for (let k = 0; k < n; k++, p += stride, q += stride) {
      const first = m[p];
      m[p] = c * first - s * m[q];
      m[q] = s * first + c * m[q];
    }
  };
  for (let sweep = 0, rotated = true; rotated && sweep < 50; sweep++) {
    rotated = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const [pp, pq, qq] = [a[p * n + p], a[p * n + q], a[q * n + q]];
        if (!(Math.abs(pq) > 1e-18 * Math.sqrt(Math.abs(pp * qq)))) continue;
        const theta = (qq - pp) / (2 * pq);
        const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.hypot(theta, 1));
        const c = 1 / Math.hypot(t, 1);
        rotate(a, p * n, q * n, 1, c, t * c);
        rotate(a, p, q, n, c, t * c);
        rotate(v, p * n, q * n, 1, c, t * c);
        [a[p * n + p], a[q * n + q], a[p * n + q], a[q * n + p]] = [pp - t * pq, qq + t * pq, 0, 0];
        rotated = true;
      }
    }
  }
  const order = Array.from({ length: n }, (_, k) => k).sort((i, j) => a[i * n + i] - a[j * n + j]);
  return { values: order.map((k) => a[k * n + k]), vectors: order.map((k) => [...v.subarray(k * n, (k + 1) * n)]) };
}

/** Of the symmetric part, by its pivots. It uses up the matrix. */
export function isPositiveDefinite(a: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) a[i * n + j] = (a[i * n + j] + a[j * n + i]) / 2;
  for (let k = 0; k < n; k++) {
    if (!(a[k * n + k] > 0)) return false;
    for (let i = k + 1; i < n; i++)
      for (let j = k + 1; j <= i; j++) a[i * n + j] -= (a[i * n + k] * a[j * n + k]) / a[k * n + k];
  }
  return true;
}

/** By Gauss-Jordan elimination with row pivoting. */
export function inverted(matrix: ArrayLike<number>, n: number): Float64Array {
  const width = 2 * n;
  const rows = new Array<number>(n * width).fill(0);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) rows[i * width + j] = matrix[i * n + j];
    rows[i * width + n + i] = 1;
  }
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i * width + k]) > Math.abs(rows[best * width + k])) best = i;
    for (let j = k, pivot = rows[best * width + k]; j < width; j++) {
      const entry = rows[best * width + j] / pivot;
      rows[best * width + j] = rows[k * width + j];
      rows[k * width + j] = entry;
    }
    for (let i = 0; i < n; i++) {
      const factor = rows[i * width + k];
      for (let j = k; i !== k && j < width; j++) rows[i * width + j] -= factor * rows[k * width + j];
    }
  }
  const inverse = new Float64Array(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) inverse[i * n + j] = rows[i * width + n + j];
  return inverse;
}

/** The least eigenvalue of the symmetric part; 0 where rounding cannot tell it from that. */
export function leastEigenvalue(a: ArrayLike<number>): number {
  const n = Math.sqrt(a.length);
  let isDiagonal = true;
  let [least, largest] = [Infinity, 0];
  for (let k = 0; k < n * n; k++) {
    largest = Math.max(largest, Math.abs(a[k]));
    if (k % (n + 1) === 0) least = Math.min(least, a[k]);
    else if (a[k] !== 0) isDiagonal = false;
  }
  if (isDiagonal || !Number.isFinite(largest)) return isDiagonal ? least : NaN;
  least = n === 2 ? (a[0] + a[3] - Math.hypot(a[0] - a[3], a[1] + a[2])) / 2 : symmetricEigen(a, n).values[0];
  return Math.abs(least) < 1e-15 * largest ? 0 : least;
}

/** `inner` counts the columns of the first and the rows of the second. */
export function matrixProduct(a: Float64Array, b: Float64Array, inner: number): Float64Array {
  const columns = b.length / inner;
  const product = new Float64Array((a.length / inner) * columns);
  for (let k = 0; k < a.length; k++) {
    const [factor, from, to] = [a[k], (k % inner) * columns, Math.floor(k / inner) * columns];
    for (let j = 0; j < columns && factor !== 0; j++) product[to + j] += factor * b[from + j];
  }
  return product;
}

/** By Taylor's series of a small multiple, and squaring. */
export function exponential(matrix: Float64Array, n: number): Float64Array {
  if (n === 0) return matrix;
  const halvings = Math.max(
    0,
    Math.ceil(Math.log2(8 * Math.sqrt(matrix.reduce((sum, entry) => sum + entry * entry, 0)))),
  );
  let sum: Float64Array = new Float64Array(n * n);
  for (let order = 10; order > 0; order--)
    sum = matrixProduct(matrix, sum, n).map((entry, k) => entry / (order * 2 ** halvings) + Number(k % (n + 1) === 0));
  for (let k = 0; k < halvings; k++) sum = matrixProduct(sum, sum, n);
  return sum;
}
