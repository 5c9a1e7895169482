/** One cell problem from scratch, by whichever solver suits its size. */
import { NotConverged } from '../../algebra/krylov/iteration.js';
import { LinearSolver, type SolverChoice } from '../../algebra/linear-solver.js';
import { Singular } from '../../algebra/pivoted.js';
import { diagonal, position, type SparseMatrix } from '../../algebra/sparse.js';
import type { FormTerm } from '../../assembly/form.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { reducedCopy } from '../../assembly/reduce.js';
import type { Graph } from '../../expression/graph.js';
import { rigidFields } from '../galerkin/free-modes.js';
import { definitePart, structureOn } from '../galerkin/structure.js';
import type { CellProblem } from './cell-problem.js';
import { fromHalvedGrid } from './halved-grid.js';

/** The tensor's error is the square of this. */
const tolerance = 1e-6;
/** A spring on each unknown, against its diagonal entry. It too enters the tensor squared. */
export const floatingSlack = 1e-11;

/** Holds the nodes that lie in a void, and with `slack` also the grains that float or swing in one. */
export function tethered(matrix: SparseMatrix, slack: number): SparseMatrix {
  for (let row = 0; row < matrix.size; row++) {
    const at = position(matrix, row, row);
    matrix.values[at] = matrix.values[at] * (1 + slack) || 1;
  }
  return matrix;
}

export interface SystemOptions {
  readonly symmetric: boolean;
  readonly solver: SolverChoice;
  onProgress?(fraction: number): void;
}

export interface SolvedSystem {
  readonly tensor: number[];
  /** The matrix over all nodes. */
  readonly nodal: SparseMatrix;
  readonly stats: Record<string, number | string>;
}

/** The terms are in the coordinates of the cell's mesh. The solutions are left in `cell.fields`. */
export function solveSystem(
  graph: Graph,
  terms: readonly FormTerm[],
  cell: CellProblem,
  options: SystemOptions,
): SolvedSystem {
  const { space, components: m, numbering } = cell;
  const { symmetric } = options;
  const assemble = (part: readonly FormTerm[]): SparseMatrix =>
    assembleMatrices(graph, space, m, [[{ terms: part }]])[0];
  const nodal = assemble(terms);
  const real = reducedCopy(nodal, numbering);
  const mayFloat = diagonal(real).includes(0) || (space.mesh.pieces ?? 1) > 1;
  const hints = structureOn(space, numbering, m, () => rigidFields(space, m, m > 1));
  const counts = m === 1 && space.degree === 1 && !hints.lattice && !mayFloat ? space.mesh.grid?.counts : undefined;
  const structure =
    counts && Math.min(...counts) >= 8
      ? { positions: hints.positions, linear: fromHalvedGrid(counts, numbering) }
      : hints;
  const companion = (): SparseMatrix =>
    symmetric ? real : tethered(reducedCopy(assemble(definitePart(graph, terms)), numbering), 1e-12);
  const attempt = (slack: number): SolvedSystem => {
    const system = { real: tethered(real, slack), symmetric, dimension: space.mesh.dimension, structure, companion };
    const solver = new LinearSolver(system, options.solver);
    const solve = (loads: Float64Array): void => {
      for (let at = 0; at < loads.length; at += real.size) {
        const onProgress = (fraction: number): void => options.onProgress?.((at + fraction * real.size) / loads.length);
        solver.solve(loads.subarray(at, at + real.size), { tolerance: symmetric ? tolerance : undefined, onProgress });
      }
    };
    const tensor = cell.tensorOf(nodal, solve, symmetric);
    return {
      tensor,
      nodal,
      stats: { solver: solver.name, ...(solver.iterations > 0 && { iterations: solver.iterations }) },
    };
  };
  try {
    return attempt(mayFloat ? floatingSlack : 0);
  } catch (error) {
    // A void that is one element thick leaves no row empty.
    if (mayFloat || !(error instanceof Singular || error instanceof NotConverged)) throw error;
    return attempt(floatingSlack);
  }
}
