import { addScaled, dot, scale } from '../vector.js';
import { type IterationOptions, type LinearMap, Monitor } from './iteration.js';
import { restart } from './restart.js';

/**
 * For symmetric A and symmetric positive definite M: Lanczos' recurrence, with its tridiagonal matrix reduced by Givens
 * rotations. Overwrites the start x, and returns the iterations or throws `NotConverged`.
 */
export function minres(
  apply: LinearMap,
  precondition: LinearMap,
  b: Float64Array,
  x: Float64Array,
  options?: IterationOptions,
): number {
  const monitor = new Monitor(options);
  const work = [0, 1, 2, 3].map(() => new Float64Array(b.length));
  return restart(apply, precondition, b, x, monitor, (v, z, proceeds) => {
    let [vOld, w, wOld, next] = work.map((vector) => vector.fill(0)) as Float64Array[];
    const square = dot(v, z);
    monitor.requirePositive(square);
    const first = Math.sqrt(square);
    let [beta, eta, cos, cosOld, sin, sinOld] = [first, first, 1, 1, 0, 0];
    while (proceeds(Math.abs(eta) / first)) {
      scale(v, 1 / beta);
      scale(z, 1 / beta);
      apply(z, next);
      const alpha = dot(z, next);
      for (let i = 0; i < v.length; i++) vOld[i] = next[i] - alpha * v[i] - beta * vOld[i];
      [v, vOld] = [vOld, v];
      precondition(v, next);
      const nextSquare = dot(v, next);
      if (nextSquare !== 0) monitor.requirePositive(nextSquare);
      const nextBeta = Math.sqrt(nextSquare);
      const unrotated = cos * alpha - cosOld * sin * beta;
      const pivot = Math.hypot(unrotated, nextBeta);
      if (pivot === 0) throw monitor.failure('stagnation');
      const [above, twoAbove] = [sin * alpha + cosOld * cos * beta, sinOld * beta];
      for (let i = 0; i < w.length; i++) wOld[i] = (z[i] - twoAbove * wOld[i] - above * w[i]) / pivot;
      [w, wOld, z, next] = [wOld, w, next, z];
      [cosOld, sinOld, cos, sin, beta] = [cos, sin, unrotated / pivot, nextBeta / pivot, nextBeta];
      addScaled(x, cos * eta, w);
      eta *= -sin;
    }
  });
}
