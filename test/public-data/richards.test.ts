/** Ten years of rain, against the heads and the totals that openRE publishes. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesAt } from '../../src/runtime/files.js';
import { outputsOf } from '../support.js';

const folder = join(process.env.MSC_PUBLIC_DATA ?? '', 'richards');

test('ten years of rain on a column that drains freely', async () => {
  const centers = Array.from({ length: 15 }, (_, k) => `h(${(14.5 - k) / 10})`);
  const { heads, totals, lost } = await outputsOf(
    `let loam = van_genuchten(theta_r = 0.131, theta_s = 0.396, k_s = 0.0496, alpha = 0.423, n = 2.06, specific_storage = 1e-6)
    let rain = series("infiltration.dat", column = 2, interpolation = step)  domain box(0..1.5)  mesh grid(30)  unknown h
    equation dt(water_content(loam, h)) - div(conductivity(loam, h)*grad(h + x)) = 0
    boundary right: flux = rain(t)/1000  boundary left: free_drainage  initial h = -3.59
    method fem(mass = lumped)  time bdf2(end = 3652, step = 1, tolerance = 1e-4)  output heads = history([${centers}])
    output totals = 1000*[balance(inflow), balance(outflow), balance(stored)]  output lost = balance(error)`,
    { files: filesAt({ folder }) },
  );
  const bytes = readFileSync(join(folder, 'psi.npy'));
  const start = bytes.length - 8 * 3653 * 15;
  const errors = heads.flatMap((row, day) =>
    row.slice(1).map((head, k) => Math.abs(head - bytes.readDoubleLE(start + 8 * (15 * day + k)))),
  );
  expect(errors).toHaveLength(3653 * 15);
  // In meters. The published run has half as many cells, and its own balance is off by 0.018 mm.
  expect(Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length)).toBeLessThan(0.005);
  expect(totals[0]).toBeCloseTo(4842.32, 2);
  expect(Math.abs(totals[1] - 4837.07)).toBeLessThan(0.1);
  expect(Math.abs(totals[2] - 5.23)).toBeLessThan(0.1);
  expect(lost).toBeLessThan(1e-8);
});
