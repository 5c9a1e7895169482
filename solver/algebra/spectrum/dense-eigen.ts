import { addScaled, dot } from '../vector.js';

/** Reduces the rows to a tridiagonal matrix by Householder reflections. Returns the transpose of their product. */
function tridiagonalize(rows: Float64Array[], diagonal: Float64Array, coupling: Float64Array): Float64Array[] {
  const n = rows.length;
  const image = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    diagonal[k] = rows[k][k];
    // The row turns into the vector v of the reflection I − v vᵀ.
    const v = rows[k].fill(0, 0, k + 1);
    const length = Math.sqrt(dot(v, v));
    if (!(length > 1e-140)) {
      v.fill(0);
      continue;
    }
    coupling[k] = v[k + 1] > 0 ? -length : length;
    v[k + 1] -= coupling[k];
    const factor = 1 / Math.sqrt(length * Math.abs(v[k + 1]));
    for (let i = k + 1; i < n; i++) v[i] *= factor;
    for (let i = k + 1; i < n; i++) image[i] = dot(rows[i], v);
    addScaled(image, -dot(image, v) / 2, v);
    for (let i = k + 1; i < n; i++) {
      for (let j = k + 1, row = rows[i]; j < n; j++) row[j] -= v[i] * image[j] + image[i] * v[j];
    }
  }
  return rows.map((_, i) => {
    const column = new Float64Array(n);
    column[i] = 1;
    for (let k = i - 1; k >= 0; k--) addScaled(column, -dot(column, rows[k]), rows[k]);
    return column;
  });
}

/** One implicit QR step with Wilkinson's shift on the rows from `low` to `high`, which chases a bulge down. */
function sweep(d: Float64Array, e: Float64Array, vectors: Float64Array[], low: number, high: number): void {
  const half = (d[high - 1] - d[high]) / 2;
  const shift = d[high] - e[high - 1] * (e[high - 1] / (half + (half < 0 ? -1 : 1) * Math.hypot(half, e[high - 1])));
  let x = d[low] - shift;
  let bulge = e[low];
  for (let k = low; k < high; k++) {
    const length = Math.hypot(x, bulge);
    const c = length > 0 ? x / length : 1;
    const s = length > 0 ? bulge / length : 0;
    if (k > low) e[k - 1] = length;
    const mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * mixed;
    d[k + 1] -= s * mixed;
    x = e[k] = c * mixed - e[k];
    bulge = s * e[k + 1];
    e[k + 1] *= c;
    const p = vectors[k];
    const q = vectors[k + 1];
    for (let i = 0; i < p.length; i++) {
      const first = p[i];
      p[i] = c * first + s * q[i];
      q[i] = c * q[i] - s * first;
    }
  }
}

/**
 * The eigenpairs, descending, of a symmetric matrix of up to some hundred rows, which it spoils. At that size Jacobi's
 * rotations, which keep the small eigenvalues of a tensor exact, take too long.
 */
export function denseEigen(rows: Float64Array[]): { value: number; vector: Float64Array }[] {
  const n = rows.length;
  const d = new Float64Array(n);
  const e = new Float64Array(n);
  const vectors = tridiagonalize(rows, d, e);
  const splits = (k: number): boolean => !(Math.abs(e[k]) > Number.EPSILON * (Math.abs(d[k]) + Math.abs(d[k + 1])));
  for (let high = n - 1, steps = 0; high > 0; steps++) {
    if (steps > 60 * n) throw new RangeError('The QR iteration does not converge.');
    let low = high;
    while (low > 0 && !splits(low - 1)) low--;
    if (low === high) e[--high] = 0;
    else sweep(d, e, vectors, low, high);
  }
  return vectors.map((vector, k) => ({ value: d[k], vector })).sort((a, b) => b.value - a.value);
}
