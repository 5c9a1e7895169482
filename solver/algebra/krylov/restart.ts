import { maximumNorm } from '../vector.js';
import { formResidual, type LinearMap, type Monitor } from './iteration.js';

/**
 * Improves x, given its residual r and z = M r, both of which it may overwrite. It calls `proceeds` before each
 * iteration with the share of the residual that is left, and stops when that says no or when it has to restart.
 */
export type Pass = (r: Float64Array, z: Float64Array, proceeds: (share: number) => boolean) => void;

/** A pass minimizes another norm than the one that is judged, and the error may exceed the residual. */
const MARGIN = 0.03;

/** Repeats a pass until the true residual has max |M r| ≤ tolerance · max |M b|. */
export function restart(
  apply: LinearMap,
  precondition: LinearMap,
  b: Float64Array,
  x: Float64Array,
  monitor: Monitor,
  pass: Pass,
): number {
  const r = new Float64Array(b.length);
  const z = new Float64Array(b.length);
  if (maximumNorm(b) === 0) {
    x.fill(0);
    return 0;
  }
  precondition(b, z);
  const size = maximumNorm(z);
  monitor.requirePositive(size);
  // What the passes have achieved by their own norm. Unlike the maximum norm, it never rises at a restart.
  let promised = Infinity;
  for (let expected = false; ;) {
    formResidual(apply, b, x, r);
    precondition(r, z);
    const error = maximumNorm(z) / size;
    monitor.requireFinite(error);
    if (expected ? monitor.accepts(error, x) : error <= MARGIN * monitor.tolerance) return monitor.iterations;
    const start: number = expected || monitor.iterations === 0 ? error : promised;
    pass(r, z, (share) => {
      monitor.requireFinite(share);
      promised = start * share;
      if (promised <= MARGIN * monitor.tolerance) return false;
      monitor.step(promised);
      return true;
    });
    expected = promised <= MARGIN * monitor.tolerance;
    if (!expected && promised > 0.999 * start) throw monitor.failure('stagnation');
  }
}
