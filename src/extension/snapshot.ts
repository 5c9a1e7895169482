import type { Span } from '../../solver/expression/span.js';

export interface Change {
  readonly rangeOffset: number;
  readonly rangeLength: number;
  readonly text: string;
}

/** A text as it was run, and the way from its spans to those of the text as it is now. */
export class Snapshot {
  private changes: { readonly start: number; readonly end: number; readonly length: number }[] = [];

  /** Whether the text now differs. */
  stale = false;

  constructor(readonly text: string) {}

  /** One that follows the text on its own from here on. */
  copy(): Snapshot {
    return Object.assign(new Snapshot(this.text), { stale: this.stale, changes: [...this.changes] });
  }

  /** Each change counts in the text that those before it leave. */
  follow(changes: readonly Change[], now: string): void {
    this.stale = now !== this.text;
    if (!this.stale) this.changes = [];
    else {
      for (const { rangeOffset: start, rangeLength, text } of changes) {
        this.changes.push({ start, end: start + rangeLength, length: text.length });
      }
    }
  }

  /** Text typed at either end stays outside the span; text that replaces a part of it falls inside. */
  current(span: Span): Span {
    return this.changes.reduce(({ start, end }, change) => {
      const growth = change.length - (change.end - change.start);
      const from = start >= change.end ? start + growth : Math.min(start, change.start);
      const to = end <= change.start ? end : Math.max(end, change.end) + growth;
      return { start: from, end: Math.max(from, to) };
    }, span);
  }
}
