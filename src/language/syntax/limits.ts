import type { Span } from '../../../solver/expression/span.js';
import { finding, type Finding } from '../../../solver/problem/finding.js';
import { counted } from '../../../solver/problem/words.js';

/** In UTF-16 units. */
export const longestText = 1_000_000;

/**
 * Bounds the parser's recursion, to about two thirds of Node's stack. A round bracket that groups takes up to 7 kB.
 * A call, a square bracket or an `if` before its `else` takes up to 12 kB, and so counts twice.
 */
export const deepestBrackets = 100;

/** Brackets, signs, `not`, `^` and `if` together, and so the recursion of whatever walks a Spec. */
export const deepestNesting = 200;

export function tooLong(): Finding {
  const message = `A spec may have at most ${counted(longestText)} characters.`;
  return finding('error', 'size', { start: 0, end: 1 }, message);
}

export function tooDeep(span: Span, limit: number): Finding {
  const message = `This is nested more than ${limit} levels deep. Name some of its parts with 'let'.`;
  return finding('error', 'size', span, message);
}
