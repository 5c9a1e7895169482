/** Small questions about tokens. Each takes `undefined` for what lies beyond either end. */
import type { IToken, TokenType } from 'chevrotain';
import type { Span } from '../../../solver/expression/span.js';
import { finding, replacement, type Finding, type Fix } from '../../../solver/problem/finding.js';

export type Token = IToken;

/** A keyword's own text, or the name of a terminal. */
export function kindOf(token: Token | undefined): string {
  return token?.tokenType.name ?? '';
}

export function is(token: Token | undefined, ...kinds: string[]): boolean {
  return kinds.includes(kindOf(token));
}

export function retype(token: Token, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx!;
}

export function spanOf(token: Token): Span {
  return { start: token.startOffset, end: token.startOffset + token.image.length };
}

export function onOneLine(first: Token | undefined, second: Token | undefined): boolean {
  return first !== undefined && second !== undefined && first.endLine === second.startLine;
}

export function touch(first: Token | undefined, second: Token | undefined): boolean {
  return first !== undefined && spanOf(first).end === second?.startOffset;
}

export function endsOperand(token: Token | undefined): boolean {
  return is(token, 'ID', 'NUMBER', 'STRING', ')', ']');
}

/** The token as a message cites it. */
export function cited({ image }: Token): string {
  const bare = [...image.replaceAll('`', '')];
  return `'${bare.length > 30 ? bare.slice(0, 29).join('') + '…' : bare.join('')}'`;
}

export function syntaxError(place: Token | Span, message: string, ...fixes: Fix[]): Finding {
  return finding('error', 'syntax', 'image' in place ? spanOf(place) : place, message, fixes.length ? { fixes } : {});
}

export function rewrite(token: Token, text: string): Fix {
  return replacement(`Change to ${text.trim()}`, spanOf(token), text);
}

/** With spaces where the word would run into its neighbors. */
export function rewriteAsWord(previous: Token | undefined, token: Token, next: Token | undefined, word: string): Fix {
  const before = touch(previous, token) && !is(previous, '(', '[') ? ' ' : '';
  return rewrite(token, before + word + (touch(token, next) ? ' ' : ''));
}

export function remove(token: Token): Fix {
  return replacement(`Remove ${token.image}`, spanOf(token), '');
}

export function append(token: Token, text: string): Fix {
  const { end } = spanOf(token);
  return replacement(`Insert ${text.trim()}`, { start: end, end }, text);
}
