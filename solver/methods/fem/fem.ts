import { lagrangeSpace } from '../../element/space.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Parameter } from '../../problem/entry.js';
import { type Finding, finding } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import type { Problem, Selection, WeakForm } from '../../problem/problem.js';
import { choiceOption, numberOption, optionSpan } from '../../problem/selection.js';
import { checkEdgeOptions, magneticOption, resolvedEdges } from '../edge/fem.js';
import { sampledForm } from '../galerkin/centers.js';
import { Galerkin } from '../galerkin/galerkin.js';
import { checkLumping } from '../galerkin/lumping.js';
import { conformingElements } from '../law/elements.js';
import { LawGalerkin } from '../law/galerkin.js';
import { massOption, type MethodEntry, referenceOptions, sampleOption, solverOption } from '../method.js';
import { checkResolution } from './resolution.js';

export function planElements(problem: Problem, selection: Selection): ReturnType<MethodEntry['plan']> {
  return {
    mesh: planMesh(problem.domain, problem.mesh, numberOption(selection, 'refine')),
    degree: numberOption(selection, 'degree'),
  };
}

/** A higher degree and a refinement both follow the curves of a mesh of second order. */
export function checkCurves({ domain }: Problem, selection: Selection): Finding[] {
  const option = ['degree', 'refine'].find((name) => numberOption(selection, name) > 1);
  if (!option || domain.kind !== 'imported' || !domain.tangle) return [];
  const message = `This follows the curves of the mesh, but they are unsound. ${domain.tangle} Mesh finer there, or with Mesh.HighOrderOptimize = 2.`;
  return [finding('error', 'data', optionSpan(selection, option), message)];
}

function optionsOf(problem: Problem): { form: WeakForm; lumped: boolean } {
  return { form: sampledForm(problem, problem.method), lumped: choiceOption(problem.method, 'mass') === 'lumped' };
}

function discretizeOn(problem: Problem, mesh: Mesh): Galerkin {
  return new Galerkin(problem, lagrangeSpace(mesh, numberOption(problem.method, 'degree')), optionsOf(problem));
}

export const elementOptions: readonly Parameter[] = [
  {
    name: 'degree',
    summary: 'The degree of the elements.',
    default: 1,
    type: { kind: 'number', integer: true, minimum: 1, maximum: 4 },
  },
  {
    name: 'refine',
    summary: 'The number of parts that each edge of the mesh is cut into.',
    default: 1,
    type: { kind: 'number', integer: true, minimum: 1 },
  },
];

export const fem: MethodEntry = {
  name: 'fem',
  category: 'method',
  summary:
    'Conforming finite elements, and edge elements for a curl. The mesh has to resolve the medium; this is the reference for every other method.',
  example: 'fem(mass = lumped)',
  paper: { authors: 'P. G. Ciarlet', title: 'The finite element method for elliptic problems', year: 2002 },
  homogenizes: false,
  parameters: [...elementOptions, massOption, magneticOption, sampleOption, solverOption, ...referenceOptions],
  plan: planElements,
  check: (problem, selection) => {
    const { mesh, degree } = planElements(problem, selection);
    return [
      ...checkCurves(problem, selection),
      ...checkLumping(problem, selection, mesh, degree),
      ...checkResolution(problem, selection, mesh, degree),
    ];
  },
  discretize: async (problem, selection, context) => {
    context.progress('Meshing');
    const mesh = planElements(problem, selection).mesh.build();
    context.progress('Assembling');
    return discretizeOn(problem, mesh);
  },
  discretizeOn,
  edges: {
    check: (problem, selection) => {
      const { mesh, degree } = planElements(problem, selection);
      return [...checkEdgeOptions(problem, selection, mesh), ...checkResolution(problem, selection, mesh, degree)];
    },
    discretize: async (problem, selection, context) => {
      context.progress('Assembling');
      return resolvedEdges(problem, selection, planElements(problem, selection).mesh);
    },
  },
  discretizeLaw: async (problem, selection, context) => {
    context.progress('Meshing');
    const { mesh, degree } = planElements(problem, selection);
    return new LawGalerkin(
      problem,
      conformingElements(problem, lagrangeSpace(mesh.build(), degree)),
      optionsOf(problem),
    );
  },
};
