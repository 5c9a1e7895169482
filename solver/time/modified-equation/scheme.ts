import { methodOf } from '../../methods/index.js';
import { type Finding, finding, replacement } from '../../problem/finding.js';
import { hasDamping, type Problem, type Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { schemeCall } from '../../problem/steps.js';
import { lumpingFixes } from '../lumping.js';
import { type SchemeEntry, schemeOptions } from '../scheme.js';
import { ModifiedEquation } from './stepper.js';
import { type Polynomial, polynomials } from './table.js';

function polynomialOf(time: Selection): Polynomial {
  return polynomials[numberOption(time, 'order') / 2 - 1][numberOption(time, 'extra')];
}

function check(problem: Problem, time: Selection): Finding[] {
  const [order, extra] = [numberOption(time, 'order'), numberOption(time, 'extra')];
  const stages = order / 2 + extra;
  const set = (name: string, value: number): Pick<Finding, 'fixes'> => ({
    fixes: [{ title: `Set ${name} = ${value}`, edits: [optionEdit(problem, time, name, String(value))] }],
  });
  if (order % 2 === 1)
    return [finding('error', 'value', optionSpan(time, 'order'), 'The order must be even.', set('order', order + 1))];
  if (hasDamping(problem)) {
    const fixes = ['damped4', 'newmark'].map((name) =>
      replacement(`Switch to ${name}`, time.span, schemeCall(problem, time, name)),
    );
    return [
      finding(
        'error',
        'method',
        time.span,
        "'modified_equation' has no damping and no absorbing sides. Use damped4, leapfrog or newmark.",
        { fixes },
      ),
    ];
  }
  const findings: Finding[] = [];
  if (choiceOption(problem.method, 'mass') === 'consistent' && stages > 1) {
    const message = `With the consistent mass, each step solves ${stages} systems. A lumped mass needs none.`;
    const fixes = lumpingFixes(problem);
    findings.push(finding(fixes.length > 0 ? 'warning' : 'info', 'scheme', time.span, message, { fixes }));
  }
  const advise = (option: string, message: string, details = {}): number =>
    findings.push(finding('hint', 'scheme', optionSpan(time, option), message, details));
  if (order > 2 && order % 4 === 2 && extra === 0)
    advise(
      'order',
      `Order ${order} without an extra stage allows a shorter step than order 4, at a higher cost.`,
      set('extra', 1),
    );
  else if (methodOf(problem.method).plan(problem, problem.method).degree + 1 > order) {
    advise(
      'order',
      'The elements have a higher order than the scheme, which will limit the accuracy as the mesh is refined.',
      set('order', order + 2),
    );
  }
  if (order === 2 && extra > 0)
    advise('extra', 'At order 2, extra stages lengthen the step only as much as they cost.', set('extra', 0));
  else if (stages > 8 && extra > 0)
    advise(
      'extra',
      `With ${stages} stages the step can be so long that short waves get wrong phases, though they stay stable.`,
    );
  return findings;
}

export const modifiedEquation: SchemeEntry = {
  name: 'modified_equation',
  category: 'scheme',
  summary:
    'Explicit schemes of any even order for undamped waves, conserving energy. A step costs order/2 + extra products with the stiffness, ' +
    'and the extra stages make its limit as long as it can be.',
  example: 'modified_equation(end = 1, order = 4, extra = 2)',
  paper: {
    authors: 'J. C. Gilbert and P. Joly',
    title: 'Higher order time stepping for second order hyperbolic problems and optimal CFL conditions',
    year: 2008,
  },
  parameters: [
    ...schemeOptions,
    {
      name: 'order',
      summary: 'The order in time; even.',
      default: 4,
      type: { kind: 'number', integer: true, minimum: 2, maximum: 16 },
    },
    {
      name: 'extra',
      summary:
        "Stages that lengthen the step. At order 4, each product buys 87% of leapfrog's step with none, 95% with 1 and 97% with 2.",
      default: 0,
      type: { kind: 'number', integer: true, minimum: 0, maximum: 8 },
    },
  ],
  orders: [2],
  region: (_, time) => ({ power: 2, bound: polynomialOf(time).limit, window: polynomialOf(time).window }),
  check,
  start: ({ system, step }, time) =>
    new ModifiedEquation(system, step, numberOption(time, 'order'), polynomialOf(time)),
};
