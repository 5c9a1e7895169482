/** The driver for problems in time. */
import type { Judgment } from '../checks/stability/verdict.js';
import { checkChosenSteps } from '../checks/time.js';
import type { Context } from '../methods/context.js';
import type { Discretization } from '../methods/discretization.js';
import { isSolvedAsLaw, methodOf, spacingOf } from '../methods/index.js';
import { isLawSystem, type LawSystem } from '../methods/law/system.js';
import { FindingError } from '../problem/finding.js';
import { followed, type Problem, type Selection, timeOrder } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';
import { givenStep, stepCount } from '../problem/steps.js';
import { drivingFrequency, speedRange } from '../problem/waves.js';
import { schemeOf } from '../time/index.js';
import { Integration } from '../time/integrate.js';
import { LawIntegration } from '../time/law/integration.js';
import type { Checkpoints } from './checkpoints.js';

/** The problem itself or one of its references, ready to run. */
export interface Transient {
  readonly problem: Problem;
  readonly system: Discretization | LawSystem;
  /** Absent where every step is stable. */
  readonly judgment?: Pick<Judgment, 'safeStep'> & Partial<Judgment>;
}

export type Stepping = Integration | LawIntegration;

/** Looks at the levels that it wants, from 0 to the last. It sees the references whose steps divide its own, and no others. */
export interface Observer {
  wants(level: number): boolean;
  observe(level: number, runs: readonly (Stepping | undefined)[]): void;
  /** What it has seen so far, as plain data; and the way back. */
  save?(): unknown;
  restore?(saved: unknown, runs: readonly Stepping[]): void;
}

/** However fine the mesh or fast the data, accuracy alone never asks for more. */
const mostUsualSteps = 20_000;

/** Near its limit an explicit scheme is at its most efficient. An implicit one lets a wave cross half the way between nodes. */
export function usualStep(problem: Problem, safeStep: number | undefined): number {
  const time = problem.time as Selection;
  const end = numberOption(time, 'end');
  const safe = 0.9 * (safeStep ?? Infinity);
  // The steps of a law find their own length, so these are only the times at which it is looked at.
  if (isSolvedAsLaw(problem)) return Math.min(safe, end / (followed(problem).length > 0 ? 1000 : 200));
  const own = schemeOf(time).usualStep?.(problem);
  if (own) return Math.min(safe, own);
  const { degree } = methodOf(problem.method).plan(problem, problem.method);
  const isWave = timeOrder(problem.equation) === 2;
  const crossing =
    isWave && safeStep === undefined
      ? Math.min(...spacingOf(problem)) / (2 * degree * speedRange(problem)[1])
      : Infinity;
  return Math.min(
    safe,
    end / (isWave ? 50 : 200),
    Math.max(end / mostUsualSteps, Math.min(crossing, 0.2 / drivingFrequency(problem))),
  );
}

/** The number of steps, which is one for all who share a `time` line. */
export function stepsOf({ problem: { time } }: Transient, all: readonly Transient[]): number {
  const line = time as Selection;
  const steps = stepCount(
    line,
    givenStep(line) ??
      Math.min(
        ...all
          .filter(({ problem }) => problem.time === line)
          .map(({ problem, judgment }) => usualStep(problem, judgment?.safeStep)),
      ),
  );
  const [excess] = checkChosenSteps(line, numberOption(line, 'end') / steps);
  if (excess) throw new FindingError(excess.code, excess.span, excess.message);
  return steps;
}

/** Runs each to the end time. */
export async function solveTransient(
  transients: readonly Transient[],
  observers: readonly Observer[],
  context: Context,
  checkpoints?: Checkpoints,
): Promise<Stepping[]> {
  const counts = transients.map((each) => stepsOf(each, transients));
  const ratios = counts.map((steps) => steps / counts[0]);
  const keepsStep = ratios.map(Number.isInteger);
  const runs = transients.map(({ problem, system, judgment }, k) => {
    const wants = (level: number): boolean =>
      keepsStep[k] && level % ratios[k] === 0 && observers.some((observer) => observer.wants(level / ratios[k]));
    if (isLawSystem(system)) return new LawIntegration(problem, system, counts[k]);
    const step = numberOption(problem.time as Selection, 'end') / counts[k];
    return new Integration({ problem, system, step, steps: counts[k], context, wants }, judgment?.verdict ?? 'stable');
  });
  for (const run of runs) if (run instanceof LawIntegration) await run.start();
  const last = checkpoints?.last<{ observed: number; runs: unknown[]; observers: unknown[] }>();
  let observed = last?.observed ?? -1;
  last?.runs.forEach((saved, k) => runs[k].restore(saved));
  last?.observers.forEach((saved, k) => observers[k].restore?.(saved, runs));
  const total = counts.reduce((sum, steps) => sum + steps);
  const advance = async (run: Stepping, level: number): Promise<void> => {
    while (run.level < level) {
      context.progress('Stepping in time', runs.reduce((sum, each) => sum + each.level, 0) / total);
      await run.advance();
      checkpoints?.offer(() => ({
        observed,
        runs: runs.map((each) => each.save()),
        observers: observers.map((each) => each.save?.()),
      }));
    }
  };
  const [own] = runs;
  const inStep = runs.map((run, k) => (keepsStep[k] ? run : undefined));
  for (; ; await advance(own, own.level + 1)) {
    const watching = observers.filter((observer) => own.level > observed && observer.wants(own.level));
    for (const [k, run] of inStep.entries()) if (run && watching.length > 0) await advance(run, own.level * ratios[k]);
    for (const observer of watching) observer.observe(own.level, inStep);
    observed = own.level;
    if (own.level === own.steps) break;
  }
  for (const run of runs) await advance(run, run.steps);
  return runs;
}
