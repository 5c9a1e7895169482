/** The time loop for a law. Between the levels that are looked at, it takes as many steps as the law and the data need. */

import { failureOf } from '../../methods/law/failure.js';
import { awaited, newton, type Outcome } from '../../methods/law/newton.js';
import type { Equations, Evaluation, Flows, LawState, LawSystem, Stage } from '../../methods/law/system.js';
import { type Problem, type Selection, timeOrder } from '../../problem/problem.js';
import { numberOption } from '../../problem/selection.js';
import { figure } from '../../problem/words.js';
import { type Break, breaksOf } from './breaks.js';
import { ErrorControl, toleranceOf } from './control.js';
import { type Formula, Step, type Track } from './multistep.js';
import { Trace } from './trace.js';

/** The stored amount, over the whole run. The inflow and the source less the outflow should be what is `stored`. */
export interface Balance extends Flows {
  readonly stored: number;
}

/** Few iterations, since a shorter step does better than more of them. */
const limits = { iterations: 20, residual: 1e-11 };
/** Against a level's step: the shortest that a failing iteration is tried with, and how far inside a step its data are read at a jump. */
const [shortest, inside] = [1e-9, 1e-9];

function total(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function resting(value: Float64Array, rate: Float64Array = new Float64Array(value.length)): Track {
  return { value, rate };
}

function ratesOf({ inflow, outflow, source }: Flows): Float64Array {
  return Float64Array.of(inflow, outflow, source);
}

export class LawIntegration {
  level = 0;
  readonly trace = new Trace();
  private time = 0;
  /** The stored amounts, u and u′; and the totals of the flows. */
  private tracks: Track[] = [];
  private totals = resting(new Float64Array(3));
  private forces?: Float64Array;
  private storedAtFirst = 0;
  /** The length of the last step, unless the data have jumped since; and the length to try next. */
  private earlier?: number;
  private proposed = Infinity;
  private readonly end: number;
  private readonly breaks: Break[];
  private readonly control?: ErrorControl;

  /** It is ready once `start` is done. */
  constructor(
    private readonly problem: Problem,
    private readonly system: LawSystem,
    readonly steps: number,
  ) {
    this.end = numberOption(problem.time as Selection, 'end');
    this.breaks = breaksOf(problem, this.end).reverse();
    const tolerance = toleranceOf(problem, system);
    if (tolerance) this.control = new ErrorControl(system, tolerance, this.end / steps);
  }

  async start(): Promise<void> {
    const { system } = this;
    const [written, rate] = system.initial();
    // Where the boundary differs from the initial value, the difference flows in at once.
    this.storedAtFirst = total(await system.storedAt(written, 0));
    const nodal = system.prescribe(written, 0);
    const stored = await system.storedAt(nodal, 0);
    const gained = total(stored) - this.storedAtFirst;
    this.totals = resting(Float64Array.of(Math.max(0, gained), Math.max(0, -gained), 0));
    this.tracks = [resting(stored), resting(nodal, rate), resting(rate)];
    await this.restart();
    if (this.control) this.proposed = this.control.first;
  }

  /** Goes on to the next level. */
  async advance(): Promise<void> {
    await this.reach((this.end * (this.level + 1)) / this.steps);
    this.level++;
  }

  save(): unknown {
    const { level, time, tracks, totals, forces, earlier, proposed, breaks } = this;
    const own = { level, time, tracks, totals, forces, earlier, proposed, breaks };
    return { own, trace: { ...this.trace }, control: this.control?.memory, system: this.system.memory?.() ?? [] };
  }

  /** After `start`. */
  restore(saved: unknown): void {
    const { own, trace, control, system } = saved as Record<'own' | 'trace' | 'control', object> & { system: object[] };
    Object.assign(this, own);
    Object.assign(this.trace, trace);
    Object.assign(this.control?.memory ?? {}, control);
    this.system
      .memory?.()
      .forEach((part, k) =>
        part instanceof Float64Array ? part.set(system[k] as Float64Array) : Object.assign(part, system[k]),
      );
  }

  state(): LawState {
    const [, u, v] = this.tracks;
    return { time: this.time, value: u.value, rates: () => [u.rate, v.rate], forces: this.forces };
  }

  get balance(): Balance {
    const [inflow, outflow, source] = this.totals.value;
    return { inflow, outflow, source, stored: total(this.tracks[0].value) - this.storedAtFirst };
  }

  private async reach(level: number): Promise<void> {
    const { breaks } = this;
    const near = 1e-9 * this.end;
    while (this.time < level) {
      const next = breaks.at(-1)?.time ?? Infinity;
      const target = next < level - near ? next : level;
      let jumps = false;
      while ((breaks.at(-1)?.time ?? Infinity) <= target + near) jumps = (breaks.pop() as Break).jumps || jumps;
      while (this.time < target) await this.stepTowards(target, jumps);
      if (jumps && target < this.end) await this.restart();
    }
  }

  /** Forgets the steps so far, and finds the rates of the stored amounts just after now. */
  private async restart(): Promise<void> {
    const { system, time } = this;
    this.earlier = undefined;
    if (!system.equations || (!this.control && time > 0)) return;
    const [stored, u, v] = this.tracks;
    const histories = [stored.value.map(() => 0), u.rate.map((rate) => -rate), v.rate.map((rate) => -rate)];
    const stage = { time: time + (time > 0 ? (inside * this.end) / this.steps : 0), weight: 0, histories };
    const { forces } = await system.equations.evaluate({ nodal: u.value }, stage);
    this.tracks = [
      resting(
        stored.value,
        forces.map((force) => -force),
      ),
      u,
      v,
    ];
    this.forces ??= forces;
  }

  private async stepTowards(target: number, jumps: boolean): Promise<void> {
    const { system, time, control } = this;
    const room = target - time;
    // BDF2 is stable while no step is much more than twice the one before.
    const count = Math.max(1, Math.ceil(room / Math.min(this.proposed, 2 * (this.earlier ?? Infinity)) - 1e-9));
    const [length, arrival] = [room / count, count === 1 ? target : time + room / count];

    if (!system.equations) return this.march(length, arrival);

    const step = new Step((this.problem.time as Selection).name as Formula, length, this.earlier);
    const histories = this.tracks.map((track) => step.historyOf(track));
    const stage = { time: jumps && count === 1 ? arrival - inside * length : arrival, weight: step.weight, histories };
    const outcome = await this.solve(system.equations, step, stage);
    if (!outcome.converged) {
      this.trace.cut(outcome);
      this.proposed = length / 4;
      if (length > (shortest * this.end) / this.steps && time + this.proposed > time) return;
      const setting = `Newton's method fails at t = ${figure(time, 6)}, even with a step of ${figure(length, 2)}`;
      throw failureOf(this.problem, system, outcome, stage, setting);
    }
    const { nodal, stored, forces, flows } = outcome.last;
    const u = step.after(this.tracks[1], histories[1], nodal);
    const isWave = timeOrder(this.problem.equation) === 2;
    const next = [
      step.after(this.tracks[0], histories[0], stored),
      u,
      isWave ? step.after(this.tracks[2], histories[2], u.rate) : this.tracks[2],
    ];
    const verdict = control?.judge(step, this.tracks, next) ?? { accepted: true, factor: 2 };
    // A step that was only shortened to reach its target says nothing against the longer one.
    this.proposed =
      verdict.factor > 1
        ? Math.max(verdict.factor * length, Math.min(this.proposed, this.end))
        : verdict.factor * length;
    if (!verdict.accepted) return this.trace.reject(outcome);
    this.trace.accept(arrival, length, outcome);
    this.totals = step.integrated(this.totals, ratesOf(flows()));
    [this.tracks, this.forces, this.time, this.earlier] = [next, forces, arrival, length];
  }

  private async solve(equations: Equations, step: Step, stage: Stage): Promise<Outcome<Evaluation>> {
    const { system, earlier } = this;
    const { value, before } = this.tracks[1];
    await equations.lag?.(value, stage.time, this.time === 0);
    const guess = value.slice();
    // With steps that follow the solution, the line through the last two levels is close. With others it may be far off.
    if (this.control && before && earlier)
      for (let k = 0; k < guess.length; k++) guess[k] += ((value[k] - before.value[k]) * step.length) / earlier;
    const iteration = newton<Evaluation>(system.prescribe(guess, stage.time), system.numbering.index, limits);
    return awaited(iteration, (request) => equations.evaluate(request, stage));
  }

  /** A step of a method that takes its own, which are of first order. */
  private async march(length: number, arrival: number): Promise<void> {
    const { system, tracks } = this;
    const step = new Step('backward_euler', length);
    const marched = await system.march?.(tracks[1].value, this.time, length, (length * this.steps) / this.end);
    this.proposed = marched ? Math.max(this.proposed, 2 * length) : length / 2;
    if (!marched) return void this.trace.counts.cutSteps++;
    const { nodal, forces, flows } = marched;
    const stored = await system.storedAt(nodal, arrival);
    this.tracks = [resting(stored), step.after(tracks[1], step.historyOf(tracks[1]), nodal), tracks[2]];
    this.totals = step.integrated(this.totals, ratesOf(flows()));
    this.trace.accept(arrival, length);
    [this.forces, this.time] = [forces, arrival];
  }
}
