/** The steady driver for a law, and what a run with one reports. */
import { keepsBalance } from '../checks/law/fit.js';
import type { Context } from '../methods/context.js';
import { failureOf } from '../methods/law/failure.js';
import { awaited, newton } from '../methods/law/newton.js';
import type { Equations, Evaluation, LawState, LawSystem } from '../methods/law/system.js';
import type { Problem } from '../problem/problem.js';
import type { Balance } from '../time/law/integration.js';
import { Trace } from '../time/law/trace.js';
import { balanceFigure } from './balance.js';
import type { FieldRecorder } from './fields.js';

const limits = { iterations: 100, residual: 1e-13 };

/** How far the solution of a law has come. */
export interface Course {
  readonly trace: Trace;
  readonly balance?: Balance;
  /** The last iterate or step, whether or not the run went well. */
  state(): LawState | undefined;
}

export class SteadyLaw implements Course {
  readonly trace = new Trace();
  balance?: Balance;
  private last?: LawState;

  constructor(
    private readonly problem: Problem,
    private readonly system: LawSystem,
  ) {}

  state(): LawState | undefined {
    return this.last;
  }

  async solved(context: Context): Promise<LawState> {
    const { problem, system } = this;
    const equations = system.equations as Equations;
    const stage = { time: 0, weight: 0 };
    const start = problem.initials.length > 0 ? system.prescribe(system.initial()[0], 0) : equations.guess();
    const outcome = await awaited(newton<Evaluation>(start, system.numbering.index, limits), (request) => {
      context.progress("Iterating by Newton's method");
      return equations.evaluate(request, stage);
    });
    const { nodal, forces, flows } = outcome.last;
    this.trace.count(outcome);
    this.last = { time: 0, value: nodal, forces };
    if (!outcome.converged) throw failureOf(problem, system, outcome, stage, "Newton's method does not converge");
    this.balance = { ...flows(), stored: 0 };
    return this.last;
  }
}

/** Counts that are 0 are left out. */
export function lawStats(
  problem: Problem,
  system: LawSystem,
  { trace, balance }: Course,
): Record<string, number | string> {
  const counts = Object.fromEntries(Object.entries(trace.counts).filter(([, count]) => count > 0));
  if (!balance || !keepsBalance(problem)) return { ...system.work?.(), ...counts };
  const { stored, inflow, outflow, source } = balance;
  return {
    ...system.work?.(),
    ...counts,
    ...(problem.time && { stored }),
    inflow,
    outflow,
    // Rounding alone is no source.
    ...(Math.abs(source) > 1e-10 * Math.max(inflow, outflow) && { source }),
    balanceError: balanceFigure(balance, 'error'),
  };
}

export function recordTrace(recorder: FieldRecorder, { rows, residuals, counts }: Trace): void {
  const finite = residuals.filter((share) => share > 0 && share < Infinity);
  const caption = `against its terms${counts.steps > 0 ? ', in the hardest step' : ''}`;
  recorder.addCurve('residual', 'iteration', [...finite.keys()], finite, { caption, logarithmic: true });
  const [times, lengths, iterations] = [0, 1, 2].map((k) => rows.map((row) => row[k]));
  if (counts.newtonIterations > 0) recorder.addCurve('iterations', 't', times, iterations, { caption: 'in each step' });
  if (lengths.some((length) => Math.abs(length / lengths[0] - 1) > 1e-6))
    recorder.addCurve('step', 't', times, lengths, { logarithmic: true });
}
