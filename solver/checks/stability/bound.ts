/**
 * The step of a method whose space is costly, before that space is there: from plain elements in a uniform medium that
 * is nowhere softer. It is (2.9) of Maier and Peterseim (2019), and far on the safe side in a rough medium.
 */
import { extremeCells } from '../../assembly/widths.js';
import { lagrangeSpace } from '../../element/space.js';
import { boundsOf } from '../../mesh/domain.js';
import { patchNear } from '../../mesh/patch.js';
import { fem } from '../../methods/fem/fem.js';
import { methodOf } from '../../methods/index.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { givenStep } from '../../problem/steps.js';
import { schemeOf } from '../../time/index.js';
import { longestStep } from '../../time/scheme.js';
import { envelopeOf, gridPatch } from './quick.js';
import { TopEigenvalue } from './top-eigenvalue.js';
import type { Judgment } from './verdict.js';

export function judgeStepByBound(problem: Problem): Judgment | undefined {
  const time = problem.time as Selection;
  const region = schemeOf(time).region(problem, time);
  const { mesh: plan, factor } = methodOf(problem.method).stiffer?.(problem) ?? {};
  const envelope = region && plan && envelopeOf(problem);
  if (!envelope || !factor) return undefined;
  const mesh = plan.isFullGrid
    ? gridPatch(problem, plan, boundsOf(problem.domain).lower, 1)
    : patchNear(plan.build(), extremeCells(lagrangeSpace(plan.build(), 1)).center, 1);
  const method = { ...problem.method, options: { degree: 1, solver: 'direct', mass: problem.method.options.mass } };
  const system = fem.discretizeOn?.({ ...envelope, method }, mesh);
  if (!system) return undefined;
  const eigenvalue = factor * new TopEigenvalue(system, system.stiffness, () => 0.002).estimate;
  const safeStep = longestStep(region, 2 * eigenvalue);
  const verdict = (givenStep(time) ?? 0) <= safeStep ? 'stable' : 'doubtful';
  return {
    limit: longestStep(region, eigenvalue),
    safeStep,
    verdict,
    eigenvalue,
    bound: 2 * eigenvalue,
    isBound: true,
  };
}
