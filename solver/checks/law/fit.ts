/** Whether the method, the scheme and the outputs can deal with a law. */
import { isSolvedAsLaw, methodOf } from '../../methods/index.js';
import { type Finding, finding, refusal, replacement } from '../../problem/finding.js';
import { hasLaw } from '../../problem/law.js';
import { formsOf, type Problem, type Selection, timeOrder, usedMeasures } from '../../problem/problem.js';
import { optionRemoval } from '../../problem/selection.js';
import { schemeCall } from '../../problem/steps.js';
import { listed } from '../../problem/words.js';
import { schemeOf, schemes } from '../../time/index.js';

const subject = 'a problem that is nonlinear or whose coefficients vary in time';

export function checkLawMethod(problem: Problem): Finding[] {
  const { method, equation } = problem;
  if (!isSolvedAsLaw(problem)) return [];
  if (problem.complex && hasLaw(problem))
    return [finding('error', 'method', equation.span, `Some data are complex, and ${subject} needs real ones.`)];
  const initial = problem.initials.find(({ isLoad }) => isLoad);
  if (initial) return [finding('error', 'method', initial.span, `There is no 'equilibrium' for ${subject}.`)];
  if (methodOf(method).discretizeLaw) return [];
  return refusal(method.span, `'${method.name}' cannot solve ${subject}.`);
}

/** Of the problem as any method solves it. A method with steps of its own judges the scheme itself. */
export function checkLawScheme(problem: Problem, time: Selection): Finding[] {
  if (!isSolvedAsLaw(problem) || methodOf(problem.method).judgeStep) {
    if (!time.spans.tolerance) return [];
    const which = hasLaw(problem)
      ? `'${problem.method.name}' takes steps of one length`
      : 'The steps adapt only in a nonlinear problem';
    const fixes = [{ title: 'Remove the tolerance', edits: [optionRemoval(problem, time, 'tolerance')] }];
    return [finding('error', 'method', time.spans.tolerance, `${which}. Give 'step' instead.`, { fixes })];
  }
  if (schemeOf(time).solvesLaws) return [];
  const fitting = schemes.filter(({ solvesLaws }) => solvesLaws).map(({ name }) => name);
  const usual = timeOrder(problem.equation) === 2 ? 'crank_nicolson' : 'bdf2';
  const message = `With '${problem.method.name}', '${time.name}' cannot step ${subject}. Use ${listed(fitting)}.`;
  return [
    finding('error', 'method', time.span, message, {
      fixes: [replacement(`Switch to ${usual}`, time.span, schemeCall(problem, time, usual))],
    }),
  ];
}

/** Of a law. */
export function keepsBalance(problem: Problem): boolean {
  return problem.components === 1 && formsOf(problem).every((form) => timeOrder(form) < 2);
}

export function checkLawMeasures(problem: Problem): Finding[] {
  const isLaw = isSolvedAsLaw(problem);
  const conserves = isLaw && keepsBalance(problem);
  return usedMeasures(problem).flatMap(({ kind, span }) => {
    if (kind === 'balance' && !conserves) {
      const message =
        "Only a nonlinear problem for a scalar without 'dtt' keeps a balance. Use integral(flux, all) or integral(u).";
      return finding('error', 'method', span, message);
    }
    if (!isLaw || !['eigenvalues', 'energy', 'discrete energy'].includes(kind)) return [];
    const lack = kind === 'eigenvalues' ? 'eigenvalues' : 'quadratic energy';
    return finding(
      'error',
      'method',
      span,
      `As '${problem.method.name}' solves it, this problem has no ${lack}.${kind === 'energy' ? ' Use h1 or l2.' : ''}`,
    );
  });
}
