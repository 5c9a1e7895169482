/** What `newmark` and `localized` share: the weights, the start, and the stability that follows from them. */
import { ritzObstacle } from '../../methods/galerkin/ritz.js';
import type { Parameter } from '../../problem/entry.js';
import { type Finding, finding } from '../../problem/finding.js';
import { hasDamping, type Problem, type Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { longestStep, type StabilityRegion } from '../scheme.js';
import type { Start, Weights } from './stepper.js';

export const newmarkOptions: readonly Parameter[] = [
  {
    name: 'beta',
    summary:
      'The weight of the new level in the stiffness: 1/4 is the trapezoidal rule, 1/12 has fourth order, 0 is leapfrog.',
    default: 0.25,
    type: { kind: 'number', minimum: 0 },
  },
  {
    name: 'gamma',
    summary: 'Above 1/2 the scheme damps high frequencies, and has first order.',
    default: 0.5,
    type: { kind: 'number', minimum: 0 },
  },
  {
    name: 'start',
    summary: 'How the first two levels are made.',
    default: 'automatic',
    type: {
      kind: 'choice',
      values: {
        automatic:
          '`fourth_order` for beta = 1/12; `ritz` for a scheme without a step limit, if there are initial values that allow it; else `discrete`.',
        ritz: "Ritz projections of the initial value and of Taylor's next term. The data must be smooth and agree with the boundary.",
        discrete: 'Interpolated data, and the acceleration that the discrete equation gives.',
        fourth_order: 'The same with two more terms of the Taylor series, which beta = 1/12 needs for its order.',
      },
    },
  },
];

export function weightsOf(time: Selection): Weights {
  return { beta: numberOption(time, 'beta'), gamma: numberOption(time, 'gamma') };
}

export function isFourthOrder({ beta, gamma }: Weights): boolean {
  return Math.abs(12 * beta - 1) < 1e-9 && gamma === 0.5;
}

export function startOf(problem: Problem, time: Selection): Start {
  const choice = choiceOption(time, 'start');
  const weights = weightsOf(time);
  if (choice !== 'automatic') return choice as Start;
  if (isFourthOrder(weights)) return 'fourth_order';
  return 2 * weights.beta >= weights.gamma && problem.initials.length > 0 && !ritzObstacle(problem)
    ? 'ritz'
    : 'discrete';
}

/** Stable exactly if M + (γ - ½)τ C - (γ/2 - β)τ² K is positive definite. */
export function newmarkRegion(_: Problem, time: Selection): StabilityRegion | undefined {
  const { beta, gamma } = weightsOf(time);
  if (2 * beta >= gamma) return undefined;
  const region = { power: 2, bound: 1 / (gamma / 2 - beta) };
  return gamma > 0.5
    ? { ...region, damped: { safeStep: (eigenvalue) => longestStep(region, eigenvalue), onlyShortens: false } }
    : region;
}

export function checkWeights(problem: Problem, time: Selection): Finding[] {
  const weights = weightsOf(time);
  const choice = choiceOption(time, 'start');
  const set = (name: string, value: string): Pick<Finding, 'fixes'> => ({
    fixes: [{ title: `Set ${name} = ${value}`, edits: [optionEdit(problem, time, name, value)] }],
  });
  if (weights.gamma < 0.5) {
    const damped = hasDamping(problem);
    const message = `With gamma below 1/2 the scheme feeds energy into every mode, so it is unstable at any step${damped ? ' unless the damping takes out more' : ''}.`;
    return [finding(damped ? 'warning' : 'error', 'cfl', optionSpan(time, 'gamma'), message, set('gamma', '1/2'))];
  }
  const obstacle = choice === 'ritz' ? ritzObstacle(problem) : undefined;
  if (obstacle)
    return [
      finding(
        'error',
        'method',
        optionSpan(time, 'start'),
        `There is no Ritz start, since ${obstacle}.`,
        set('start', 'discrete'),
      ),
    ];
  if (choice === 'fourth_order' && !isFourthOrder(weights)) {
    return [
      finding(
        'error',
        'method',
        optionSpan(time, 'start'),
        'The fourth-order start belongs to beta = 1/12 and gamma = 1/2.',
        set('start', 'automatic'),
      ),
    ];
  }
  if (isFourthOrder(weights) && choice !== 'automatic' && choice !== 'fourth_order') {
    return [
      finding(
        'warning',
        'scheme',
        optionSpan(time, 'start'),
        'With this start, beta = 1/12 has order 2 and not 4.',
        set('start', 'fourth_order'),
      ),
    ];
  }
  if (weights.gamma > 0.5)
    return [
      finding(
        'hint',
        'scheme',
        optionSpan(time, 'gamma'),
        'With gamma above 1/2 the scheme has only first order.',
        set('gamma', '1/2'),
      ),
    ];
  if (isFourthOrder(weights)) {
    return hasDamping(problem)
      ? [
          finding(
            'info',
            'scheme',
            optionSpan(time, 'beta'),
            "With damping, beta = 1/12 has order 2; 'damped4' keeps order 4.",
          ),
        ]
      : [];
  }
  if (Math.abs(12 * weights.beta - 1) > 0.05) return [];
  return [
    finding(
      'hint',
      'scheme',
      optionSpan(time, 'beta'),
      'Only beta = 1/12 exactly has fourth order.',
      set('beta', '1/12'),
    ),
  ];
}
