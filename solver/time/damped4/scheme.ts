import { coefficientsOf } from '../../assembly/form.js';
import { canJump, Graph } from '../../expression/graph.js';
import { Depends, position } from '../../expression/variable.js';
import { isSmooth } from '../../methods/galerkin/ritz.js';
import { methodOf } from '../../methods/index.js';
import { type Finding, finding } from '../../problem/finding.js';
import { borderDataOf, isSymmetric, sampledRange } from '../../problem/medium.js';
import { formsOf, hasDamping, type Problem, type Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { givenStep } from '../../problem/steps.js';
import { figure } from '../../problem/words.js';
import { lumpingFixes } from '../lumping.js';
import { longestStep, type SchemeEntry, schemeOptions, type StabilityRegion } from '../scheme.js';
import { Damped4 } from './stepper.js';

function termsOf(time: Selection): number {
  return choiceOption(time, 'variant') === 'implicit' ? Infinity : numberOption(time, 'terms');
}

function absorbs(problem: Problem): boolean {
  return formsOf(problem)
    .slice(1)
    .some(({ damping }) => damping.length > 0);
}

/** Whether the damping is a constant multiple of the mass, so that the series is empty. */
function isEven(problem: Problem): boolean {
  const { mass, damping } = problem.equation;
  const isConstant = !Graph.of(problem.nodes).depends(coefficientsOf([...mass, ...damping]), position);
  return !hasDamping(problem) || (isConstant && problem.components === 1 && !absorbs(problem));
}

/** The series converges if τ times the rate of damping is below 1; one of 1 or 2 terms is bounded only below 1/4. */
function region(problem: Problem, time: Selection): StabilityRegion {
  const undamped = { power: 2, bound: 12 };
  const terms = termsOf(time);
  if (terms === 0 || terms === Infinity || isEven(problem)) return undamped;
  const safeStep = (eigenvalue: number, [, rate]: readonly number[]): number =>
    Math.min(longestStep(undamped, eigenvalue), (terms === 3 ? 1 : 0.25) / rate);
  return { ...undamped, damped: { safeStep, onlyShortens: true } };
}

function checkSeries(problem: Problem, time: Selection): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { mass, damping, origins } = problem.equation;
  const terms = termsOf(time);
  if (isEven(problem) || terms === Infinity) return [];
  const set = (name: string, value: string): Pick<Finding, 'fixes'> => ({
    fixes: [{ title: `Set ${name} = ${value}`, edits: [optionEdit(problem, time, name, value)] }],
  });
  const span = optionSpan(time, 'terms');
  if (absorbs(problem)) {
    const message =
      'An absorbing side damps more as the mesh is refined, so the series may lose the fourth order there.';
    return [finding('warning', 'scheme', time.span, message, time.spans.terms ? {} : set('variant', 'implicit'))];
  }
  const hasJump = graph.reachable(coefficientsOf([...mass, ...damping])).some((scalar) => canJump(graph.nodes[scalar]));
  if (terms === 0 || (terms < 3 && hasJump)) {
    const message = `Where the damping ${terms === 0 ? 'varies' : 'jumps'}, terms = ${terms} has an order below 4.`;
    return [finding('warning', 'scheme', span, message, set('terms', '3'))];
  }
  if (terms < 3)
    return [
      finding(
        'hint',
        'scheme',
        span,
        'With 1 or 2 terms a slow growth is not ruled out; 3 terms never add energy.',
        set('terms', '3'),
      ),
    ];
  const ratio = graph.divide(
    graph.sum(coefficientsOf(damping).map((scalar) => graph.apply('abs', scalar))),
    mass[0].coefficient,
  );
  const product = (givenStep(time) ?? 0) * sampledRange(problem, ratio)[1];
  if (!(product > 1 / 6) || !origins.damping) return [];
  return [
    finding(
      'hint',
      'scheme',
      origins.damping.span,
      `The step times the rate of damping is ${figure(product, 2)}; the error bound is proved below 1/6.`,
    ),
  ];
}

function check(problem: Problem, time: Selection): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { mass, damping, load, origins } = problem.equation;
  if (
    choiceOption(problem.method, 'mass') !== 'lumped' ||
    mass.some(({ test, trial }) => test.component !== trial.component)
  ) {
    return [
      finding(
        'error',
        'method',
        time.span,
        "'damped4' needs a diagonal mass: mass = lumped, on a grid for a degree above 1.",
        { fixes: lumpingFixes(problem) },
      ),
    ];
  }
  if (termsOf(time) === Infinity && time.spans.terms)
    return [finding('error', 'method', time.spans.terms, 'The implicit variant has no series, and so no terms.')];
  const findings = checkSeries(problem, time);
  if (origins.damping && !isSymmetric(problem, damping)) {
    findings.push(
      finding(
        'warning',
        'scheme',
        origins.damping.span,
        "This damping is not symmetric, so the stability of 'damped4' is not proved.",
      ),
    );
  }
  const moving = [...coefficientsOf(load), ...borderDataOf(problem)].filter((scalar) =>
    graph.depends(scalar, Depends.time),
  );
  const notes = [
    !isSmooth(problem, moving, Depends.time) && 'Unless the data have two derivatives in time, the order is below 4.',
    methodOf(problem.method).plan(problem, problem.method).degree < 3 &&
      'Below degree 3, the error of the elements outweighs that of the scheme.',
  ].filter(Boolean);
  return notes.length > 0 ? [...findings, finding('hint', 'scheme', time.span, notes.join(' '))] : findings;
}

export const damped4: SchemeEntry = {
  name: 'damped4',
  category: 'scheme',
  summary:
    "Explicit and of fourth order for damped waves, with a step limit √3 times leapfrog's. It needs a lumped mass.",
  example: 'damped4(end = 1)',
  paper: {
    authors: 'J. Chabassier, J. Diaz and S. Imperiale',
    title:
      'Construction and analysis of fourth order, energy consistent, family of explicit time discretizations for dissipative linear wave equations',
    year: 2018,
  },
  parameters: [
    ...schemeOptions,
    {
      name: 'terms',
      summary: 'The length of the series for damping that varies in space. 3 keeps the order also where it jumps.',
      default: 3,
      type: { kind: 'number', integer: true, minimum: 0, maximum: 3 },
    },
    {
      name: 'variant',
      summary: 'Whether a step solves a system.',
      default: 'explicit',
      type: {
        kind: 'choice',
        values: {
          explicit: 'A series stands in for the solve.',
          implicit: 'The scheme that the series approximates. It allows any damping, and has the same step limit.',
        },
      },
    },
  ],
  orders: [2],
  region,
  check,
  start: ({ system, step }, time) => new Damped4(system, step, termsOf(time)),
};
