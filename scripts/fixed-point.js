// Polynomials in 400-bit fixed point. A polynomial is the list of its coefficients, lowest first.
const bits = 400n;
export const one = 1n << bits;

/** @type {(a: bigint, b: bigint) => bigint} */
export const times = (a, b) => (a * b) >> bits;
/** @type {(a: bigint, b: bigint) => bigint} */
export const over = (a, b) => (a << bits) / b;
/** @type {(a: bigint) => bigint} */
export const magnitude = (a) => (a < 0n ? -a : a);
/** Exact. @type {(value: number) => bigint} */
export const fixed = (value) => BigInt(Math.round(value * 2 ** Number(bits)));
/** @type {(a: bigint) => number} */
export const rounded = (a) => Number(a) / 2 ** Number(bits);

/** @type {(p: bigint[], x: bigint) => bigint} */
export const valueAt = (p, x) => p.reduceRight((sum, c) => times(sum, x) + c, 0n);
/** @type {(p: bigint[]) => bigint[]} */
export const slopeOf = (p) => p.slice(1).map((c, j) => c * BigInt(j + 1));

/**
 * The points in (0, end) where the sign changes, ascending. The polynomial is monotone between those of its derivative,
 * so none is missed, however close two are.
 * @param {bigint[]} p
 * @param {bigint} end
 * @returns {bigint[]}
 */
export function rootsOf(p, end) {
  if (p.length < 2) return [];
  const knots = [0n, ...rootsOf(slopeOf(p), end), end];
  return knots.slice(1).flatMap((upper, k) => {
    let [low, high] = [knots[k], upper];
    const rises = valueAt(p, low) < 0n;
    if (rises === valueAt(p, high) < 0n) return [];
    while (high - low > one >> 60n) {
      const middle = (low + high) >> 1n;
      if (valueAt(p, middle) < 0n === rises) low = middle;
      else high = middle;
    }
    return [low];
  });
}

/**
 * Solves a linear system, given by its rows with the right-hand side last.
 * @param {bigint[][]} rows
 * @returns {bigint[]}
 */
export function solve(rows) {
  for (let k = 0; k < rows.length; k++) {
    rows.splice(k, rows.length, ...rows.slice(k).sort((a, b) => (magnitude(a[k]) < magnitude(b[k]) ? 1 : -1)));
    const pivot = (rows[k] = rows[k].map((entry) => over(entry, rows[k][k])));
    rows = rows.map((row) => (row === pivot ? row : row.map((entry, j) => entry - times(row[k], pivot[j]))));
  }
  return rows.map((row) => row[rows.length]);
}

/**
 * The Chebyshev polynomials of the interval [0, end], in powers of x.
 * @param {number} count
 * @param {bigint} end
 * @returns {bigint[][]}
 */
export function chebyshevBasis(count, end) {
  const slope = over(2n * one, end);
  const basis = [[one], [-one, slope]];
  for (let n = 2; n < count; n++) {
    const [before, last] = basis.slice(-2);
    basis.push([...last, 0n].map((c, j) => 2n * (times(slope, last[j - 1] ?? 0n) - c) - (before[j] ?? 0n)));
  }
  return basis.slice(0, count);
}
