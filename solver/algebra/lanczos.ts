import { addScaled, dot, fillRandom } from './vector.js';

/** K x = λ M x, with K symmetric and M positive definite. The products overwrite y, and the solve works in place. */
export interface Pencil {
  size: number;
  stiffness(x: Float64Array, y: Float64Array): void;
  mass(x: Float64Array, y: Float64Array): void;
  solveMass(b: Float64Array): void;
  /** Of a diagonal mass, which saves two passes over the vectors in each step. */
  readonly inverseMass?: Float64Array;
}

/** A mode is missed only if the start vector holds less than this share of an average mode's amplitude. */
const OVERLOOKED = 0.01;

/** The top eigenvalue, from below, of the tridiagonal matrix with diagonal α and off-diagonal β, by bisection. */
function topRitzValue(alpha: number[], beta: number[], low: number, high: number): number {
  for (let step = 0; step < 60; step++) {
    const shift = (low + high) / 2;
    let pivot = shift - alpha[0];
    for (let j = 1; j < alpha.length && pivot > 0; j++) pivot = shift - alpha[j] - (beta[j - 1] / pivot) * beta[j - 1];
    if (pivot > 0) high = shift;
    else low = shift;
  }
  return low;
}

/** A bound on the squared amplitude, in the start vector, of all modes above t: 1 / Σ pⱼ(t)² over the Lanczos polynomials. */
function weightAbove(alpha: number[], beta: number[], t: number): number {
  let sum = 1;
  for (let j = 0, previous = 0, p = 1; j < alpha.length && sum < Infinity; j++) {
    [previous, p] = [p, ((t - alpha[j]) * p - (j > 0 ? beta[j - 1] : 0) * previous) / beta[j]];
    sum += p * p;
  }
  return 1 / sum;
}

/** Random entries divided by the root of their row's mass, so that modes on tiny cells get their fair share. */
function startVector(pencil: Pencil, x: Float64Array, product: Float64Array, rowMass: Float64Array): void {
  const { inverseMass } = pencil;
  for (let i = 0; inverseMass && i < x.length; i++) rowMass[i] = 1 / inverseMass[i];
  for (let seed = 2; !inverseMass && seed < 6; seed++) {
    fillRandom(x, seed);
    pencil.mass(x, product);
    for (let i = 0; i < x.length; i++) rowMass[i] += Math.abs(product[i]);
  }
  fillRandom(x);
  // No entry is near zero, which would hide a mode that lives on one node.
  for (let i = 0; i < x.length; i++) x[i] = (x[i] + Math.sign(x[i]) / 2) / Math.sqrt(rowMass[i]);
}

/** r ← a r - b p, and then q·r. */
function combineAndDot(r: Float64Array, a: number, b: number, p: Float64Array, q: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < r.length; i++) sum += q[i] * (r[i] = a * r[i] - b * p[i]);
  return sum;
}

/** r ← r - c p and q ← M⁻¹ r, and then q·r. */
function nextVector(
  { inverseMass, solveMass }: Pencil,
  r: Float64Array,
  c: number,
  p: Float64Array,
  q: Float64Array,
): number {
  if (!inverseMass) {
    addScaled(r, -c, p);
    q.set(r);
    solveMass(q);
    return dot(q, r);
  }
  let sum = 0;
  for (let i = 0; i < r.length; i++) {
    const entry = (r[i] -= c * p[i]);
    sum += entry * (q[i] = inverseMass[i] * entry);
  }
  return sum;
}

/**
 * The top eigenvalue of K x = λ M x, from a fixed seed, with O(size) memory. `lower` is a Ritz value, so it is never
 * above the true one, and `estimate` adds what convergence still promises. Both are within the relative `tolerance`.
 *
 * Stagnation proves nothing, since an isolated mode can surface late. The iteration goes on until a mode beyond the
 * tolerance would have shown: van Dorsselaer, Hochstenbach and van der Vorst, "Computing probabilistic bounds for extreme
 * eigenvalues of symmetric matrices with the Lanczos method", 2000. The steps grow as log(size) / √tolerance.
 */
export function largestEigenvalue(pencil: Pencil, tolerance = 0.002): { lower: number; estimate: number } {
  if (!(tolerance > 0)) throw new RangeError(`The tolerance must be positive, not ${tolerance}.`);
  const { size } = pencil;
  if (size === 0) return { lower: 0, estimate: 0 };
  const q = new Float64Array(size);
  let massQ = new Float64Array(size);
  let massPrevious = new Float64Array(size);
  let residual = new Float64Array(size);
  startVector(pencil, q, massQ, residual);
  pencil.mass(q, massQ);
  let length = Math.sqrt(dot(q, massQ));
  let previousLength = 1;

  const alpha: number[] = [];
  const beta: number[] = [];
  let lower = -Infinity;
  let norm = 0;
  for (;;) {
    // The vectors keep their lengths, which go into the factors.
    pencil.stiffness(q, residual);
    const coupling = beta.at(-1) ?? 0;
    const rayleigh = combineAndDot(residual, 1 / length, coupling / previousLength, massPrevious, q) / length;
    previousLength = length;
    length = Math.sqrt(Math.abs(nextVector(pencil, residual, rayleigh / length, massQ, q)));
    if (!Number.isFinite(rayleigh + length)) {
      throw new RangeError('The stiffness or the mass is not finite, or the mass is not positive definite.');
    }
    [massPrevious, massQ, residual] = [massQ, residual, massPrevious];
    alpha.push(rayleigh);
    beta.push(length);
    norm = Math.max(norm, Math.abs(rayleigh) + coupling + length);

    const before = lower;
    lower = topRitzValue(alpha, beta, Math.max(before, rayleigh), norm);
    // A breakdown means that the Krylov space is invariant, and it holds every mode of the start vector.
    if (length <= 16 * Number.EPSILON * norm) return { lower, estimate: lower };
    const margin = tolerance * Math.max(Math.abs(lower), tolerance * norm);
    if (weightAbove(alpha, beta, lower + margin) * size > OVERLOOKED ** 2) continue;
    // At the edge of a dense spectrum the error falls as 1 / k², so it is k / 2 times the last gain.
    return { lower, estimate: lower + Math.min(margin, length, ((lower - before) * alpha.length) / 2) };
  }
}
