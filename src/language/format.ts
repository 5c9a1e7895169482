/** The house style. Only the space between tokens changes, and where lines break within a statement is the author's. */
import type { Span } from '../../solver/expression/span.js';
import type { Edit } from '../../solver/problem/finding.js';
import { lower } from './lower.js';
import { parseTree } from './parse.js';
import type { Tree } from './syntax/parser.js';
import { endsOperand, is, kindOf, spanOf, type Token, touch } from './syntax/tokens.js';

const indentation = 2;

/** A token with its neighbors in the statement, or else a comment. */
interface Piece extends Span {
  readonly tokens?: readonly Token[];
  readonly index?: number;
}

function piecesOf({ text, statements, comments }: Tree): Piece[] {
  return [
    ...statements.flatMap((tokens) => tokens.map((token, index) => ({ ...spanOf(token), tokens, index }))),
    ...comments.map(({ start, end }) => ({ start, end: start + text.slice(start, end).trimEnd().length })),
  ].sort((a, b) => a.start - b.start);
}

/** Whether the operator at `i` stands apart from both operands. For a product, the author's choice shows what belongs together. */
function isSpaced(tokens: readonly Token[], i: number): boolean {
  const [left, operator, right] = [tokens[i - 1], tokens[i], tokens[i + 1]];
  if (is(operator, '*', '/')) return !touch(left, operator) || !touch(operator, right) || is(right, 'if', 'not');
  // The dots must not run into those of a number.
  if (is(operator, '..')) return left.image.endsWith('.') || right.image.startsWith('.');
  return is(operator, '.') && is(left, 'NUMBER');
}

function hasSpaceBefore(tokens: readonly Token[], i: number): boolean {
  const [previous, token] = [tokens[i - 1], tokens[i]];
  const tight = ['*', '/', '^', '..', '.'];
  if (is(token, ')', ']', ',', ':', '%') || is(previous, '(', '[')) return false;
  if (is(token, ...tight)) return isSpaced(tokens, i);
  if (is(previous, ...tight)) return isSpaced(tokens, i - 1);
  if (is(previous, '+', '-')) return endsOperand(tokens[i - 2]) || is(token, 'if', 'not');
  return !(is(token, '(', '[') && endsOperand(previous));
}

function respace(tree: Tree): Edit[] {
  const { text } = tree;
  const newline = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  const pieces = piecesOf(tree);
  const edits: Edit[] = [];
  let at = text.startsWith('\uFEFF') ? 1 : 0;
  const put = (end: number, space: string): void => {
    if (text.slice(at, end) !== space) edits.push({ span: { start: at, end }, text: space });
  };
  /** For each open bracket, the margin of the line that opened it. */
  const open: number[] = [];
  let [margin, upcoming] = [0, 0];
  pieces.forEach(({ start, end, tokens, index = 0 }, k) => {
    while (upcoming < pieces.length && (upcoming < k || !pieces[upcoming].tokens)) upcoming++;
    const token = tokens?.[index];
    const closes = is(token, ')', ']');
    const written = text.slice(at, start).match(/\r\n|\r|\n/g)?.length ?? 0;
    const isInside = Boolean(pieces[upcoming]?.index);
    const breaks = Math.min(isInside ? 1 : 2, Math.max(written, token && index === 0 ? 1 : 0));
    if (k === 0) put(start, '');
    else if (breaks > 0) {
      margin = isInside ? (open.at(-1) ?? 0) + (closes ? 0 : indentation) : 0;
      put(start, newline.repeat(breaks) + ' '.repeat(margin));
    } else if (tokens && pieces[k - 1].tokens) put(start, hasSpaceBefore(tokens, index) ? ' ' : '');
    else put(start, closes || is(token, ',') ? '' : ' ');
    if (is(token, '(', '[')) open.push(margin);
    else if (closes) open.pop();
    at = end;
  });
  put(text.length, pieces.length > 0 ? newline : '');
  return edits;
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  const parts = edits.map((edit, i) => text.slice(edits[i - 1]?.span.end ?? 0, edit.span.start) + edit.text);
  return parts.join('') + text.slice(edits.at(-1)?.span.end ?? 0);
}

function wordsOf({ statements, findings }: Tree): string {
  return JSON.stringify([findings, statements.map((tokens) => tokens.map((token) => [kindOf(token), token.image]))]);
}

/** In the order of the text. There are none for a spec with a syntax error, whose meaning is in doubt. */
export function formatEdits(tree: Tree): Edit[] {
  if (lower(tree).findings.length > 0) return [];
  const edits = respace(tree);
  // The added spaces may also take a spec past the longest that is read.
  return edits.length > 0 && wordsOf(parseTree(applyEdits(tree.text, edits))) === wordsOf(tree) ? edits : [];
}

export function format(text: string): string {
  return applyEdits(text, formatEdits(parseTree(text)));
}
