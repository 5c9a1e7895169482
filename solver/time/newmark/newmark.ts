import { reentrantCorners } from '../../mesh/grading.js';
import { isSmooth } from '../../methods/galerkin/ritz.js';
import { methodOf, spacingOf } from '../../methods/index.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numberOption, optionSpan } from '../../problem/selection.js';
import { givenStep, stepCount } from '../../problem/steps.js';
import { mainFrequency, phaseError, speedRange } from '../../problem/waves.js';
import { figure, located } from '../../problem/words.js';
import { type SchemeEntry, schemeOptions } from '../scheme.js';
import { checkWeights, isFourthOrder, newmarkOptions, newmarkRegion, startOf, weightsOf } from './options.js';
import { Newmark } from './stepper.js';

/** Where the paper's error estimates do not apply. The scheme still converges there. */
function checkAssumptions(problem: Problem, time: Selection): Finding[] {
  const { beta, gamma } = weightsOf(time);
  const [corner] = reentrantCorners(problem.domain);
  const notes = [
    gamma === 0.5 &&
      time.spans.beta &&
      (beta === 0.25 || beta > 0.5) &&
      'This scheme is stable at any step; its H¹ error estimate is proved only for beta above 1/4, up to 1/2.',
    corner && `The solution is singular at the corner ${located(corner.point)}, which lowers the order in space.`,
    numberOption(problem.mesh, 'grading', 1) < 1 && 'The error estimates are proved for meshes that are not graded.',
    !isSmooth(
      problem,
      problem.initials.map(({ value }) => value),
    ) && 'The initial values have a kink or a jump, so expect less than the full order.',
  ].filter(Boolean);
  return notes.length > 0 ? [finding('hint', 'scheme', time.span, notes.join(' '))] : [];
}

function checkStep(problem: Problem, time: Selection): Finding[] {
  const step = givenStep(time);
  const weights = weightsOf(time);
  if (step === undefined) return [];
  const span = optionSpan(time, 'step');
  const [end, written] = [numberOption(time, 'end'), numberOption(time, 'step')];
  const notes: string[] = [];
  if (stepCount(time, step) < 2)
    return [finding('warning', 'scheme', span, 'A single step is only the start-up of the scheme.')];
  if (Math.abs(step / written - 1) > 1e-6)
    notes.push(`The step does not divide the end, so it is shortened to ${figure(step)}.`);
  const frequency = mainFrequency(problem);
  if (frequency > 0 && !isFourthOrder(weights)) {
    // The relative error of a frequency ω is (1 - 12β)(ωτ)²/24 in time, and about (kh)^2p · (p!/(2p)!)²/(4p + 2) in space.
    const inTime = (Math.abs(12 * weights.beta - 1) * (frequency * step) ** 2) / 24;
    const { degree } = methodOf(problem.method).plan(problem, problem.method);
    const inSpace = phaseError((frequency * Math.max(...spacingOf(problem))) / speedRange(problem)[0], degree);
    const lag = inTime * frequency * end;
    if (lag > 0.1)
      notes.push(
        `At the main frequency, ω = ${figure(frequency, 3)}, the phase is off by ${figure(lag, 2)} radians at the end. Shorten the step, or take beta nearer 1/12.`,
      );
    else if (inTime > 1000 * inSpace)
      notes.push('The error of the step far outweighs that of the mesh: shorten the step, or coarsen the mesh.');
    else if (inSpace > 1000 * inTime)
      notes.push('The error of the mesh far outweighs that of the step, which could be longer.');
  }
  return notes.length > 0 ? [finding('hint', 'scheme', span, notes.join(' '))] : [];
}

export const newmark: SchemeEntry = {
  name: 'newmark',
  category: 'scheme',
  summary:
    "Newmark's implicit family for waves. It is stable at any step if 2 beta ≥ gamma ≥ 1/2, as by default, and conserves energy if gamma = 1/2.",
  example: 'newmark(end = 1, step = 0.01)',
  paper: {
    authors: 'A. Bradji and J. Fuhrmann',
    title:
      'Some new error estimates for finite element methods for second order hyperbolic equations using the Newmark method',
    year: 2014,
  },
  parameters: [...schemeOptions, ...newmarkOptions],
  orders: [2],
  region: newmarkRegion,
  check: (problem, time) => [
    ...checkWeights(problem, time),
    ...checkAssumptions(problem, time),
    ...checkStep(problem, time),
  ],
  start: ({ problem, system, step }, time) => new Newmark(system, step, weightsOf(time), startOf(problem, time)),
};
