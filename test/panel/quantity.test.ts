import { expect, test } from 'vitest';
import { colorScale } from '../../src/panel/plot/colors.js';
import { labelOf, rangeOf, valuesOf } from '../../src/panel/plot/quantity.js';
import { fieldOf, meshOf } from './samples.js';

const mesh = meshOf('interval', 4);
const range = (formula, times?) => rangeOf({ field: fieldOf(mesh, formula, { times }), component: 0, part: 'real' });

test('a range covers all frames, and only finite values', () => {
  expect(range(([x], t) => x * t, [1, -3, 2])).toEqual({ lower: -3, upper: 2 });
  expect(range(([x]) => (x === 1 ? NaN : 1 / x))).toEqual({ lower: 4 / 3, upper: 4 });
  expect(range(() => NaN)).toBeUndefined();
});

test('rounding is no variation, but a tiny field is', () => {
  const { lower, upper } = range(([x]) => 3 + 1e-15 * x)!;
  expect(lower).toBe(upper);
  expect(range(([x]) => 1e-30 * x)).toEqual({ lower: 0, upper: 1e-30 });
});

test('colors diverge about zero only where the sign changes notably', () => {
  expect(colorScale({ lower: -1, upper: 4 })).toEqual({ palette: 'diverging', lower: -4, upper: 4 });
  expect(colorScale({ lower: -0.001, upper: 4 })).toEqual({ palette: 'sequential', lower: -0.001, upper: 4 });
  expect(colorScale({ lower: -4, upper: 0 }).palette).toBe('sequential');
  expect(colorScale({ lower: 0, upper: 0 }).palette).toBe('sequential');
});

test.each([
  [0, 'real', 'Re E.x', 3],
  [1, 'imaginary', 'Im E.y', 12],
  [0, 'modulus', '|E.x|', 5],
  [1, 'phase', 'arg E.y', Math.PI / 2],
  ['magnitude', 'real', '|Re E|', 3],
  ['magnitude', 'imaginary', '|Im E|', Math.sqrt(160)],
  ['magnitude', 'modulus', '|E|', 13],
] as const)('of E = [3 + 4i, 12i], %s and %s give %s', (component, part, label, value) => {
  const field = fieldOf(mesh, () => [3, 0], { name: 'E', components: ['x', 'y'], im: () => [4, 12] });
  expect(labelOf({ field, component, part })).toBe(label);
  expect(valuesOf({ field, component, part }, 0)[2]).toBeCloseTo(value, 14);
});
