// Derives and certifies the polynomials of `modified_equation`, after Gilbert and Joly, "Higher order time stepping for
// second order hyperbolic problems and optimal CFL conditions", 2008. With --check it compares instead of writing.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import {
  chebyshevBasis,
  fixed,
  magnitude,
  one,
  over,
  rootsOf,
  rounded,
  slopeOf,
  solve,
  times,
  valueAt,
} from './fixed-point.js';
import { root } from './project.js';

const four = 4n * one;
const far = 1000n * one;
/** The optimum touches 0 and 4. It is kept this far from them, so that rounding its coefficients cannot cross. */
const guard = fixed(1e-12);

/**
 * The first m terms of ψ(x) = 2 - 2 cos √x.
 * @param {number} m
 * @returns {bigint[]}
 */
function taylor(m) {
  const psi = [0n, one];
  for (let j = 2n; j <= m; j++) psi.push(-psi[psi.length - 1] / (2n * j * (2n * j - 1n)));
  return psi;
}

/**
 * Moves the k free coefficients until ψ is tangent to 4 and 0 by turns (section 4.1).
 * @param {number} m
 * @param {number} k
 * @returns {{ psi: bigint[], touches: bigint[] }}
 */
function optimize(m, k) {
  const first = m % 2 === 1 ? 1 : 2;
  let touches = Array.from({ length: k }, (_, i) => fixed(((first + i) * Math.PI) ** 2));
  for (let sweep = 0; sweep < 200; sweep++) {
    const rows = touches.map((t, i) => {
      const powers = Array.from({ length: k }, (_, j) => valueAt([...new Array(m + 1 + j).fill(0n), one], t));
      return [...powers, ((first + i) % 2 === 1 ? four - guard : guard) - valueAt(taylor(m), t)];
    });
    const psi = [...taylor(m), ...solve(rows)];
    const slope = slopeOf(psi);
    const extremes = rootsOf(slope, far).slice(first - 1, first - 1 + k);
    const moved =
      extremes.length === k ? extremes : touches.map((t) => t - over(valueAt(slope, t), valueAt(slopeOf(slope), t)));
    if (moved.every((t, i) => magnitude(t - touches[i]) < one >> 45n)) return { psi, touches };
    touches = moved;
  }
  throw new Error(`No convergence for m = ${m}, k = ${k}.`);
}

/**
 * Where ψ leaves or enters [0, 4], ascending.
 * @param {bigint[]} psi
 * @returns {bigint[]}
 */
function crossingsOf(psi) {
  return [...rootsOf(psi.slice(1), far), ...rootsOf([-four, ...psi.slice(1)], far)].sort((a, b) => (a < b ? -1 : 1));
}

/**
 * @param {number} m
 * @param {number} k
 * @returns {{ limit: number, window?: number[], series: number[] }}
 */
function derive(m, k) {
  const { psi, touches } = optimize(m, k);
  const [end, ...beyond] = crossingsOf(psi);
  const last = touches.at(-1);
  // Theorem 3.7: the optimum leaves on the side opposite to its last touch.
  if (last && (end <= last || magnitude(valueAt(psi, end) + valueAt(psi, last) - four) > 2n * guard)) {
    throw new Error(`A false optimum for m = ${m}, k = ${k}.`);
  }
  const isWhole = k === 0 && m <= 2;
  const limit = isWhole ? Math.round(rounded(end)) : Math.floor(rounded(end) * 1e7) / 1e7;
  const basis = chebyshevBasis(m + k, fixed(limit));
  const series = solve(psi.slice(1).map((c, j) => [...basis.map((polynomial) => polynomial[j] ?? 0n), c])).map(rounded);

  // What is certified is what ships: the rounded series, at every extreme that it has.
  const shipped = [
    0n,
    ...series.map((_, j) => series.reduce((sum, c, n) => sum + times(fixed(c), basis[n][j] ?? 0n), 0n)),
  ];
  const slack = isWhole ? one >> 200n : 0n;
  for (const x of [...rootsOf(slopeOf(shipped), fixed(limit)), fixed(limit)]) {
    const value = valueAt(shipped, x);
    if (value < -slack || value > four + slack) throw new Error(`Unstable at ${rounded(x)} for m = ${m}, k = ${k}.`);
  }
  const window =
    beyond.length > 1 ? [beyond[0], beyond[beyond.length - 1]].map((x) => Number(rounded(x).toFixed(7))) : undefined;
  return { limit, window, series };
}

const table = Array.from({ length: 8 }, (_, m) => Array.from({ length: 9 }, (_, k) => derive(m + 1, k)));
const file = join(root, 'solver', 'time', 'modified-equation', 'table.ts');
const source = `// Written by scripts/derive-schemes.js.

export interface Polynomial {
  /** The scheme is stable for step² · λ from 0 up to this. */
  readonly limit: number;
  /** Beyond the limit, it is stable again from here to there. */
  readonly window?: readonly [number, number];
  /** ψ(x)/x as a Chebyshev series on [0, limit]. */
  readonly series: readonly number[];
}

/** By half the order, from 1, and then by the number of extra stages, from 0. */
export const polynomials: readonly (readonly Polynomial[])[] = ${JSON.stringify(table)};
`;
const text = await format(source, { ...(await resolveConfig(file)), filepath: file });
if (!process.argv.includes('--check')) writeFileSync(file, text);
else if (readFileSync(file, 'utf8') !== text) throw new Error(`${file} is not what this script derives.`);
console.log(table.map((row) => row.map(({ limit }) => limit.toFixed(2).padStart(7)).join('')).join('\n'));
