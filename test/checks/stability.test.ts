import { describe, expect, test } from 'vitest';
import { applyFix, checked, findingOf, findingsOf, resultOf } from '../support.js';

const wave = ({ domain, mesh, mass, a = '1' }, step) => `
  domain ${domain}
  mesh ${mesh}
  unknown u
  equation dtt(u) - div((${a})*grad(u)) = 0
  boundary all: u = 0
  initial u = sin(400*x^2)*x*(1 - x)${domain === line ? '' : '*y*(1 - y)'}
  method fem(mass = ${mass})
  time leapfrog(end = ${2000 * step}, step = ${step})
  output size = maximum(abs(u))`;

// The top eigenvalues of the 1D matrices on n cells.
const lumped = (n) => 4 * n * n * Math.cos(Math.PI / (2 * n)) ** 2;
const consistent = (n) => (6 * n * n * (1 + Math.cos(Math.PI / n))) / (2 - Math.cos(Math.PI / n));
const [line, square] = ['box(0..1)', 'box(0..1, 0..1)'];

describe.each([
  { domain: line, mesh: 'grid(40)', mass: 'lumped', a: '4', lambda: 4 * lumped(40) },
  { domain: line, mesh: 'grid(4)', mass: 'consistent', lambda: consistent(4) },
  { domain: square, mesh: 'simplex(30)', mass: 'lumped', lambda: 2 * lumped(30) },
  {
    domain: square,
    mesh: 'grid(20, 10)',
    mass: 'consistent',
    a: 'diag([1, 3])',
    lambda: consistent(20) + 3 * consistent(10),
  },
])('$mesh with the $mass mass', (problem) => {
  const limit = 2 / Math.sqrt(problem.lambda);

  test('the limit is the true one, and 0.96 of it draws nothing', async () => {
    const { findings, stability } = await checked(wave(problem, 0.96 * limit));
    expect(findings).toEqual([]);
    expect(Math.abs(stability.limit / limit - 1)).toBeLessThan(0.002);
    expect(stability.safeStep).toBeLessThanOrEqual(limit);
    expect(stability.safeStep).toBeGreaterThan(0.98 * limit);
  });

  test('a step just above is an error on the step, and its fix mends it', async () => {
    const spec = wave(problem, 1.005 * limit);
    const finding = await findingOf(spec);
    expect(finding).toMatchObject({ code: 'cfl', severity: 'error', marked: String(1.005 * limit) });
    expect(finding.message).toMatch(/the limit is [\d.]+\. It comes from cells .* wave speed .*step² · λ ≤ 4/);
    expect(await findingsOf(applyFix(spec, finding.fixes[0]))).toEqual([]);
    expect(finding.fixes).toHaveLength(3);
    for (const fix of finding.fixes)
      expect((await findingsOf(applyFix(spec, fix))).filter(({ code }) => code === 'cfl')).toEqual([]);
  });
});

test.each(['lumped', 'consistent'])(
  'with one stiff spot and the %s mass, the limit is where runs blow up',
  async (mass) => {
    const problem = {
      domain: square,
      mesh: 'simplex(24)',
      mass,
      a: 'if abs([x - 0.3, y - 0.6]) < 0.03 then 50 else 1',
    };
    const { stability } = await checked(wave(problem, 1e-5));
    const safe = await resultOf(wave(problem, stability.safeStep));
    expect(safe.runs[0].outputs[0].value).toBeLessThan(100);
    expect((await resultOf(wave(problem, 1.01 * stability.limit))).status).toBe('refused');
    const forced = await resultOf(wave(problem, 1.01 * stability.limit), { force: true, fields: true });
    expect(forced.status).toBe('failed');
    expect(forced.findings.find(({ severity }) => severity === 'error').message).toMatch(/blew up/);
    expect(forced.runs[0].times.length).toBeGreaterThan(0);
  },
);

test('each run of a sweep is judged', async () => {
  const finding = await findingOf(
    `${wave({ domain: line, mesh: 'grid(n)', mass: 'lumped' }, 0.03)} sweep n in [10, 20, 40]`,
  );
  expect(finding.message).toMatch(/n = 40\.$/);
});

test.each([
  ['euler', 2],
  ['rk4', 2.785293563],
])('the limit of %s for heat', async (name, bound) => {
  const { stability } = await checked(
    `domain box(0..1) mesh grid(30) unknown u equation 2*dt(u) = laplace(u) boundary all: u = 0 time ${name}(end = 1)`,
  );
  expect(stability.limit / ((2 * bound) / consistent(30))).toBeCloseTo(1, 3);
});

test("with strong advection, Euler's limit is von Neumann's 2a/b²", async () => {
  const spec = (step) => `domain box(0..1) mesh grid(100) unknown u equation dt(u) + 400*grad(u).x = laplace(u)
    boundary all: periodic method fem(mass = lumped) time euler(end = 1, step = ${step})`;
  const { stability } = await checked(spec(1e-6));
  expect(Math.abs(stability.safeStep / 1.25e-5 - 1)).toBeLessThan(0.03);
  expect((await findingsOf(spec(3e-5))).find(({ code }) => code === 'cfl').severity).toBe('error');
});

test('the message says where the limit comes from', async () => {
  const stiff = await findingOf(
    wave({ domain: line, mesh: 'grid(50)', mass: 'lumped', a: 'if 0.7 < x < 0.8 then 9 else 1' }, 0.01),
  );
  expect(stiff.message).toMatch(/wave speed 3 \(the highest\) near x = 0\.7/);
  const graded = await findingOf(`domain box(-1..1, -1..1) - box(0..1, -1..0) mesh simplex(8, grading = 0.4) unknown u
    equation dtt(u) = laplace(u) time leapfrog(end = 1, step = 0.05)`);
  expect(graded.message).toMatch(/\(the smallest\)/);
});

test('without a factorization, the element bound is the safe step', async () => {
  const { stability } = await resultOf(
    `domain box(0..1, 0..1, 0..1) mesh grid(22) unknown u equation dtt(u) = laplace(u) time leapfrog(end = 0.01)`,
  );
  // With free sides, the top mode of the mesh is that of one element: λ = 3 · 12/h².
  expect(stability.safeStep / (1 / 66)).toBeCloseTo(0.999, 2);
  expect(stability.safeStep).toBeLessThanOrEqual(1 / 66);
});

describe('the quick answer', () => {
  test.each([
    { domain: square, mesh: 'simplex(1000)', mass: 'lumped', a: '2 + sin(9*x)*cos(7*y)', limit: 1e-3 / Math.sqrt(6) },
    { domain: square, mesh: 'grid(1000)', mass: 'consistent', limit: 1e-3 / Math.sqrt(6) },
  ])('brackets the limit of $mesh without assembling it', async ({ limit, ...problem }) => {
    const { findings, stability } = await checked(wave(problem, 1.05 * limit), { quick: true });
    expect(findings).toMatchObject([{ code: 'cfl', severity: 'error' }]);
    expect(stability.limit).toBeGreaterThan(0.9999 * limit);
    expect(stability.safeStep / limit).toBeGreaterThan(0.9);
    expect(stability.safeStep).toBeLessThanOrEqual(limit);
    expect((await checked(wave(problem, 0.99 * limit), { quick: true })).findings).toEqual([]);
  });

  test('finds the smallest cells of an unstructured mesh', async () => {
    const spec = `domain disc([0, 0], 1) - disc([0.3, 0], 0.004) mesh delaunay(size = 0.02) unknown u
      equation dtt(u) = laplace(u) method fem(mass = lumped) time leapfrog(end = 1, step = 0.004)`;
    const [quick, sharp] = [await checked(spec, { quick: true }), await checked(spec)];
    expect(quick.findings).toMatchObject([{ code: 'cfl', severity: 'error' }]);
    expect(quick.stability.limit / sharp.stability.limit).toBeGreaterThan(0.999);
  });
});

// The highest mode of five points with a lumped mass has λ = 8 n² cos²(π/2n), whatever bound comes first.
test('a large run that is proved stable at once still reports its limit', async () => {
  const { stability } =
    await resultOf(`domain box(0..1, 0..1) mesh simplex(256) unknown u equation dtt(u) - laplace(u) = 1
    boundary all: u = 0 method fem(mass = lumped) time leapfrog(end = 1e-3, step = 1e-4)`);
  expect(stability.limit * Math.SQRT2 * 256 * Math.cos(Math.PI / 512)).toBeCloseTo(1, 2);
});
