/** One cell problem on the domain itself. */
import { fromHalvedGrid } from './halved-grid.js';
import { NotConverged } from '../../algebra/krylov/iteration.js';
import { LinearSolver, type SolverChoice } from '../../algebra/linear-solver.js';
import { Singular } from '../../algebra/pivoted.js';
import { diagonal, diagonalMatrix, position, type SparseMatrix } from '../../algebra/sparse.js';
import { coefficientsOf, type FormTerm, withCoefficients } from '../../assembly/form.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { reducedCopy } from '../../assembly/reduce.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { cellwise } from '../../expression/scales.js';
import { cellCount } from '../../mesh/mesh.js';
import { isSymmetric, macroSlots } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { type CellProblem, couplingOption } from '../cell/cell-problem.js';
import type { Context } from '../context.js';
import type { Discretization, MediumView } from '../discretization.js';
import { checkCurves, elementOptions, planElements } from '../fem/fem.js';
import { checkResolution } from '../fem/resolution.js';
import { definitePart, structureOf } from '../galerkin/structure.js';
import { type MethodEntry, sampleOption, solverOption } from '../method.js';
import { boundsOver } from './bounds.js';
import { cellProblemOn, checkRequest } from './checks.js';

/** The tensor's error is the square of this. */
const tolerance = 1e-6;
/** A spring on each unknown, against its diagonal entry. It too enters the tensor squared. */
const floatingSlack = 1e-11;

/** Holds the nodes that lie in a void, and with `slack` also the grains that float or swing in one. */
function tethered(matrix: SparseMatrix, slack: number): SparseMatrix {
  for (let row = 0; row < matrix.size; row++) {
    const at = position(matrix, row, row);
    matrix.values[at] = matrix.values[at] * (1 + slack) || 1;
  }
  return matrix;
}

function solveCell(
  problem: Problem,
  space: Space,
  terms: readonly FormTerm[],
  cell: CellProblem,
  context: Context,
): { tensor: number[]; stats: Discretization['stats'] } {
  const graph = Graph.of(problem.nodes);
  const { components, dimension, method } = problem;
  const { numbering } = cell;
  const assemble = (part: readonly FormTerm[]): SparseMatrix =>
    assembleMatrices(graph, space, components, [[{ terms: part }]])[0];
  const nodal = assemble(terms);
  const real = reducedCopy(nodal, numbering);
  const symmetric = isSymmetric(problem, terms);
  const mayFloat = diagonal(real).includes(0) || (space.mesh.pieces ?? 1) > 1;
  const hints = structureOf(problem, space, { numbering });
  const counts =
    components === 1 && space.degree === 1 && !hints.lattice && !mayFloat ? space.mesh.grid?.counts : undefined;
  const structure =
    counts && Math.min(...counts) >= 8
      ? { positions: hints.positions, linear: fromHalvedGrid(counts, numbering) }
      : hints;
  const companion = (): SparseMatrix =>
    symmetric ? real : tethered(reducedCopy(assemble(definitePart(graph, terms)), numbering), 1e-12);
  const attempt = (slack: number): ReturnType<typeof solveCell> => {
    const system = { real: tethered(real, slack), symmetric, dimension, structure, companion };
    const solver = new LinearSolver(system, choiceOption(method, 'solver') as SolverChoice);
    const solve = (loads: Float64Array): void => {
      for (let at = 0; at < loads.length; at += real.size) {
        const onProgress = (fraction: number): void =>
          context.progress('Solving cell problems', (at + fraction * real.size) / loads.length);
        solver.solve(loads.subarray(at, at + real.size), { tolerance: symmetric ? tolerance : undefined, onProgress });
      }
    };
    const tensor = cell.tensorOf(nodal, solve, symmetric);
    return { tensor, stats: { solver: solver.name, ...(solver.iterations > 0 && { iterations: solver.iterations }) } };
  };
  try {
    return attempt(mayFloat ? floatingSlack : 0);
  } catch (error) {
    // A void that is one element thick leaves no row empty.
    if (mayFloat || !(error instanceof Singular || error instanceof NotConverged)) throw error;
    return attempt(floatingSlack);
  }
}

function correctorsOf(problem: Problem, cell: CellProblem): { name: string; nodal: Float64Array }[] {
  const names = macroSlots(problem).map(
    ({ component, axis }) => (problem.components > 1 ? 'xyz'[component] : '') + 'xyz'[axis],
  );
  return cell.correctors().map((nodal, j) => ({ name: `corrector_${names[j]}`, nodal }));
}

/** There is no macro problem: a system of no unknowns, which only carries the mesh and the medium. */
function withoutUnknowns(
  problem: Problem,
  space: Space,
  medium: MediumView,
  stats: Discretization['stats'],
): Discretization {
  const none = new Float64Array(0);
  const empty = diagonalMatrix(none);
  return {
    size: 0,
    dimension: problem.dimension,
    complex: false,
    stiffness: empty,
    symmetric: true,
    structure: {},
    solver: 'automatic',
    freeModes: [],
    loadVaries: false,
    stats,
    medium,
    load: () => none,
    initial: () => ({ value: none, rate: none }),
    solution: () => ({ space, form: problem.equation, tables: [], nodal: () => none, fill: () => undefined }),
    mode: () => none,
    unitMass: () => empty,
    companion: () => empty,
  };
}

export const homogenize: MethodEntry = {
  name: 'homogenize',
  category: 'method',
  summary:
    'The effective conductivity or stiffness of the domain, taken as one cell of a medium. The result is `effective`, ' +
    'with `voigt_bound` and `reuss_bound`; the correctors are drawn. The cell may have holes and voids.',
  example: 'homogenize(coupling = periodic)',
  homogenizes: true,
  parameters: [couplingOption, ...elementOptions, sampleOption, solverOption],
  plan: planElements,
  check: (problem, selection) => {
    const { mesh, degree } = planElements(problem, selection);
    const unresolved = checkResolution(problem, selection, mesh, degree);
    return [...checkRequest(problem, selection), ...checkCurves(problem, selection), ...unresolved];
  },
  checkAsCell: (problem, space) => void cellProblemOn(problem, space),
  discretize: async (problem, selection, context) => {
    const graph = Graph.of(problem.nodes);
    context.progress('Meshing');
    const space = lagrangeSpace(planElements(problem, selection).mesh.build(), numberOption(selection, 'degree'));
    const cell = cellProblemOn(problem, space);
    const { stiffness } = problem.equation;
    const isHeld = choiceOption(selection, 'sample') === 'center';
    const terms = isHeld ? withCoefficients(stiffness, cellwise(graph, coefficientsOf(stiffness))) : stiffness;
    context.progress('Assembling');
    const { tensor, stats } = solveCell(problem, space, terms, cell, context);
    let bounds: ReturnType<typeof boundsOver> | undefined;
    const medium: MediumView = {
      effective: () => tensor,
      bound: (name) => (bounds ??= boundsOver(problem, space, terms, cell.volume))[name],
      correctors: () => correctorsOf(problem, cell),
    };
    return withoutUnknowns(problem, space, medium, {
      unknowns: cell.numbering.size,
      cells: cellCount(space.mesh),
      ...stats,
    });
  },
};
