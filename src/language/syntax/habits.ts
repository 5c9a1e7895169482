/** Habits from other languages. Each is reported and then read as it was meant, so nothing else follows from it. */
import type { TokenTypeDictionary } from 'chevrotain';
import type { Span } from '../../../solver/expression/span.js';
import { replacement, type Finding } from '../../../solver/problem/finding.js';
import { isStatementWord } from '../statement-guide.js';
import { append, cited, endsOperand, is, kindOf, onOneLine, remove, retype, rewrite } from './tokens.js';
import { rewriteAsWord, spanOf, syntaxError, touch, type Token } from './tokens.js';

/** Our operator, what it is called, and how others spell it. */
const spellings: readonly (readonly [ours: string, meaning: string, theirs: readonly string[]])[] = [
  ['^', 'A power', ['**', '.^']],
  ['*', 'A product', ['.*', '×', '·', '⋅', '∗', '@']],
  ['/', 'A quotient', ['./', '÷']],
  ['-', 'A minus sign', ['–', '—', '‐', '‑']],
  ['and', 'A conjunction', ['&&', '&']],
  ['or', 'An alternative', ['||']],
  ['not', 'A negation', ['!', '~']],
  ['==', 'A test for equality', ['===']],
  ['!=', 'A test for inequality', ['~=', '<>', '≠', '!==']],
  ['<=', '“At most”', ['=<', '≤']],
  ['>=', '“At least”', ['≥']],
  ['=', 'A definition', [':=']],
];

const operators = new Map(spellings.flatMap(([ours, meaning, theirs]) => theirs.map((t) => [t, { ours, meaning }])));

/** What would otherwise be cut into tokens of ours. Single characters arrive as strays anyway. */
export const foreignPattern = /\*\*|\.[*/^]|&&|\|\||[=!]==|~=|<>|=<|:=|(?<![\w)\]'])'[^'\n\r]*'|[“„][^“”\n\r]*[“”]/;

export interface Mended {
  readonly tokens: Token[];
  readonly findings: Finding[];
  /** Those that start with `#` or `%`. */
  readonly comments: Span[];
}

export function mendHabits(raw: readonly Token[], text: string, types: TokenTypeDictionary): Mended {
  const tokens: Token[] = [];
  const findings: Finding[] = [];
  const comments: Span[] = [];
  let inTolerance = false;
  let brackets = 0;
  for (let i = 0; i < raw.length; i++) {
    const [previous, token, next] = [tokens.at(-1), raw[i], raw[i + 1]];
    const { image } = token;
    const operator = operators.get(image);
    const follows = onOneLine(previous, token) && endsOperand(previous);
    if (operator) {
      const { ours, meaning } = operator;
      const fix = /\w/.test(ours) ? rewriteAsWord(previous, token, next, ours) : rewrite(token, ours);
      findings.push(syntaxError(token, `${meaning} is written '${ours}', not ${cited(token)}.`, fix));
      retype(token, types[ours]);
    } else if (is(token, 'FOREIGN')) {
      const fix = rewrite(token, `"${image.slice(1, -1)}"`);
      findings.push(syntaxError(token, 'A string stands in straight double quotes.', fix));
      retype(token, types.STRING);
    } else if (image === ';' && (brackets <= 0 || !onOneLine(token, next)) && !is(next, 'NUMBER', '[', '-')) {
      findings.push(syntaxError(token, 'A statement needs no semicolon.', remove(token)));
      continue;
    } else if (image === '%' && (onOneLine(token, next) ? inTolerance && follows : inTolerance || follows)) {
      // A percentage, which the parser accepts or refuses.
      inTolerance = false;
    } else if (
      image === '%' &&
      follows &&
      (is(next, 'NUMBER', '(') || (touch(previous, token) && touch(token, next)))
    ) {
      findings.push(syntaxError(token, "A remainder is written 'mod(a, b)', and a comment starts with '//'."));
      retype(token, types['*']);
    } else if (image === '%' || image === '#') {
      const line = /[^\n\r]*/y;
      line.lastIndex = token.startOffset;
      const comment = { start: token.startOffset, end: token.startOffset + line.exec(text)![0].length };
      const remainder = image === '%' && follows ? " A remainder is written 'mod(a, b)'." : '';
      const fix = replacement('Start the comment with //', spanOf(token), '//');
      findings.push(syntaxError(token, `A comment starts with '//', not ${cited(token)}.${remainder}`, fix));
      comments.push(comment);
      while (raw[i + 1]?.startOffset < comment.end) i++;
      continue;
    } else if (is(token, '(') && is(previous, 'NUMBER') && follows) {
      findings.push(syntaxError(previous!, "A product needs its '*' before the bracket.", append(previous!, '*')));
    } else if (is(token, 'within')) inTolerance = true;
    else if (isStatementWord(kindOf(token))) [inTolerance, brackets] = [false, 0];
    if (is(token, '[')) brackets++;
    else if (is(token, ']')) brackets--;
    tokens.push(token);
  }
  return { tokens, findings, comments };
}
