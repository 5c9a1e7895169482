import { expect, test } from 'vitest';
import { applyFix, expectClose, findingsOf, outputsOf, runsOf } from '../support.js';

const loaded = (
  domain,
  n,
  options,
) => `domain ${domain} mesh grid(${n}) unknown u equation dtt(u) - laplace(u) = 1 boundary all: u = 0
  time localized(end = 1, ${options})`;

/** The distance to the global scheme in the energy norm, over the ends of the windows. */
async function distances(spec, step, windows) {
  const runs = await runsOf(
    `${spec} reference global = fem(time = newmark(step = ${step})) output norms = history([h1(u - global), h1(global)])`,
    { force: true },
  );
  return runs.map(({ norms }) => {
    const ends = norms.filter((_, k) => k % ((norms.length - 1) / windows) === 0);
    return Math.hypot(...ends.map((row) => row[1])) / Math.hypot(...ends.map((row) => row[2]));
  });
}

test('the distance to the global scheme falls with the overlap as recomputed', async () => {
  const spec = `sweep layers in [12, 16] ${loaded('box(0..1, 0..1)', 64, 'step = 1/64, patches = 8, restart = 1/8, overlap = layers')}`;
  const ratios = (await distances(spec, '1/64', 8)).map((distance, k) => distance / [6.3e-4, 1.78e-7][k]);
  for (const ratio of ratios) expect(Math.abs(Math.log2(ratio))).toBeLessThan(1);
});

test.each([
  [128, 2.63e-5],
  [1024, 1.23e-4],
])('in 1D with %i steps', async (steps, distance) => {
  const [actual] = await distances(
    loaded('box(0..1)', 256, `step = 1/${steps}, patches = 16, restart = 1/16, overlap = 32`),
    `1/${steps}`,
    16,
  );
  expect(Math.abs(Math.log2(actual / distance))).toBeLessThan(1);
});

test('the global scheme has the recomputed center', async () => {
  const spec = loaded('box(0..1, 0..1)', 64, 'step = 1/64').replace('localized', 'newmark');
  expectClose((await outputsOf(`${spec} output center = u(0.5, 0.5)`)).center, 0.0876089, 1e-6);
});

test.each([
  ['domain box(0..1) mesh grid(200) boundary all: periodic', ''],
  [
    'domain box(0..1) mesh grid(200) boundary left: u = sin(9*t)^2 boundary right: flux + dt(u) = 0',
    ', beta = 0.36, gamma = 0.7',
  ],
  ['domain box(0..4, 0..0.2) - disc([2, 0.1], 0.05) mesh delaunay(size = 0.04)', ''],
])('with its defaults it is the global scheme: %s%s', async (setting, weights) => {
  const { gap, size } = await outputsOf(`${setting} unknown u
    equation dtt(u) + x*dt(u) - div((2 + sin(2*pi*x))*grad(u)) = cos(5*t)*x initial dt(u) = sin(pi*x)^2
    time localized(end = 0.33, step = 0.33/70${weights}) reference global = fem(time = newmark(step = 0.33/70${weights}))
    output gap = h1(u - global) + l2(dt(u) - dt(global)) output size = h1(u)`);
  expect(gap / size).toBeLessThan(1e-5);
});

test('an overlap that the wave outruns is an error with a fix, and the cost is said plainly', async () => {
  const spec = loaded('box(0..1, 0..1)', 64, 'step = 1/64, patches = 8, restart = 1/8, overlap = 8');
  const findings = await findingsOf(spec);
  const error = findings.find(({ severity }) => severity === 'error');
  expect(error.marked).toBe('8');
  const mended = await findingsOf(applyFix(spec, error.fixes[0]));
  expect(mended).toMatchObject([{ severity: 'info' }]);
  expect(mended[0].message).toMatch(/slower than 'newmark'/);
});
