/**
 * Does only the latest of the work that it is given. Work under way is left to finish for a while, since replacing it
 * costs a warm thread, and a slider on the move would never show anything.
 */
export class Latest {
  private waiting?: () => Promise<unknown>;
  private current?: { readonly began: number };
  private timer?: NodeJS.Timeout;

  constructor(private readonly graceMs: number) {}

  /** The work must not reject, and must itself stop any that it replaces. */
  do(work: () => Promise<unknown>): void {
    this.drop();
    this.waiting = work;
    const left = this.current ? this.current.began + this.graceMs - Date.now() : 0;
    if (left > 0) this.timer = setTimeout(() => this.next(), left);
    else this.next();
  }

  /** Forgets what has not begun. */
  drop(): void {
    clearTimeout(this.timer);
    this.waiting = undefined;
  }

  private next(): void {
    const work = this.waiting;
    this.drop();
    const current = (this.current = work && { began: Date.now() });
    void work?.().finally(() => this.current === current && this.next());
  }
}
