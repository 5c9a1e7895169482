import type { Iterate, Outcome } from '../../methods/law/newton.js';

/** So that memory does not grow with the number of steps. */
const rowLimit = 10_000;

/** How the iterations of a run went. */
export class Trace {
  /** The time, the length and the iterations of the steps; of a long run, every so many. */
  rows: number[][] = [];
  /** The residuals of the iteration that took longest, or that failed. */
  residuals: readonly number[] = [];
  readonly counts = { steps: 0, newtonIterations: 0, picardIterations: 0, cutSteps: 0, rejectedSteps: 0 };
  private stride = 1;
  private hardest: readonly number[] = [];

  /** Of a steady problem too. */
  count({ history, fallbacks }: Outcome<Iterate>): void {
    this.counts.newtonIterations += history.length - 1 - Math.min(fallbacks, history.length - 1);
    this.counts.picardIterations += fallbacks;
    this.residuals = history;
  }

  accept(time: number, length: number, outcome?: Outcome<Iterate>): void {
    if (outcome) this.count(outcome);
    if (this.residuals.length > this.hardest.length) this.hardest = this.residuals;
    this.residuals = this.hardest;
    if (this.counts.steps++ % this.stride === 0) this.rows.push([time, length, (outcome?.history.length ?? 1) - 1]);
    if (this.rows.length < rowLimit) return;
    this.rows = this.rows.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  reject(outcome: Outcome<Iterate>): void {
    this.count(outcome);
    this.counts.rejectedSteps++;
  }

  cut(outcome: Outcome<Iterate>): void {
    this.count(outcome);
    this.counts.cutSteps++;
  }
}
