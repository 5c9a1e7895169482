import { lagrangeSpace } from '../../element/space.js';
import { hasLaw } from '../../problem/law.js';
import { planMesh } from '../../problem/library/meshes.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, selectionOption } from '../../problem/selection.js';
import { couplingOption } from '../cell/cell-problem.js';
import { CellSolver } from '../cell/cell-solver.js';
import type { Context } from '../context.js';
import type { MediumView } from '../discretization.js';
import { magneticOption } from '../edge/fem.js';
import { checkCurves } from '../fem/fem.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { checkLumping } from '../galerkin/lumping.js';
import { massOption, type MethodEntry, referenceOptions, sampleOption, solverOption } from '../method.js';
import { AdaptiveMeshes } from './adaptive/adaptive.js';
import { checkAdaptive, requireAdaptable } from './adaptive/checks.js';
import { firstCell } from './adaptive/options.js';
import { checkScales, requireSolvable } from './checks.js';
import { closeUpOf } from './close-up.js';
import { collocationOption } from './collocation.js';
import { effectiveMedium } from './effective-medium.js';
import { estimateErrors } from './estimates.js';
import { checkFit } from './fit-checks.js';
import { fluxSourcesOf } from './flux-sources.js';
import { checkLawOptions, checkLawScales, requireLawSolvable } from './law/checks.js';
import { discretizeLaw } from './law/discretize.js';
import { lawCellOf, lawOptions } from './law/options.js';
import { mediumProblem } from './law/split.js';
import { checkMacro } from './macro/checks.js';
import { checkMacroMesh } from './macro/mesh-checks.js';
import { discretizeWith, familyOption, macroOption, macroSolverOf } from './macro/solvers.js';
import { fieldCellOf, harmonicOptions, memoryOptions, scalarProblemOf } from './maxwell/cells.js';
import { checkHomogenizedEdges, checkIdleCurlOptions } from './maxwell/checks.js';
import { homogenizedSystem } from './maxwell/dispersive.js';
import { homogenizedEdges } from './maxwell/harmonic.js';
import { fineFieldOf } from './maxwell/reconstruction.js';
import { checkAliasedOutputs } from './output-checks.js';
import { fineScaleOf } from './reconstruction.js';
import { checkTwoScale } from './resonant/checks.js';
import { isTwoScale } from './resonant/inclusions.js';
import { resonantMedium, twoScaleFieldOf } from './resonant/medium.js';

async function discretizeTwoScale(problem: Problem, selection: Selection, context: Context): Promise<Galerkin> {
  const space = lagrangeSpace(planMesh(problem.domain, problem.mesh).build(), numberOption(selection, 'degree'));
  const { form, tables, view, cellProblems } = await resonantMedium(problem, selection, space, context);
  return new Galerkin(problem, space, { form, tables, lumped: false, stats: { cellProblems }, medium: view });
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
  hasOfflineStage: ({ method, equation }) =>
    !method.options.adapt && !equation.system && selectionOption(method, 'tensor')?.name !== 'interpolated',
  parameters: [
    {
      name: 'micro',
      summary: 'The mesh of a cell.',
      otherwise:
        'simplex(32), simplex(16) in 3D, half that with a curl, or the Gmsh cell that the medium is made of; with `adapt`, 8 to 32 to a period at first, the more the finer the mesh',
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
    ...harmonicOptions,
    ...memoryOptions,
    magneticOption,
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
    const idle = checkIdleCurlOptions(selection);
    if (isTwoScale(whole)) return [...checkTwoScale(whole, selection, planMesh(whole.domain, whole.mesh)), ...idle];
    const isLaw = hasLaw(whole);
    const problem = isLaw ? mediumProblem(whole) : whole;
    const cell = isLaw ? lawCellOf(whole, selection) : firstCell(problem, selection);
    const mesh = planMesh(problem.domain, problem.mesh);
    if (isLaw) requireLawSolvable(whole, selection, cell, mesh);
    const adapt = selectionOption(selection, 'adapt');
    if (adapt) requireAdaptable(problem, selection, adapt, cell, mesh);
    const sources = isLaw ? undefined : fluxSourcesOf(problem, selection, cell);
    requireSolvable(sources?.rest ?? problem, selection, cell);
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
      ...checkAliasedOutputs(whole, mesh),
      ...idle,
    ];
  },
  fineScale: (problem, selection) =>
    (problem.equation.hasCurl ? fineFieldOf : isTwoScale(problem) ? twoScaleFieldOf : fineScaleOf)(problem, selection),
  estimate: (problem, ...rest) =>
    problem.equation.hasCurl || isTwoScale(problem) ? {} : estimateErrors(problem, ...rest),
  edges: {
    check: (problem, selection) => checkHomogenizedEdges(problem, selection, planMesh(problem.domain, problem.mesh)),
    discretize: async (problem, selection, context) => {
      const view = { closeUp: closeUpOf(scalarProblemOf(problem), fieldCellOf(problem, selection).size) };
      const mesh = planMesh(problem.domain, problem.mesh).build();
      return (problem.equation.system ? homogenizedSystem : homogenizedEdges)(problem, selection, mesh, view, context);
    },
  },
  discretizeLaw: (problem, selection, context) =>
    discretizeLaw(problem, selection, context, (size) => closeUpOf(problem, size)),
  discretize: async (problem, selection, context) => {
    if (isTwoScale(problem)) return discretizeTwoScale(problem, selection, context);
    const cell = firstCell(problem, selection);
    context.progress('Meshing');
    const adapt = selectionOption(selection, 'adapt');
    if (adapt) return new AdaptiveMeshes(problem, selection, adapt, context, closeUpOf(problem, cell.size)).first();
    const mesh = planMesh(problem.domain, problem.mesh).build();
    const view: MediumView = {
      effective: (point) => CellSolver.of(cell).tensorAt(point),
      cellAt: () => cell,
      closeUp: closeUpOf(problem, cell.size),
    };
    const solver = macroSolverOf(selection);
    if (solver) return discretizeWith(solver, problem, selection, { mesh, cell, view }, context);
    const space = lagrangeSpace(mesh, numberOption(selection, 'degree'));
    const sources = fluxSourcesOf(problem, selection, cell);
    const { form, tables, tensor, drifts, cellProblems, cellSamples } = await effectiveMedium(
      sources?.rest ?? problem,
      selection,
      space,
      cell,
      context,
      { drifts: sources?.drifts },
    );
    context.progress('Assembling');

    return new Galerkin(problem, space, {
      form: { ...form, load: [...form.load, ...(sources?.loadOf(drifts) ?? [])] },
      tables,
      lumped: choiceOption(selection, 'mass') === 'lumped',
      stats: { cellProblems },
      medium: { ...view, effectiveField: tensor, cellSamples },
    });
  },
};
