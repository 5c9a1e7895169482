import { expect, test } from 'vitest';
import { fileName } from '../../src/panel/plot/png.js';
import { extentOf } from '../../src/panel/plot/quantity.js';
import { contourLevels, isoLevels, scaleOf, usualKind } from '../../src/panel/plot/scale.js';
import { validSettings } from '../../src/panel/plot/settings.js';
import { ticksOn } from '../../src/panel/plot/ticks.js';
import { fieldOf, meshOf } from './samples.js';

const quantity = (options = {}) =>
  ({ field: fieldOf(meshOf('interval', 1), () => 0, options), component: 0, part: 'real' }) as const;
const extent = (...values: number[]) => extentOf(Float64Array.from(values));
const close = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

test('a log scale runs over the sizes that are more than rounding', () => {
  const log = { scale: 'logarithmic' } as const;
  expect(scaleOf(quantity(), log, extent(-8, 0, 1e-17, 1e-4, 2))).toMatchObject({ lower: 1e-4, upper: 8, log: true });
  expect(scaleOf(quantity(), log, extent(1e-20, 1))).toMatchObject({ lower: 1e-20, upper: 1 });
  expect(scaleOf(quantity(), log, extent(0, 0)).log).toBeUndefined();
});

test('a field that asks for it, and a coefficient of high contrast, start on a log scale', () => {
  expect(usualKind(quantity({ logarithmic: true }), extent(1, 2))).toBe('logarithmic');
  expect(usualKind(quantity({ role: 'coefficient' }), extent(1, 1e3))).toBe('logarithmic');
  expect(usualKind(quantity({ role: 'coefficient' }), extent(1, 100))).toBeUndefined();
  expect(usualKind(quantity(), extent(1, 1e6))).toBeUndefined();
});

test('typed ends hold, and white stays at zero', () => {
  const signed = extent(-1, 4);
  expect(scaleOf(quantity(), { upper: 2 }, signed)).toEqual({ palette: 'diverging', lower: -2, upper: 2 });
  expect(scaleOf(quantity(), { lower: 0, upper: 2 }, signed)).toEqual({ palette: 'sequential', lower: 0, upper: 2 });
  expect(scaleOf(quantity(), { lower: 3, upper: 2 }, signed)).toEqual({ palette: 'diverging', lower: -4, upper: 4 });
});

test('contours are round, and isosurfaces lie within the values', () => {
  expect(contourLevels({ palette: 'sequential', lower: -0.01, upper: 0.57 })).toEqual(
    close([0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55]),
  );
  expect(isoLevels({ palette: 'diverging', lower: -4, upper: 4 }, extent(-1, 4), 2, 0.5)).toEqual([-0.5, 2]);
  expect(isoLevels({ palette: 'sequential', lower: 1, upper: 1e4, log: true }, undefined, 2, 0.5)).toEqual(
    close([10, 1000]),
  );
});

test.each([
  [1e-9, 1, ['10⁻⁸', '10⁻⁶', '10⁻⁴', '10⁻²', '10⁰']],
  [1, 30, ['1', '2', '5', '10', '20']],
  [2, 6, ['2', '3', '4', '5', '6']],
])('a log axis from %d to %d has round labels', (lower, upper, labels) => {
  expect(ticksOn({ lower, upper, log: true }, 5).ticks.map(({ label }) => label)).toEqual(labels);
});

test('stored settings lose what is unfit', () => {
  const stored = { mesh: true, levels: 99, planes: [0.5], sight: 'hologram', lower: null, cut: [0, 0, 1, 1], other: 1 };
  expect(validSettings(stored as never)).toEqual({ mesh: true, cut: [0, 0, 1, 1] });
});

test('the name of a picture is safe in any folder', () => {
  expect(fileName('../|Re E.x|, t = 0.25')).toBe('Re-E-x-t-0.25.png');
  expect(fileName('<>')).toBe('plot.png');
});
