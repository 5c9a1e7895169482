import { expect, test } from 'vitest';
import { findingOf, findingsOf } from '../support.js';

const diffusion = (a, more = '') => `
  domain box(0..1, 0..1)
  mesh simplex(4)
  coefficient a = ${a}
  unknown u
  equation -div(a*grad(u)) = 1
  boundary all: u = 0
  ${more}`;

test.each(['[[1, -0.5], [-0.5, 1]]', '1.01 + sin(7*x)*cos(5*y)', 'if x < 0.5 then 1e-15 else 1', 'diag([1e-20, 1])'])(
  '%s is coercive',
  async (a) => {
    expect(await findingsOf(diffusion(a))).toEqual([]);
  },
);

test.each([
  ['[[1, 2], [2, 1]]', () => -1],
  ['[[1, 4], [0, 1]]', () => -1],
  ['[[1, 1], [1, 1]]', () => 0],
  ['0', () => 0],
  ['x - 0.01', (x) => x - 0.01],
  ['0.999 + sin(7*x)*cos(5*y)', (x, y) => 0.999 + Math.sin(7 * x) * Math.cos(5 * y)],
  ['[[1, 1.1*x*y], [1.1*x*y, 1]]', (x, y) => 1 - 1.1 * x * y],
  ['if abs([x - 0.37, y - 0.61]) < 0.02 then -1 else 1', () => -1],
])('%s is an error that names a point and the value there', async (a, least) => {
  const finding = await findingOf(diffusion(a));
  expect(finding).toMatchObject({ code: 'coercivity', severity: 'error', marked: a });
  expect(finding.message).toMatch(/at \(x, y\) = \(.+\) it is /);
  expect(finding.data.value).toBeLessThanOrEqual(0);
  expect(finding.data.value).toBeCloseTo(least(...finding.data.point), 10);
});

test('a fault on the fast scale is found', async () => {
  const finding = await findingOf(diffusion('0.99 + sin(2*pi*x/eps)*cos(2*pi*y/eps)', 'scale eps = 1e-6 method hmm()'));
  expect(finding.code).toBe('coercivity');
});

test('a coefficient that vanishes only on the boundary is a warning', async () => {
  expect(await findingOf(diffusion('x'))).toMatchObject({ code: 'coercivity', severity: 'warning' });
});

test('a wave equation with the wrong sign', async () => {
  const spec = diffusion('1', 'time leapfrog(end = 1)').replace('-div', 'dtt(u) + div');
  expect(await findingOf(spec)).toMatchObject({ code: 'coercivity', marked: 'dtt(u)' });
});
