/** The driver for problems without time. */
import { LinearSolver } from '../algebra/linear-solver.js';
import { inverted } from '../algebra/small-matrix.js';
import { position, type SparseMatrix } from '../algebra/sparse.js';
import { addScaled, dot } from '../algebra/vector.js';
import { isDiffusion } from '../assembly/form.js';
import type { Context } from '../methods/context.js';
import type { Discretization, FreeMode, State } from '../methods/discretization.js';
import { anchorsOf } from '../methods/galerkin/free-modes.js';
import { FindingError } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { figure } from '../problem/words.js';
import type { Run } from './result.js';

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

/** With a spring at each anchor. A balanced load leaves the springs slack, so the solution is one of the original's. */
function anchored(matrix: SparseMatrix, anchors: readonly number[]): SparseMatrix {
  if (anchors.length === 0) return matrix;
  const values = matrix.values.slice();
  for (const anchor of anchors)
    values[position(matrix, anchor, anchor)] += values[position(matrix, anchor, anchor)] || 1;
  return { ...matrix, values };
}

/**
 * Where the modes need not be the kernel of K or of its transpose: K u + Σ λ w = f and w·u = 0, over their weights w.
 * With A = K + springs, u = A⁻¹(f - Σ λ w + Σ μ e), and μ is the force of each spring. Gives Σ λ w.
 */
function solveBordered(
  u: Float64Array,
  weights: readonly Float64Array[],
  springs: ReadonlyMap<number, number>,
  solve: (b: Float64Array) => void,
): Float64Array {
  const pulls = [...springs.keys()].map((anchor) => u.map((_, k) => Number(k === anchor)));
  const responses = [...weights.map((weight) => weight.slice()), ...pulls];
  for (const vector of [u, ...responses]) solve(vector);
  const n = responses.length;
  const conditions = (x: Float64Array): number[] => [
    ...weights.map((weight) => dot(weight, x)),
    ...[...springs].map(([anchor, spring]) => spring * x[anchor]),
  ];
  const columns = responses.map((response, j) =>
    conditions(response).map((entry, i) => entry - Number(i === j && j >= weights.length)),
  );
  const inverse = inverted(
    columns.flatMap((_, i) => columns.map((column) => column[i])),
    n,
  );
  const misses = Float64Array.from(conditions(u));
  const excess = new Float64Array(u.length);
  responses.forEach((response, j) => {
    const amount = dot(inverse.subarray(j * n, (j + 1) * n), misses);
    addScaled(u, -amount, response);
    if (j < weights.length) addScaled(excess, amount, weights[j]);
  });
  return excess;
}

/** For the runs of a sweep that share their matrix. */
const factored = new WeakMap<SparseMatrix, LinearSolver>();

export function solveSteady(
  problem: Problem,
  system: Discretization,
  context: Context,
): { state: State; stats: Run['stats'] } {
  const { size, freeModes, stiffness, imaginaryStiffness: imaginary, symmetric, dimension, structure } = system;
  const anchors = anchorsOf(freeModes.map(({ vector }) => vector));
  const real = anchored(stiffness, anchors);
  const companion = (): SparseMatrix => anchored(system.companion(), anchors);
  const solver =
    factored.get(real) ??
    new LinearSolver({ real, imaginary, symmetric, dimension, structure, companion }, system.solver);
  if (system.solver === 'direct' && context.recent) factored.set(real, solver);
  const solution = system.load(0);
  // A curl alone has all gradients in its kernel, and is solved only for the field 0.
  if (problem.equation.hasCurl && problem.equation.stiffness.every(isDiffusion))
    return { state: { time: 0, value: solution }, stats: {} };
  const offsets = system.complex ? [0, size] : [0];
  const solve = (b: Float64Array): void => {
    const options = { onProgress: (fraction: number): void => context.progress('Solving', fraction) };
    if (imaginary) solver.solve(b, options);
    else for (const at of offsets) solver.solve(b.subarray(at, at + size), options);
  };
  /** Each mode once in the real part and once in the imaginary. */
  const inEachPart = (part: keyof FreeMode): Float64Array[] =>
    offsets.flatMap((at) => freeModes.map((mode) => solution.map((_, k) => mode[part][k - at] ?? 0)));
  const [vectors, weights] = [inEachPart('vector'), inEachPart('weight')];
  if (symmetric || freeModes.length === 0) {
    project(solution, weights, vectors);
    solve(solution);
    project(solution, vectors, weights);
  } else {
    const total = (x: Float64Array): number => x.reduce((sum, entry) => sum + Math.abs(entry), 0);
    const gross = total(solution);
    const springOf = (anchor: number): number =>
      real.values[position(real, anchor, anchor)] - stiffness.values[position(real, anchor, anchor)];
    const springs = new Map(
      offsets.flatMap((at) => anchors.map((anchor): [number, number] => [at + anchor, springOf(anchor)])),
    );
    const excess = total(solveBordered(solution, weights, springs, solve));
    // A balanced problem is off by the error of the discretization.
    if (excess > gross * Math.min(0.1, 10 / size ** (2 / dimension) + 1e-4)) {
      const message = `The problem has no solution: nothing fixes the level of the unknown, and ${figure((100 * excess) / gross, 2)}% of the load is out of balance.`;
      throw new FindingError('singular', (problem.equation.origins.source ?? problem.equation).span, message);
    }
  }
  return {
    state: { time: 0, value: solution },
    stats: { solver: solver.name, ...(solver.iterations > 0 && { iterations: solver.iterations }) },
  };
}
