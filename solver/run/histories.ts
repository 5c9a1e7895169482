import { FindingError } from '../problem/finding.js';
import type { Selection } from '../problem/problem.js';
import { followed, type Measure, type OutputDefinition, type Problem } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';
import type { Measurer } from './measures.js';
import type { Entry } from './values.js';

/** So that memory does not grow with the number of steps. Peaks still see every step. */
const rowLimit = 10_000;

/** Follows the histories and the peaks of a problem through the steps of its run. */
export class Histories {
  readonly rows = new Map<OutputDefinition, Entry[][]>();
  readonly peaks = new Map<Measure, number>();
  private readonly subjects: ReturnType<typeof followed>;
  private readonly stride: number;
  private readonly step: number;

  constructor(
    problem: Problem,
    private readonly steps: number,
  ) {
    this.subjects = followed(problem);
    this.step = numberOption(problem.time as Selection, 'end') / steps;
    this.stride = Math.ceil(steps / rowLimit);
  }

  wants(level: number): boolean {
    return this.subjects.some((subject) => 'kind' in subject || this.keeps(level));
  }

  observe(level: number, time: number, measurer: Measurer): void {
    for (const subject of this.subjects) {
      if ('kind' in subject) {
        const [value] = measurer.numbers(subject.entries);
        if (typeof value !== 'number')
          throw new FindingError(
            'shape',
            subject.span,
            `A complex history has no ${subject.summed ? 'integral' : 'extremes'}.`,
          );
        const before = this.peaks.get(subject);
        // The trapezoidal rule.
        const weight = this.step * (level === 0 || level === this.steps ? 0.5 : 1);
        this.peaks.set(subject, subject.summed ? (before ?? 0) + weight * value : Math.max(value, before ?? -Infinity));
      } else if (this.keeps(level)) {
        if (level === 0) this.rows.set(subject, []);
        this.rows.get(subject)?.push([time, ...measurer.numbers(subject.entries)]);
      }
    }
  }

  save(): unknown {
    return this.subjects.map((subject) => ('kind' in subject ? this.peaks.get(subject) : this.rows.get(subject)));
  }

  restore(saved: unknown): void {
    this.subjects.forEach((subject, k) => {
      const own = (saved as unknown[])[k];
      if ('kind' in subject) this.peaks.set(subject, own as number);
      else this.rows.set(subject, own as Entry[][]);
    });
  }

  private keeps(level: number): boolean {
    return level % this.stride === 0 || level === this.steps;
  }
}
