/** Saves a time loop now and then, so that a run that is stopped goes on from there. */
import type { Store } from '../methods/store.js';

/** Writing may take this share of the time. */
const share = 0.05;

export class Checkpoints {
  private due: number;

  /** The key must stand for all that the run depends on. */
  constructor(
    private readonly store: Store,
    private readonly key: string,
  ) {
    this.due = performance.now() + store.interval;
  }

  last<Saved>(): Saved | undefined {
    this.due = performance.now() + this.store.interval;
    return this.store.read<Saved>(this.key);
  }

  offer(saved: () => unknown): void {
    const started = performance.now();
    if (started < this.due) return;
    this.store.write([[this.key, saved()]]);
    const ended = performance.now();
    this.due = ended + Math.max(this.store.interval, this.store.interval && (ended - started) / share);
  }

  clear(): void {
    this.store.remove(this.key);
  }
}
