import { expect, test } from 'vitest';
import { preview } from '../../solver/run/preview/preview.js';
import { Asker } from '../../src/panel/asker.js';
import { rimOf } from '../../src/panel/preview/outlines.js';
import { fittedSlope, isGeometric } from '../../src/panel/slopes.js';
import { stopsAround } from '../../src/panel/stops.js';
import { literalOf } from '../../src/wire/literal.js';
import { specOf, valueOf } from '../support.js';

test.each([0, 1, 3, 9, 32, -5, 1000])('a slider at the whole number %d stops at whole numbers around it', (value) => {
  const stops = stopsAround(value, true);
  expect(stops.every(Number.isInteger)).toBe(true);
  expect(stops).toContain(value);
  expect(stops.length).toBeGreaterThan(9);
});

test.each([0, 1 / 3, -2, 1e-9, 2e22])(
  'every stop around %d is written so that it reads back the same',
  async (value) => {
    const stops = stopsAround(value, false);
    expect(stops).toContain(value);
    const literals = stops.map((stop) => literalOf(stop, false));
    expect(literals.every((literal) => /[.e]/.test(literal))).toBe(true);
    expect(await valueOf(`[${literals.join(', ')}]`)).toEqual(stops);
  },
);

test('the slope of a power is its exponent', () => {
  expect(
    fittedSlope(
      [2, 3, 10],
      [2, 3, 10].map((x) => -5 * x ** -1.5),
    ),
  ).toBeCloseTo(-1.5, 12);
  expect(
    [
      [8, 16, 32],
      [0.2, 0.1],
      [1, 2, 3, 4],
      [-1, 1],
      [1, 1.1],
    ].map(isGeometric),
  ).toEqual([true, true, false, false, false]);
});

test('the rim of a plate with a hole encloses its area', () => {
  const { sketch } = preview(specOf('domain box(0..1, 0..1) - box(0.25..0.5, 0.25..0.75)\nmesh simplex(8)')).picture;
  const at = (point) => sketch.points.subarray(2 * point);
  const areas = rimOf(sketch, new Uint8Array(sketch.faces.length / 4).keys()).map((loop) =>
    loop.slice(1).reduce((sum, to, k) => sum + (at(loop[k])[0] * at(to)[1] - at(loop[k])[1] * at(to)[0]) / 2, 0),
  );
  expect(areas.sort()).toEqual([-0.125, 1]);
});

test('only the latest question waits, and one that is withdrawn gets no reply', () => {
  const [sent, refused] = [[], []];
  const asker = new Asker((message) => sent.push(message));
  const ask = (step) => asker.ask({ question: { kind: 'step', step }, refused: () => refused.push(step) });
  [1, 2, 3].forEach(ask);
  asker.receive(sent[0].id, { refusal: '' });
  asker.withdraw('step');
  asker.receive(sent[1].id, { refusal: '' });
  expect([sent.map(({ question }) => question.step), refused]).toEqual([[1, 3], [1]]);
});
