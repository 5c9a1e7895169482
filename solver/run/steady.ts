/** The driver for problems without time. */
import { Cholesky, NotPositiveDefinite } from '../algebra/cholesky.js';
import { inverted } from '../algebra/small-matrix.js';
import { position, type SparseMatrix } from '../algebra/sparse.js';
import { addScaled, dot } from '../algebra/vector.js';
import type { Discretization, FreeMode, State } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';

/** Subtracts from x the combination of `along` that makes it orthogonal to each of `across`. */
function project(x: Float64Array, along: readonly Float64Array[], across: readonly Float64Array[]): void {
  const n = along.length;
  const inverse = inverted(
    across.flatMap((a) => along.map((b) => dot(a, b))),
    n,
  );
  const products = Float64Array.from(across, (a) => dot(a, x));
  along.forEach((direction, i) => addScaled(x, -dot(inverse.subarray(i * n, (i + 1) * n), products), direction));
}

/** Unknowns that between them stop every free mode, by elimination with the largest pivots. */
function anchorsOf(modes: readonly FreeMode[]): number[] {
  const vectors = modes.map(({ vector }) => vector.slice());
  return vectors.map((vector, k) => {
    const anchor = vector.reduce((best, entry, i) => (Math.abs(entry) > Math.abs(vector[best]) ? i : best), 0);
    for (const later of vectors.slice(k + 1)) addScaled(later, -later[anchor] / vector[anchor], vector);
    return anchor;
  });
}

/** With a spring at each anchor. A balanced load leaves the springs slack, so the solution is one of the original's. */
function anchored(matrix: SparseMatrix, modes: readonly FreeMode[]): SparseMatrix {
  if (modes.length === 0) return matrix;
  const values = matrix.values.slice();
  for (const anchor of anchorsOf(modes))
    values[position(matrix, anchor, anchor)] += values[position(matrix, anchor, anchor)] || 1;
  return { ...matrix, values };
}

export function solveSteady(problem: Problem, system: Discretization): State {
  const { freeModes } = system;
  const [vectors, weights] = [freeModes.map(({ vector }) => vector), freeModes.map(({ weight }) => weight)];
  const matrix = anchored(system.stiffness, freeModes);
  const solution = system.load(0);
  const { equation } = problem;
  if (!system.symmetric)
    throw new FindingError('method', equation.span, 'No method solves an equation that is not symmetric.');
  project(solution, weights, vectors);
  try {
    const cholesky = new Cholesky(matrix, system.positions);
    cholesky.factor(matrix.values);
    cholesky.solve(solution);
  } catch (error) {
    if (!(error instanceof NotPositiveDefinite)) throw error;
    const message = 'The equations are singular or indefinite: a coefficient is not positive on this mesh.';
    throw new FindingError('solver', (equation.origins.reaction ?? equation.origins.flux).span, message);
  }
  project(solution, vectors, weights);
  return { time: 0, rates: [solution] };
}
