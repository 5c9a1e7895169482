import { describe, expect, test } from 'vitest';
import { applyFix, checked, findingOf, findingsOf, resultOf } from '../support.js';

const wave = ({ domain, mesh, mass, a = '1' }, step) => `
  domain ${domain}
  mesh ${mesh}
  unknown u
  equation dtt(u) - div((${a})*grad(u)) = 0
  boundary all: u = 0
  initial u = sin(400*x^2)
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
    expect(finding.message).toMatch(/the limit is [\d.]+\. .*step² · λ ≤ 4/);
    expect(await findingsOf(applyFix(spec, finding.fixes[0]))).toEqual([]);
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
