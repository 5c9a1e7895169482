import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axisTicks } from '../../src/panel/plot/ticks.js';

const labels = (lower: number, upper: number, count = 5) => {
  const { ticks, note } = axisTicks(lower, upper, count);
  return [ticks.map(({ label }) => label).join(' '), note];
};

test('ticks are round, and reach the ends', () => {
  expect(labels(0, 1)).toEqual(['0 0.2 0.4 0.6 0.8 1.0', '']);
  expect(labels(-0.3, 0.1 + 0.2, 6)).toEqual(['−0.3 −0.2 −0.1 0 0.1 0.2 0.3', '']);
});

test('a common factor and offset leave the labels', () => {
  expect(labels(0, 4e-6, 4)).toEqual(['0 1 2 3 4', '×10⁻⁶']);
  expect(labels(0, 2e11, 2)).toEqual(['0 1 2', '×10¹¹']);
  expect(labels(5, 5 + 2e-6, 2)).toEqual(['0 1 2', '×10⁻⁶ + 5']);
});

test('a constant has one tick', () => expect(labels(-7, -7)).toEqual(['−7', '']));

test('read as written, every label is the value at its place', () => {
  const range = fc.record({
    exponent: fc.integer({ min: -40, max: 40 }),
    mantissa: fc.integer({ min: 100, max: 999 }),
    distance: fc.oneof(fc.integer({ min: -20_000, max: 20_000 }), fc.integer({ min: -1e9, max: 1e9 })),
    count: fc.integer({ min: 0, max: 8 }),
  });
  const property = fc.property(range, ({ exponent, mantissa, distance, count }) => {
    const width = mantissa * 10 ** exponent;
    const lower = (distance * width) / 10;
    const { ticks, note } = axisTicks(lower, lower + width, count);
    const plain = note.replace(/[⁻⁰¹²³⁴-⁹]/g, (sign) => '-0123456789'['⁻⁰¹²³⁴⁵⁶⁷⁸⁹'.indexOf(sign)]);
    const [, power = '0', sign, offset = '0'] = /^(?:×10(\S+))? ?(?:([+−]) (\S+))?$/.exec(plain)!;
    expect(ticks.length).toBeGreaterThanOrEqual(2);
    for (const { fraction, label } of ticks) {
      const value = Number(label.replace('−', '-')) * 10 ** Number(power) + (sign === '−' ? -1 : 1) * Number(offset);
      expect((value - lower) / width).toBeCloseTo(fraction, 5);
      expect(Math.abs(fraction - 0.5)).toBeLessThan(0.5001);
      expect(label.length).toBeLessThanOrEqual(8);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
