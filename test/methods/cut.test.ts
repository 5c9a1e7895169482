/** The benchmarks of Burman, Hansbo and Larson, with recomputed figures. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyFix, checked, expectClose, findingOf, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

const square = 'box(-0.6..0.6, -0.6..0.6)';
const disc = (lines, { n = 'n', box = square, center = [0, 0] } = {}) => `param n = 24
  let r2 = (x - ${center[0]})^2 + (y - ${center[1]})^2 ${center[2] === undefined ? '' : `+ (z - ${center[2]})^2`}
  domain implicit(sqrt(r2) < 0.5, ${box})  mesh simplex(${n})  unknown u  ${lines}`;
const errors = 'output error = l2(u - known)  output slope = h1(u - known)';
const wave = (
  shape,
  lines,
) => `let known = (${shape})*cos(2*pi*t)  equation dtt(u) - laplace(u) = dtt(known) - laplace(known)
  initial u = known  ${errors}  ${lines}`;
const held = (lines) => wave('1 - 4*r2', `boundary all: u = 0  ${lines}`);

test.each([
  [1, 48, [9.82e-4, 8.07e-2], 0.364],
  [1, 96, [2.22e-4, 3.87e-2], 0.351],
  [0.5, 48, [7.74e-4, 7.34e-2], 0.397],
  [0.5, 96, [1.95e-4, 3.64e-2], 0.404],
])('the held disc with the threshold %f on %i cells', async (threshold, n, expected, alpha) => {
  const { runs, stability } = await resultOf(
    disc(held(`method cut(threshold = ${threshold})  time leapfrog(end = 1, step = ${0.096 / n})`), { n }),
  );
  runs[0].outputs.forEach(({ value }, k) => expectClose(value, expected[k], 0.005));
  expectClose((stability.limit * n) / 1.2, alpha, 0.1);
});

test.each([
  [1, 48, 7.94e-4],
  [1, 96, 2.35e-4],
  [0.5, 48, 1.16e-3],
  [0.5, 96, 2.9e-4],
])('the free disc with the threshold %f on %i cells', async (threshold, n, expected) => {
  const lines = wave(
    '4*r2 - 8*r2^2',
    `method cut(threshold = ${threshold})  time leapfrog(end = 1, step = ${0.096 / n})`,
  );
  expectClose((await outputsOf(disc(lines, { n }))).error, expected, 0.005);
});

const strip = (
  s,
  method,
  lines = 'time leapfrog(end = 1)',
) => `domain implicit(x < 0.9 + 0.1*${s}, box(0..1, 0..1))  mesh simplex(10)
  unknown u  equation dtt(u) - laplace(u) = 0  boundary contour: u = 0  method ${method}  ${lines}`;

test.each([
  [0.01, 0.421, 0.421],
  [0.25, 0.432, 0.432],
  [0.5, 0.4, 0.43],
  [0.75, 0.316, 0.435],
])('a straight cut at %f of a cell has its step limits', async (s, whole, half) => {
  const limitOf = async (threshold) => 10 * (await checked(strip(s, `cut(threshold = ${threshold})`))).stability.limit;
  expectClose([await limitOf(1), await limitOf(0.5)], [whole, half], 0.1);
});

test('a disc that slides over the mesh keeps its step, its masses and its error', { tags: 'slow' }, async () => {
  const h = 0.05;
  const shifts = fc
    .sample(fc.tuple(fc.nat(1e6), fc.nat(1e6)), { seed: 1, numRuns: 160, unbiased: true })
    .map((pair) => pair.map((k) => (h * k) / 1e6));
  // Unshifted, the circle runs through twelve vertices and touches four lines of the grid.
  const slivers = Array.from({ length: 40 }, (_, k) => [
    (k % 2 ? -1 : 1) * h * 10 ** (-1 - (k >> 2) * 1.5),
    k % 4 < 2 ? 0 : h / 2,
  ]);
  const all = [];
  for (const center of [...shifts, ...slivers]) {
    const text = disc(held('method cut()  time leapfrog(end = 0.5, step = 0.0125)'), {
      center: center.map((x) => `(${x})`),
    });
    const { runs, stability, findings } = await resultOf(text);
    expect(findings.filter(({ severity }) => severity !== 'hint')).toEqual([]);
    expect(stability.safeStep).toBeGreaterThan(0.3 * h);
    expect(runs[0].stats).toMatchObject({ threshold: 0.5, penalty: 10 });
    expect(runs[0].stats.leastMass).toBeGreaterThan(0);
    all.push(runs[0].outputs[0].value);
  }
  expect(all).toHaveLength(200);
  expect(Math.max(...all) / Math.min(...all)).toBeLessThan(2);
});

describe.each([
  [2, square, [0.013, 0.021], [48, 96]],
  [3, 'box(-0.6..0.6, -0.6..0.6, -0.6..0.6)', [0.013, 0.021, 0.004], [12, 24]],
])('in %iD', (d, box, center, sizes) => {
  const a = d === 2 ? '[[2 + x, 0.5], [0.5, 1]]' : '(2 + x)';
  const steady = (sides, terms = 'u') =>
    `let known = exp(x)*cos(2*y)  let a = ${a}  equation -div(a*grad(u)) + ${terms} = -div(a*grad(known)) + ${terms.replace(/\bu\b/, 'known')}  ${sides}`;
  const given = 'dot(a*grad(known), normal)';
  test.each([
    ['a value', steady('boundary all: u = known')],
    ['a flux', steady(`boundary all: flux = ${given}`)],
    [
      'a value and a spring, with advection',
      steady(`side half = x < 0  boundary half: u = known  boundary all: flux + u = ${given} + known`, '3*grad(u).y'),
    ],
    [
      'a wave with a moving rim',
      `${wave('exp(x)*cos(2*y)', 'boundary all: u = known')}  time leapfrog(end = 0.4)`.replace(errors, ''),
    ],
    ['the consistent mass', `${held('time leapfrog(end = 0.4)')} // mass = consistent`.replace(errors, '')],
    [
      'heat',
      'let known = exp(x - t)*cos(2*y)  equation dt(u) - laplace(u) = dt(known) - laplace(known)  boundary all: u = known  initial u = known  time bdf2(end = 0.5, step = 0.5/n)',
    ],
  ])('%s has the orders 2 and 1', { tags: 'slow' }, async (_, lines) => {
    const method = `method cut(${lines.includes('consistent') ? 'mass = consistent' : ''})  sweep n in [${sizes}]  ${errors}`;
    const { error, slope } = await ordersOf(disc(method + lines, { box, center }));
    expect(error).toBeGreaterThan(1.75);
    expect(slope).toBeGreaterThan(0.85);
  });

  test('a linear field is exact, and the flux balances the source', async () => {
    const setting = { box, center, n: 13 };
    const linear = await outputsOf(
      disc(
        'equation -laplace(u) = 0  boundary all: u = 1 + x - 2*y  method cut()  output error = l2(u - 1 - x + 2*y)',
        setting,
      ),
    );
    expect(linear.error).toBeLessThan(1e-9);
    const { flow, size } = await outputsOf(
      disc(
        'equation -laplace(u) = 1  boundary all: u = y  method cut()  output flow = -integral(flux, contour)  output size = integral(1)',
        setting,
      ),
    );
    expectClose(flow, size, 1e-8);
    expectClose(size, d === 2 ? Math.PI / 4 : Math.PI / 6, 0.03);
  });
});

test('a drum has the zeros of Bessel functions as its frequencies', async () => {
  const { modes } = await outputsOf(
    disc('equation dtt(u) = laplace(u)  boundary all: u = 0  method cut()  output modes = eigenvalues(3)/4', { n: 96 }),
  );
  expectClose(modes, [2.404826 ** 2, 3.831706 ** 2, 3.831706 ** 2], 2e-3);
});

test('without a value anywhere, the solution has the mean 0', async () => {
  const { error } = await outputsOf(
    disc('equation -laplace(u) = 0  boundary all: flux = normal.x  method cut()  output error = l2(u - x + mean(x))'),
  );
  expect(error).toBeLessThan(1e-9);
});

test('leapfrog keeps its energy, and data need no value outside', async () => {
  const { runs } = await resultOf(
    disc(
      'equation dtt(u) = laplace(u)  boundary all: u = 0  initial u = (0.25 - r2)^1.5  method cut()  time leapfrog(end = 2)',
    ),
  );
  expect(runs[0].stats.energyDrift).toBeLessThan(1e-10);
});

test('the drawn mesh is the cut shape', async () => {
  const { runs } = await resultOf(
    disc('equation -laplace(u) = 1  boundary all: u = 0  method cut()', { center: [0.013, 0] }),
    { fields: true },
  );
  const { points } = runs[0].meshes[runs[0].fields[0].mesh];
  const radii = Array.from({ length: points.length / 2 }, (_, k) =>
    Math.hypot(points[2 * k] - 0.013, points[2 * k + 1]),
  );
  expectClose(Math.max(...radii), 0.5, 1e-4);
});

const poisson = 'equation -laplace(u) = 1  boundary all: u = 0';
const shaped = (condition, n = 24) =>
  `domain implicit(${condition}, ${square})  mesh simplex(${n})  unknown u  ${poisson}  method cut()`;

test.each([
  ['error method', disc(poisson)],
  ['error method', disc(`${poisson}  method hmm()`)],
  ['error method', disc(`${poisson}  method cut()`).replace('simplex', 'grid')],
  ['error method', `domain ${square}  mesh simplex(4)  unknown u  ${poisson}  method cut()`],
  ['error cfl', disc(held('method cut()  time leapfrog(end = 1, step = 0.025)'))],
  ['error coercivity', strip(0.01, 'cut(penalty = 1)')],
  ['error coercivity', strip(0.9, 'cut(threshold = 1, weights = single)')],
  ['hint cfl', strip(0.5, 'cut(penalty = 40)')],
])('%s, with a fix that mends it, in %s', async (kind, text) => {
  const found = (await findingsOf(text)).find(({ severity, code }) => `${severity} ${code}` === kind);
  expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
});

test.each([
  ['error value', shaped('x^2 + y^2 < -1')],
  ['error value', shaped('x == y')],
  ['error shape', shaped('x^2 + z^2 < 0.25')],
  ['error resolution', shaped('x^2 + y^2 < 0.002')],
  ['warning resolution', shaped('abs(y) < 0.01 + 0.3*exp(-50*x^2)')],
  ['warning boundary', shaped('x^2 + y^2 < 0.4')],
  ['info method', shaped('x^2 + y^2 < 0.25 and not x^2 + y^2 < 0.04')],
  ['error value', `${shaped('x^2 + y^2 < 0.25')}  output far = u(0.5, 0.5)`],
  ['error method', shaped('x^2 + y^2 < 0.25').replace('= 1', '= 1i')],
  ['error method', shaped('x^2 + y^2 < 0.25').replace('= 1', '= 1 - u^3')],
  ['error coercivity', shaped('x^2 + y^2 < 0.25').replace('laplace(u)', 'div((0.2 - x^2)*grad(u))')],
])('%s in %s', async (kind, text) => {
  const { severity, code } = await findingOf(text);
  expect(`${severity} ${code}`).toBe(kind);
});

test('a coefficient need only be positive within the domain', async () => {
  expect(await findingsOf(shaped('x^2 + y^2 < 0.25').replace('laplace(u)', 'div((0.3 - x^2)*grad(u))'))).toEqual([]);
});
