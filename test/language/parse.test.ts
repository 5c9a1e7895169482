import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from '../../src/language/parse.js';
import { everything, show } from './spec-text.js';

function valueOf(source) {
  const { spec, findings } = parse(`let value = ${source}`);
  expect(findings).toEqual([]);
  return spec.declarations[0].value;
}

describe('expressions', () => {
  test.each([
    ['2^3^2', '(2 ^ (3 ^ 2))'],
    ['-2^2', '(negate (2 ^ 2))'],
    ['2^-1*3', '((2 ^ (negate 1)) * 3)'],
    ['-a*b', '((negate a) * b)'],
    ['a - b + c*d/e', '(a - b + (c * d / e))'],
    ['a - (b + c)', '(a - (b + c))'],
    ['0 < x <= 1', '(0 < x <= 1)'],
    ['not a < b and c or d', '(((not (a < b)) and c) or d)'],
    ['-1..n + 1', '((negate 1) .. (n + 1))'],
    ['2 * if c then 1 else 3 + 4', '(2 * (if c then 1 else (3 + 4)))'],
    ['2^if a then if b then 1 else 2 else 3', '(2 ^ (if a then (if b then 1 else 2) else 3))'],
    ['[1., .5, 1e-3, 2i, 1.e2, +3]', '[1, 0.5, 0.001, 2i, 100, 3]'],
    ['[0..1, 0...5, 1.5..2.]', '[(0 .. 1), (0 .. 0.5), (1.5 .. 2)]'],
    ['-A[1, 2].x(3)^2', '(negate (A[1, 2].x(3) ^ 2))'],
    ['`inner wall` + `domain` + ε_1 + iffy + timer', '(inner wall + domain + ε_1 + iffy + timer)'],
    ['f("C:\\new\\", time = g(), b = boundary).mesh', 'f("C:\\new\\", time = g(), b = boundary).mesh'],
    ['1\u00a0−\u00a02e−1 /* c */ / // d\r\n 3', '(1 - (0.2 / 3))'],
  ])('%s', (source, tree) => expect(show(valueOf(source))).toBe(tree));

  test('a span includes parentheses, and counts a byte-order mark', () => {
    const text = '\ufefflet a = (1 + 2)*3 // note\r\nlet b = 1';
    const [{ value, span, name }] = parse(text).spec.declarations;
    const cut = ({ start, end }) => text.slice(start, end);
    expect([span, name.span, value.operands[0].span].map(cut)).toEqual(['let a = (1 + 2)*3', 'a', '(1 + 2)']);
  });
});

test('every statement lowers to plain data', () => {
  const { spec, findings } = parse(everything);
  expect(findings).toEqual([]);
  expect(JSON.parse(JSON.stringify(spec))).toEqual(spec);
  expect(spec.declarations.map(({ kind }) => kind).join(' ')).toBe(
    'param scale region side let let coefficient unknown unknown reference output',
  );
  expect(spec.declarations.filter(({ kind }) => kind === 'unknown').map(({ type }) => type.text)).toEqual([
    'vector',
    'vector',
  ]);
  expect(spec.boundaries.map(({ sides, right }) => [sides.length, right?.kind])).toEqual([
    [2, undefined],
    [1, 'number'],
  ]);
  expect(spec.expects).toMatchObject([
    { relation: '=', percent: true, tolerance: { value: 5 } },
    { relation: '<', percent: false },
  ]);
  expect(spec.sweeps).toMatchObject([{ declaration: 0 }]);
  expect(
    [spec.domains, spec.meshes, spec.methods, spec.times, spec.equations, spec.initials].map((l) => l.length),
  ).toEqual([1, 1, 1, 1, 1, 1]);
});

test('line breaks do not matter', () => {
  const shape = (text) =>
    JSON.stringify(parse(text), (key, value) =>
      key === 'span' || (key === 'text' && value === text) ? undefined : value,
    );
  const text = everything.replace('// A comment', '').replaceAll('in let', 'inlet');
  expect(shape(text.replaceAll('\n', ' '))).toBe(shape(text));
  expect(shape(text.replaceAll(' ', '\n'))).toBe(shape(text));
});

describe('limits', () => {
  const nest = (open, count, close = '') => `${open.repeat(count)}1${close.repeat(count)}`;

  test('a long sum is flat', () => expect(valueOf(Array(2000).fill('x').join(' + ')).operands).toHaveLength(2000));

  test.each([
    ['1 + x*(', 100, ')'],
    ['f(1, a = 1 + ', 50, ')'],
    ['[1, 1 + ', 50, ']'],
    ['if a then 1 + ', 50, ' else 1'],
    ['if x < 1 then 1 else ', 200, ''],
    ['-', 200, ''],
    ['not ', 200, ''],
    ['2^', 200, ''],
    ['', 200, '[1]'],
  ])('%s nests %i times, and far past that is one error', (open, count, close) => {
    expect(valueOf(nest(open, count, close)).kind).not.toBe('missing');
    for (const excess of [count + 1, 3000]) {
      const { spec, findings } = parse(`let a = ${nest(open, excess, close)}\nlet b = 2`);
      expect(findings.map(({ code }) => code)).toEqual(['size']);
      expect(spec.declarations[1].value.value).toBe(2);
    }
  });

  test('an overlong text is refused', () =>
    expect(parse(' '.repeat(1_000_001)).findings).toMatchObject([{ code: 'size' }]));
});

describe('any text gives findings and never an exception', () => {
  function holds(text) {
    const { spec, findings } = parse(text);
    for (const { span, message, code } of findings) {
      expect(0 <= span.start && span.start < span.end && span.end <= text.length, text).toBe(true);
      expect(['syntax', 'size']).toContain(code);
      expect(message).toMatch(/[.?]$/);
      expect(message).not.toMatch(/undefined|NaN/);
    }
    const data = JSON.stringify({ ...spec, text: '' });
    expect(data).not.toContain(':null');
    if (data.includes('"kind":"missing"')) expect(findings).not.toEqual([]);
    return findings;
  }

  test('every prefix, with at most one finding', () => {
    for (let end = 0; end <= everything.length; end++) expect(holds(everything.slice(0, end)).length).toBeLessThan(2);
  });

  test('mutations', () => {
    const pieces = [
      ...'()[],:.=+-*/^<%#;"`\'\n 1ex\\\ud83d',
      '..',
      '/*',
      '**',
      ' if ',
      ' else ',
      ' time ',
      ' in ',
      ' let ',
      '',
    ];
    const edit = fc.tuple(fc.nat(everything.length), fc.nat(6), fc.constantFrom(...pieces));
    const mutate = (text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut);
    const property = fc.property(
      fc.array(edit, { minLength: 1, maxLength: 8 }),
      (edits) => void holds(edits.reduce(mutate, everything)),
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
