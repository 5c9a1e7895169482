import { lagrangeSpace } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { interiorPoint } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
import { hasLaw } from '../../problem/law.js';
import { planMesh } from '../../problem/library/meshes.js';
import type { Problem } from '../../problem/problem.js';
import { choiceOption, numberOption, selectionOption } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { couplingOption } from '../cell/cell-problem.js';
import { CellSolver } from '../cell/cell-solver.js';
import type { CloseUp, MediumView } from '../discretization.js';
import { checkCurves } from '../fem/fem.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { checkLumping } from '../galerkin/lumping.js';
import { massOption, type MethodEntry, referenceOptions, sampleOption, solverOption } from '../method.js';
import { AdaptiveMeshes } from './adaptive/adaptive.js';
import { checkAdaptive, requireAdaptable } from './adaptive/checks.js';
import { firstCell } from './adaptive/options.js';
import { samplingOf } from './cell.js';
import { checkScales, requireSolvable } from './checks.js';
import { collocationOption } from './collocation.js';
import { effectiveMedium } from './effective-medium.js';
import { estimateErrors } from './estimates.js';
import { checkFit } from './fit-checks.js';
import { checkLawOptions, checkLawScales, requireLawSolvable } from './law/checks.js';
import { discretizeLaw } from './law/discretize.js';
import { lawCellOf, lawOptions } from './law/options.js';
import { mediumProblem } from './law/split.js';
import { checkMacro } from './macro/checks.js';
import { checkMacroMesh } from './macro/mesh-checks.js';
import { discretizeWith, familyOption, macroOption, macroSolverOf } from './macro/solvers.js';
import { withHoles } from './meshed-cell.js';
import { frozenAt } from './porous.js';
import { fineScaleOf } from './reconstruction.js';

/** On the macro mesh a fast coefficient would alias, so it is shown on one cell. */
function closeUp(problem: Problem, size: number, entries: readonly Scalar[]): CloseUp | undefined {
  const graph = Graph.of(problem.nodes);
  const point = interiorPoint(problem.domain);
  const { scalars, separable } = separateScales(graph, entries);
  if (separable && !graph.depends(scalars, Depends.fast) && samplingOf(problem) === 'frozen') return undefined;
  if (!graph.depends(entries, Depends.coordinate | Depends.center)) return undefined;
  const isFrozen = separable && graph.depends(scalars, Depends.fast);
  const frozen = frozenAt(graph, withHoles(graph, scalars), point);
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
      otherwise:
        'simplex(32), simplex(16) in 3D, or the Gmsh cell that the medium is made of; with `adapt`, 8 to 32 to a period at first, the more the finer the mesh',
      type: { kind: 'entry', category: 'mesh' },
    },
    {
      name: 'cell',
      summary: 'The side of a cell.',
      otherwise: 'the `scale`, if there is exactly one; in a random medium, 8 correlation lengths',
      type: { kind: 'number', above: 0 },
    },
    couplingOption,
    collocationOption,
    {
      name: 'average',
      summary: 'The part of a cell that the tensor is taken from.',
      otherwise: 'inner for a random medium with dirichlet coupling, and else whole',
      type: {
        kind: 'choice',
        values: { whole: 'All of it.', inner: 'The centered box of half the side, away from the rim.' },
      },
    },
    {
      name: 'degree',
      summary:
        'The degree of the macro elements. With `macro = mixed` it is that of the flux, and with `macro = ldg` it may be 0.',
      default: 1,
      type: { kind: 'number', integer: true, minimum: 0, maximum: 4 },
    },
    {
      name: 'micro_degree',
      summary: 'The degree of the elements in a cell.',
      default: 1,
      type: { kind: 'number', integer: true, minimum: 1, maximum: 4 },
    },
    macroOption,
    familyOption,
    {
      name: 'tensor',
      summary: 'How the effective tensor is found.',
      otherwise: 'direct',
      type: { kind: 'entry', category: 'tensor' },
    },
    {
      name: 'adapt',
      summary: 'Refines the mesh where the error is large, and the mesh of the cell problems with it.',
      otherwise: 'the mesh stays as it is',
      type: { kind: 'entry', category: 'refinement' },
    },
    ...lawOptions,
    massOption,
    sampleOption,
    solverOption,
    ...referenceOptions,
  ],
  plan: ({ domain, mesh }, selection) => ({
    mesh: planMesh(domain, mesh),
    degree: Math.max(1, numberOption(selection, 'degree')),
  }),
  check: (whole, selection) => {
    const isLaw = hasLaw(whole);
    const problem = isLaw ? mediumProblem(whole) : whole;
    const cell = isLaw ? lawCellOf(whole, selection) : firstCell(problem, selection);
    const mesh = planMesh(problem.domain, problem.mesh);
    if (isLaw) requireLawSolvable(whole, selection, cell, mesh);
    const adapt = selectionOption(selection, 'adapt');
    if (adapt) requireAdaptable(problem, selection, adapt, cell, mesh);
    requireSolvable(problem, selection, cell);
    return [
      ...checkLawOptions(whole, selection),
      ...(isLaw ? checkLawScales(whole, selection, cell, mesh) : []),
      ...checkMacro(
        isLaw
          ? {
              ...problem,
              equation: { ...problem.equation, mass: whole.equation.mass, damping: whole.equation.damping },
            }
          : problem,
        selection,
        cell,
        mesh,
      ),
      ...checkCurves(problem, selection),
      ...checkLumping(whole, selection, mesh, numberOption(selection, 'degree')),
      ...checkFit(problem, selection, mesh),
      ...(adapt ? checkAdaptive(problem, selection, adapt, cell, mesh) : []),
      ...checkMacroMesh(problem, selection, cell, mesh),
      ...checkScales(problem, selection, cell, mesh),
    ];
  },
  fineScale: fineScaleOf,
  estimate: estimateErrors,
  discretizeLaw: (problem, selection, context) =>
    discretizeLaw(problem, selection, context, (size) => (entries) => closeUp(problem, size, entries)),
  discretize: async (problem, selection, context) => {
    const cell = firstCell(problem, selection);
    context.progress('Meshing');
    const adapt = selectionOption(selection, 'adapt');
    if (adapt)
      return new AdaptiveMeshes(problem, selection, adapt, context, (entries) =>
        closeUp(problem, cell.size, entries),
      ).first();
    const mesh = planMesh(problem.domain, problem.mesh).build();
    const view: MediumView = {
      effective: (point) => CellSolver.of(cell).tensorAt(point),
      cellAt: () => cell,
      closeUp: (entries) => closeUp(problem, cell.size, entries),
    };
    const solver = macroSolverOf(selection);
    if (solver) return discretizeWith(solver, problem, selection, { mesh, cell, view }, context);
    const space = lagrangeSpace(mesh, numberOption(selection, 'degree'));
    const { form, tables, tensor, cellProblems, cellSamples } = await effectiveMedium(
      problem,
      selection,
      space,
      cell,
      context,
    );
    context.progress('Assembling');

    return new Galerkin(problem, space, {
      form,
      tables,
      lumped: choiceOption(selection, 'mass') === 'lumped',
      stats: { cellProblems },
      medium: { ...view, effectiveField: tensor, cellSamples },
    });
  },
};
