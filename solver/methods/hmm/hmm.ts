import { lagrangeSpace } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { interiorPoint } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
import { planMesh } from '../../problem/library/meshes.js';
import type { Problem } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { couplingOption } from '../cell/cell-problem.js';
import { CellSolver } from '../cell/cell-solver.js';
import type { CloseUp } from '../discretization.js';
import { checkCurves } from '../fem/fem.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { checkLumping } from '../galerkin/lumping.js';
import { massOption, type MethodEntry, referenceOptions, sampleOption, solverOption } from '../method.js';
import { cellOf, samplingOf } from './cell.js';
import { checkScales, requireSolvable } from './checks.js';
import { effectiveMedium } from './effective-medium.js';
import { checkFit } from './tensor-options.js';

/** On the macro mesh a fast coefficient would alias, so it is shown on one cell. */
function closeUp(problem: Problem, size: number, entries: readonly Scalar[]): CloseUp | undefined {
  const graph = Graph.of(problem.nodes);
  const point = interiorPoint(problem.domain);
  const { scalars, separable } = separateScales(graph, entries);
  if (separable && !graph.depends(scalars, Depends.fast) && samplingOf(problem) === 'frozen') return undefined;
  if (!graph.depends(entries, Depends.coordinate | Depends.center)) return undefined;
  const isFrozen = separable && graph.depends(scalars, Depends.fast);
  const frozen = graph.substitute(scalars, (v) => {
    if (v.kind === 'coordinate') return graph.constant(point[v.axis]);
    return v.kind === 'fast' ? graph.variable({ kind: 'coordinate', axis: v.axis }) : undefined;
  });
  const lower = point.map((x) => (isFrozen ? 0 : x - size / 2));
  const counts = point.map(() => [512, 192, 48][point.length - 1]);
  const mesh = gridMesh({ lower, upper: lower.map((x) => x + size), counts }, 'tensor');
  return { mesh, entries: isFrozen ? frozen : entries, caption: `one cell at ${located(point)}` };
}

export const hmm: MethodEntry = {
  name: 'hmm',
  category: 'method',
  summary:
    'The finite element heterogeneous multiscale method. It solves small cell problems within the cells of a coarse ' +
    'mesh, so its cost does not depend on how fine the medium is. `u` is the homogenized solution.',
  example: 'hmm(micro = simplex(32))',
  paper: {
    authors: 'Z. Chen',
    title: 'On the heterogeneous multiscale method with various macroscopic solvers',
    year: 2009,
  },
  homogenizes: true,
  parameters: [
    {
      name: 'micro',
      summary: 'The mesh of a cell.',
      otherwise: 'simplex(32), and simplex(16) in 3D',
      type: { kind: 'entry', category: 'mesh' },
    },
    {
      name: 'cell',
      summary: 'The side of a cell.',
      otherwise: 'the `scale`, if there is exactly one',
      type: { kind: 'number', above: 0 },
    },
    couplingOption,
    {
      name: 'degree',
      summary: 'The degree of the macro elements.',
      default: 1,
      type: { kind: 'number', integer: true, minimum: 1, maximum: 4 },
    },
    {
      name: 'micro_degree',
      summary: 'The degree of the elements in a cell.',
      default: 1,
      type: { kind: 'number', integer: true, minimum: 1, maximum: 4 },
    },
    {
      name: 'macro',
      summary: 'The solver on the coarse mesh.',
      default: 'conforming',
      type: { kind: 'choice', values: { conforming: 'Continuous Lagrange elements.' } },
    },
    {
      name: 'tensor',
      summary: 'How the effective tensor is found.',
      otherwise: 'direct',
      type: { kind: 'entry', category: 'tensor' },
    },
    massOption,
    sampleOption,
    solverOption,
    ...referenceOptions,
  ],
  plan: ({ domain, mesh }, selection) => ({ mesh: planMesh(domain, mesh), degree: numberOption(selection, 'degree') }),
  check: (problem, selection) => {
    const cell = cellOf(problem, selection);
    const mesh = planMesh(problem.domain, problem.mesh);
    requireSolvable(problem, selection, cell);
    return [
      ...checkCurves(problem, selection),
      ...checkLumping(problem, selection, mesh, numberOption(selection, 'degree')),
      ...checkFit(problem, selection, mesh),
      ...checkScales(problem, selection, cell, mesh),
    ];
  },
  discretize: async (problem, selection, context) => {
    const cell = cellOf(problem, selection);
    context.progress('Meshing');
    const space = lagrangeSpace(planMesh(problem.domain, problem.mesh).build(), numberOption(selection, 'degree'));
    const { form, tables, tensor, cellProblems } = await effectiveMedium(problem, selection, space, cell, context);
    context.progress('Assembling');

    return new Galerkin(problem, space, {
      form,
      tables,
      lumped: choiceOption(selection, 'mass') === 'lumped',
      stats: { cellProblems },
      medium: {
        effective: (point) => CellSolver.of(cell).tensorAt(point),
        effectiveField: tensor,
        closeUp: (entries) => closeUp(problem, cell.size, entries),
      },
    });
  },
};
