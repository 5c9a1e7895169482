/** `fem` with edge elements, and what all methods ask of a problem with a curl. */
import { isReaction } from '../../assembly/form.js';
import { hierarchicalSpace } from '../../element/hierarchical/space.js';
import { Graph } from '../../expression/graph.js';
import type { Parameter } from '../../problem/entry.js';
import { type Finding, finding } from '../../problem/finding.js';
import { idleOptions } from '../../problem/idle.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { fieldSlots } from '../../problem/maxwell/curl.js';
import { formsOf, type Problem, type Selection, usedMeasures } from '../../problem/problem.js';
import { choiceOption, numberOption, optionFix, optionSpan } from '../../problem/selection.js';
import { counted } from '../../problem/words.js';
import type { Discretization } from '../discretization.js';
import { sampledForm } from '../galerkin/centers.js';
import { EdgeGalerkin, isIterable } from './galerkin.js';
import { resolvedMedia } from './system/media.js';
import { hasMagneticElements, MaxwellInTime, pointsOfSystem } from './system/system.js';

export const magneticOption: Parameter = {
  name: 'magnetic',
  summary: "The elements of H in Maxwell's equations in time.",
  otherwise: '`discontinuous`, but `edge` for `hmm` in 3D',
  type: {
    kind: 'choice',
    values: {
      discontinuous: 'It holds the curl of E exactly, so there are no spurious modes.',
      edge: "The same as those of E, as in Freese's paper. They have slow modes on the scale of the mesh, which rough data excite.",
    },
  },
};

export function edgeUnknowns(problem: Problem, mesh: MeshPlan, degree: number): number {
  const d = problem.dimension;
  const perVertex = mesh.simplices
    ? [
        [3, 10],
        [7, 38],
      ][d - 2][degree - 1]
    : d * degree ** d;
  return Math.round((fieldSlots(problem).values.length === 1 ? degree ** d : perVertex) * mesh.vertices);
}

export function checkEdgeOptions(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const { equation } = problem;
  const refusal = (name: string, message: string, instead: string | number): Finding[] => [
    finding('error', 'method', optionSpan(selection, name), message, {
      fixes: [optionFix(problem, selection, name, instead)],
    }),
  ];
  const degree = numberOption(selection, 'degree', 1);
  if (degree < 1 || degree > 2)
    return refusal('degree', 'Edge elements have the degrees 1 and 2.', Math.min(2, degree || 1));
  const solver = choiceOption(selection, 'solver');
  const isFactored = equation.system !== undefined || !isIterable(degree, mesh.simplices);
  if (isFactored && solver !== 'automatic' && solver !== 'direct' && solver !== undefined)
    return refusal(
      'solver',
      `${equation.system ? "The steps of Maxwell's equations in time" : 'Edge elements of degree 2 on a grid'} are always factored.`,
      'automatic',
    );
  if (choiceOption(selection, 'mass') === 'lumped' && selection.name !== 'lod') {
    const isDiagonal = formsOf(problem).every(({ mass, damping }) =>
      [...mass, ...damping].every((term) => !isReaction(term) || term.test.component === term.trial.component),
    );
    if (equation.system || mesh.simplices || !mesh.isFullGrid || degree > 1 || !isDiagonal)
      return refusal(
        'mass',
        'Edge elements are lumped only at degree 1 on a grid, for one equation with a diagonal mass.',
        'consistent',
      );
  }
  if (
    equation.system &&
    hasMagneticElements(problem) &&
    Graph.of(problem.nodes).value(equation.system.unit) === undefined
  )
    return refusal('magnetic', 'Edge elements need the magnetic field itself under the curl.', 'discontinuous');
  const unknowns = edgeUnknowns(problem, mesh, degree);
  // In 3D, the factors of more unknowns outgrow one workspace.
  const hasFactors =
    isFactored || solver === 'direct' || usedMeasures(problem).some(({ kind }) => kind === 'eigenvalues');
  const most = problem.dimension === 3 && hasFactors ? 5e5 : 3e6;
  if (unknowns <= most || selection.name === 'lod')
    return idleOptions(selection, equation.system ? [] : ['magnetic'], 'There is one unknown');
  const message = `That makes about ${counted(unknowns)} unknowns; with edge elements the most for this problem is ${counted(most)}.`;
  return [
    finding(
      'error',
      'size',
      numberOption(selection, 'refine') > 1 ? optionSpan(selection, 'refine') : problem.mesh.span,
      message,
      { data: { unknowns } },
    ),
  ];
}

export function resolvedEdges(problem: Problem, selection: Selection, plan: MeshPlan): Discretization {
  const mesh = plan.build();
  if (!problem.equation.system)
    return new EdgeGalerkin(problem, hierarchicalSpace(mesh, numberOption(selection, 'degree'), ['edge']), {
      form: sampledForm(problem, selection),
    });
  const points = pointsOfSystem(problem, mesh);
  return new MaxwellInTime(problem, points, resolvedMedia(problem, points));
}
