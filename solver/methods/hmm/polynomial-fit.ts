/** Least-squares polynomials through scattered points. */
import { inverted } from '../../algebra/small-matrix.js';
import { addScaled, dot, scale } from '../../algebra/vector.js';

/** The exponents of the monomials up to a total degree. */
export function exponentsOf(dimension: number, degree: number): number[][] {
  if (dimension === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, first) =>
    exponentsOf(dimension - 1, degree - first).map((rest) => [first, ...rest]),
  ).flat();
}

export function monomialsAt(exponents: readonly number[][], offset: readonly number[]): number[] {
  return exponents.map((powers) => powers.reduce((product, power, axis) => product * offset[axis] ** power, 1));
}

/**
 * For each monomial, the weights that make its coefficient from the values at the points; undefined unless the points
 * fix the polynomial. It passes through the first `exact` of them.
 */
export function fitWeights(
  exponents: readonly number[][],
  offsets: readonly (readonly number[])[],
  weights: readonly number[] | undefined,
  exact: number,
): Float64Array[] | undefined {
  const roots = offsets.map((_, p) => Math.sqrt(weights?.[p] ?? 1));
  const rows = offsets.map((offset) => monomialsAt(exponents, offset));
  const q = exponents.map((_, j) => Float64Array.from(rows, (row, p) => roots[p] * row[j]));
  const r = exponents.map(() => new Float64Array(exponents.length));
  for (const [j, column] of q.entries()) {
    const before = Math.sqrt(dot(column, column));
    // Gram-Schmidt twice is as accurate as Householder.
    for (let pass = 0; pass < 2; pass++) {
      for (let i = 0; i < j; i++) {
        const share = dot(q[i], column);
        addScaled(column, -share, q[i]);
        r[i][j] += share;
      }
    }
    r[j][j] = Math.sqrt(dot(column, column));
    if (!(r[j][j] > 1e-6 * before)) return undefined;
    scale(column, 1 / r[j][j]);
  }
  // In the orthonormal basis, y = Qᵀb + Cᵀ(C Cᵀ)⁻¹(b_C - C Qᵀb), where C holds the rows of Q that must be met.
  const met = Array.from({ length: exact }, (_, p) => Float64Array.from(q, (column) => column[p]));
  const inverse = inverted(
    met.flatMap((a) => met.map((b) => dot(a, b))),
    exact,
  );
  const misses = met.map((row, p) => {
    const miss = new Float64Array(offsets.length).fill(1, p, p + 1);
    q.forEach((column, j) => addScaled(miss, -row[j], column));
    return miss;
  });
  q.forEach((column, j) =>
    misses.forEach((miss, b) =>
      addScaled(
        column,
        met.reduce((sum, row, a) => sum + row[j] * inverse[a * exact + b], 0),
        miss,
      ),
    ),
  );
  for (let j = q.length - 1; j >= 0; j--) {
    for (let i = j + 1; i < q.length; i++) addScaled(q[j], -r[j][i], q[i]);
    scale(q[j], 1 / r[j][j]);
  }
  return q.map((column) => column.map((entry, p) => entry * roots[p]));
}
