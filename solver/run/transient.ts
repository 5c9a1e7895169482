/** The driver for problems in time. */
import type { Stability } from '../checks/stability.js';
import { stepLimit } from '../checks/time.js';
import type { Context } from '../methods/context.js';
import type { Discretization, State } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Selection } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';
import { counted } from '../problem/words.js';
import { Integration } from '../time/integrate.js';
import { givenStep, stepCount } from '../time/scheme.js';

/** The problem itself or one of its references, ready to run. */
export interface Transient {
  readonly system: Discretization;
  readonly time: Selection;
  readonly stability?: Stability;
}

/** Looks at the levels that it wants, from 0 to the last. It sees the references that keep step, and no others. */
export interface Observer {
  wants(level: number): boolean;
  observe(level: number, states: readonly (State | undefined)[]): void;
}

/**
 * The number of steps of all who share a `time` line. Close to the limit a scheme is at its most efficient, and a short
 * run still gets enough steps to be drawn.
 */
export function stepsOf(time: Selection, transients: readonly Transient[]): number {
  const limits = transients
    .filter((each) => each.time === time)
    .map(({ stability }) => 0.9 * (stability?.safeStep ?? Infinity));
  const steps = stepCount(time, givenStep(time) ?? Math.min(numberOption(time, 'end') / 50, ...limits));
  if (steps <= stepLimit) return steps;
  throw new FindingError(
    'size',
    time.span,
    `A stable run would take ${counted(steps)} steps; the most is ${counted(stepLimit)}.`,
  );
}

/** The states at the end time. */
export function solveTransient(
  transients: readonly Transient[],
  observers: readonly Observer[],
  context: Context,
): State[] {
  const runs = transients.map(({ system, time }) => new Integration(system, time, stepsOf(time, transients)));
  const inStep = runs.map((run, k) => (transients[k].time === transients[0].time ? run : undefined));
  const total = runs.reduce((sum, { steps }) => sum + steps, 0);
  let done = 0;
  const advance = (run: Integration | undefined): void => {
    if (run && done++ % 16 === 0) context.progress('Stepping in time', done / total);
    run?.advance();
  };
  for (let level = 0; level <= runs[0].steps; level++) {
    if (level > 0) inStep.forEach(advance);
    for (const observer of observers)
      if (observer.wants(level))
        observer.observe(
          level,
          inStep.map((run) => run?.state()),
        );
  }
  for (const run of runs) while (run.level < run.steps) advance(run);
  return runs.map((run) => run.state());
}
