/** The penalty above which Nitsche's form is coercive: γₛ = C Λ²/λ, from the trace inequality on the cells along the rims. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { symmetricEigen } from '../../algebra/small-matrix.js';
import { position, type SparseMatrix } from '../../algebra/sparse.js';
import { batchOn } from '../../assembly/batch.js';
import { Sampler } from '../../assembly/sampler.js';
import { gaussRule } from '../../element/quadrature.js';
import { combinations } from './defects.js';
import { type Layout, widthOf } from './layout.js';
import type { Face } from './meshes.js';
import type { Medium } from './nitsche.js';

/** The largest c · diam(T) · |facets of T on a rim| / |T|, with c of Warburton and Hesthaven for the gradients. */
export function traceConstant({ cells, ruling, patches }: Layout, degree: number): number {
  const d = ruling.length;
  const factor = cells === 'simplex' || d === 1 ? degree * (degree + d - 1) : (degree + 1) ** 2;
  const ratios = patches.flatMap(({ lower, upper, ruling: own }) => {
    const fine = combinations(own.map((segments) => segments.map((s, k) => ({ width: widthOf(s), isRim: k !== 1 }))));
    const coarse = combinations(
      ruling.map((segments, axis) =>
        segments
          .filter(({ from, to }) => to >= lower[axis] && from <= upper[axis])
          .map((s) => ({ width: widthOf(s), isRim: s.to === lower[axis] || s.from === upper[axis] })),
      ),
    ).filter((box) => box.filter(({ isRim }) => isRim).length === 1);
    const ratio = (box: { width: number; isRim: boolean }[]): number =>
      Math.hypot(...box.map(({ width }) => width)) *
      box.reduce((sum, { width, isRim }) => sum + Number(isRim) / width, 0);
    // A coarse cell may lie between several patches.
    return [...fine.map(ratio), ...coarse.map((box) => ratio(box) * Math.min(patches.length, 2 * d))];
  });
  return factor * Math.max(...ratios);
}

/** The least eigenvalue of the symmetric part of a matrix, which comes by rows. */
export function leastEigenvalue(b: ArrayLike<number>, d: number): number {
  const part = Array.from(b, (entry, k) => (entry + b[(k % d) * d + Math.floor(k / d)]) / 2);
  return symmetricEigen(part, d).values[0];
}

export function squaredNorm(b: ArrayLike<number>, d: number): number {
  const gram = Array.from(b, (_, k) => {
    let sum = 0;
    for (let a = 0; a < d; a++) sum += b[a * d + Math.floor(k / d)] * b[a * d + (k % d)];
    return sum;
  });
  return symmetricEigen(gram, d).values[d - 1];
}

/** The largest Λ²/λ of a cell on a rim: Λ of the homogenized tensor `outer`, which holds there, and λ of b in the cell. */
export function contrastOnRims(medium: Medium, outer: Medium['entries'], faces: readonly Face[]): number {
  const { graph, space, entries, bindings } = medium;
  const [block] = space.blocks;
  const d = space.mesh.dimension;
  const rule = gaussRule(block.element.shape, 2 * space.degree + 2);
  const sampler = new Sampler(graph, [...entries, ...outer]);
  let most = 0;
  for (const { cell } of faces.flatMap(({ fine, coarse }) => [...fine, ...coarse])) {
    const samples = sampler.on(batchOn(space, block, rule, [cell]), bindings);
    const pairs = rule.points.map((_, q) => samples.map((values) => values[q]));
    const least = Math.min(...pairs.map((pair) => leastEigenvalue(pair.slice(0, d * d), d)));
    most = Math.max(most, ...pairs.map((pair) => squaredNorm(pair.slice(d * d), d) / least));
  }
  return most;
}

/** Whether a symmetric matrix has no negative eigenvalue, beyond rounding. */
export function isSemidefinite(matrix: SparseMatrix): boolean {
  const values = matrix.values.slice();
  for (let row = 0; row < matrix.size; row++) values[position(matrix, row, row)] *= 1 + 1e-8;
  try {
    new Cholesky(matrix).factor(values);
    return true;
  } catch (error) {
    if (error instanceof NotPositiveDefinite) return false;
    throw error;
  }
}
