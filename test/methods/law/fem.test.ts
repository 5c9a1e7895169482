import { describe, expect, test } from 'vitest';
import { beside, expectClose, ordersOf, outputsOf, resultOf } from '../../support.js';

const line = (n = 64) => `domain box(0..1)  mesh grid(${n})  unknown u`;

describe('steady laws', () => {
  test.each([
    ['simplex', 1, '(1 + w^2)*grad(w)'],
    ['grid', 2, '(1 + 1/(1 + dot(grad(w), grad(w))))*grad(w)'],
    ['simplex', 3, 'exp(w)*grad(w) + [w^2, sin(w)]'],
  ])('on a %s of degree %i, the flux %s keeps the order', async (mesh, degree, flux) => {
    const orders = await ordersOf(`sweep n in [6, 12]  domain box(0..1, 0..1)  mesh ${mesh}(n)  unknown u
      let known = sin(2*x + y)  let law(w) = -div(${flux}) + w^3
      equation law(u) = law(known)  boundary all: u = known  method fem(degree = ${degree})
      output in_l2 = l2(u - known)  output in_h1 = h1(u - known)`);
    expect(orders.in_l2).toBeCloseTo(degree + 1, 0.6);
    expect(orders.in_h1).toBeCloseTo(degree, 0.6);
  });

  test.each([1.3, 1.5, 3, 6])('the p-Laplacian for p = %f starts from rest', async (p) => {
    const { middle } = await outputsOf(`${line(200)} equation -div(abs(grad(u))^(${p} - 2)*grad(u)) = 1
      boundary all: u = 0  output middle = u(0.5)`);
    expectClose(middle, ((p - 1) / p) * 0.5 ** (p / (p - 1)), 1e-3);
  });

  test.each([
    '-div((2 - u)*grad(u)) = 0',
    'div((2 - u)*grad(u)) = 0',
    'div(-(2 - u)*grad(u)) = 0',
    'div(grad(u)*(2 - u)) = 0',
  ])('a minus within the coefficient of %s is no sign of the equation', async (equation) => {
    const { middle, out } = await outputsOf(`${line()} equation ${equation}  boundary all: u = x
        output middle = u(0.5)  output out = integral(flux, right)`);
    expectClose([middle, out], [2 - Math.sqrt(2.5), 1.5], 1e-9);
  });

  test('a side may radiate', async () => {
    const { end } = await outputsOf(`${line(4)} equation -laplace(u) = 0
      boundary left: u = 2  boundary right: flux = -u^4  output end = u(1)`);
    expectClose(end, 1);
  });

  test("a first guess picks the upper branch of Bratu's problem", async () => {
    const peak = async (guess) =>
      (
        await outputsOf(`${line()} equation -laplace(u) = exp(u)  boundary all: u = 0  ${guess}
        method fem(degree = 2)  output peak = u(0.5)`)
      ).peak;
    // 2 log cosh(θ/4) at the two roots of θ = √2 cosh(θ/4).
    expectClose([await peak(''), await peak('initial u = 16*x*(1 - x)')], [0.1405392144, 4.0914672462], 1e-6);
  });

  test('with fluxes alone, the solution has mean zero', async () => {
    const { level, slope } = await outputsOf(`${line(8)} equation -div((1 + dot(grad(u), grad(u)))*grad(u)) = 0
      boundary left: flux = -10  boundary right: flux = 10  output level = mean(u)  output slope = u(1) - u(0)`);
    expectClose([level, slope], [0, 2]);
  });

  test('a stiffening solid stretches uniformly', async () => {
    const { end } = await outputsOf(`domain box(0..1, 0..1)  mesh grid(3)  unknown u: vector  let e = sym(grad(u))
      equation -div((1 + trace(e*e))*e) = 0
      boundary left: u.x = 0  boundary bottom: u.y = 0  boundary right: flux = [0.625, 0]  output end = u(1, 1)`);
    expectClose(end, [0.5, 0]);
  });

  test.each(['direct', 'gmres', 'multigrid'])('solver = %s gives the same in 3D', async (solver) => {
    const { middle } = await outputsOf(`domain box(0..1, 0..1, 0..1)  mesh grid(6)  unknown u
      equation -div((1 + u)*grad(u)) = 0  boundary left, right: u = x  method fem(solver = ${solver})
      output middle = u(0.5, 0.3, 0.7)`);
    expectClose(middle, Math.sqrt(2.5) - 1, 1e-8);
  });

  test('the residuals are a field, and fall quadratically', async () => {
    const { runs } = await resultOf(`${line()} equation -div((1 + u^2)*grad(u)) = 10  boundary all: u = 0`, {
      fields: true,
    });
    const [residuals] = runs[0].fields.find(({ name }) => name === 'residual').frames;
    const k = residuals.findIndex((share) => share < 1e-4);
    expect(residuals[k + 1]).toBeLessThan(1e-6);
    expect(runs[0].stats.newtonIterations).toBeLessThan(9);
  });

  test('where there is no solution, the failure says where, and keeps the last iterate', async () => {
    const { status, findings, runs } = await resultOf(
      `${line()} equation -laplace(u) = 5*exp(u)  boundary all: u = 0`,
      { fields: true },
    );
    expect(status).toBe('failed');
    expect(findings.at(-1)).toMatchObject({
      code: 'solver',
      message: expect.stringMatching(/largest at x = .*no solution/),
    });
    expect(runs[0].fields.map(({ name }) => name)).toEqual(['u', 'residual']);
  });
});

describe('laws in time', () => {
  const known = 'let known = 1 + (1 + x)*sin(3*t)/3';
  const heat = `${line(8)} ${known}  let law(w) = dt(w + w^3) - div(w*grad(w))
    equation law(u) = law(known)  boundary all: u = known  initial u = known  output error = l2(u - known)`;

  test.each([
    ['backward_euler', 1],
    ['bdf2', 2],
    ['crank_nicolson', 2],
  ])('%s has the order %i, and conserves', async (scheme, order) => {
    const text = `sweep n in [80, 160]  ${heat}  time ${scheme}(end = 1, step = 1/n)`;
    expect((await ordersOf(text)).error).toBeCloseTo(order, 0.5);
    expect((await outputsOf(`${text} output lost = balance(error)`)).lost).toBeLessThan(1e-8);
  });

  test('steps adapt to the tolerance', async () => {
    const [rough, fine] = (
      await resultOf(`sweep within_it in [1e-4, 1e-7]  ${heat}  time bdf2(end = 1, step = 1, tolerance = within_it)`)
    ).runs;
    expect(fine.outputs[0].value).toBeLessThan(rough.outputs[0].value / 30);
    expect(fine.stats.steps / rough.stats.steps).toBeLessThan(15);
  });

  test('a coefficient may vary in time', async () => {
    const { middle } = await outputsOf(`${line(16)} equation dt(u) = 2*t*laplace(u)/pi^2  boundary all: u = 0
      initial u = sin(pi*x)  method fem(degree = 2)  time bdf2(end = 1)  output middle = u(0.5)`);
    expectClose(middle, Math.exp(-1), 1e-4);
  });

  test('a nonlinear wave has the second order', async () => {
    const { error } = await ordersOf(`sweep n in [80, 160]  ${line(4)} ${known}  let law(w) = dtt(w) - laplace(w) + w^3
      equation law(u) = law(known)  boundary all: flux = dot(grad(known), normal)
      initial u = known  initial dt(u) = dt(known)  time crank_nicolson(end = 1, step = 1/n)  output error = l2(u - known)`);
    expect(error).toBeCloseTo(2, 0.5);
  });

  test("the porous medium equation follows Barenblatt's front", async () => {
    const { error, mass } = await outputsOf(`domain box(-6..6)  mesh grid(240)  unknown u
      let known = max(0, 1 - x^2/(12*(1 + t)^(2/3)))/(1 + t)^(1/3)
      equation dt(u) - div(2*u*grad(u)) = 0  initial u = known  method fem(mass = lumped)  time bdf2(end = 1)
      output error = l2(u - known)/l2(known)  output mass = balance(stored)`);
    expect(error).toBeLessThan(2e-3);
    expect(Math.abs(mass)).toBeLessThan(1e-10);
  });

  test('a step stops at each change of a series, however short', async () => {
    const { gained } = await outputsOf(
      `${line(8)} let pulse = series("pulse.csv", interpolation = step)  equation dt(u + u^3) = laplace(u)
      boundary left: flux = pulse(t)  time bdf2(end = 100, step = 50)  output gained = integral(u + u^3)`,
      beside({ 'pulse.csv': '0,0\n10,1000\n10.001,0\n' }),
    );
    expectClose(gained, 1, 1e-8);
  });

  test('a blow-up says when, and keeps the frames until then', async () => {
    const { status, findings, runs } = await resultOf(
      `${line(4)} equation dt(u) - laplace(u) = u^2  initial u = 1  time bdf2(end = 2)`,
      { fields: true },
    );
    expect(status).toBe('failed');
    expect(findings.at(-1).data.time).toBeCloseTo(1, 1);
    expect(runs[0].times.at(-1)).toBeCloseTo(1, 1);
    expect(runs[0].fields[0].frames.length).toBeGreaterThan(30);
  });
});
