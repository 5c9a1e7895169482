import { addScaled, dot, scale } from '../vector.js';
import { type IterationOptions, type LinearMap, Monitor } from './iteration.js';
import { restart } from './restart.js';

/** The basis holds as many vectors as fit in this many numbers, within these bounds. */
const BASIS = { numbers: 2 ** 24, least: 30, most: 200 };

/**
 * Restarted GMRES for any A. M acts from the left, so that what is minimized estimates the error, also at high contrast.
 * Overwrites the start x, and returns the iterations or throws `NotConverged`.
 */
export function gmres(
  apply: LinearMap,
  precondition: LinearMap,
  b: Float64Array,
  x: Float64Array,
  options?: IterationOptions,
): number {
  const monitor = new Monitor(options);
  const length = Math.min(BASIS.most, Math.max(BASIS.least, Math.floor(BASIS.numbers / b.length)));
  const basis: Float64Array[] = [];
  return restart(apply, precondition, b, x, monitor, (product, z, proceeds) => {
    const first = Math.sqrt(dot(z, z));
    const columns: number[][] = [];
    const rotations: [number, number][] = [];
    const y = [first];
    basis[0] = z;
    for (let j = 0, norm = first; proceeds(Math.abs(y[j]) / first) && j < length; j++) {
      scale(basis[j], 1 / norm);
      const w = (basis[j + 1] ??= new Float64Array(b.length));
      apply(basis[j], product);
      precondition(product, w);
      const h = basis.slice(0, j + 1).map((v) => {
        const projection = dot(v, w);
        addScaled(w, -projection, v);
        return projection;
      });
      norm = Math.sqrt(dot(w, w));
      rotations.forEach(([cos, sin], i) => {
        [h[i], h[i + 1]] = [cos * h[i] + sin * h[i + 1], cos * h[i + 1] - sin * h[i]];
      });
      const pivot = Math.hypot(h[j], norm);
      if (pivot === 0) throw monitor.failure('stagnation');
      const [cos, sin] = [h[j] / pivot, norm / pivot];
      rotations.push([cos, sin]);
      [h[j], y[j], y[j + 1]] = [pivot, cos * y[j], -sin * y[j]];
      columns.push(h);
    }
    for (let j = columns.length - 1; j >= 0; j--) {
      y[j] /= columns[j][j];
      for (let i = 0; i < j; i++) y[i] -= columns[j][i] * y[j];
      addScaled(x, y[j], basis[j]);
    }
  });
}
