/** Whether the equation, the `time` line and the initial values fit each other. */
import { type Finding, finding, hasErrors, refusal, replacement } from '../problem/finding.js';
import { hasLaw } from '../problem/law.js';
import { isSymmetric } from '../problem/medium.js';
import { formsOf, type Problem, type Selection, timeOrder, usedMeasures } from '../problem/problem.js';
import { numberOption, optionSpan } from '../problem/selection.js';
import { givenStep, schemeCall } from '../problem/steps.js';
import { lineBefore } from '../problem/syntax.js';
import { counted, figure, listed } from '../problem/words.js';
import { schemeOf, schemes } from '../time/index.js';
import { checkLawScheme } from './law/fit.js';

const stepLimit = 1e9;

/** For a run whose step is left out, and can be no longer than `step`. */
export function checkChosenSteps(time: Selection, step: number): Finding[] {
  const steps = Math.ceil(numberOption(time, 'end') / step);
  if (givenStep(time) !== undefined || steps <= stepLimit) return [];
  const message = `A stable run would take about ${figure(steps, 2)} steps; the most is ${counted(stepLimit)}.`;
  return [finding('error', 'size', time.span, message)];
}

function checkScheme(problem: Problem): Finding[] {
  const { equation, time } = problem;
  const order = timeOrder(equation);
  const term = (equation.origins.mass ?? equation.origins.damping ?? equation).span;

  const fitting = schemes.filter(
    ({ orders, solvesLaws }) => orders.includes(order) && (solvesLaws || !hasLaw(problem)),
  );
  if (order === 0) {
    const moving = problem.boundaries.find((boundary) =>
      formsOf({ equation, boundaries: [boundary] }).some((form) => timeOrder(form) > 0),
    );
    if (moving)
      return refusal(moving.conditionSpan, 'This condition has a derivative in time, and the equation has none.');
    return time ? refusal(time.span, "The equation has no 'dt' or 'dtt', so there is nothing to step in time.") : [];
  }
  const measures = usedMeasures(problem);
  if (!time && measures.length > 0 && measures.every(({ kind }) => kind === 'eigenvalues')) return [];
  if (!time) {
    const line = `time ${fitting[0].example}`;
    const fixes = [lineBefore(problem.text, equation.span, line)];
    return [finding('error', 'method', term, `This equation needs a 'time' line, such as: ${line}`, { fixes })];
  }
  const scheme = schemeOf(time);
  const switching = (span: Finding['span'], message: string, name: string): Finding[] => [
    finding('error', 'method', span, message, {
      fixes: [replacement(`Switch to ${name}`, time.span, schemeCall(problem, time, name))],
    }),
  ];
  const ofLaw = checkLawScheme(problem, time);
  if (ofLaw.length > 0) return ofLaw;
  if (!scheme.orders.includes(order)) {
    const reason = order === 2 ? 'is unstable at any step for a wave' : "needs a term with 'dtt'";
    return switching(
      time.span,
      `'${time.name}' ${reason}. Use ${listed(fitting.map(({ name }) => name))}.`,
      fitting[0].name,
    );
  }
  if (problem.complex) return refusal(time.span, 'A problem in time needs real data, and some are complex.');
  if (!isSymmetric(problem, order === 2 ? equation.mass : equation.damping))
    return refusal(term, 'The coefficient of this term must be symmetric.');
  const own = scheme.check?.(problem, time) ?? [];
  if (hasErrors(own)) return own;
  if (order === 2 && scheme.region(problem, time) && !isSymmetric(problem, equation.stiffness)) {
    const message = `For a wave, the step limit of '${time.name}' is known only if the operator is symmetric, and this term is not.`;
    return switching((equation.origins.advection ?? equation.origins.flux).span, message, 'newmark');
  }
  const steps = numberOption(time, 'end') / (givenStep(time) ?? Infinity);
  if (steps <= stepLimit) return own;
  return [
    finding(
      'error',
      'size',
      optionSpan(time, 'step'),
      `That makes ${counted(steps)} steps; the most is ${counted(stepLimit)}.`,
    ),
  ];
}

function checkInitials(problem: Problem): Finding[] {
  const { initials, equation } = problem;
  // A steady law may have a first guess.
  const order = Math.max(timeOrder(equation), Number(hasLaw(problem)));
  return initials.flatMap(({ span, rate, component }, k) => {
    if (rate >= order) {
      const message =
        order === 0
          ? 'A steady problem has no initial value.'
          : 'An equation of first order in time has no initial rate.';
      return finding('error', 'method', span, message);
    }
    const isRepeat = initials.slice(0, k).some((other) => other.rate === rate && other.component === component);
    return isRepeat ? finding('error', 'method', span, 'This initial value is given already.') : [];
  });
}

/** The medium must be sound, since schemes ask for its wave speeds. */
export function checkTime(problem: Problem): Finding[] {
  const findings = checkScheme(problem);
  return hasErrors(findings) ? findings : [...findings, ...checkInitials(problem)];
}
