import { addScaled, dot, maximumNorm } from '../vector.js';
import { formResidual, type IterationOptions, type LinearMap, Monitor } from './iteration.js';

/** The passes of conjugate gradients over its vectors, so that they can be kept in any form. */
export interface Descent {
  readonly x: Float64Array;
  /** How far the recurrence for the residual can be trusted to fall. */
  readonly reach: number;
  /** r = b − A x. Returns x·(b + r), which tends to the energy of the solution from below. */
  refresh(): number;
  /** z = M r. Returns r·z and max |z|. */
  precondition(): readonly [number, number];
  /** p = z + β p. Returns p·A p. */
  turn(beta: number): number;
  /** r·p. */
  slope(): number;
  /** x += α p, r −= α A p. Returns max |x|. */
  advance(alpha: number): number;
}

/** The smallest eigenvalue of M A that has shown so far. A short solve from a good start may miss what an earlier one saw. */
export interface Spectrum {
  smallest: number;
}

/** The smallest eigenvalue of M A that the coefficients reveal, from below to 10%: they are the LDLᵀ of Lanczos' matrix. */
function smallestRitzValue(alphas: readonly number[], betas: readonly number[], above: number): number {
  const isBelow = (shift: number): boolean => {
    let carry = 0;
    for (let k = 0; k < alphas.length; k++) {
      const pivot = 1 / alphas[k] + carry - shift;
      if (!(pivot > 0)) return false;
      carry = ((betas[k + 1] ?? 0) / alphas[k]) * ((carry - shift) / pivot);
    }
    return true;
  };
  let shift = Math.min(above, 1 / alphas[0]);
  while (shift > 1e-300 && !isBelow(shift)) shift *= 0.9;
  return shift;
}

/**
 * The error is about z / λ, with λ the smallest eigenvalue of M A. It has to be small in energy, which sees the stiff
 * regions, and in the maximum norm, which sees the soft ones.
 */
export function descend(descent: Descent, monitor: Monitor, spectrum: Spectrum = { smallest: Infinity }): number {
  const { tolerance } = monitor;
  const alphas: number[] = [];
  const betas: number[] = [];
  let energy = descent.refresh();
  let { smallest } = spectrum;
  let [size, lastRho, lastError, trusted] = [0, 0, Infinity, 1];
  let [isTrue, expected, mayPredict] = [true, false, true];
  for (;;) {
    const [rho, correction] = descent.precondition();
    let error = 0;
    if (correction !== 0) {
      monitor.requirePositive(rho);
      error =
        lastRho > 0 && energy > 0
          ? Math.max(Math.sqrt(rho / (smallest * energy)), correction / (smallest * size))
          : Infinity;
    }
    if (isTrue) {
      if (error <= tolerance || (expected && monitor.accepts(error, descent.x))) return monitor.iterations;
      trusted = Math.min(error, 1);
    } else if (error <= tolerance) {
      energy = descent.refresh();
      isTrue = expected = true;
      continue;
    }
    monitor.step(Math.min(error, 1));
    // A true residual far from the recurrence is no longer orthogonal to the old directions.
    const restarts = lastRho === 0 || expected || (isTrue && rho > lastRho);
    if (restarts) alphas.length = betas.length = 0;
    const beta = restarts ? 0 : rho / lastRho;
    const curvature = descent.turn(beta);
    monitor.requirePositive(curvature);
    // r·p = r·z holds only for the residual of the recurrence, and a step that is off stays off in all later ones.
    const slope = isTrue && !restarts ? descent.slope() : rho;
    size = descent.advance(slope / curvature);
    energy += (slope / curvature) * slope;
    alphas.push(rho / curvature);
    betas.push(beta);
    smallest = smallestRitzValue(alphas, betas, smallest);
    if (!monitor.forgets) spectrum.smallest = smallest;
    // Taking the true residual when the end is foreseen saves preconditioning twice.
    const next = lastError < Infinity ? error * Math.min(error / lastError, 1) : error;
    const ends: boolean = mayPredict && next <= tolerance;
    if (ends) mayPredict = false;
    isTrue = ends || next < descent.reach * trusted;
    if (isTrue) energy = descent.refresh();
    [lastRho, lastError, expected] = [rho, error, false];
  }
}

/** p = β p + z. */
function scaleAndAdd(p: Float64Array, beta: number, z: Float64Array): void {
  for (let i = 0; i < p.length; i++) p[i] = z[i] + beta * p[i];
}

/** The passes over plain vectors. `work` holds r, z and p. */
export function plainDescent(
  apply: LinearMap,
  precondition: LinearMap,
  b: Float64Array,
  x: Float64Array,
  work: readonly Float64Array[],
): Descent {
  const [r, z, p] = work;
  p.fill(0);
  return {
    x,
    reach: 0,
    refresh() {
      formResidual(apply, b, x, r);
      return dot(x, b) + dot(x, r);
    },
    precondition() {
      precondition(r, z);
      return [dot(r, z), maximumNorm(z)];
    },
    turn(beta) {
      scaleAndAdd(p, beta, z);
      apply(p, z);
      return dot(p, z);
    },
    slope: () => dot(r, p),
    advance(alpha) {
      addScaled(x, alpha, p);
      addScaled(r, -alpha, z);
      return maximumNorm(x);
    },
  };
}

/** For symmetric positive definite A and M. Overwrites the start x, and returns the iterations or throws `NotConverged`. */
export function conjugateGradients(
  apply: LinearMap,
  precondition: LinearMap,
  b: Float64Array,
  x: Float64Array,
  options?: IterationOptions,
): number {
  if (b.every((entry) => entry === 0)) x.fill(0);
  const work = [0, 1, 2].map(() => new Float64Array(b.length));
  return descend(plainDescent(apply, precondition, b, x, work), new Monitor(options));
}
