/** Of the equilibrated matrix: a pivot below this is rounding error. */
const CUTOFF = 1e-12;

/**
 * Solves consistent systems with a dense symmetric matrix that may be singular or indefinite, by elimination with
 * complete pivoting. It uses up the matrix. The solve works in place, on entries that are `stride` apart.
 */
export function rankRevealingSolver(a: Float64Array, n: number): (b: Float64Array, stride: number) => void {
  const scales = Float64Array.from({ length: n }, (_, i) => (a[i * n + i] ? Math.abs(a[i * n + i]) ** -0.5 : 0));
  scales.slice().forEach((scale, i, known) => {
    if (scale > 0) return;
    const largest = known.reduce((most, other, j) => Math.max(most, Math.abs(a[i * n + j]) * other), 0);
    scales[i] = largest > 0 ? 1 / largest : 0;
  });
  let best = 0;
  for (let k = 0; k < n * n; k++) {
    a[k] *= scales[Math.floor(k / n)] * scales[k % n];
    if (Math.abs(a[k]) > Math.abs(a[best])) best = k;
  }
  const rows = Int32Array.from(scales.keys());
  const columns = rows.slice();
  const swap = (list: Float64Array | Int32Array, p: number, q: number): void => {
    const first = list[p];
    list[p] = list[q];
    list[q] = first;
  };
  let rank = 0;
  for (; rank < n && Math.abs(a[best]) > CUTOFF; rank++) {
    const [row, column] = [Math.floor(best / n), best % n];
    swap(rows, rank, row);
    swap(columns, rank, column);
    for (let j = 0; j < n; j++) swap(a, rank * n + j, row * n + j);
    for (let i = 0; i < n; i++) swap(a, i * n + rank, i * n + column);
    let largest = -1;
    for (let i = rank + 1; i < n; i++) {
      const factor = (a[i * n + rank] /= a[rank * n + rank]);
      for (let k = i * n + rank + 1, from = rank * n + rank + 1; k < (i + 1) * n; k++, from++) {
        const size = Math.abs((a[k] -= factor * a[from]));
        if (size <= largest) continue;
        largest = size;
        best = k;
      }
    }
  }
  const y = new Float64Array(rank);
  return (b, stride) => {
    for (let i = 0; i < rank; i++) {
      let sum = b[rows[i] * stride] * scales[rows[i]];
      for (let j = 0; j < i; j++) sum -= a[i * n + j] * y[j];
      y[i] = sum;
    }
    for (let i = rank - 1; i >= 0; i--) {
      let sum = y[i];
      for (let j = i + 1; j < rank; j++) sum -= a[i * n + j] * y[j];
      y[i] = sum / a[i * n + i];
    }
    for (let i = 0; i < n; i++) b[columns[i] * stride] = i < rank ? y[i] * scales[columns[i]] : 0;
  };
}
