import type { Finding } from '../../../solver/problem/finding.js';
import type { Spec } from '../../../solver/problem/spec.js';
import { Canceled, type SolverThread } from '../../runtime/solver-thread.js';

/** How long typing must pause before a check starts, in milliseconds. */
const pause = 80;

/** How long a check may go on once it is in the way. Most end by then, which spares starting a new thread. */
const grace = 250;

export interface Check {
  readonly spec: Spec;
  readonly done: (findings: readonly Finding[]) => void;
  readonly failed: (error: Error) => void;
}

/** Takes the open documents' full checks in turn on one thread, the one edited last first. */
export class CheckQueue {
  /** The checks that are still wanted, by document, oldest first. The running one is among them unless stale. */
  private readonly wanted = new Map<string, Check>();
  private running?: Check;
  private starter?: NodeJS.Timeout;
  private stopper?: NodeJS.Timeout;

  constructor(private readonly thread: SolverThread) {}

  add(uri: string, check: Check): void {
    this.wanted.delete(uri);
    this.wanted.set(uri, check);
    this.thread.warm();
    this.stopSoon();
    clearTimeout(this.starter);
    this.starter = setTimeout(() => {
      this.starter = undefined;
      void this.next();
    }, pause);
  }

  drop(uri: string): void {
    if (this.wanted.get(uri) === this.running) this.stopSoon();
    this.wanted.delete(uri);
  }

  private stopSoon(): void {
    if (this.running) this.stopper ??= setTimeout(() => this.thread.cancel(), grace);
  }

  private async next(): Promise<void> {
    const newest = [...this.wanted].at(-1);
    if (this.running || this.starter || !newest) return;
    const [uri, check] = newest;
    const stillWanted = (): boolean => this.wanted.get(uri) === check && this.wanted.delete(uri);
    this.running = check;
    try {
      const { findings } = await this.thread.request('check', { spec: check.spec, options: {} });
      if (stillWanted()) check.done(findings);
    } catch (error) {
      // A check that only made way for another document's stays wanted.
      if (!(error instanceof Canceled) && stillWanted()) check.failed(error as Error);
    }
    clearTimeout(this.stopper);
    this.running = this.stopper = undefined;
    void this.next();
  }
}
