import type { Spec } from '../../../solver/problem/spec.js';
import type { CheckReport } from '../../../solver/run/result.js';
import type { Whereabouts } from '../../runtime/files.js';
import { Canceled, type SolverThread } from '../../runtime/solver-thread.js';

/** In milliseconds. */
interface Patience {
  /** How long typing must pause before a check starts. */
  readonly pause: number;
  /** How long a check may go on once it is in the way. Most end by then, which spares starting a new thread. */
  readonly grace: number;
}

/** A quick check is slow only while it builds a large mesh, which its thread then keeps for the next. */
const patience: Readonly<Record<'quick' | 'full', Patience>> = {
  quick: { pause: 0, grace: 5000 },
  full: { pause: 100, grace: 150 },
};

export interface Check {
  readonly spec: Spec;
  readonly whereabouts: Whereabouts;
  readonly done: (report: CheckReport) => void;
  readonly failed: (error: Error) => void;
}

/** Takes the open documents' checks of one kind in turn on one thread, the one edited last first. */
export class CheckQueue {
  /** The checks that are still wanted, by document, oldest first. The running one is among them unless stale. */
  private readonly wanted = new Map<string, Check>();
  private running?: Check;
  private starter?: NodeJS.Timeout;
  private stopper?: NodeJS.Timeout;

  constructor(
    private readonly thread: SolverThread,
    private readonly kind: keyof typeof patience,
  ) {}

  add(uri: string, check: Check): void {
    this.wanted.delete(uri);
    this.wanted.set(uri, check);
    this.thread.warm();
    this.stopSoon();
    clearTimeout(this.starter);
    this.starter = setTimeout(() => {
      this.starter = undefined;
      void this.next();
    }, patience[this.kind].pause);
  }

  drop(uri: string): void {
    if (this.wanted.get(uri) === this.running) this.stopSoon();
    this.wanted.delete(uri);
  }

  private stopSoon(): void {
    if (this.running) this.stopper ??= setTimeout(() => this.thread.cancel(), patience[this.kind].grace);
  }

  private async next(): Promise<void> {
    const newest = [...this.wanted].at(-1);
    if (this.running || this.starter || !newest) return;
    const [uri, check] = newest;
    const stillWanted = (): boolean => this.wanted.get(uri) === check && this.wanted.delete(uri);
    this.running = check;
    try {
      const report = await this.thread.request('check', {
        spec: check.spec,
        options: { ...check.whereabouts, quick: this.kind === 'quick', notes: true, estimate: true },
      });
      if (stillWanted()) check.done(report);
    } catch (error) {
      // A check that only made way for another document's stays wanted.
      if (!(error instanceof Canceled) && stillWanted()) check.failed(error as Error);
    }
    clearTimeout(this.stopper);
    this.running = this.stopper = undefined;
    void this.next();
  }
}
