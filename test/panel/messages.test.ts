import { expect, test } from 'vitest';
import { excerpt } from '../../src/panel/excerpt.js';
import { formatCoordinate } from '../../src/panel/format.js';
import { pack, unpack } from '../../src/wire/messages.js';
import { elementMesh } from './high-order.js';
import { resultOf } from './samples.js';

test('NaN and the infinities survive the trip as JSON', () => {
  const outputs = [{ name: 'e', span: { start: 0, end: 1 }, value: [NaN, -Infinity, { re: Infinity, im: 0 }] }];
  const run = { params: { $number: 2 }, outputs, stats: {}, times: [], meshes: [], fields: [] };
  const message = { kind: 'report', report: { text: '', result: resultOf([run]) } } as const;
  expect(unpack(JSON.parse(JSON.stringify(pack(message))))).toEqual(message);
});

test('an excerpt is the first line of a span', () => {
  const text = 'mesh grid(4)\r\n  equation a +\r\n b';
  const span = { start: text.indexOf('a +'), end: text.length };
  expect(excerpt(text, span)).toEqual({ line: 2, before: 'equation ', marked: 'a +', after: '' });
});

test('a coordinate has the digits that the view resolves', () => {
  expect(formatCoordinate(0.123456, 1)).toBe('0.123');
  expect(formatCoordinate(5.00000123456, 1e-6)).toBe('5.000001235');
  expect(formatCoordinate(1e-17, 1)).toBe('0');
});

test.each(['interval', 'triangle', 'hexahedron'] as const)(
  'a grid of %s cells travels short and arrives whole',
  (shape) => {
    const [linear, quadratic] = [elementMesh(shape, 8, 1), elementMesh(shape, 2, 2)];
    const json = JSON.stringify(pack({ linear }));
    expect(json.length).toBeLessThan(120);
    expect(unpack(JSON.parse(json))).toEqual({ linear });
    expect(unpack(pack({ quadratic }))).toEqual({ quadratic });
  },
);
