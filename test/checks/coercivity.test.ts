import { expect, test } from 'vitest';
import { checked, findingOf, findingsOf } from '../support.js';

const diffusion = (a, more = '') => `
  domain box(0..1, 0..1)
  mesh simplex(4)
  coefficient a = ${a}
  unknown u
  equation -div(a*grad(u)) = 1
  boundary all: u = 0
  ${more}`;

test.each([
  '[[1, -0.5], [-0.5, 1]]',
  '1.01 + sin(7*x)*cos(5*y)',
  'if x < 0.5 then 1e-15 else 1',
  'diag([1e-20, 1])',
  'x^2 - 2*x*y + y^2 + 0.001',
  'if x < y then [[1, 0.99], [0.99, 1]] else [[1e6, -9e5], [-9e5, 1e6]]',
  '[[1 + 99*cos(3*x)^2, 99*cos(3*x)*sin(3*x)], [99*cos(3*x)*sin(3*x), 1 + 99*sin(3*x)^2]]',
  'if x > 0.5 then 1 + sqrt(x - 0.5) else 2',
])('%s is coercive', async (a) => {
  expect(await findingsOf(diffusion(a))).toEqual([]);
});

test.each([
  ['[[1, 2], [2, 1]]', () => -1],
  ['[[1, 4], [0, 1]]', () => -1],
  ['[[1, 1], [1, 1]]', () => 0],
  ['0', () => 0],
  ['x - 0.01', (x) => x - 0.01],
  ['0.999 + sin(7*x)*cos(5*y)', (x, y) => 0.999 + Math.sin(7 * x) * Math.cos(5 * y)],
  ['[[1, 1.1*x*y], [1.1*x*y, 1]]', (x, y) => 1 - 1.1 * x * y],
  ['if abs([x - 0.37, y - 0.61]) < 0.02 then -1 else 1', () => -1],
  ['if abs(x - 0.313731) < 5e-5 then -1 else 1', () => -1],
  ['if abs([x - 0.313731, y - 0.77712]) < 5e-5 then -1 else 1 + x', () => -1],
  [
    '2 + sin(9*y) - 4*exp(-((x + y - 0.813731)/5e-5)^2)',
    (x, y) => 2 + Math.sin(9 * y) - 4 * Math.exp(-(((x + y - 0.813731) / 5e-5) ** 2)),
  ],
  [
    '[[1, 0], [0, 1]] + 1.5*exp(-(abs([x - 0.4137, y - 0.1234])/5e-5)^2)*[[0, 1], [1, 0]]',
    (x, y) => 1 - 1.5 * Math.exp(-((Math.hypot(x - 0.4137, y - 0.1234) / 5e-5) ** 2)),
  ],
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

test('fast variables are proved over one period, however small', async () => {
  const a = '1.42 + sin(2*pi*x/eps) + cos(2*pi*x/eps)*sin(2*pi*y/eps)^2 + x*y';
  expect(await findingsOf(diffusion(a, 'scale eps = 1e-9 method hmm()'))).toEqual([]);
  const narrow = 'if abs(frac(x/eps) - 0.4321) < 1e-5 and y > 0.9 then -1 else 1';
  expect((await findingOf(diffusion(narrow, 'scale eps = 1e-4 method hmm()'))).severity).toBe('error');
});

test('what is negative only outside the domain does not count', async () => {
  expect(
    await findingsOf(
      diffusion('1.01 - x^2 - y^2')
        .replace('box(0..1, 0..1)', 'disc([0, 0], 1)')
        .replace('simplex(4)', 'delaunay(size = 0.3)'),
    ),
  ).toEqual([]);
});

test('what cannot be decided is said so, and is no error', async () => {
  const finding = await findingOf(diffusion('1e-3 + sin(1e7*x*y)^2 + cos(1e7*x*y)^2 - 1'));
  expect(finding).toMatchObject({ code: 'coercivity', severity: 'info' });
  expect(finding.message).toMatch(/Could not decide/);
});

test.each([
  ['1 + 1/(x - 0.31373)^2', '1/(x - 0.31373)^2', /divides by zero/],
  ['2 + abs(1/(x + y - 0.7))', '1/(x + y - 0.7)', /divides by zero/],
  ['1 + sqrt(abs(x - 0.31373) - 5e-5)', 'sqrt(abs(x - 0.31373) - 5e-5)', /square root of -/],
  ['1 + log(abs([x - 0.3, y - 0.123]) - 1e-4)^2', 'log(abs([x - 0.3, y - 0.123]) - 1e-4)', /logarithm/],
])('%s is undefined in a narrow place', async (a, marked, message) => {
  const finding = await findingOf(diffusion(a));
  expect(finding).toMatchObject({ code: 'value', severity: 'error', marked });
  expect(finding.message).toMatch(message);
});

test.each([
  'sin(x - 0.5)/(x - 0.5)',
  '1/(if x < 0.5 then -1 else 2)',
  'if x > 0.6 then 1/(x - 0.5) else 0',
  'sqrt(x*(1 - x))',
  '-laplace(abs([x, y])^(2/3)*x)',
])('the source %s is sound', async (source) =>
  expect(await findingsOf(diffusion('1').replace(') = 1', `) = ${source}`))).toEqual([]),
);

test.each([
  ['(x - 0.001)*dtt(u)', /coefficient of dtt/],
  ['dtt(u) + (abs(x - 0.4321) - 1e-4)*dt(u)', /damping/],
])('%s is negative somewhere', async (terms, message) => {
  const finding = await findingOf(diffusion('1', 'time newmark(end = 1)').replace('-div', `${terms} - div`));
  expect(finding).toMatchObject({ code: 'coercivity', severity: 'error' });
  expect(finding.message).toMatch(message);
});

test.each([
  ['1.01 + sin(7*x)*cos(5*y)', '0.01 to 2.01, contrast 201'],
  ['2 + x - x^2', '2 to 2.25, contrast 1.13'],
  ['[[2, x], [x, 2]]', '1 to 3, contrast 3'],
])('the range of %s is shown', async (a, label) => {
  const { notes } = await checked(diffusion(a), { notes: true });
  expect(notes).toMatchObject([{ name: 'a', label }]);
});
