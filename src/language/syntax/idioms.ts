/** Whole phrases from Python, MATLAB or paper that stop the parser, each with what to write for it. */
import type { Span } from '../../../solver/expression/span.js';
import { type Finding, replacement } from '../../../solver/problem/finding.js';
import { fromSuperscript } from '../../../solver/problem/words.js';
import { closerOf, expressionAround, isFunction, operandEnd, operandStart, seek, startsLine } from './phrases.js';
import { append, cited, endsOperand, is, kindOf, remove, rewriteAsWord } from './tokens.js';
import { spanOf, syntaxError, type Token, touch } from './tokens.js';

/** A statement, and the place in it where the parser stopped. */
class Phrase {
  readonly word: string;
  readonly previous: Token;
  readonly actual: Token;
  readonly next: Token | undefined;
  /** The index of the innermost bracket that is open here, or -1. */
  readonly opener: number;

  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
    readonly at: number,
  ) {
    this.word = kindOf(tokens[0]);
    [this.previous, this.actual, this.next] = [tokens[at - 1], tokens[at], tokens[at + 1]];
    this.opener = seek(tokens, at - 1, -1);
  }

  span(first: number, last: number): Span {
    return { start: this.tokens[first].startOffset, end: spanOf(this.tokens[last]).end };
  }

  cut(first: number, last: number): string {
    return first > last ? '' : this.text.slice(this.tokens[first].startOffset, spanOf(this.tokens[last]).end);
  }

  /** The next token outside inner brackets that is spelled so, before the enclosing ones end. */
  find(image: string, from = this.at + 1): number | undefined {
    const i = seek(this.tokens, from, 1, (token) => token.image === image);
    return this.tokens[i]?.image === image ? i : undefined;
  }

  /** Marks where the parser stopped, or else `marked`, and offers to replace the tokens from `first` to `last`. */
  rewritten(message: string, first: number, last: number, text: string, marked: Token | Span = this.actual): Finding {
    const title = text.length > 60 || /[\r\n]/.test(text) ? 'Rewrite it so' : `Change to ${text}`;
    return syntaxError(marked, message, replacement(title, this.span(first, last), text));
  }
}

type Idiom = (phrase: Phrase) => Finding | false | 0 | undefined;

const choiceForm = "'if … then … else …'";

/** `[1 2; 3 4]`. */
const matrix: Idiom = (p) => {
  const { tokens, opener, actual, previous } = p;
  const isGap = is(actual, 'ID', 'NUMBER') && endsOperand(previous) && !touch(previous, actual);
  if (!is(tokens[opener], '[') || endsOperand(tokens[opener - 1]) || !(isGap || actual.image === ';')) return false;
  const closer = closerOf(tokens, opener);
  if (closer === undefined) return false;
  const divides = (i: number): boolean =>
    endsOperand(tokens[i - 1]) &&
    !touch(tokens[i - 1], tokens[i]) &&
    (is(tokens[i], 'ID', 'NUMBER', '(') || (is(tokens[i], '-', '+') && touch(tokens[i], tokens[i + 1])));
  const rows: string[][] = [[]];
  for (let first = opener + 1, i = first; i <= closer; i++) {
    const isMark = i === closer || /^[,;]$/.test(tokens[i].image);
    if (isMark || divides(i)) {
      if (i > first) rows.at(-1)!.push(p.cut(first, i - 1));
      if (tokens[i].image === ';' || (!isMark && startsLine(tokens, i))) rows.push([]);
      first = isMark ? i + 1 : i;
    }
    if (is(tokens[i], '(', '[')) i = seek(tokens, i + 1, 1);
  }
  const filled = rows.filter((row) => row.length > 0);
  const isVector = filled.length === 1 || filled.every((row) => row.length === 1);
  const text = `[${(isVector ? filled.flat() : filled.map((row) => `[${row.join(', ')}]`)).join(', ')}]`;
  const message = isVector
    ? 'A comma goes between the entries of a vector.'
    : "A matrix is written by rows, as in '[[2, 1], [1, 3]]'.";
  return p.rewritten(message, opener, closer, text);
};

/** `sin x`, `grad u`. */
const application: Idiom = (p) => {
  const end = isFunction(p.previous) && !startsLine(p.tokens, p.at) && operandEnd(p.tokens, p.at);
  if (!end || !is(p.actual, 'ID', 'NUMBER')) return false;
  const call = `${p.previous.image}(${p.cut(p.at, end)})`;
  const message = `The argument of ${cited(p.previous)} stands in parentheses.`;
  // In `sin 2x`, how far the argument reaches is a guess.
  return is(p.tokens[end + 1], 'ID') ? syntaxError(p.actual, message) : p.rewritten(message, p.at - 1, end, call);
};

/** `a if c else b`, `c ? a : b`, `if(c, a, b)`. */
const choice: Idiom = (p) => {
  const { tokens, at, opener, actual } = p;
  const [first, last] = expressionAround(tokens, at);
  const rewritten = (message: string, from: number, to: number, parts: string[], marked?: Token): Finding | false =>
    parts.every(Boolean) && p.rewritten(message, from, to, `if ${parts[0]} then ${parts[1]} else ${parts[2]}`, marked);
  const [middle, colon] = [is(actual, 'if') && p.find('else'), actual.image === '?' && p.find(':')];
  if (middle && first < at) {
    const parts = [p.cut(at + 1, middle - 1), p.cut(first, at - 1), p.cut(middle + 1, last)];
    return rewritten(`The condition comes first: ${choiceForm}.`, first, last, parts);
  }
  if (colon) {
    const parts = [p.cut(first, at - 1), p.cut(at + 1, colon - 1), p.cut(colon + 1, last)];
    return rewritten(`A choice is written ${choiceForm}.`, first, last, parts);
  }
  const [comma, closer] = [is(actual, ',') && is(tokens[opener - 1], 'if') && p.find(','), closerOf(tokens, opener)];
  if (!comma || !closer || tokens[closer + 1]) return false;
  const parts = [p.cut(opener + 1, at - 1), p.cut(at + 1, comma - 1), p.cut(comma + 1, closer - 1)];
  return rewritten(`A choice is written ${choiceForm}.`, opener - 1, closer, parts, tokens[opener - 1]);
};

/** `|x|`, `{x}`, `(1, 2)`. */
const enclosure: Idiom = (p) => {
  const { tokens, at, opener, actual, previous } = p;
  const end = !endsOperand(previous) && (actual.image === '|' ? p.find('|') : actual.image === '{' && p.find('}'));
  if (end && actual.image === '|')
    return p.rewritten("An absolute value is written 'abs(…)'.", at, end, `abs(${p.cut(at + 1, end - 1)})`);
  if (end) {
    const [open, close] = (p.find(',') ?? end) < end ? '[]' : '()';
    return p.rewritten(
      'Round brackets group, and square ones make a vector.',
      at,
      end,
      open + p.cut(at + 1, end - 1) + close,
    );
  }
  const closer =
    is(actual, ',') && is(tokens[opener], '(') && !endsOperand(tokens[opener - 1]) && closerOf(tokens, opener);
  const message = "Round brackets hold one value. A vector is written in square ones, as in '[1, 0]'.";
  return (
    !!closer &&
    !is(tokens[opener - 1], 'if') &&
    p.rewritten(message, opener, closer, `[${p.cut(opener + 1, closer - 1)}]`)
  );
};

/** `1,5`, `1_000`, `1d-3`, `32x32`. */
const numeral: Idiom = (p) => {
  const { tokens, at, previous, actual, next, opener, word } = p;
  if (!is(previous, 'NUMBER') || !touch(previous, actual)) return false;
  const whole = (message: string, last: number, text: string): Finding =>
    p.rewritten(message, at - 1, last, text, p.span(at - 1, last));
  if (is(actual, ',') && opener < 0 && word !== 'sweep' && is(next, 'NUMBER') && touch(actual, next)) {
    const message = 'A number has a decimal point, and no commas.';
    // `1,000` may be one or a thousand.
    return /^\d{3}$/.test(next!.image)
      ? syntaxError(p.span(at - 1, at + 1), message)
      : whole(message, at + 1, `${previous.image}.${next!.image}`);
  }
  if (/^(_\d+)+$/.test(actual.image))
    return whole('A number is written without underscores.', at, p.cut(at - 1, at).replaceAll('_', ''));
  if (/^(x\d+)+$/.test(actual.image) && word === 'mesh')
    return whole('Commas go between the counts of the axes.', at, p.cut(at - 1, at).replaceAll('x', ', '));
  const isSigned =
    /^d$/i.test(actual.image) &&
    is(next, '-', '+') &&
    touch(actual, next) &&
    touch(next, tokens[at + 2]) &&
    is(tokens[at + 2], 'NUMBER');
  const last = isSigned ? at + 2 : /^d\d+$/i.test(actual.image) && at;
  return last && whole("An exponent is written with 'e'.", last, p.cut(at - 1, last).replace(/d/i, 'e'));
};

/** `let f = @(s) …`, `let f = lambda s: …`. */
const anonymous: Idiom = (p) => {
  const { tokens, at, actual, previous } = p;
  const isHandle = actual.image === '@' && at === 3 && is(p.next, '(');
  const end = isHandle ? closerOf(tokens, at + 1) : previous.image === 'lambda' && at === 4 && p.find(':');
  if (!end || !is(tokens[2], '=')) return false;
  const head = `${tokens[1].image}(${p.cut(isHandle ? at + 2 : at, end - 1)}) =`;
  return p.rewritten("A function has its parameters after its name, as in 'let g(s) = s^2'.", 1, end, head, tokens[3]);
};

const nablas: readonly (readonly [RegExp, string])[] = [
  [/^(∇(²|\^2)|∆)/, 'laplace'],
  [/^∇/, 'grad'],
  [/^√/, 'sqrt'],
];

/** `∇u`, `√2`, `A'`, `(1 + x)²`. */
const sign: Idiom = (p) => {
  const { tokens, at, actual, previous } = p;
  if (fromSuperscript(actual.image) && endsOperand(previous)) {
    let last = at;
    while (touch(tokens[last], tokens[last + 1]) && fromSuperscript(tokens[last + 1].image)) last++;
    return p.rewritten(
      "A power is written with '^'.",
      at,
      last,
      `^${fromSuperscript(p.cut(at, last))}`,
      p.span(at, last),
    );
  }
  if (/^['′]$/.test(actual.image) && endsOperand(previous) && !/^['′]/.test(p.next?.image ?? '')) {
    const first = operandStart(tokens, at - 1);
    const message = "Write 'transpose(A)' for a transpose, and 'grad(u)' or 'dt(u)' for a derivative.";
    const isMatrix = /^[\p{Lu}[]/u.test(tokens[first].image) && p.word !== 'equation';
    return isMatrix
      ? p.rewritten(message, first, at, `transpose(${p.cut(first, at - 1)})`)
      : syntaxError(actual, message);
  }
  if (/^['′]$/.test(actual.image) && endsOperand(previous))
    return syntaxError(actual, "A second derivative is written 'laplace(u)' in space, and 'dtt(u)' in time.");
  const written = p.cut(at, Math.min(at + 2, tokens.length - 1));
  const [pattern, name] = nablas.find(([each]) => each.test(written)) ?? [];
  if (!pattern) return false;
  const infix = actual.image === '∇' && is(p.next, '*') && (p.next!.image === '×' ? 'curl' : 'div');
  const start = infix ? at + 2 : at + pattern.exec(written)![0].length;
  const end = operandEnd(tokens, start);
  if (end === undefined) return false;
  const operand = is(tokens[start], '(') ? p.cut(start, end) : `(${p.cut(start, end)})`;
  const text = (endsOperand(previous) ? '*' : '') + (infix || name) + operand;
  return p.rewritten(`This is written '${infix || name}(…)'.`, at, end, text, p.span(at, start - 1));
};

/** `fem(degree: 2)`, `1:2:9`, `v[:]`, `param n: int = 3`, `equation: …`. */
const colon: Idiom = (p) => {
  const { tokens, at, actual, previous, opener, word } = p;
  if (!is(actual, ':')) return false;
  if (at === 1) return syntaxError(actual, `No ':' follows '${word}'.`, remove(actual));
  if (at === 2 && is(p.next, 'ID') && is(tokens[4], '=')) {
    return syntaxError(p.span(2, 3), 'A definition has no type.', replacement('Remove the type', p.span(2, 3), ''));
  }
  if (is(tokens[opener], '[') && endsOperand(tokens[opener - 1]))
    return syntaxError(actual, "There are no slices. 'A[1]' is a row of a matrix, and 'transpose(A)[1]' a column.");
  const isSetting = ['mesh', 'method', 'time', 'reference'].includes(word);
  if (isSetting && is(previous, 'ID') && is(tokens[at - 2], '(', ','))
    return syntaxError(actual, "An option is given with '='.", rewriteAsWord(previous, actual, p.next, '='));
  if (word !== 'sweep' || !p.find(':')) return false;
  return syntaxError(actual, "A range has two ends and no step. List the values, as in '[1, 3, 5]'.");
};

/** `param a = 1, b = 2`, `sweep n in 8, 16`, `boundary left: u = 0, right: u = 1`. */
const enumeration: Idiom = (p) => {
  const { tokens, at, actual, word, opener } = p;
  if (!is(actual, ',') || opener >= 0 || !p.next) return false;
  if (word === 'sweep' && at > 3 && !is(tokens[at + 2], 'in'))
    return p.rewritten(
      'The values of a sweep stand in square brackets.',
      3,
      tokens.length - 1,
      `[${p.cut(3, tokens.length - 1)}]`,
    );
  const follows = word === 'boundary' ? p.find(':') : is(p.next, 'ID') && at > 3 && is(tokens[at + 2], '=', 'in');
  const gap = { start: actual.startOffset, end: p.next.startOffset };
  const newline = /\r\n|\n/.exec(p.text)?.[0] ?? '\n';
  if (!follows) return false;
  return syntaxError(
    actual,
    `Each needs a '${word}' of its own.`,
    replacement(`Start another '${word}'`, gap, `${newline}${word} `),
  );
};

/** Statements that have their parts in the order of a sentence, or lack one. */
const wordOrder: Idiom = (p) => {
  const { tokens, at, actual, previous, word, next } = p;
  const [last, hasColon] = [tokens.length - 1, tokens.some((token) => is(token, ':'))];
  if (word === 'unknown' && is(actual, '(')) {
    const [closer, message] = [
      closerOf(tokens, at),
      'An unknown is declared by its name alone; it depends on all coordinates.',
    ];
    return closer && syntaxError(p.span(at, closer), message, replacement('Remove them', p.span(at, closer), ''));
  }
  if (word === 'output' && at === 2 && is(actual, '(') && !p.find('=', at)) {
    const name = `${is(next, 'ID') ? next!.image : 'my'}_${previous.image}`.replaceAll('`', '');
    const text = `${isFunction(previous) ? name : 'value'} = ${previous.image}`;
    return p.rewritten("An output needs a name, as in 'output peak = maximum(u)'.", 1, 1, text, previous);
  }
  if (word === 'expect' && actual.image === '±')
    return syntaxError(actual, "A tolerance follows 'within'.", rewriteAsWord(previous, actual, next, 'within'));
  if (word === 'equation' && /^(in|on|for)$/.test(actual.image) && endsOperand(previous) && p.opener < 0) {
    const span = { start: spanOf(previous).end, end: spanOf(tokens[last]).end };
    return syntaxError(
      p.span(at, last),
      'An equation holds in the whole domain, which needs no saying.',
      replacement('Remove it', span, ''),
    );
  }
  if (word !== 'boundary' || p.opener >= 0) return false;
  const message = "The sides come first and end with a colon, as in 'boundary all: u = 0'.";
  const on = p.find('on', at) ?? p.find('at', at);
  if (on && on < last)
    return hasColon
      ? syntaxError(tokens[on], message)
      : p.rewritten(message, 1, last, `${p.cut(on + 1, last)}: ${p.cut(1, on - 1)}`, tokens[on]);
  if (is(actual, 'ID') && p.find(':')) return syntaxError(actual, 'A comma goes between sides.', append(previous, ','));
  if (is(actual, '=') && p.find(':'))
    return syntaxError(actual, "Name a side, such as 'left', or compare with '<' or '>', as in 'all and x < 0.5'.");
  return is(actual, '=') && !hasColon && p.rewritten(message, 1, 1, `all: ${tokens[1].image}`, tokens[1]);
};

/** An equation without its word runs on from the statement above, if it starts with a sign. */
const headless: Idiom = (p) => {
  const { tokens, at } = p;
  const first = tokens.findLastIndex((_, i) => i <= at && startsLine(tokens, i));
  const line = tokens.slice(first);
  const isEquation =
    line.some(({ image }) => /^(div|laplace|curl)$/.test(image)) && line.some((token) => is(token, '='));
  if (
    first < 2 ||
    !isEquation ||
    !is(line[0], '-') ||
    !endsOperand(tokens[first - 1]) ||
    line[0].startColumn! > tokens[0].startColumn!
  )
    return false;
  return p.rewritten(
    "An equation starts with the word 'equation'.",
    first,
    first,
    `equation ${line[0].image}`,
    line[0],
  );
};

const idioms: readonly Idiom[] = [
  headless,
  anonymous,
  application,
  numeral,
  matrix,
  choice,
  enclosure,
  sign,
  colon,
  enumeration,
  wordOrder,
];

/** `tokens` is one statement, and `index` is that of the token that did not fit. */
export function recognizeIdiom(text: string, tokens: readonly Token[], index: number): Finding | undefined {
  if (index < 1 || index >= tokens.length) return undefined;
  const phrase = new Phrase(text, tokens, index);
  for (const idiom of idioms) {
    const found = idiom(phrase);
    if (found) return found;
  }
  return undefined;
}
