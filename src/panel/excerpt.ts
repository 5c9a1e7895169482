import type { Span } from '../../solver/expression/span.js';

export interface Excerpt {
  /** Counts from 1. */
  readonly line: number;
  readonly before: string;
  readonly marked: string;
  readonly after: string;
}

const context = 60;

/** The line on which a span starts, cut at the span's ends and shortened if it is long. */
export function excerpt(text: string, { start, end }: Span): Excerpt {
  const earlier = text.slice(0, start).split(/\r\n?|\n/);
  const [rest] = text.slice(start).split(/[\r\n]/, 1);
  const before = earlier[earlier.length - 1].trimStart();
  const head = (part: string, most: number): string => (part.length > most ? `${part.slice(0, most)}…` : part);
  return {
    line: earlier.length,
    before: before.length > context ? `…${before.slice(-context)}` : before,
    marked: head(rest.slice(0, end - start), 2 * context),
    after: head(rest.slice(end - start), context),
  };
}
