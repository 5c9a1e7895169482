/** The benchmarks of Ciarlet, Fliss and Stohrer, with recomputed figures. */
import { expect, test } from 'vitest';
import { expectClose, ordersOf, outputsOf, resultOf, runsOf } from '../../support.js';

const diagonal = (...entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));
const tensors = 'output nu_eff = effective  output eps_eff = -effective(term = reaction)';
const cube = (
  medium,
  method,
) => `scale eta = 2^-8  domain box(0..1, 0..1, 0..1)  mesh simplex(2)  unknown E: vector  ${medium}
  equation curl(nu*curl(E)) - eps*E = [0, 0, 1]  boundary all: tangential(E) = 0  method ${method}  ${tensors}`;
const laminate = 'let eps = if frac(x/eta) < 0.5 then 1 else 4  let nu = if frac(x/eta) < 0.5 then 1 else 1/3';

test.each([
  'hmm(micro = simplex(4))',
  'hmm(micro = grid(2), micro_degree = 2)',
  'hmm(micro = grid(4), curl_cell = dual)',
  'hmm(micro = simplex(4), curl_cell = mixed)',
  'hmm(micro = grid(4, 1, 1), micro_degree = 2, curl_cell = mixed)',
])('a laminate has its closed form with %s', async (method) => {
  const { nu_eff, eps_eff } = await outputsOf(cube(laminate, method));
  expectClose(eps_eff, diagonal(1.6, 2.5, 2.5), 1e-8);
  expectClose(nu_eff, diagonal(2 / 3, 1 / 2, 1 / 2), 1e-8);
});

test("'homogenize' gives both tensors", async () => {
  const { nu_eff, eps_eff } = await outputsOf(`domain box(0..1, 0..1, 0..1)  mesh simplex(4)  unknown E: vector
    ${laminate.replaceAll('frac(x/eta)', 'x')}  equation curl(nu*curl(E)) - eps*E = 0  method homogenize()  ${tensors}`);
  expectClose(eps_eff, diagonal(1.6, 2.5, 2.5), 1e-8);
  expectClose(nu_eff, diagonal(2 / 3, 1 / 2, 1 / 2), 1e-8);
});

const product = 'let s(v) = sqrt(2) + sin(2*pi*v/eta)';
test.each([
  [4, 1.122299, 1.081524],
  [8, 1.025757, 1.019554],
])('the smooth medium in 3D on %i cells', async (m, eps, nu) => {
  const medium = `${product}  let eps = s(x)*s(y)*s(z)/2  let nu = 1/eps`;
  const edge = await outputsOf(cube(medium, `hmm(micro = simplex(${m}))`));
  expectClose(edge.eps_eff[0][0] - 1, eps - 1, 0.1);
  expectClose(edge.nu_eff[0][0] - 1, nu - 1, 0.1);
  expect((await outputsOf(cube(medium, `hmm(micro = simplex(${m}), curl_cell = dual)`))).nu_eff[0][0]).toBeLessThan(1);
});

test.each(['micro = simplex(4)', 'micro = grid(3), micro_degree = 2'])(
  'with %s, the multiplier leaves the tensor as it is',
  async (micro) => {
    const medium = `${product}  let eps = 1  let nu = s(x)*s(y + z)*s(z)`;
    const [mixed, edge] = [
      await outputsOf(cube(medium, `hmm(${micro}, curl_cell = mixed)`)),
      await outputsOf(cube(medium, `hmm(${micro})`)),
    ];
    expectClose(mixed.nu_eff, edge.nu_eff, 1e-9);
  },
);

const square = (
  known,
  lines,
) => `scale eta = 2^-8  param n = 8  domain box(0..1, 0..1)  mesh simplex(n)  unknown E: vector  ${product}
  let known = ${known}  equation curl(2/(s(x)*s(y))*curl(E)) - s(x)*s(y)/sqrt(2)*E = curl(curl(known)) - known
  boundary all: tangential(E) = 0  output error = sqrt(l2(E - known)^2 + l2(curl(E) - curl(known))^2)  ${lines}`;

test('the smooth medium in 2D has its tensors', async () => {
  const runs = await runsOf(square('[0, 0]', `method hmm(micro = simplex(n))  sweep n in [8, 16, 32]  ${tensors}`));
  [1.025977, 1.006359, 1.001602].forEach((eps, k) => expectClose(runs[k].eps_eff[0][0] - 1, eps - 1, 0.1));
  [1.020045, 1.005015, 1.001254].forEach((nu, k) => expectClose(runs[k].nu_eff - 1, nu - 1, 0.1));
});

test.each([
  ['[cos(pi*x)*sin(pi*y), sin(pi*x)*cos(pi*y)]', [0.13746, 0.06925]],
  ['[sin(pi*y), 0]', [0.22028, 0.11029]],
])('with fine cells the field %s has the errors of exact tensors', async (known, errors) => {
  const runs = await runsOf(square(known, 'method hmm(micro = simplex(32), micro_degree = 2)  sweep n in [8, 16]'));
  runs.forEach(({ error }, k) => expectClose(error, errors[k], 0.01));
});

test('degree 2 has order 2 with cells as fine as the mesh', async () => {
  const { error } = await ordersOf(
    square('[sin(pi*y), 0]', 'method hmm(degree = 2, micro = simplex(n))  sweep n in [8, 16]'),
  );
  expect(error).toBeCloseTo(2, 0);
  expect(error).toBeGreaterThan(1.8);
});

test.each([
  [1, 1, 1],
  [1, 5, 1],
  [2, 2, 2],
])('degree %i with a macro rule of degree %i has the order %i', async (degree, rule, order) => {
  const method = `method hmm(degree = ${degree}, quadrature = ${rule}, micro = simplex(16), micro_degree = 2)`;
  expectClose((await ordersOf(square('[sin(pi*y), 0]', `${method}  sweep n in [8, 16]`))).error, order, 0.05);
});

test('each point of the macro rule has its cell', async () => {
  const spec = (rule) => `scale eta = 1e-3  domain box(0..1, 0..1)  mesh simplex(2)  unknown E: vector
    equation curl((2 + x + pi*y + sin(2*pi*x/eta))*curl(E)) - E = [y, 0]  method hmm(micro = simplex(4), quadrature = ${rule})`;
  const [three, nine] = [await resultOf(spec(1)), await resultOf(spec(4))].map(
    ({ runs }) => runs[0].stats.cellProblems,
  );
  expect(nine - three).toBe(8 * (9 - 3));
});

test.each(['direct', 'interpolated()'])(
  'a locally periodic medium comes near its limit, with the tensors %s',
  async (tensor) => {
    const spec = (nu, method) => `scale eta = 1/100  domain box(0..1, 0..1)  mesh simplex(10)  unknown E: vector
    equation curl((1 + x)*(1 + y)*${nu}*curl(E)) - E = [1, 1]*exp(-10*(x - 0.5)^2 - 10*(y - 0.5)^2)
    boundary all: tangential(E) = 0  method ${method}  output size = sqrt(l2(E)^2 + l2(curl(E))^2)  output middle = E(0.33, 0.41)`;
    const limit = await outputsOf(spec('1', 'fem()'));
    const own = await outputsOf(
      spec('4/((2 + sin(2*pi*x/eta))*(2 + sin(2*pi*y/eta)))', `hmm(micro = simplex(16), tensor = ${tensor})`),
    );
    expectClose(limit.size, 0.25172, 5e-3);
    expectClose(own.middle, limit.middle, 1e-3);
  },
);

test('the fine view converges with the period, and the macro field does not', async () => {
  const { macro, close } =
    await ordersOf(`param n = 8  scale eta = 1/n  sweep n in [4, 8]  domain box(0..1, 0..1)  mesh grid(n, 4)  unknown E: vector
    let a = 2 + 1.5*sin(2*pi*x/eta)  equation curl(curl(E)/a) - a*E = [sin(pi*y), 0]  boundary all: tangential(E) = 0
    method hmm(degree = 2, micro = grid(32, 1), micro_degree = 2)  reference exact = fem(refine = 12, degree = 2)
    output macro = l2(E - exact)/l2(exact)  output close = l2(fine(E) - exact)/l2(exact)`);
  expect(macro).toBeLessThan(0.2);
  expect(close).toBeGreaterThan(0.9);
});

test('a cavity of a fine medium rings at the resonances of its tensors', async () => {
  const { modes } =
    await outputsOf(`scale eta = 1e-3  domain box(0..1, 0..1)  mesh grid(8)  unknown E: vector  ${laminate}
    equation eps*dtt(E) + curl(nu*curl(E)) = 0  boundary all: tangential(E) = 0  method hmm(degree = 2)  output modes = eigenvalues(2)/pi^2`);
  expectClose(modes, [0.5 / 2.5, 0.5 / 1.6], 1e-4);
});
