/** One run: from a checked problem to its outputs and fields. */
import { explain } from '../checks/failure.js';
import { checkStability, type Stability } from '../checks/stability.js';
import { stepLimit } from '../checks/time.js';
import type { Context } from '../methods/context.js';
import type { Discretization, State } from '../methods/discretization.js';
import { methodOf } from '../methods/index.js';
import { type Finding, FindingError, hasErrors } from '../problem/finding.js';
import type { Problem, Selection } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';
import { counted } from '../problem/words.js';
import { integrate, type Observer } from '../time/integrate.js';
import { givenStep, stepCount } from '../time/scheme.js';
import { FieldRecorder } from './fields.js';
import { Measurer } from './measures.js';
import type { Result, Run, RunOptions } from './result.js';
import { solveSteady } from './steady.js';
import { nested } from './values.js';
import type { Reading } from './verdicts.js';

export interface Outcome {
  readonly status: Result['status'];
  readonly findings: readonly Finding[];
  readonly stability?: Stability;
  /** After a failure, there is a run only if it has frames to show. */
  readonly run?: Run;
  readonly readings?: readonly Reading[];
}

/** Close to the limit a scheme is at its most efficient, and a short run still gets enough steps to be drawn. */
function stepsOf(time: Selection, stabilities: readonly (Stability | undefined)[]): number {
  const safe = Math.min(
    numberOption(time, 'end') / 50,
    ...stabilities.map((stability) => 0.9 * (stability?.safeStep ?? Infinity)),
  );
  const steps = stepCount(time, givenStep(time) ?? safe);
  if (steps <= stepLimit) return steps;
  throw new FindingError(
    'size',
    time.span,
    `A stable run would take ${counted(steps)} steps; the most is ${counted(stepLimit)}.`,
  );
}

function frameObserver(system: Discretization, steps: number, recorder: FieldRecorder): Observer {
  const stride = Math.ceil(steps / (FieldRecorder.frameCount(system.size) - 1));
  return {
    wants: (level) => level % stride === 0 || level === steps,
    observe: (state) => recorder.addFrame(state.time, system.solution(state)),
  };
}

export async function solve(problem: Problem, options: RunOptions, context: Context): Promise<Outcome> {
  const started = performance.now();
  const { time, params } = problem;
  const findings: Finding[] = [];
  const recorder = new FieldRecorder(problem);
  const stats: Record<string, number | string> = { method: problem.method.name };
  let stability: Stability | undefined;
  try {
    const systems: Discretization[] = [];
    for (const method of [problem.method, ...problem.references.map((reference) => reference.method)]) {
      systems.push(await methodOf(method).discretize(problem, method, context));
    }
    const [own] = systems;
    Object.assign(stats, own.stats);
    let states: State[];
    if (time) {
      context.progress('Checking the step');
      const reports = systems.map((system) => checkStability(system, time));
      stability = reports[0].stability;
      for (const found of reports.flatMap((report) => report.findings))
        findings.push(options.force ? { ...found, severity: 'warning' } : found);
      if (hasErrors(findings)) return { status: 'refused', findings, stability };
      const steps = stepsOf(
        time,
        reports.map((report) => report.stability),
      );
      Object.assign(stats, { steps, step: numberOption(time, 'end') / steps });
      states = systems.map((system) =>
        integrate(
          system,
          time,
          steps,
          options.fields && system === own ? [frameObserver(system, steps, recorder)] : [],
          context,
        ),
      );
    } else {
      context.progress('Solving');
      states = systems.map((system) => solveSteady(problem, system));
    }

    context.progress('Computing outputs');
    const solutions = systems.map((system, k) => system.solution(states[k]));
    const measurer = new Measurer(problem, { time: states[0].time, solutions, medium: own.medium });
    if (options.fields) {
      recorder.addSolution(problem.unknowns[0].name, 'solution', solutions[0]);
      problem.references.forEach(({ name }, k) => recorder.addSolution(name, 'reference', solutions[k + 1]));
      recorder.addMedium(solutions[0].space, own.medium, measurer);
    }
    const outputs = problem.outputs.map(({ name, span, shape, entries }) => ({
      name,
      span,
      value: nested(shape, measurer.numbers(entries)),
    }));
    const readings = problem.expectations.map(({ subject, value }) => ({
      subject: measurer.numbers(subject.entries),
      value: measurer.numbers(value.entries),
    }));
    stats.seconds = (performance.now() - started) / 1000;
    return { status: 'solved', findings, stability, readings, run: { params, outputs, stats, ...recorder.finish() } };
  } catch (error) {
    const drawn = recorder.finish();
    const run = drawn.fields.length > 0 ? { params, outputs: [], stats, ...drawn } : undefined;
    return { status: 'failed', findings: [...findings, explain(error, problem)], stability, run };
  }
}
