/** One cell problem on the domain itself. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import { diagonalMatrix } from '../../algebra/sparse.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Finding } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { CellProblem, type Coupling, couplingOption } from '../cell/cell-problem.js';
import { FieldCell } from '../cell/field-cell.js';
import type { Discretization, MediumView } from '../discretization.js';
import { checkCurves, elementOptions, planElements } from '../fem/fem.js';
import { checkResolution } from '../fem/resolution.js';
import { sampledForm } from '../galerkin/centers.js';
import { curlTensorOf, fieldTensorOf } from '../hmm/maxwell/cells.js';
import { type MethodEntry, sampleOption, solverOption } from '../method.js';
import { boundsOver } from './bounds.js';
import { checkCoupling, checkRequest } from './checks.js';
import { solutionOf } from './solution.js';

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

function check(problem: Problem, selection: Selection): Finding[] {
  const { mesh, degree } = planElements(problem, selection);
  const unresolved = checkResolution(problem, selection, mesh, degree);
  return [...checkRequest(problem, selection), ...checkCurves(problem, selection), ...unresolved];
}

/** Of an equation with a curl: the tensor of that, and the one of the field. */
function bothTensors(problem: Problem, selection: Selection): Discretization {
  const graph = Graph.of(problem.nodes);
  const { mesh: plan, degree } = planElements(problem, selection);
  const mesh = plan.build();
  const sampled = { ...problem, equation: { ...problem.equation, ...sampledForm(problem, selection) } };
  const { term, sign, matrix } = fieldTensorOf(sampled);
  const [ofCurl, ofField] = (['edge', 'scalar'] as const).map((family, k) => {
    const cell = new FieldCell(mesh, degree, family);
    const entries = [curlTensorOf(sampled), matrix][k];
    return {
      cell,
      tensor: entries[0] === graph.zero ? entries.map(() => 0) : cell.effective(cell.points.sample(graph, entries)),
    };
  });
  const medium: MediumView = {
    effective: () => ofCurl.tensor,
    term: (wanted) => (wanted === term ? ofField.tensor.map((entry) => sign * entry) : undefined),
  };
  return withoutUnknowns(problem, lagrangeSpace(mesh, 1), medium, {
    unknowns: ofCurl.cell.numbering.size + ofField.cell.numbering.size,
    cells: cellCount(mesh),
  });
}

export const homogenize: MethodEntry = {
  name: 'homogenize',
  category: 'method',
  summary:
    'The effective conductivity or stiffness of the domain, taken as one cell of a medium. The result is `effective`, ' +
    'with `voigt_bound` and `reuss_bound`; the correctors are drawn. The cell may have holes and voids.',
  example: 'homogenize(coupling = periodic)',
  paper: {
    authors: 'A. Bensoussan, J.-L. Lions and G. Papanicolaou',
    title: 'Asymptotic analysis for periodic structures',
    year: 1978,
  },
  homogenizes: true,
  parameters: [couplingOption, ...elementOptions, sampleOption, solverOption],
  plan: planElements,
  check,
  edges: { check, discretize: async (problem, selection) => bothTensors(problem, selection) },
  checkAsCell: checkCoupling,
  discretize: async (problem, selection, context) => {
    context.progress('Meshing');
    const space = lagrangeSpace(planElements(problem, selection).mesh.build(), numberOption(selection, 'degree'));
    const cell = new CellProblem(space, problem.components, choiceOption(selection, 'coupling') as Coupling);
    const terms = sampledForm(problem, selection).stiffness;
    context.progress('Assembling');
    const solver = choiceOption(selection, 'solver') as SolverChoice;
    const { tensor, correctors, stats } = solutionOf(problem, terms, cell, solver, context);
    let bounds: ReturnType<typeof boundsOver> | undefined;
    const medium: MediumView = {
      effective: () => tensor,
      bound: (name) => (bounds ??= boundsOver(problem, space, terms, cell.volume))[name],
      correctors,
    };
    return withoutUnknowns(problem, space, medium, {
      unknowns: cell.numbering.size,
      cells: cellCount(space.mesh),
      ...stats,
    });
  },
};
