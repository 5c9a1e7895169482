/** A stretch of the spec's text, in UTF-16 offsets; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function join(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}
