import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { polynomials } from '../../solver/time/modified-equation/table.js';
import { findingsOf, outputsOf } from '../support.js';

/** Table 1 of Gilbert and Joly. A pair runs from the published value, which is not optimal there, to a recomputed one. */
const published = [
  [4, 16, 36, 64, 100, 144, 196, 256, 324],
  [12.0, 32.43, 60.56, 96.61, 140.64, 192.66, 252.67, 320.68, 396.69],
  [7.57, 23.4, 45.72, 75.06, 111.58, 155.38, 206.51, 265.04, 331.0],
  [21.48, 44.03, 73.45, 110.01, 153.83, 204.98, 263.51, 329.49, 402.92],
  [9.53, 31.61, 58.23, [90.77, 90.79], 129.9, 175.84, 228.71, 288.59, [355.23, 355.58]],
  [30.72, 57.23, 89.78, 128.89, 174.84, 227.71, 287.61, 354.59, 428.71],
  [
    9.85,
    37.37,
    [68.93, 71.53],
    [108.35, 108.38],
    151.08,
    [199.56, 200.06],
    [255.61, 255.64],
    [317.9, 317.95],
    [357.95, 387.08],
  ],
  [37.08, 70.89, 107.67, 150.35, 199.32, 254.89, 317.22, 386.35, [462.27, 462.37]],
];

test('the limits are the published ones', () => {
  published.forEach((row, m) =>
    row.forEach((entry, k) => {
      const [least, most = least] = [entry].flat();
      expect(polynomials[m][k].limit).toBeGreaterThan(least - 0.02);
      expect(polynomials[m][k].limit).toBeLessThan(most + 0.02);
    }),
  );
});

test('the table is what the script derives and certifies', { tags: 'slow' }, () => {
  const script = join(import.meta.dirname, '..', '..', 'scripts', 'derive-schemes.js');
  expect(spawnSync(process.execPath, [script, '--check']).status).toBe(0);
});

test('orders 10 and 14 without extra stages are stable again right past their limits', () => {
  expect(
    polynomials.flatMap((row, m) =>
      row.flatMap(({ window, limit }, k) => (window?.[0] < 1.1 * limit ? [[2 * m + 2, k]] : [])),
    ),
  ).toEqual([
    [10, 0],
    [14, 0],
  ]);
});

/** Its modes have step² · λ = x and, nearly, 0. */
const pair = (
  order,
  x,
) => `domain box(0..1) mesh grid(1) unknown u equation dtt(u) = laplace(u) method fem(mass = lumped)
  time modified_equation(end = 100*sqrt(${x}/4), step = sqrt(${x}/4), order = ${order})`;

test.each([
  [10, 9.9, 'error'],
  [10, 15, 'warning'],
  [14, 9.87, 'error'],
  [14, 30, 'warning'],
  [14, 51, 'error'],
])('order %i with a mode at %f is an %s', async (order, x, severity) => {
  expect((await findingsOf(pair(order, x))).find(({ code }) => code === 'cfl')).toMatchObject({
    code: 'cfl',
    severity,
  });
});

test('with many stages, rough data and a moving boundary stay bounded at the longest steps', async () => {
  const { size } = await outputsOf(`domain box(0..1) mesh grid(200) unknown u equation dtt(u) = laplace(u)
    boundary left: u = sin(t) initial dt(u) = sign(sin(9000*x^2)) method fem(mass = lumped)
    time modified_equation(end = 2, order = 16, extra = 8, step = 0.05) output size = maximum(history(maximum(abs(u))))`);
  expect(size).toBeLessThan(2.5);
});
