import type { Uri } from 'vscode';
import type { Tunable } from '../../solver/run/tunables.js';
import type { ClusterOptions } from '../runtime/slurm/place.js';
import type { Overrides, Tuning } from '../wire/messages.js';
import { type Change, Snapshot } from './snapshot.js';

export interface Wish {
  readonly force: boolean;
  readonly set: Overrides;
  /** Set where a slider asked for it. */
  readonly serial?: number;
  readonly cluster?: ClusterOptions;
}

/** One run of a spec, and how it stands to the text as that changes. */
export class Job {
  readonly snapshot: Snapshot;
  /** The text after values of `set` were written into it. The run is one of that text too. */
  rewritten?: string;
  private now: string;
  private readonly written = new Map<string, number>();

  constructor(
    readonly uri: Uri,
    text: string,
    readonly wish: Wish,
  ) {
    this.snapshot = new Snapshot((this.now = text));
  }

  get stale(): boolean {
    return this.snapshot.stale && this.now !== this.rewritten;
  }

  /** Without changes, all between the common start and the common end counts as replaced. */
  follow(now: string, changes: readonly Change[] = [changeBetween(this.now, now)]): void {
    this.snapshot.follow(changes, (this.now = now));
  }

  /** After a value was written into a text that was not stale. */
  wrote(name: string, value: number): void {
    if (this.wish.set[name] !== value) return;
    this.written.set(name, value);
    this.rewritten = this.now;
  }

  tuning(tunables: readonly Tunable[]): Tuning {
    const now = tunables.map((tunable) => ({ ...tunable, value: this.written.get(tunable.name) ?? tunable.value }));
    const set = Object.entries(this.wish.set).filter(([name, value]) =>
      now.some((tunable) => tunable.name === name && tunable.value !== value),
    );
    return { tunables: now, set: Object.fromEntries(set), serial: this.wish.serial };
  }
}

function changeBetween(before: string, after: string): Change {
  const most = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < most && before[start] === after[start]) start++;
  while (end < most - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { rangeOffset: start, rangeLength: before.length - start - end, text: after.slice(start, after.length - end) };
}
