/** The macro rule of `hmm` with edge elements, at whose points the cells lie. */
import type { RuleFor } from '../../../assembly/batch.js';
import { gaussRule, towardsVertices } from '../../../element/quadrature.js';
import { referenceCells } from '../../../mesh/shape.js';
import { type Finding, finding, refusal } from '../../../problem/finding.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { type Problem, type Selection, timeOrder } from '../../../problem/problem.js';
import { numberOption, optionFix, optionSpan } from '../../../problem/selection.js';

/** Degree 1 is QF1 of Ciarlet, Fliss and Stohrer, 2017, since one point would leave the mass singular. */
export function macroRule(selection: Selection): RuleFor {
  const degree = numberOption(selection, 'quadrature', 2 * numberOption(selection, 'degree'));
  if (degree > 1) return (shape) => gaussRule(shape, degree);
  const rules = [2, 3].map((dimension) => towardsVertices(dimension, 1 / (dimension + 3)));
  return (shape) => rules[referenceCells[shape].dimension - 2];
}

/** Condition (Q) of the paper, which its Lemma 12 proves from degree 2 on. */
export function checkRule(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const usual = 2 * numberOption(selection, 'degree');
  const degree = numberOption(selection, 'quadrature', usual);
  if (degree >= usual) return [];
  const [span, fix] = [optionSpan(selection, 'quadrature'), optionFix(problem, selection, 'quadrature', usual)];
  if (!mesh.simplices || timeOrder(problem.equation) > 0)
    return refusal(span, 'A rule that is not exact for the mass serves only on simplices, and at one frequency.', fix);
  const message = 'The error bound needs a rule of at least degree 2.';
  return degree < 2 ? [finding('warning', 'resolution', span, message, { fixes: [fix] })] : [];
}
