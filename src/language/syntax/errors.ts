/** Puts into a sentence why a statement could not be parsed. */
import { type Finding, replacement } from '../../../solver/problem/finding.js';
import { nearest, reservedWords, statementWords } from '../../../solver/problem/words.js';
import { statementGuide, type StatementWord } from '../statement-guide.js';
import {
  append,
  cited,
  endsOperand,
  is,
  kindOf,
  onOneLine,
  remove,
  rewrite,
  rewriteAsWord,
  spanOf,
  syntaxError,
  type Token,
  touch,
} from './tokens.js';

/** Where the parser stopped. */
interface Stop {
  readonly tokens: readonly Token[];
  readonly index: number;
  readonly word: StatementWord;
  readonly previous: Token;
  /** Absent at the end of the statement. */
  readonly actual?: Token;
  /** The kind of token that was due; `end` after a whole statement, and empty where several would do. */
  readonly expected: string;
  /** The innermost bracket or `if` that is open here. */
  readonly opener?: Token;
}

const closers: Readonly<Record<string, string>> = { '(': ')', '[': ']' };

/** `tokens` is one statement; `index` is that of the token that did not fit, or their count. */
export function explain(tokens: readonly Token[], index: number, expected: string): Finding {
  const stop: Stop = {
    tokens,
    index,
    expected,
    word: kindOf(tokens[0]) as StatementWord,
    previous: tokens[index - 1],
    actual: tokens[index],
    opener: leftOpen(tokens.slice(0, index), ['(', '[', 'if'], [')', ']', 'else']).at(-1),
  };
  if (is(stop.actual, 'STRAY')) return strayCharacter(stop.actual!);
  if (expected === 'ID') return missingName(stop);
  if (!endsOperand(stop.previous) && !is(stop.previous, '%')) return missingValue(stop);
  return misspelling(stop) ?? unpaired(stop) ?? missingPart(stop) ?? unexpected(stop, stop.actual!);
}

/** One finding for all the uses of a word. */
export function reservedName(uses: readonly Token[]): Finding {
  const word = uses[0].image;
  const edits = uses.map((use) => ({ span: spanOf(use), text: `\`${word}\`` }));
  const message = `The word '${word}' is reserved. Choose another name, or put it in backticks.`;
  return syntaxError(uses[0], message, { title: `Put ${word} in backticks`, edits });
}

/** For tokens that stand where a statement should, and start with no statement word. */
export function strayStatement(tokens: readonly Token[]): Finding {
  const [first, second, third] = tokens;
  if (is(first, 'STRAY')) return strayCharacter(first);
  const meant = is(first, 'ID') ? nearest(first.image, statementWords) : undefined;
  const equals = tokens.findIndex((token) => is(token, '='));
  if (equals > 0 && tokens.slice(0, equals).some(({ image }) => /^(div|laplace|curl|dtt?)$/.test(image)) && !meant) {
    return syntaxError(
      first,
      "An equation starts with the word 'equation'.",
      rewrite(first, `equation ${first.image}`),
    );
  }
  if (/^(const|var|int|float|double|real)$/.test(first.image) && is(second, 'ID') && is(third, '=')) {
    const fixes = ['let', 'param'].map((word) => rewrite(first, word));
    return syntaxError(first, `A definition starts with a word such as 'let' or 'param'.`, ...fixes);
  }
  if (is(first, 'ID') && is(second, '+', '-', '*', '/') && equals === 2) {
    return syntaxError(
      first,
      "A name has one value, which never changes. Give the new one a name of its own, with 'let'.",
    );
  }
  const isFunction = is(second, '(') && is(third, 'ID') && is(tokens[equals - 1], ')');
  if (is(first, 'ID') && (is(second, '=') || isFunction)) {
    const fixes = (isFunction ? ['let'] : ['let', 'param']).map((word) => rewrite(first, `${word} ${first.image}`));
    return syntaxError(first, `A definition starts with a word such as 'let' or 'param'.`, ...fixes);
  }
  const message = `No statement starts with ${cited(first)}.`;
  if (meant) return syntaxError(first, `${message} Did you mean '${meant}'?`, rewrite(first, meant));
  return syntaxError(first, `${message} Each starts with a word such as 'let', 'equation' or 'output'.`);
}

function leftOpen(tokens: readonly Token[], opening: string[], closing: string[]): Token[] {
  const open: Token[] = [];
  for (const token of tokens) {
    if (is(token, ...opening)) open.push(token);
    else if (is(token, ...closing)) open.pop();
  }
  return open;
}

function asIn({ word }: Stop): string {
  return `as in '${statementGuide[word].example}'`;
}

const advice: readonly (readonly [characters: string, advice: string])[] = [
  ["'′", "Write 'transpose(A)' for a transpose, 'grad(u)' or 'dt(u)' for a derivative, and \"…\" for a string."],
  ['|', "Write 'abs(…)' for an absolute value, and 'or' between conditions."],
  [';', "A matrix is written by rows, as in '[[2, 1], [1, 3]]'."],
  ['{}', 'Round brackets group, and square ones make a vector.'],
  ['?', "A choice is written 'if … then … else …'."],
  ['\\', "To solve with a matrix, write 'inverse(A)*b'."],
  ['∇∂∆', "Derivatives are written 'grad', 'div', 'curl', 'laplace' and 'dt'."],
  ['√', "Write 'sqrt(…)'."],
  ['²³', "A power is written with '^'."],
  ['@', "A function is defined as in 'let g(s) = s^2'."],
];

function strayCharacter(token: Token): Finding {
  const { image, startOffset: start } = token;
  if (image.startsWith('/*')) return syntaxError({ start, end: start + 2 }, "This comment is never closed with '*/'.");
  if (image === '``') return syntaxError(token, 'A name is missing between these backticks.');
  if (image.startsWith('"')) return syntaxError(token, 'This string has no closing quote on its line.');
  if (image.startsWith('`')) return syntaxError(token, 'This name has no closing backtick on its line.');
  if (/[\p{C}\p{M}]/u.test(image)) {
    const code = image.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
    const fix = replacement('Remove the character', spanOf(token), '');
    return syntaxError(token, `The invisible character U+${code} has no meaning here.`, fix);
  }
  const message = `The character ${cited(token)} has no meaning here.`;
  const hint = advice.find(([characters]) => characters.includes(image));
  return hint ? syntaxError(token, `${message} ${hint[1]}`) : syntaxError(token, message, remove(token));
}

function missingName(stop: Stop): Finding {
  const { previous, actual, tokens, index } = stop;
  const omitted = is(actual, 'in') && stop.word === 'sweep' && !is(tokens[index + 1], 'in');
  if (reservedWords.includes(kindOf(actual)) && !omitted) return reservedName([actual!]);
  if (is(previous, '.')) return syntaxError(previous, "A name is missing after this dot, as in 'v.x'.");
  if (is(previous, ':')) return syntaxError(previous, 'A type is missing after this colon.', remove(previous));
  if (is(actual, 'NUMBER')) return syntaxError(actual!, 'A name is needed here, and a name starts with a letter.');
  if (index === 1) return syntaxError(previous, `A name is missing after ${cited(previous)}, ${asIn(stop)}.`);
  return syntaxError(previous, `A name is missing after ${cited(previous)}.`);
}

function missingValue(stop: Stop): Finding {
  const { previous, actual, word, index } = stop;
  if (is(actual, 'in', 'within') && word !== 'expect') return reservedName([actual!]);
  if (index === 1) {
    if (is(actual, '=', ':') && ['domain', 'mesh', 'method', 'time'].includes(word)) {
      return syntaxError(actual!, `No ${cited(actual!)} follows '${word}', ${asIn(stop)}.`, remove(actual!));
    }
    return syntaxError(previous, `Something is missing after '${word}', ${asIn(stop)}.`);
  }
  if (is(previous, ',') && is(actual, ')', ']', ',', ':')) {
    return syntaxError(previous, 'No value follows this comma.', remove(previous));
  }
  if (!actual && is(previous, '(', '[')) return unclosed(previous, previous);
  if (!actual) return syntaxError(previous, `A value is missing after ${cited(previous)}.`);
  if (is(previous, '=') && is(actual, '>') && touch(previous, actual)) {
    const span = { start: previous.startOffset, end: spanOf(actual).end };
    return syntaxError(span, "“At least” is written '>='.", replacement('Change to >=', span, '>='));
  }
  return syntaxError(actual, `A value is missing between ${cited(previous)} and ${cited(actual)}.`);
}

/** A name that was meant as a reserved word, or as part of a number. */
function misspelling({ previous, actual, expected, word, tokens, index }: Stop): Finding | undefined {
  if (!actual || !is(actual, 'ID')) return undefined;
  if (is(previous, 'NUMBER') && touch(previous, actual)) {
    if (/^[jJ]$/.test(actual.image))
      return syntaxError(actual, "An imaginary number ends in 'i'.", rewrite(actual, 'i'));
    const span = { start: previous.startOffset, end: spanOf(actual).end };
    if (/^[eE]$/.test(actual.image)) return syntaxError(span, 'This number lacks the digits of its exponent.');
    if (/^_\d/.test(actual.image)) return syntaxError(span, 'A number is written without underscores.');
    const message = `A product needs its '*': write '${previous.image}*' before ${cited(actual)}.`;
    return syntaxError(span, message, append(previous, '*'));
  }
  if (/^(elif|elseif|elsif)$/.test(actual.image)) {
    return syntaxError(actual, `Write 'else if' for ${cited(actual)}.`, rewrite(actual, 'else if'));
  }
  const due = reservedWords.includes(expected) ? [expected] : expected === 'end' && word === 'expect' ? ['within'] : [];
  const meant = nearest(actual.image, due) ?? ['and', 'or'].find((w) => w === actual.image.toLowerCase());
  if (meant) return syntaxError(actual, `Did you mean '${meant}' for ${cited(actual)}?`, rewrite(actual, meant));
  const startsStatement =
    is(tokens[index + 1], 'ID', '=') || (actual.image.length > 3 && nearest(actual.image, statementWords));
  return expected === 'end' && !onOneLine(previous, actual) && startsStatement
    ? strayStatement(tokens.slice(index))
    : undefined;
}

function unclosed(opener: Token, last: Token): Finding {
  const closer = closers[opener.image];
  return syntaxError(opener, `This ${cited(opener)} is never closed with '${closer}'.`, append(last, closer));
}

function unpaired({ tokens, previous, actual, opener, expected }: Stop): Finding | undefined {
  const neverClosed = leftOpen(tokens, ['(', '['], [')', ']']).length > 0;
  if (opener && is(opener, '(', '[')) {
    if (neverClosed && !is(actual, 'ID', 'NUMBER')) return unclosed(opener, previous);
    if (!is(actual, ')', ']')) return undefined;
    const closer = closers[opener.image];
    const message = `The ${cited(opener)} before needs '${closer}', not ${cited(actual!)}.`;
    return syntaxError(actual!, message, rewrite(actual!, closer));
  }
  if (!actual || !is(actual, ')', ']') || expected === 'then' || expected === 'else') return undefined;
  return syntaxError(actual, `This ${cited(actual)} has no opening bracket.`, remove(actual));
}

/** A part that the form of the statement, or of an `if`, calls for. */
function missingPart(stop: Stop): Finding | undefined {
  const { tokens, index, previous, actual, expected, opener, word } = stop;
  if (expected === 'then' || expected === 'else') {
    if (is(actual, '=')) return undefined;
    if (is(actual, ':')) {
      const fix = rewriteAsWord(previous, actual!, tokens[index + 1], expected);
      return syntaxError(actual!, `Write '${expected}' in place of this colon.`, fix);
    }
    const fixes = expected === 'then' && is(actual, 'ID', 'NUMBER') ? [append(previous, ' then')] : [];
    return syntaxError(opener!, `This 'if' has no '${expected}'. Write 'if … then … else …'.`, ...fixes);
  }
  if (word === 'expect' && expected === '') {
    if (is(actual, '=='))
      return syntaxError(actual!, "An 'expect' is written with a single '='.", rewrite(actual!, '='));
    const message = "An 'expect' names an output, an entry of one or its 'rate', and then '=', '<', '<=', '>' or '>='";
    return syntaxError(actual ?? previous, `${message}, ${asIn(stop)}.`);
  }
  if (expected === 'in') {
    const fixes = is(actual, '=', ':') ? [rewriteAsWord(previous, actual!, tokens[index + 1], 'in')] : [];
    return syntaxError(actual ?? previous, `The word 'in' follows the swept name, ${asIn(stop)}.`, ...fixes);
  }
  if (expected === ':') {
    const fixes = is(actual, 'ID') ? [append(previous, ':')] : [];
    return syntaxError(previous, `The sides come first and end with a colon, ${asIn(stop)}.`, ...fixes);
  }
  if (expected !== '=') return undefined;
  if (word === 'equation' || word === 'initial') {
    if (actual) return undefined;
    const outside = (i: number): boolean =>
      leftOpen(tokens.slice(0, i), ['(', '[', 'if'], [')', ']', 'else']).length === 0;
    const doubled = tokens.findLastIndex((token) => is(token, '=='));
    if (doubled > 0 && outside(doubled)) {
      return syntaxError(tokens[doubled], "The two sides are joined by a single '='.", rewrite(tokens[doubled], '='));
    }
    return syntaxError(previous, `An '=' and a right side are missing here, ${asIn(stop)}.`, append(previous, ' = 0'));
  }
  if (is(actual, '(') && index === 2) {
    if (word === 'reference')
      return syntaxError(previous, `A reference needs a name, ${asIn(stop)}.`, append(tokens[0], ' resolved ='));
    return syntaxError(actual!, `Only 'let' and 'coefficient' define functions; '${word}' takes no parameters.`);
  }
  if (is(actual, '==', ':')) return syntaxError(actual!, "A definition is written with '='.", rewrite(actual!, '='));
  const fixes = actual && !tokens.slice(index).some((token) => is(token, '=')) ? [append(previous, ' =')] : [];
  return syntaxError(previous, `An '=' is missing after ${cited(previous)}, ${asIn(stop)}.`, ...fixes);
}

function unexpected(stop: Stop, actual: Token): Finding {
  const { previous, opener, word, expected, tokens, index } = stop;
  if (word === 'unknown') {
    if (is(actual, 'ID') && !tokens.slice(0, index).some((token) => is(token, ':'))) {
      const message = 'A comma goes between unknowns, and a colon before their type.';
      return syntaxError(actual, message, append(previous, ','), append(previous, ':'));
    }
    return syntaxError(actual, `Only names and one type follow 'unknown', as in 'unknown E, H: vector'.`);
  }
  if (is(actual, '=')) {
    if (!opener && ['equation', 'initial', 'boundary', 'expect'].includes(word)) {
      return syntaxError(actual, "This statement has its '=' already.");
    }
    return syntaxError(actual, "A comparison is written '==', not '='.", rewrite(actual, '=='));
  }
  if (is(actual, ':') && (opener || word === 'sweep')) {
    return syntaxError(actual, "A range is written with two dots, as in '0..1'.", rewrite(actual, '..'));
  }
  if (is(actual, ',') && is(opener, '(')) {
    return syntaxError(actual, "Round brackets hold one value. A vector is written in square ones, as in '[1, 0]'.");
  }
  if (is(actual, ',') && !opener) {
    return syntaxError(actual, `This comma is out of place: '${word}' takes one value, ${asIn(stop)}.`);
  }
  if (is(actual, '%')) return syntaxError(actual, "Only the tolerance after 'within' can be a percentage.");
  if (is(actual, 'NUMBER') && is(previous, 'NUMBER') && touch(previous, actual)) {
    const span = { start: previous.startOffset, end: spanOf(actual).end };
    return syntaxError(span, "This is no number. Numbers look like '1.5' or '2e-3', and a range like '0..1'.");
  }
  if (is(actual, 'if')) return syntaxError(actual, "The condition comes first: 'if … then … else …'.");
  if (is(actual, 'then', 'else')) return syntaxError(actual, `This ${cited(actual)} belongs to no 'if'.`);
  if (is(actual, 'ID', 'NUMBER', 'STRING') && !is(previous, '%')) {
    const between = `is missing between ${cited(previous)} and ${cited(actual)}.`;
    const [comma, times] = [append(previous, ','), append(previous, ' *')];
    if (!opener) return syntaxError(actual, `An operator ${between}`, times);
    if (is(tokens[index + 1], '=')) return syntaxError(actual, `A comma ${between}`, comma);
    const fixes = is(opener, '[') || is(actual, 'NUMBER') ? [comma, times] : [times, comma];
    return syntaxError(actual, `A comma or an operator ${between}`, ...fixes);
  }
  const complete = expected === 'end' ? ', where the statement is complete' : '';
  return syntaxError(actual, `${cited(actual)} cannot follow ${cited(previous)}${complete}.`);
}
