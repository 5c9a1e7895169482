/** The penalty above which Nitsche's form is coercive: γₛ = C Λ²/λ, from the trace inequality on the cells along the rims. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { symmetricEigen } from '../../algebra/small-matrix.js';
import { position, type SparseMatrix } from '../../algebra/sparse.js';
import { batchOn } from '../../assembly/batch.js';
import { Sampler } from '../../assembly/sampler.js';
import { gaussRule } from '../../element/quadrature.js';
import { combinations } from './boxes.js';
import { type Layout, middleOf, type Ruling, widthOf } from './layout.js';
import type { Face } from './meshes.js';
import type { Medium } from './nitsche.js';
import { covers, type Place } from './places.js';

/** The largest diam(T) · |sides of T on the rim| / |T| among the boxes of a grid inside a patch, or outside it. */
function ratioOnRim(place: Place, ruling: Ruling, isInside: boolean): number {
  return combinations(ruling.map((segments) => [...segments.keys()])).reduce((most, indices) => {
    const brick = indices.map((k, axis) => ruling[axis][k]);
    const center = brick.map(middleOf);
    if (covers(place, center) !== isInside) return most;
    const sum = brick.reduce((total, segment, axis) => {
      const rims = [-1, 1].filter((step) => {
        const next = ruling[axis][indices[axis] + step];
        return (next !== undefined && covers(place, center.with(axis, middleOf(next)))) !== isInside;
      });
      return total + Math.min(rims.length, segment.count > 1 ? 1 : 2) / widthOf(segment);
    }, 0);
    return Math.max(most, Math.hypot(...brick.map(widthOf)) * sum);
  }, 0);
}

/** The largest c · diam(T) · |facets of T on a rim| / |T|, with c of Warburton and Hesthaven for the gradients. */
export function traceConstant({ cells, ruling, patches }: Layout, degree: number): number {
  const d = ruling.length;
  const factor = cells === 'simplex' || d === 1 ? degree * (degree + d - 1) : (degree + 1) ** 2;
  const ratios = patches.flatMap((patch) => {
    const near = ruling.map((segments, axis) =>
      segments.filter(({ from, to }) => to >= patch.lower[axis] && from <= patch.upper[axis]),
    );
    // A coarse cell may lie between several patches.
    return [ratioOnRim(patch, patch.ruling, true), ratioOnRim(patch, near, false) * Math.min(patches.length, 2 * d)];
  });
  return factor * Math.max(...ratios);
}

/** Ascending. Most media are diagonal, and a rim has many points. */
function eigenvaluesOf(symmetric: number[], d: number): ArrayLike<number> {
  if (symmetric.some((entry, k) => entry !== 0 && k % (d + 1) > 0)) return symmetricEigen(symmetric, d).values;
  return symmetric.filter((_, k) => k % (d + 1) === 0).sort((a, b) => a - b);
}

/** The least eigenvalue of the symmetric part of a matrix, which comes by rows. */
export function leastEigenvalue(b: ArrayLike<number>, d: number): number {
  const part = Array.from(b, (entry, k) => (entry + b[(k % d) * d + Math.floor(k / d)]) / 2);
  return eigenvaluesOf(part, d)[0];
}

export function squaredNorm(b: ArrayLike<number>, d: number): number {
  const gram = Array.from(b, (_, k) => {
    let sum = 0;
    for (let a = 0; a < d; a++) sum += b[a * d + Math.floor(k / d)] * b[a * d + (k % d)];
    return sum;
  });
  return eigenvaluesOf(gram, d)[d - 1];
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
