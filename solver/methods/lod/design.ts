/** What a call of `lod` means for a problem, with everything that was left out filled in. */
import {
  coefficientsOf,
  type FormTerm,
  isDiffusion,
  isReaction,
  type LoadTerm,
  sameSlot,
  VALUE,
} from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { grainsOf } from '../../problem/grain.js';
import { type MeshPlan, planMesh } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf, sampledRange } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { cellsOf } from './general/design.js';

export interface Design {
  readonly coarse: MeshPlan;
  readonly refine: number;
  readonly isGraded: boolean;
  /** The degree of the moments; absent for the space with unknowns at the vertices. */
  readonly moments?: number;
  /** Absent where it is chosen from the decay; infinite for correctors that are not localized. */
  readonly layers?: number;
  readonly correctors: 'patchwise' | 'local' | 'global';
  readonly isPetrovGalerkin: boolean;
  readonly sourceCorrection: 'none' | 'boundary' | 'all';
  readonly isLumped: boolean;
  /** Whether the mass, before any lumping, is that of the corrected functions. */
  readonly hasCorrectedMass: boolean;
  /** The side of a coarse cell over that of the domain. */
  readonly relativeSize: number;
}

/** With the fine mesh of a `lod`, the error of that mesh is then some percent. */
const cellsPerPeriod = 8;

/** The least `refine` that resolves the medium. */
export function resolvingParts(problem: Problem, { spacing }: MeshPlan): number {
  const data = [...materialOf(problem.equation), ...coefficientsOf(problem.equation.load)];
  const oscillation = oscillationOf(problem, data);
  const ratios = [
    ...(oscillation?.axes.map((axis) => (cellsPerPeriod * spacing[axis]) / oscillation.scale.value) ?? []),
    ...grainsOf(problem, data).map(({ axis, length }) => spacing[axis] / length),
  ];
  return Math.ceil(Math.max(1, ...ratios) * (1 - 1e-9));
}

export function designOf(problem: Problem, selection: Selection): Design {
  const coarse = planMesh(problem.domain, problem.mesh);
  const isGraded = numberOption(selection, 'grading') < 1;
  const moments = selection.options.moments as number | undefined;
  const correctors = choiceOption(selection, 'correctors') as Design['correctors'];
  const mass = choiceOption(selection, 'mass') ?? (moments === undefined ? 'coarse' : 'corrected');
  const least = isGraded ? 1 : Math.max(4, 2 * ((moments ?? 0) + 1));
  return {
    coarse,
    refine:
      (selection.options.refine as number | undefined) ??
      (cellsOf(problem, selection) ? 8 : Math.max(least, resolvingParts(problem, coarse))),
    isGraded,
    moments,
    layers: correctors === 'patchwise' ? (selection.options.layers as number | undefined) : Infinity,
    correctors,
    isPetrovGalerkin: choiceOption(selection, 'form') === 'petrov_galerkin',
    sourceCorrection: (choiceOption(selection, 'source_correction') ?? 'none') as Design['sourceCorrection'],
    isLumped: mass === 'lumped',
    hasCorrectedMass: mass === 'corrected' || (mass === 'lumped' && isGraded),
    relativeSize: Math.max(...coarse.spacing) / Math.max(...extentsOf(boundsOf(problem.domain))),
  };
}

/** The layers that the papers take at this size of the mesh. */
export function usualLayers({ relativeSize, moments, isGraded, refine }: Design): number {
  const halvings = -Math.log2(relativeSize) - 1e-9;
  if (moments !== undefined) return Math.max(moments + 2, Math.ceil(halvings));
  return isGraded && refine === 1 ? Math.max(1, Math.ceil(halvings / 2 - 0.75)) : Math.max(2, Math.ceil(halvings) - 1);
}

/** The terms that define the correctors: diffusion, and a reaction that adds energy. The others are only projected. */
export function splitStiffness(problem: Problem, terms: readonly FormTerm[]): [FormTerm[], FormTerm[]] {
  const graph = Graph.of(problem.nodes);
  const addsEnergy = (term: FormTerm): boolean =>
    isReaction(term) &&
    sameSlot(term.test, term.trial) &&
    !graph.depends(term.coefficient, Depends.normal | Depends.side) &&
    sampledRange(problem, term.coefficient)[0] >= 0;
  const definite = terms.filter((term) => isDiffusion(term) || addsEnergy(term));
  return [definite, terms.filter((term) => !definite.includes(term))];
}

/** A load on the gradient is as rough as the medium in it, so it always needs its correctors. */
export function isCorrected({ sourceCorrection }: Design, { test }: LoadTerm): boolean {
  return test.axis !== VALUE || sourceCorrection !== 'none';
}
