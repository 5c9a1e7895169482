import { expect, test } from 'vitest';
import { applyFix, findingOf, findingsOf } from '../support.js';

const rod = (equation, rest = 'boundary all: u = x') =>
  `domain box(0..1)  mesh grid(50)  unknown u  equation ${equation}  ${rest}`;

test('a coefficient that turns negative within the data is an error, with a witness', async () => {
  const found = await findingOf(rod('-div((1 - u)*grad(u)) = 0', 'boundary all: u = 3*x'));
  expect(found).toMatchObject({ severity: 'error', code: 'coercivity', marked: '-div((1 - u)*grad(u))' });
  expect(found.data.value).toBeCloseTo(1 - found.data.unknown, 12);
  expect(found.data.value).toBeLessThan(0);
});

test.each([
  ['-div((1 - u)*grad(u)) = 0', 'u = x/2', undefined],
  ['-div((1 + u)*grad(u)) = 10', 'u = 0', undefined],
  ['-div((1 - u)*grad(u)) = 10', 'u = 0', 'warning'],
  ['-div(grad(u)/(1 + dot(grad(u), grad(u)))) = 0', 'u = 3*x', 'error'],
  ['-div(grad(u)/(1 + dot(grad(u), grad(u)))) = 10', 'u = 0', 'error'],
  ['-div(grad(u)/(1 + dot(grad(u), grad(u)))) = 0', 'u = x/2', 'warning'],
  ['-div(grad(u)/sqrt(1 + dot(grad(u), grad(u)))) = 0', 'u = 3*x', undefined],
  ['-div((x - 0.5)*(1 + u^2)*grad(u)) = 0', 'u = x', 'error'],
  ['-div((x - 0.5)*grad(u)) + u^3 = 0', 'u = x', 'error'],
  ['-div(-(1 + u^2)*grad(u)) = 0', 'u = x', undefined],
])('%s with %s draws: %s', async (equation, condition, severity) => {
  const findings = await findingsOf(rod(equation, `boundary all: ${condition}`));
  expect(findings.map((found) => [found.code, found.severity])).toEqual(severity ? [['coercivity', severity]] : []);
});

test('the witness against monotonicity is a gradient at which the flux falls', async () => {
  const { data } = await findingOf(rod('-div(grad(u)/(1 + dot(grad(u), grad(u)))) = 0', 'boundary all: u = 3*x'));
  const square = data.gradient[0] ** 2;
  expect(data.value).toBeCloseTo((1 - square) / (1 + square) ** 2, 10);
});

test('only the sides that have a value count towards the range', async () => {
  const text = `domain box(0..1, 0..1)  mesh grid(8)  unknown u  equation -div((1 - u)*grad(u)) = 0  boundary SIDE: u = 2*x + y/2`;
  expect(await findingsOf(text.replace('SIDE', 'left'))).toEqual([]);
  expect((await findingOf(text.replace('SIDE', 'bottom'))).severity).toBe('error');
});

test.each([
  ['dt(u - u^2) - laplace(u) = 0', 'coercivity', 'dt(u - u^2)'],
  ['dt(u) - div((1 - t)*grad(u)) = 0', 'coercivity', 'div((1 - t)*grad(u))'],
  ['dt(u) - laplace(u) = sqrt(u - 0.5)', 'value', 'sqrt(u - 0.5)'],
  ['dt(u) - u*laplace(u) = 0', 'method', 'u*laplace(u)'],
])('%s is refused', async (equation, code, marked) => {
  expect(await findingOf(rod(equation, 'boundary all: u = x  initial u = x  time bdf2(end = 2)'))).toMatchObject({
    severity: 'error',
    code,
    marked,
  });
});

test.each([
  ['time euler(end = 1)', /cannot step/],
  ['time bdf2(end = 1)  method lod(refine = 2)', /cannot solve/],
])('with a law, "%s" is refused with a fix', async (lines, message) => {
  const text = rod('dt(u) - laplace(u) = 1 - u^3', lines);
  const found = await findingOf(text);
  expect(found.message).toMatch(message);
  expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
});

test.each([
  ['-laplace(u) + u^3 = 0', 'output a = eigenvalues(1)'],
  ['-laplace(u) + u^3 = 0', 'output a = energy(u)'],
  ['-laplace(u) + u^3 = 1i', ''],
  ['-laplace(u) + u = 0', 'output a = balance(inflow)'],
  ['dt(u) = laplace(u)', 'time bdf2(end = 1, tolerance = 1e-3)'],
])('%s cannot have "%s"', async (equation, lines) => {
  expect(await findingOf(rod(equation, lines))).toMatchObject({ severity: 'error', code: 'method' });
});

test('free drainage needs gravity', async () => {
  expect(await findingOf(rod('-laplace(u) + u = 0', 'boundary left: free_drainage'))).toMatchObject({
    code: 'boundary',
    marked: 'free_drainage',
  });
});

test('a drift that the mesh cannot hold draws a warning', async () => {
  expect(await findingOf(rod('-div(0.001*grad(u) + [u^2]) = 0'))).toMatchObject({
    severity: 'warning',
    code: 'peclet',
  });
});
