/** Finds where brackets, operands and expressions begin and end among tokens that did not parse. */
import { catalog } from '../../../solver/run/catalog.js';
import { is, onOneLine, type Token } from './tokens.js';

function depthChange(token: Token): number {
  return is(token, '(', '[') ? 1 : is(token, ')', ']') ? -1 : 0;
}

/** The first token from `start` on, going by `step`, that `stops` outside any inner brackets or ends the enclosing ones. */
export function seek(
  tokens: readonly Token[],
  start: number,
  step: 1 | -1,
  stops: (token: Token) => boolean = () => false,
): number {
  let [i, depth] = [start, 0];
  for (; tokens[i] && !(depth === 0 && stops(tokens[i])); i += step) {
    depth += step * depthChange(tokens[i]);
    if (depth < 0) break;
  }
  return i;
}

/** The bracket that closes the one at `opening`. */
export function closerOf(tokens: readonly Token[], opening: number): number | undefined {
  const i = seek(tokens, opening + 1, 1);
  return is(tokens[i], is(tokens[opening], '(') ? ')' : ']') ? i : undefined;
}

/** The last token of the name, number or bracket at `start`, with its calls and indices. */
export function operandEnd(tokens: readonly Token[], start: number): number | undefined {
  let end = is(tokens[start], '(', '[')
    ? closerOf(tokens, start)
    : is(tokens[start], 'ID', 'NUMBER')
      ? start
      : undefined;
  while (end !== undefined && is(tokens[end + 1], '(', '[')) end = closerOf(tokens, end + 1);
  return end;
}

export function operandStart(tokens: readonly Token[], end: number): number {
  if (!is(tokens[end], ')', ']')) return end;
  const opening = Math.max(0, seek(tokens, end - 1, -1));
  return is(tokens[opening - 1], 'ID') ? opening - 1 : opening;
}

/** The first and the last token of the argument, entry or value that holds the token at `i`. */
export function expressionAround(tokens: readonly Token[], i: number): [number, number] {
  const before = seek(tokens, i - 1, -1, (token) => is(token, ',', '=', ':') || token === tokens[0]);
  return [before + 1, seek(tokens, i + 1, 1, (token) => is(token, ',', '=')) - 1];
}

export function startsLine(tokens: readonly Token[], i: number): boolean {
  return !onOneLine(tokens[i - 1], tokens[i]);
}

/** Whether a token is spelled like one of the library's functions. */
export function isFunction(token: Token | undefined): boolean {
  return is(token, 'ID') && catalog.find(token!.image, 'function', 'measure')?.parameters !== undefined;
}
