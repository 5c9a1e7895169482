import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

const hooke = (mu = '1', lambda = '2') => `
  coefficient mu = ${mu}
  coefficient lambda = ${lambda}
  let sigma(w) = 2*mu*sym(grad(w)) + lambda*div(w)*I
  unknown u: vector`;

test.each([
  ['0..1, 0..1', 'simplex', 1, 16, '[sin(x + 2*y), exp(x*y)]'],
  ['0..1, 0..1', 'grid', 3, 4, '[sin(x + 2*y), exp(x*y)]'],
  ['0..1, 0..1, 0..1', 'grid', 1, 4, '[sin(x + y), exp(y*z), x*z^2]'],
  ['0..1, 0..1, 0..1', 'simplex', 2, 3, '[sin(x + y), exp(y*z), x*z^2]'],
])(
  'box(%s) on %s of degree %i converges, with tractions and supports by component',
  async (box, mesh, degree, n, known) => {
    const orders = await ordersOf(`
    sweep n in [${n}, ${2 * n}]
    domain box(${box})
    mesh ${mesh}(n)
    ${hooke('1 + x', '2 + y')}
    let known = ${known}
    equation -div(sigma(u)) = -div(sigma(known))
    boundary all: u = known
    boundary right: flux = sigma(known)*normal
    ${box.length > 12 ? '' : 'boundary top: u.y = known.y boundary top: flux.x = (sigma(known)*normal).x'}
    method fem(degree = ${degree})
    output displacement = l2(u - known)
    output stresses = l2(stress - sigma(known))`);
    expect(Math.abs(orders.displacement - degree - 1)).toBeLessThan(0.15);
    expect(Math.abs(orders.stresses - degree)).toBeLessThan(0.15);
  },
);

test('a bar in tension has the stress of its load, and its supports carry it', async () => {
  const outputs = await outputsOf(`
    domain box(0..2, 0..1, 0..1) mesh simplex(2) ${hooke()}
    equation -div(sigma(u)) = 0
    boundary left: u.x = 0
    boundary front: u.y = 0
    boundary bottom: u.z = 0
    boundary right: flux = [8, 0, 0]
    output corner = u(2, 1, 1)
    output mises = maximum(von_mises(stress))
    output reaction = integral(flux, left)
    output work = energy(u)^2`);
  // Young's modulus is 8/3 and Poisson's ratio 1/3.
  expectClose(outputs.corner, [6, -1, -1]);
  expectClose([outputs.mises, outputs.work], [8, 48]);
  expectClose(outputs.reaction, [-8, 0, 0]);
});

test('any stiffness can be written as a Voigt matrix', async () => {
  const { strain } = await outputsOf(`
    domain box(0..1, 0..1) mesh grid(2) unknown u: vector
    coefficient C = [[5, 1, 1], [1, 3, 0.5], [1, 0.5, 2]]
    let e = [grad(u)[1, 1], grad(u)[2, 2], grad(u)[1, 2] + grad(u)[2, 1]]
    let s = C*e
    equation -div([[s[1], s[3]], [s[3], s[2]]]) = 0
    boundary all: flux = [[10, 8], [8, 8.5]]*normal
    output strain = mean(e)`);
  expectClose(strain, [1, 2, 3]);
});

describe('a body that is free to move', () => {
  const body = (boundary) => `domain box(0..2, 0..1) mesh grid(4) ${hooke()} equation -div(sigma(u)) = 0 ${boundary}`;

  test('has the solution without a shift or a rotation', async () => {
    const { corner } = await outputsOf(body('boundary all: flux = [[0, 2], [2, 0]]*normal output corner = u(2, 1)'));
    // The shear strain 1, less the rotation that is closest to it over this oblong.
    expectClose(corner, [0.5 * 1.6, 1 * 0.4]);
  });

  test('may slide on rollers if the load is across them', async () => {
    const { drop } = await outputsOf(
      body('boundary bottom: u.y = 0 boundary top: flux = [0, -3] output drop = u(1, 1)'),
    );
    expectClose(drop, [0, -1]);
  });

  test.each([
    ['a force', 'boundary bottom: u.y = 0 boundary top: flux = [1, 0]'],
    ['a moment', 'boundary left: flux = [0, -1] boundary right: flux = [0, 1]'],
  ])('is refused under %s', async (_, boundary) => {
    expect(await findingOf(body(boundary))).toMatchObject({ code: 'singular', severity: 'error' });
  });

  test.each([
    ['boundary bottom: u.y = 0', 'a translation along x.'],
    ['boundary bottom: u.x = 0 boundary right: u.y = 0', 'a rotation about (2, 0).'],
    ['', 'a translation along x, a translation along y and a rotation about (1, 0.5).'],
  ])('with "%s" is told that it may make %s', async (boundary, motions) => {
    expect((await findingOf(body(boundary))).message).toContain(`free to make ${motions}`);
  });
});

describe('which laws are sound', () => {
  const clamped = (law, equation = '-div(sigma(u))') =>
    `domain box(0..1, 0..1) mesh grid(2) ${law} equation ${equation} = [0, -1] boundary all: u = 0`;

  test('a negative lambda may be', async () => expect(await findingsOf(clamped(hooke('1', '-0.5')))).toEqual([]));

  test.each([
    ['x - 0.5', '2', 'x - 0.5'],
    ['1', '-1.5', '-1.5'],
  ])('mu = %s with lambda = %s is not', async (mu, lambda, marked) => {
    expect(await findingOf(clamped(hooke(mu, lambda)))).toMatchObject({
      code: 'coercivity',
      severity: 'error',
      marked,
    });
  });

  test.each([0.5, 0.6, -1.2])("a Poisson's ratio of %f is not", async (nu) => {
    const finding = await findingOf(clamped(hooke(`1/(2 + 2*${nu})`, `${nu}/((1 + ${nu})*(1 - 2*${nu}))`)));
    expect(finding).toMatchObject({ code: 'coercivity', severity: 'error' });
    expect(finding.message).toContain("Poisson's ratio");
  });

  test("Navier's form is", async () =>
    expect(await findingsOf(clamped(hooke(), '-laplace(u) - 3*grad(div(u))'))).toEqual([]));

  test('curl curl cannot be clamped', async () => {
    expect(await findingOf(clamped(hooke(), 'curl(curl(u)) + u'))).toMatchObject({
      code: 'method',
      marked: 'u = 0',
    });
  });
});

test("the stress, the von Mises stress and the user's own fields are drawn", async () => {
  const spec = `domain box(0..1, 0..1) mesh simplex(2) ${hooke()} equation -div(sigma(u)) = 0
    boundary all: u = [x, 0] let confined = von_mises(stress, zz = lambda*div(u))`;
  const [{ fields }] = (await resultOf(spec, { fields: true })).runs;
  const first = (name, count) => [...fields.find((field) => field.name === name).frames[0].slice(0, count)];
  expectClose(first('stress', 4), [4, 0, 0, 2], 1e-6);
  expectClose([first('von_mises', 1), first('confined', 1)], [Math.sqrt(12), 2], 1e-6);
});
