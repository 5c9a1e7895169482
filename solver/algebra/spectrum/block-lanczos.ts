import type { Basis } from './basis.js';
import { denseEigen } from './dense-eigen.js';

/** Two solves cost as much as one, and a block of two finds double eigenvalues at once. */
const BLOCK = 2;
/** Ritz values below this share of the largest drown in its rounding errors, and wait for a run without it. */
const RANGE = 1e-4;
/** Ritz values that are still open are crowded if the last that is kept is above this share of the first. */
const CROWDED = 0.9;
const RESTARTS = 200;

/** The images of one or two vectors, one after the other. They are valid until the next call. */
export type BlockOperator = (vectors: Float64Array[]) => Float64Array;

export interface LanczosGoal {
  readonly wanted: number;
  /** The residual that is small enough for a Ritz value, relative to it. */
  readonly tolerance: (value: number) => number;
  /** The restarts after which to give up on crowded values. */
  readonly patience: number;
}

export interface LanczosRun {
  /** The eigenvalues that converged, descending. Their vectors now end the basis. */
  readonly converged: number[];
  /** Where the run gave up: the Ritz values that follow those. */
  readonly open: number[];
}

/** Appends the images of random vectors, which unlike those hold little of the far end of the spectrum. */
function start(operator: BlockOperator, basis: Basis): void {
  const locked = basis.vectors.length;
  for (let k = 0; k < BLOCK; k++) basis.appendRandom();
  const block = basis.vectors.slice(locked);
  const images = operator(block);
  basis.drop(locked);
  block.forEach(({ length: size }, k) => basis.append(images.subarray(k * size, (k + 1) * size), 0));
}

/**
 * Seeks the `wanted` largest eigenvalues of an operator on the complement of the basis, where it must be symmetric and
 * positive in the basis's inner product. This is block Lanczos with full reorthogonalization and thick restarts. It may
 * return fewer.
 */
export function blockLanczos(
  operator: BlockOperator,
  basis: Basis,
  { wanted, tolerance, patience }: LanczosGoal,
): LanczosRun {
  const { vectors } = basis;
  const locked = vectors.length;
  const length = wanted + Math.max(wanted, 30);
  // The lower triangle of the operator in the Lanczos vectors, for the `known` ones whose images have been taken.
  const projection = Array.from({ length: length + 2 * BLOCK }, () => new Float64Array(length + BLOCK));
  let known = 0;
  start(operator, basis);

  for (let restarts = 0; ; restarts++) {
    while (known < length && locked + known < vectors.length) {
      const block = vectors.slice(locked + known);
      const images = operator(block);
      block.forEach(({ length: size }, k) => {
        const coefficients = basis.append(images.subarray(k * size, (k + 1) * size), 2 * BLOCK);
        for (let i = known; locked + i < vectors.length; i++) projection[i][known] = coefficients[locked + i];
        known++;
      });
    }
    const pairs = denseEigen(
      projection.slice(0, known).map((row, i) => row.slice(0, known).map((x, j) => (j > i ? projection[j][i] : x))),
    );
    const kept = pairs.slice(0, (wanted + length) >> 1);
    const values = kept.map(({ value }) => value);
    const residuals = kept.map(({ vector }) =>
      projection.slice(known, vectors.length - locked).map((row) => vector.reduce((sum, y, j) => sum + y * row[j], 0)),
    );
    const goal = Math.min(wanted, values.filter((value) => value >= RANGE * values[0]).length);
    let count = 0;
    while (count < goal && Math.hypot(...residuals[count]) <= tolerance(values[count]) * values[count]) count++;
    const crowded = values[values.length - 1] > CROWDED * values[count];
    const finished = count === goal || (crowded && restarts >= patience) || restarts === RESTARTS;
    basis.rotate(
      locked,
      known,
      kept.slice(0, finished ? count : undefined).map(({ vector }) => vector),
    );
    if (finished) {
      basis.drop(locked + count);
      return { converged: values.slice(0, count), open: count === goal ? [] : values.slice(count) };
    }
    known = kept.length;
    for (const row of projection) row.fill(0);
    values.forEach((value, j) => {
      projection[j][j] = value;
      residuals[j].forEach((part, i) => (projection[known + i][j] = part));
    });
  }
}
