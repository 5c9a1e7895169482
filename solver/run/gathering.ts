/** Makes one result of the runs of a spec, which may end in any order. */
import type { Problem } from '../problem/problem.js';
import type { Spec } from '../problem/spec.js';
import { seedsOf, type SweepPlan } from '../problem/sweeps.js';
import { FindingList } from './analyze.js';
import { fieldBytes, withoutFields } from './kept.js';
import type { Result, Run, Stability, Verdict } from './result.js';
import type { Settled } from './settle.js';
import { statisticsOf } from './statistics.js';
import { type Across, judge, type Reading } from './verdicts.js';

export class Gathering {
  private readonly list: FindingList;
  private readonly runs: Run[] = [];
  private readonly verdicts: Verdict[] = [];
  private readonly inputs = new Set<string>();
  private readonly waiting = new Map<number, Settled>();
  /** Of each run so far. */
  private readonly readings: (readonly Reading[] | undefined)[] = [];
  private status: Result['status'] = 'solved';
  private stability?: Stability;

  /** The runs before the last keep their fields while there is `room` for them. */
  constructor(
    private readonly spec: Spec,
    private readonly plan: SweepPlan,
    private readonly last: Problem | undefined,
    private room: number,
    private readonly onRun?: (run: Run, soFar: Result) => void,
  ) {
    this.list = new FindingList(plan);
  }

  get hasRoom(): boolean {
    return this.room > 0;
  }

  add(index: number, settled: Settled): void {
    const { waiting, readings } = this;
    for (waiting.set(index, settled); waiting.has(readings.length); waiting.delete(readings.length - 1))
      this.take(readings.length, waiting.get(readings.length) as Settled);
  }

  finish(): Result {
    const { spec, plan, readings, list } = this;
    const seeds = seedsOf(spec, plan);
    readings.at(-1)?.forEach((reading, k) => {
      const { verdict, failure } = judge(
        spec.text,
        (this.last as Problem).expectations[k],
        reading,
        this.across(k, seeds),
      );
      this.verdicts.push(verdict);
      if (failure) list.add([failure]);
    });
    const result = this.soFar();
    return seeds.length > 0 ? { ...result, statistics: statisticsOf(result, seeds) } : result;
  }

  private soFar(): Result {
    const { status, stability, runs, verdicts, plan } = this;
    return {
      status,
      findings: this.list.list(plan.runs.length),
      stability,
      runs,
      swept: plan.names,
      verdicts,
      inputs: [...this.inputs],
    };
  }

  private take(index: number, { status, findings, stability, run, readings, inputs }: Settled): void {
    const isLast = index === this.plan.runs.length - 1;
    if (this.status !== 'failed' && status !== 'solved') this.status = status;
    this.list.add(findings, index);
    this.stability = stability;
    this.readings.push(readings);
    for (const input of inputs) this.inputs.add(input);
    if (run) this.onRun?.(run, this.soFar());
    if (!run || (run.failed && !isLast)) return;
    if (!isLast && this.room > 0) this.room -= fieldBytes(run);
    this.runs.push(isLast || this.room > 0 ? run : withoutFields(run));
  }

  /** The subject of an `expect` in the runs that differ from the last only in some params. */
  private across(expectation: number, seeds: readonly string[]): Across {
    const { names, runs } = this.plan;
    const last = runs[runs.length - 1];
    const along = (varied: readonly string[]): number[] =>
      [...runs.keys()].filter((k) =>
        names.every((name) => varied.includes(name) || runs[k].get(name) === last.get(name)),
      );
    const subjectOf = (run: number): Reading['subject'] | undefined => this.readings[run]?.[expectation].subject;
    const before = along(names.slice(-1)).at(-2) ?? -1;
    const [subject, [p1, p2]] = [
      subjectOf(before),
      [runs[before], last].map((params) => params?.get(names[names.length - 1]) ?? NaN),
    ];
    return {
      previous: subject && { subject, logRatio: Math.abs(Math.log(p2 / p1)) },
      samples: () =>
        along(seeds.length > 0 ? seeds : names.slice(-1)).flatMap((run) => subjectOf(run)?.slice(0, 1) ?? []),
    };
  }
}
