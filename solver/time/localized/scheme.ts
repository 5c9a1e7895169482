import { methodOf } from '../../methods/index.js';
import { type Finding, finding, replacement } from '../../problem/finding.js';
import { isSymmetric } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { givenStep, schemeCall, stepCount } from '../../problem/steps.js';
import { speedRange } from '../../problem/waves.js';
import { figure } from '../../problem/words.js';
import { checkWeights, newmarkOptions, newmarkRegion, startOf, weightsOf } from '../newmark/options.js';
import { type SchemeEntry, schemeOptions } from '../scheme.js';
import { coversDomain, crossingTime, type Layout, layoutOf, reachOf, workOf } from './layout.js';
import { Localized } from './stepper.js';

function checkOverlap(problem: Problem, time: Selection, layout: Layout): Finding[] {
  const { cone, overlap } = layout;
  if (coversDomain(layout) || overlap >= 2 * cone - 1e-6) return [];
  const enough = String(Math.ceil(2 * cone - 1e-6));
  const [slowest, fastest] = speedRange(problem);
  // In an uneven medium a wave need not keep its top speed for a whole window.
  const isCertain =
    overlap <= (cone * slowest) / fastest + 1e-6 || (overlap <= cone + 1e-6 && !methodOf(problem.method).homogenizes);
  const message =
    `Between restarts a wave crosses ${figure(cone, 3)} fine layers, and the overlap is ${overlap}: ` +
    (isCertain
      ? 'it reflects from the rims of the patches, and the result is wrong.'
      : 'that is too little for full accuracy, which needs twice as many.');
  const fixes = [{ title: `Set overlap = ${enough}`, edits: [optionEdit(problem, time, 'overlap', enough)] }];
  return [
    finding(isCertain ? 'error' : 'warning', 'scheme', optionSpan(time, 'overlap'), message, {
      data: { cone, overlap },
      fixes,
    }),
  ];
}

function checkSizes(problem: Problem, time: Selection, layout: Layout, step: number): Finding[] {
  const findings: Finding[] = [];
  const note = (severity: 'warning' | 'hint', option: string, message: string): number =>
    findings.push(finding(severity, 'scheme', optionSpan(time, option), message));
  const layers = Math.min(
    ...layout.counts.map((count, axis) => (count > 1 ? layout.extents[axis] / count / layout.spacing[axis] : Infinity)),
  );
  if (layers < 8 - 1e-6 && layout.overlap < 16 && !coversDomain(layout)) {
    note(
      'warning',
      'patches',
      `A coarse cell is only ${figure(layers, 2)} fine cells wide. Below 8, accuracy needs a larger overlap than the usual.`,
    );
  } else if (layers < Infinity && Math.abs(layers - Math.round(layers)) > 1e-6 && time.spans.patches) {
    note('hint', 'patches', 'The coarse cells do not line up with the fine ones. The hat functions still add up to 1.');
  }
  const restart = numberOption(time, 'restart');
  if (restart < numberOption(time, 'end') && Math.abs((layout.window * step) / restart - 1) > 1e-6) {
    note('hint', 'restart', `This is no whole number of steps, so it becomes ${figure(layout.window * step)}.`);
  } else if (layout.cone > layers * (1 + 1e-6) && time.spans.restart) {
    note('hint', 'restart', 'A wave crosses more than a coarse cell between restarts, which calls for a wide overlap.');
  }
  const courant = step / crossingTime(problem);
  if (courant < 0.5 || courant > 2)
    note(
      'hint',
      'step',
      `A wave crosses ${figure(courant, 2)} cells in a step. The error falls fastest with the overlap when that is near 1.`,
    );
  return findings;
}

function checkCost(problem: Problem, time: Selection, layout: Layout): Finding {
  const work = Math.ceil(workOf(layout));
  const isGlobal = layout.extents.every((extent, axis) => 2 * reachOf(layout, axis) >= extent);
  const message =
    `The patches do about ${work} times the work of the global scheme, so with fewer than ${work} threads this is slower than 'newmark'.` +
    (isGlobal ? ' They are also as wide as the domain.' : '');
  const kept = ['beta', 'gamma', 'start'].flatMap((name) =>
    time.spans[name] ? `${name} = ${problem.text.slice(time.spans[name].start, time.spans[name].end)}` : [],
  );
  const fixes = [replacement('Switch to newmark', time.span, schemeCall(problem, time, 'newmark', ...kept))];
  return finding('info', 'scheme', { start: time.span.start, end: time.span.start + time.name.length }, message, {
    data: { work },
    fixes,
  });
}

function check(problem: Problem, time: Selection): Finding[] {
  const { stiffness, damping } = problem.equation;
  if (!isSymmetric(problem, stiffness) || !isSymmetric(problem, damping))
    return [finding('error', 'method', time.span, "'localized' needs a symmetric equation.")];
  if (!['automatic', 'direct', undefined].includes(choiceOption(problem.method, 'solver'))) {
    return [
      finding(
        'error',
        'method',
        optionSpan(problem.method, 'solver'),
        "'localized' factors its patches, so it takes no iterative solver.",
      ),
    ];
  }
  const step = givenStep(time) ?? numberOption(time, 'end') / stepCount(time, crossingTime(problem));
  const layout = layoutOf(problem, time, step);
  if (
    layout.counts.some((count, axis) => count > 1 && layout.extents[axis] / count < layout.spacing[axis] * (1 - 1e-9))
  ) {
    return [finding('error', 'value', optionSpan(time, 'patches'), 'That is more patches than the mesh has cells.')];
  }
  return [
    ...checkWeights(problem, time),
    ...checkOverlap(problem, time, layout),
    ...checkSizes(problem, time, layout, step),
    checkCost(problem, time, layout),
  ];
}

export const localized: SchemeEntry = {
  name: 'localized',
  category: 'scheme',
  summary:
    "Newmark's scheme from independent solves on overlapping patches, with no global system after the first step. " +
    'It does many times the work, and pays only with as many threads.',
  example: 'localized(end = 1, patches = 8)',
  paper: {
    authors: 'D. Gallistl and R. Maier',
    title: 'Localized implicit time stepping for the wave equation',
    year: 2024,
  },
  parameters: [
    ...schemeOptions,
    {
      name: 'patches',
      summary: 'The number of coarse cells along the longest side. Each coarse node has a patch.',
      otherwise: 'up to 16, of at least 8 fine cells each',
      type: { kind: 'number', integer: true, minimum: 1 },
    },
    {
      name: 'overlap',
      summary: 'The layers of fine cells by which a patch reaches beyond its coarse cells.',
      otherwise: 'twice what a wave crosses between restarts, and at least 12 more',
      type: { kind: 'number', integer: true, minimum: 1 },
    },
    {
      name: 'restart',
      summary: 'The time between restarts, at which the patches are summed and cut anew.',
      otherwise: 'what a wave takes to cross half the overlap, or a coarse cell',
      type: { kind: 'number', above: 0 },
    },
    ...newmarkOptions,
  ],
  orders: [2],
  region: newmarkRegion,
  check,
  usualStep: crossingTime,
  start: (setup, time) =>
    new Localized(setup, layoutOf(setup.problem, time, setup.step), weightsOf(time), startOf(setup.problem, time)),
};
