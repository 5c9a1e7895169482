/** Habits from other languages. Each is reported and then read as it was meant, so nothing else follows from it. */
import type { TokenTypeDictionary } from 'chevrotain';
import type { Span } from '../../../solver/expression/span.js';
import { replacement, type Finding } from '../../../solver/problem/finding.js';
import { isStatementWord } from '../statement-guide.js';
import { closerOf, isFunction } from './phrases.js';
import { scriptLine } from './scripts.js';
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
  ['=', 'An expected value', ['≈']],
];

const operators = new Map(spellings.flatMap(([ours, meaning, theirs]) => theirs.map((t) => [t, { ours, meaning }])));

/** What would otherwise be cut into tokens of ours. Single characters arrive as strays anyway. */
export const foreignPattern =
  /"""[^]*?"""|'''[^]*?'''|%\{[^]*?%\}|(?:\.\.\.|\\)(?=[^\S\n\r]*[\n\r])|\*\*|\.[*/^]|&&|\|\||[=!]==|~=|<>|=<|:=|(?<![\p{L}\w)\]'])'[^'\n\r]*'|[“„][^“”\n\r]*[“”]/u;

export interface Mended {
  readonly tokens: Token[];
  readonly findings: Finding[];
  /** Those in the syntax of another language. */
  readonly comments: Span[];
}

/** `sin^2(x)`, with the bracket at `i`. */
function powerOfFunction(raw: readonly Token[], i: number): Finding | undefined {
  const closer = is(raw[i - 2], '^') && isFunction(raw[i - 3]) ? closerOf(raw, i) : undefined;
  if (closer === undefined) return undefined;
  const [span, power] = [{ start: raw[i - 2].startOffset, end: raw[i].startOffset }, `^${raw[i - 1].image}`];
  const edits = [{ span, text: '' }, ...append(raw[closer], power).edits];
  const message = `The power follows the argument, as in '${raw[i - 3].image}(x)${power}'.`;
  return syntaxError(span, message, { title: 'Move the power', edits });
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
    const script = scriptLine(raw, i, previous);
    if (script) {
      findings.push(script.finding);
      i = script.last;
      continue;
    } else if (is(token, 'FOREIGN') && /^("""|'''|%\{)/.test(image)) {
      const mark = image[0] === '%' ? 2 : 3;
      const fix = replacement(
        'Change to /* … */',
        spanOf(token),
        `/*${image.slice(mark, -mark).replaceAll('*/', '* /')}*/`,
      );
      const start = token.startOffset;
      findings.push(syntaxError({ start, end: start + mark }, "A long comment stands between '/*' and '*/'.", fix));
      comments.push(spanOf(token));
      continue;
    } else if (is(token, 'FOREIGN') && /^(\.\.\.|\\)$/.test(image)) {
      findings.push(syntaxError(token, 'A statement continues on the next line without any mark.', remove(token)));
      continue;
    } else if (operator && (previous?.image === '∇' || image === '@') && !endsOperand(previous)) {
      // Part of `∇·` or of `@(s)`, which the parser explains.
      if (image !== '@') retype(token, types['*']);
    } else if (operator) {
      const { ours, meaning } = operator;
      const fix = /\w/.test(ours) ? rewriteAsWord(previous, token, next, ours) : rewrite(token, ours);
      findings.push(syntaxError(token, `${meaning} is written '${ours}', not ${cited(token)}.`, fix));
      retype(token, types[ours]);
    } else if (is(token, 'FOREIGN')) {
      const fix = rewrite(token, `"${image.slice(1, -1)}"`);
      findings.push(syntaxError(token, 'A string stands in straight double quotes.', fix));
      retype(token, types.STRING);
    } else if (
      image === ';' &&
      (brackets <= 0 || !next || isStatementWord(kindOf(next))) &&
      (!is(next, 'NUMBER', '[', '-') || (brackets <= 0 && !onOneLine(token, next)))
    ) {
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
      const remainder =
        image === '%' && follows && previous === raw[i - 1] ? " A remainder is written 'mod(a, b)'." : '';
      const fix = replacement('Start the comment with //', spanOf(token), '//');
      findings.push(syntaxError(token, `A comment starts with '//', not ${cited(token)}.${remainder}`, fix));
      comments.push(comment);
      while (raw[i + 1]?.startOffset < comment.end) i++;
      continue;
    } else if (is(token, '(') && is(previous, 'NUMBER') && follows) {
      findings.push(
        powerOfFunction(raw, i) ??
          syntaxError(previous!, "A product needs its '*' before the bracket.", append(previous!, '*')),
      );
    } else if (is(token, 'within')) inTolerance = true;
    else if (isStatementWord(kindOf(token))) [inTolerance, brackets] = [false, 0];
    if (is(token, '[')) brackets++;
    else if (is(token, ']')) brackets--;
    tokens.push(token);
  }
  return { tokens, findings, comments };
}
