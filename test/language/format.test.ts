import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { format } from '../../src/language/format.js';
import { parse, parseTree } from '../../src/language/parse.js';
import { everything } from './spec-text.js';

const folder = new URL('../../examples/', import.meta.url);
const examples = readdirSync(folder)
  .filter((name) => name.endsWith('.msc'))
  .map((name) => readFileSync(new URL(name, folder), 'utf8'));

test.each([
  ['  param n=32 let  f( s,r )=- s ^ 2+r', 'param n = 32\nlet f(s, r) = -s^2 + r\n'],
  ['domain box( 0 .. 1 ,-1..1 )-disc([0,0],.5)', 'domain box(0..1, -1..1) - disc([0, 0], .5)\n'],
  ['boundary left ,right :flux+u . x=0', 'boundary left, right: flux + u.x = 0\n'],
  ['expect A [1,2]=1 within 1 %', 'expect A[1, 2] = 1 within 1%\n'],
  ['let a = (1+x) *(2*y)/3', 'let a = (1 + x) * (2*y)/3\n'],
  ['let a = if not(x<1)then-1 else[1,2][1]', 'let a = if not (x < 1) then -1 else [1, 2][1]\n'],
  ['domain box(1. .. 2, 0 .. .5)', 'domain box(1. .. 2, 0 .. .5)\n'],
  [
    '\n\n// a  \n\n\n\nlet a=1//b\n   /* c\n   d */\nlet b=/*e*/2',
    '// a\n\nlet a = 1 //b\n/* c\n   d */\nlet b = /*e*/ 2\n',
  ],
  [
    'time leapfrog(\nend=1,\n\n// why\n      step=f(\n1)\n   )',
    'time leapfrog(\n  end = 1,\n  // why\n  step = f(\n    1)\n)\n',
  ],
  ['let a = 1\n+ 2', 'let a = 1\n  + 2\n'],
  ['\uFEFFlet a=1\r\n\r\n\r\nlet b=2 // c \r\n', '\uFEFFlet a = 1\r\n\r\nlet b = 2 // c\r\n'],
  ['let `a  b`=data( "c  d" )', 'let `a  b` = data("c  d")\n'],
  [' \n', ''],
])('%j', (text, formatted) => expect(format(text)).toBe(formatted));

test.each(['let a=(1', 'let a=2**3', 'let a=1 # b', 'let a=1..2..3', 'let a=1 /* b'])(
  '%j has a mistake, and is left',
  (text) => expect(format(text)).toBe(text),
);

test('the examples are in the house style', () => {
  for (const text of examples) expect(format(text)).toBe(text);
});

const meaning = (text) =>
  JSON.stringify(parse(text).spec, (key, value) => (key === 'span' || value === text ? undefined : value));

function commentsOf(text) {
  return parseTree(text).comments.map(({ start, end }) => text.slice(start, end).trimEnd());
}

test('whatever stands between the tokens, meaning and comments are kept, and a second pass changes nothing', () => {
  const gap = fc.constantFrom(
    '',
    ' ',
    ' ',
    '  ',
    '\t',
    '\u00a0',
    '\n',
    '\r\n',
    '\n\n\n   ',
    ' // a \n',
    '/* b */',
    '\n/* c\n d */\n',
  );
  const spaced = fc
    .tuple(fc.constantFrom(everything, ...examples), fc.array(gap, { minLength: 7, maxLength: 31 }))
    .map(([text, gaps]) => {
      const tokens = parseTree(text).statements.flat();
      const isMark = (token) => /^[(),[\]]$/.test(token?.image ?? ',');
      const parts = tokens.map((token, k) => {
        // A percentage stays with its number.
        const isBound = tokens[k + 1]?.image === '%';
        return (
          token.image +
          ((isBound ? ' ' : gaps[k % gaps.length]).replace(/^\//, ' /') ||
            (isMark(token) || isMark(tokens[k + 1]) ? '' : ' '))
        );
      });
      return parts.join('');
    });
  const holds = (text) => {
    fc.pre(parse(text).findings.length === 0);
    const once = format(text);
    expect(once).not.toMatch(/\t|\u00a0| $|\n\n\n/m);
    expect(parse(once).findings).toEqual([]);
    expect(meaning(once)).toBe(meaning(text));
    expect(commentsOf(once)).toEqual(commentsOf(text));
    expect(format(once)).toBe(once);
  };
  fc.assert(fc.property(spaced, holds), { seed: 8, numRuns: 120 });
});

test('operators and numbers never run together', () => {
  const atom = fc.constantFrom('1', '1.', '.5', '1e3', '2i', 'a', 'e', 'i', 'v . x', '1 . x', '(a)', '[1]', 'f (a)');
  const prefix = fc.constantFrom('', '', '- ', '+ ', '- - ', 'not ', 'if a then b else ');
  const infix = fc.constantFrom(' .. ', ' * ', '*', ' /', '/', ' ^ ', ' - ', '+', '<', ' == ', ' or ');
  const texts = fc
    .array(fc.tuple(prefix, atom, infix), { minLength: 1, maxLength: 4 })
    .map((parts) => `let   b = ${parts.flat().slice(0, -1).join('')}`);
  const holds = (text) => {
    fc.pre(parse(text).findings.length === 0);
    const once = format(text);
    expect(once).toMatch(/^let b/);
    expect(meaning(once)).toBe(meaning(text));
    expect(format(once)).toBe(once);
  };
  fc.assert(fc.property(texts, holds), { seed: 8, numRuns: 400 });
});
