import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, ordersOf, outputsOf, resultOf } from '../support.js';

const manufactured = (operator, known, boundary, method = 'fem(degree = 2)') => `
  sweep n in [8, 16]
  domain box(0..1, 0..1)
  mesh simplex(n)
  coefficient a = [[2, 1 + x], [-0.5, 1 + y]]
  let known = ${known}
  let operator(w) = ${operator}
  unknown u
  equation operator(u) = operator(known)
  ${boundary}
  method ${method}
  output error = l2(u - known)`;

const wavy = 'sin(2*x + y)';
const balanced = 'cos(pi*x)*cos(pi*y) + x - 0.5';
const natural = 'boundary all: flux = dot(a*grad(known), normal)';

test.each([
  ['an unsymmetric tensor', '-div(a*grad(w))', wavy, `${natural} boundary left: u = known`],
  [
    'advection and reaction',
    '-div(a*grad(w)) + dot([20, -x], grad(w)) + y*w',
    wavy,
    `${natural} boundary left: u = known`,
  ],
  [
    'advection inside the flux',
    '-laplace(w) + div([3, x*y]*w)',
    wavy,
    'boundary all: flux = dot(grad(known) - [3, x*y]*known, normal) boundary top: u = known',
  ],
  ['an unsymmetric tensor with only flux sides', '-div(a*grad(w))', balanced, natural],
  ['advection with only flux sides', '-div(a*grad(w)) + dot([1 + y, x], grad(w))', balanced, natural],
  [
    'drift with only flux sides',
    '-div(a*grad(w) - [1, x]*w)',
    balanced,
    'boundary all: flux = dot(a*grad(known) - [1, x]*known, normal)',
  ],
  ['an indefinite reaction', '-laplace(w) - 30*w', wavy, 'boundary all: u = known'],
  [
    'impedance sides',
    '-laplace(w) - 25*w',
    'exp(1i*(3*x + 4*y))',
    'boundary all: flux - 5i*u = dot(grad(known), normal) - 5i*known',
  ],
  [
    'complex, unsymmetric coefficients',
    '-div((1 + 1i*x)*a*grad(w)) + 2i*w',
    'exp(1i*x)*y^3',
    'boundary all: u = known',
  ],
  [
    'complex data for a real operator',
    '-laplace(w)',
    `(1 + 2i)*(${balanced})`,
    'boundary all: flux = dot(grad(known), normal)',
  ],
  [
    'one periodic pair',
    '-laplace(w)',
    'sin(2*pi*x + 1)*exp(y)',
    'boundary left, right: periodic boundary bottom, top: u = known',
  ],
  ['two periodic pairs', '-div((2 + cos(2*pi*y))*grad(w))', 'sin(2*pi*x + 1)*cos(2*pi*y)', 'boundary all: periodic'],
])('%s: order 3 at degree 2', async (_, operator, known, boundary) => {
  const { error } = await ordersOf(manufactured(operator, known, boundary));
  expect(Math.abs(error - 3)).toBeLessThan(0.15);
});

describe('problems without a solution', () => {
  const square = 'domain box(0..1, 0..1) mesh grid(16) unknown u ';

  test('a periodic source must have mean zero', async () => {
    expect(await findingOf(`${square} equation -laplace(u) = 1 + sin(2*pi*x) boundary all: periodic`)).toMatchObject({
      code: 'singular',
    });
  });

  test('a periodic side needs its opposite', async () => {
    expect(await findingOf(`${square} equation -laplace(u) + u = 1 boundary left: periodic`)).toMatchObject({
      code: 'boundary',
    });
  });

  test('with advection, the run finds the imbalance', async () => {
    const { findings, runs } = await resultOf(`${square} equation -laplace(u) + grad(u).x = 1`);
    expect([findings[0].code, runs]).toEqual(['singular', []]);
  });

  test('a resonance of the mesh is an error and no picture', async () => {
    const lambda = '6*256*(1 - cos(pi/16))/(2 + cos(pi/16))';
    const { findings, runs, status } = await resultOf(
      `${square} equation -laplace(u) - 2*${lambda}*u = 1 boundary all: u = 0`,
      { fields: true },
    );
    expect([status, findings[0].code, runs]).toEqual(['failed', 'singular', []]);
  });
});

test('a complex solution has complex outputs, and its flux balances', async () => {
  const outputs = await outputsOf(`
    domain box(0..1) mesh grid(40) unknown u
    equation -laplace(u) - 36*u = 0
    boundary left: u = 1
    boundary right: flux = 6i*u
    method fem(degree = 4)
    output far = u(1)
    output inflow = integral(flux, left)
    output modulus = maximum(abs(u))
    output balance = abs(integral(flux, all) + 36*integral(u))`);
  expectClose(outputs.far, { re: Math.cos(6), im: Math.sin(6) }, 1e-9);
  expectClose(outputs.inflow, { re: 0, im: -6 }, 1e-9);
  expectClose(outputs.modulus, 1, 1e-7);
  expect(outputs.balance).toBeLessThan(1e-10);
});

test('the flux through periodic sides is that of the solution', async () => {
  const { through } = await outputsOf(`domain box(0..1, 0..1) mesh simplex(8) unknown u
    equation -div((if y < 0.5 then 1 else 3)*(grad(u) + [1, 0])) = 0 boundary all: periodic
    output through = [integral(flux, right), integral(flux, left)]`);
  expectClose(through, [2, -2]);
});

describe('the choice of solver', () => {
  const problem = (equation, solver) => `domain box(0..1, 0..1) mesh simplex(24) unknown u equation ${equation}
    boundary left: u = 0 method fem(solver = ${solver}) output corner = u(1, 1)`;

  test.each([
    ['-div((1 + 100*x*y)*grad(u)) = 1', 'cholesky', { multigrid: 'cg', cg: 'cg', minres: 'minres', gmres: 'gmres' }],
    ['-laplace(u) - 30*u = 1', 'ldlt', { multigrid: 'minres', minres: 'minres', gmres: 'gmres' }],
    ['-laplace(u) - (30 + 5i)*u = 1', 'ldlt', { multigrid: 'gmres', minres: 'minres' }],
    ['-laplace(u) + 10*grad(u).x = 1', 'lu', { multigrid: 'gmres', gmres: 'gmres' }],
  ])('%s gives one answer in every way', async (equation, factorization, others) => {
    const [direct] = (await resultOf(problem(equation, 'direct'))).runs;
    expect(direct.stats.solver).toBe(factorization);
    for (const [choice, used] of Object.entries(others)) {
      const [{ stats, outputs }] = (await resultOf(problem(equation, choice))).runs;
      expect(stats.solver).toBe(used);
      expectClose(outputs[0].value, direct.outputs[0].value, 1e-8);
    }
  });

  test('one that cannot fit is refused, and one that fails says why', async () => {
    expect(await findingOf(problem('-laplace(u) + grad(u).x = 1', 'cg'))).toMatchObject({
      code: 'method',
      marked: 'cg',
    });
    const { status, findings, runs } = await resultOf(problem('-laplace(u) - 30*u = 1', 'cg'), { fields: true });
    expect([status, findings[0].code, runs]).toEqual(['failed', 'solver', []]);
  });
});
