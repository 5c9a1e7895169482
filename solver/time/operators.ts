/** Products and solves with the matrices of a discretization, which all schemes share. */
import { NotPositiveDefinite } from '../algebra/cholesky.js';
import { LinearSolver } from '../algebra/linear-solver.js';
import { combine, isDiagonal, type SparseMatrix } from '../algebra/sparse.js';
import { fillRandom } from '../algebra/vector.js';
import { isSymmetricMatrix } from '../assembly/symmetry.js';
import type { Discretization } from '../methods/discretization.js';

export type Solve = (b: Float64Array) => void;

/** The matrix of the highest derivative in time. */
export function inertiaOf({ mass, damping }: Discretization): SparseMatrix {
  return (mass ?? damping) as SparseMatrix;
}

/** y += α A x; nothing if there is no A. */
export function addProduct(y: Float64Array, alpha: number, matrix: SparseMatrix | undefined, x: Float64Array): void {
  if (!matrix || alpha === 0) return;
  const { size, rowStart, columns, values } = matrix;
  for (let row = 0, k = 0; row < size; row++) {
    let sum = 0;
    for (const end = rowStart[row + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[row] += alpha * sum;
  }
}

/** x·A x. */
export function quadratic(matrix: SparseMatrix, x: Float64Array): number {
  const { size, rowStart, columns, values } = matrix;
  let total = 0;
  for (let row = 0, k = 0; row < size; row++) {
    let sum = 0;
    for (const end = rowStart[row + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    total += x[row] * sum;
  }
  return total;
}

/** ½ v·M v + ½ u·K u for a wave, and ½ u·C u for an equation of first order. */
export function plainEnergy(
  { mass, damping, stiffness }: Discretization,
  value: Float64Array,
  rate: () => Float64Array,
): number {
  return (mass ? quadratic(mass, rate()) + quadratic(stiffness, value) : quadratic(damping as SparseMatrix, value)) / 2;
}

const reciprocals = new WeakMap<SparseMatrix, Float64Array>();

/** The inverse of a diagonal matrix. Throws NotPositiveDefinite. */
export function reciprocalsOf(matrix: SparseMatrix): Float64Array {
  let inverse = reciprocals.get(matrix);
  if (inverse) return inverse;
  inverse = new Float64Array(matrix.size);
  for (let row = 0; row < inverse.length; row++) {
    if (!(matrix.values[row] > 0)) throw new NotPositiveDefinite(row);
    inverse[row] = 1 / matrix.values[row];
  }
  reciprocals.set(matrix, inverse);
  return inverse;
}

/** Solves in place with any matrix on the unknowns. `companion` is left out where its diagonal preconditions it. */
export function solverOf(system: Discretization, matrix: SparseMatrix, companion?: () => SparseMatrix): Solve {
  if (isDiagonal(matrix)) {
    const inverse = reciprocalsOf(matrix);
    return (b) => {
      for (let k = 0; k < b.length; k++) b[k] *= inverse[k];
    };
  }
  const { dimension, structure } = system;
  const solver = new LinearSolver(
    { real: matrix, symmetric: isSymmetricMatrix(matrix), dimension, structure, companion },
    system.solver,
    true,
  );
  if (!companion) return (b) => solver.solve(b, { tolerance: 1e-12 });
  return (b) => {
    // Multigrid learns from one fixed load and from no step, so a run that is resumed has the same digits.
    if (!solver.name) {
      const probe = new Float64Array(b.length);
      fillRandom(probe);
      solver.solve(probe);
    }
    solver.solve(b, { forgets: true });
  };
}

const inertiaSolvers = new WeakMap<SparseMatrix, Solve>();

/** Solves with `inertiaOf`, which is factored once however often it is asked for. */
export function inertiaSolver(system: Discretization): Solve {
  const matrix = inertiaOf(system);
  const solve = inertiaSolvers.get(matrix) ?? solverOf(system, matrix);
  inertiaSolvers.set(matrix, solve);
  return solve;
}

/** M + c C + k K for a wave, and C + k K for an equation of first order. */
export function stepMatrix(system: Discretization, c: number, k: number, stiffness = system.stiffness): SparseMatrix {
  const { mass, damping } = system;
  const inertia = mass && damping && c !== 0 ? combine(1, mass, c, damping) : inertiaOf(system);
  return k === 0 ? inertia : combine(1, inertia, k, stiffness);
}

export function stepSolver(system: Discretization, c: number, k: number): Solve {
  const matrix = stepMatrix(system, c, k);
  if (matrix === inertiaOf(system)) return inertiaSolver(system);
  return solverOf(system, matrix, k === 0 ? undefined : () => stepMatrix(system, 0, k, system.companion()));
}

/** The highest derivative in time that the equation gives for a state, written over the load. */
export function highestRate(
  system: Discretization,
  load: Float64Array,
  value: Float64Array,
  rate?: Float64Array,
): Float64Array {
  addProduct(load, -1, system.stiffness, value);
  if (rate) addProduct(load, -1, system.damping, rate);
  inertiaSolver(system)(load);
  return load;
}
