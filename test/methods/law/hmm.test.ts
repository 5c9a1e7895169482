import { describe, expect, test } from 'vitest';
import { applyFix, expectClose, findingsOf, ordersOf, outputsOf, resultOf } from '../../support.js';

const square = (n) => `scale eps = 1e-4  domain box(0..1, 0..1)  mesh simplex(${n})  unknown u`;
const monotone = `let s(v) = 9/8 + sin(2*pi*v/eps)
  let a = (8/5 + 1/(3*sqrt(1/4 + dot(grad(u), grad(u)))))*I + diag([s(x)/(9/8 + cos(2*pi*y/eps)), s(y)/s(x)])`;
const faults = async (text) =>
  (await findingsOf(text)).filter(({ severity }) => severity === 'error' || severity === 'warning');

describe('nonlinear cells', () => {
  test('give the recomputed effective law for Abdulle, Huber and Vilmart', async () => {
    const under = (slope) =>
      outputsOf(`${square(1)} ${monotone}  equation -div(a*grad(u)) = 0  boundary all: u = ${slope}*x
        method hmm(micro = simplex(64), sample = center)  output tensor = effective(0.5, 0.5)  output through = integral(flux*x, all)`);
    expectClose((await under(0)).tensor, [3.9407, 0, 0, 3.9356], 1e-3);
    expectClose((await under(1)).through, 3.4873, 1e-3);
  });

  test.each(['conforming', 'crouzeix_raviart'])('keep the order of %s where the medium is no factor', async (macro) => {
    // Across the layers the tensor is the harmonic mean of 2 + u² + sin, and along them the plain one.
    const orders = await ordersOf(`sweep n in [6, 12]  ${square('n')}  let known = x*sin(pi*y) + y
      let effective_a = diag([sqrt((2 + known^2)^2 - 1), 2 + known^2])
      equation -div((2 + u^2 + sin(2*pi*x/eps))*grad(u)) = -div(effective_a*grad(known))  boundary all: u = known
      method hmm(macro = ${macro}, micro = grid(8, 1), micro_degree = 3)  output in_l2 = l2(u - known)  output in_h1 = h1(u - known)`);
    expect(orders.in_l2).toBeCloseTo(2, 0.5);
    expect(orders.in_h1).toBeCloseTo(1, 0.5);
  });

  test.each([
    ['newton', 'nonlinear'],
    ['linearized', 'nonlinear'],
    ['linearized', 'plain'],
  ])('%s with a %s start settles on the law of a laminate', async (nonlinear, start) => {
    // For p = 2.5 and layers of 1 and 8, the mean of a^(-2/3) is 5/8.
    const { through } = await outputsOf(`scale eps = 1e-4  domain box(0..1)  mesh grid(4)  unknown u
      equation dt(u) - div((if frac(x/eps) < 0.5 then 1 else 8)*abs(grad(u))^0.5*grad(u)) = 0
      boundary all: u = x  initial u = x  method hmm(micro = grid(4), nonlinear = ${nonlinear}, start = ${start})
      time backward_euler(end = 1, step = 1/40)  output through = integral(flux, right)`);
    expectClose(through, (5 / 8) ** -1.5, 1e-9);
  });

  test('the linearized scheme factors each cell once a step, and has the error in h1 of Table 3', async () => {
    // The paper's clock starts at -1/2, and its error at 0.
    const { runs } =
      await resultOf(`${square(4)} ${monotone}  let clock = t - 1/2  let counts = if t > 0.49 then 1 else 0
      equation dt(u) - div(a*grad(u)) = (1 + 2*sin(2*pi*x*clock))*(2 + 10*y^2 + cos(pi*clock))/2
      boundary all: u = 0  initial u = x*(1 - x)*y*(1 - y)  time backward_euler(end = 5/2, step = 1/2)
      method hmm(micro = simplex(4), sample = center, nonlinear = linearized, start = plain)
      reference finer = hmm(mesh = simplex(24), micro = simplex(6), nonlinear = linearized, start = plain, time = backward_euler(step = 1/4))
      output error = sqrt(integral(history(counts*h1(u - finer)^2))/integral(history(counts*h1(finer)^2)))`);
    expectClose(runs[0].outputs[0].value, 0.5042, 0.05);
    expect(runs[0].stats.cellFactorizations).toBe(32 * 6);
  });
});

describe('soils', () => {
  const laminate = `scale eps = 1/256  let layers = sin(2*pi*(2*y - x)/eps)  domain box(0..1, 0..1)  mesh simplex(2)  unknown s
    let soil = van_genuchten(theta_r = 0.05, theta_s = 0.489, k_s = 1/(117.4*(2 + 1.8*layers)), alpha = 1/(7.6*(2 + 1.5*layers)), m = 0.5)
    equation div(saturation_flux(soil, s)) = 0  boundary all: s = 0.5
    output tensor = effective(0.5, 0.5)/0.0586218  output k = [integral(flux*x, all), integral(flux*y, all)]*0.439/0.012692`;

  test.each([
    ['micro = simplex(64)', [0.176274, 0.005991, 0.167288, 0.0010381, 0.0076944]],
    ['micro = simplex(16), coupling = dirichlet', [0.176778, 0.00511, 0.169112, 0.0008856, 0.0080107]],
    ['micro = simplex(64), coupling = dirichlet, cell = 4*eps', [0.176473, 0.005719, 0.167895, 0.000991, 0.0077997]],
  ])('cells with %s give the recomputed table for Cao, Yu and Yue', async (options, [a11, a13, a33, k1, k3]) => {
    const { tensor, k } = await outputsOf(`${laminate} method hmm(${options}, sample = center)`);
    expectClose([tensor[0][0] / a11, tensor[1][1] / a33, k[1] / k3], [1, 1, 1], 0.002);
    expectClose([tensor[0][1] / a13, k[0] / k1], [1, 1], 0.02);
  });

  test.each([
    ['a factor', 'k_s = if fine then 0.1 else 1, alpha = 1, theta_s = if fine then 0.5 else 0.3'],
    ['no factor', 'k_s = if fine then 0.1 else 1, alpha = if fine then 0.5 else 1.5, theta_s = 0.4'],
  ])('in the head, a medium that is %s gives the resolved run', async (_, parameters) => {
    const { error, lost } =
      await outputsOf(`scale eps = 1/256  let fine = frac(x/eps) < 0.5  domain box(0..1)  mesh grid(32)  unknown h
      let soil = van_genuchten(theta_r = 0.05, n = 2, ${parameters})
      equation dt(water_content(soil, h)) - div(conductivity(soil, h)*grad(h + x)) = 0
      boundary right: h = -0.5  initial h = -1.5  time backward_euler(end = 0.3, step = 0.02)
      method hmm(micro = grid(2), mass = lumped)  reference resolved = fem(refine = 32)
      output error = l2(h - resolved)/l2(resolved)  output lost = balance(error)`);
    expect(error).toBeLessThan(3e-3);
    expect(lost).toBeLessThan(1e-8);
  });
});

describe('checks', () => {
  const power = (p, options = '', time = 'backward_euler(end = 1, step = 0.1)') => `${square(4)}
    equation dt(u) - div((2 + sin(2*pi*x/eps))*abs(grad(u))^(${p} - 2)*grad(u)) = 1  boundary all: u = 0
    method hmm(nonlinear = linearized${options})  time ${time}`;

  test.each([
    [2.5, 'warning', /vanishes/],
    [3, 'warning', /stick/],
    [3.5, 'error', /diverge/],
  ])('lagged cells for p = %f draw a %s, which Newton mends', async (p, severity, message) => {
    const [found, ...others] = await faults(power(p));
    expect([found, ...others]).toMatchObject([{ severity, message: expect.stringMatching(message) }]);
    expect(await faults(applyFix(power(p), found.fixes[0]))).toEqual([]);
  });

  test("the paper's medium has its recomputed constant, and gets a hint", async () => {
    const findings =
      await findingsOf(`${square(4)} ${monotone}  equation dt(u) - div(a*grad(u)) = 1  boundary all: u = 0
      method hmm(nonlinear = linearized)  time backward_euler(end = 1)`);
    expect(findings).toMatchObject([{ severity: 'hint', data: { lipschitz: expect.closeTo(1.011, 1) } }]);
  });

  test.each([
    [power(2.5, '', 'bdf2(end = 1)'), /backward_euler/],
    [power(2.5, ', degree = 2'), /degree/],
    [power(2.5, ', macro = mixed'), /macro/],
    [power(2.5, ', coupling = neumann'), /coupling/],
    [power(2.5, ', tensor = interpolated()'), /tensor/],
    [power(2.5).replace('*grad(u))', '*grad(u) + [u, 0])'), /coefficient times the gradient/],
    [power(2.5).replace('nonlinear = linearized', 'start = plain'), /Only nonlinear = linearized/],
  ])('what cannot be solved is refused with a fix: %#', async (text, message) => {
    const [found] = await faults(text);
    expect(found).toMatchObject({ severity: 'error', code: 'method', message: expect.stringMatching(message) });
    expect((await faults(applyFix(text, found.fixes[0]))).filter(({ severity }) => severity === 'error')).toEqual([]);
  });
});
