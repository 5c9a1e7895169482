import { describe, expect, test } from 'vitest';
import { expectClose, findingOf, findingsOf, ordersOf, outputsOf, resultOf, runsOf } from '../support.js';

/** The elements hold these solutions exactly, so all of the error is the scheme's. */
const driven = (operator, scheme, steps, method = 'degree = 2') => `
  sweep steps in [${steps}, ${2 * steps}]
  domain box(0..8)
  mesh grid(3)
  let known = (1 + x^2/20)*cos(2*t + 1) + x*sin(t)/8
  let operator(w) = ${operator} - laplace(w)
  unknown u
  equation operator(u) = operator(known)
  boundary left: u = known
  boundary right: flux = grad(known).x
  initial u = known
  ${operator.includes('dtt') ? 'initial dt(u) = dt(known)' : ''}
  method fem(${method})
  time ${scheme.replace('(', '(end = 2, step = 2/steps, ').replace(', )', ')')}
  output error = l2(u - known)`;

const lumped = 'degree = 4, mass = lumped';

test.each([
  ['dt(w)', 'euler()', 100, 1],
  ['dt(w)', 'backward_euler()', 100, 1],
  ['dt(w)', 'crank_nicolson()', 20, 2],
  ['dt(w)', 'bdf2()', 160, 2],
  ['dt(w)', 'rk4()', 80, 4],
  ['dt(w) + grad(w).x/4', 'crank_nicolson()', 20, 2],
  ['dt(w) + grad(w).x/4', 'rk4()', 80, 4],
  ['dtt(w) + x*dt(w)/8', 'backward_euler()', 200, 1],
  ['dtt(w) + x*dt(w)/8', 'crank_nicolson()', 20, 2],
  ['dtt(w) + x*dt(w)/8', 'bdf2()', 80, 2],
  ['dtt(w) + x*dt(w)/8', 'rk4()', 20, 4],
  ['dtt(w) + x*dt(w)/8', 'leapfrog()', 20, 2],
  ['dtt(w) + x*dt(w)/8', 'newmark()', 20, 2],
  ['dtt(w) + x*dt(w)/8', 'newmark(start = discrete)', 20, 2],
  ['dtt(w) + x*dt(w)/8', 'newmark(beta = 1/6)', 20, 2],
  ['dtt(w) + x*dt(w)/8', 'newmark(beta = 0.36, gamma = 0.7)', 400, 1],
  ['dtt(w) + x*dt(w)/8', 'localized()', 20, 2],
  ['dtt(w)', 'newmark(beta = 1/12)', 20, 4],
  ['dtt(w)', 'modified_equation()', 20, 4],
  ['dtt(w)', 'modified_equation(order = 2, extra = 3)', 20, 2],
  ['dtt(w)', 'modified_equation(order = 6, extra = 2)', 16, 6],
  ['dtt(w)', 'modified_equation(order = 8, extra = 8)', 8, 8],
  ['dtt(w) + x*dt(w)/8', 'damped4(terms = 0)', 80, 2, lumped],
  ['dtt(w) + x*dt(w)/8', 'damped4(terms = 1)', 20, 4, lumped],
  ['dtt(w) + x*dt(w)/8', 'damped4(terms = 2)', 20, 4, lumped],
  ['dtt(w) + x*dt(w)/8', 'damped4()', 20, 4, lumped],
  ['dtt(w) + x*dt(w)/8', 'damped4(variant = implicit)', 20, 4, lumped],
  ['dtt(w) + dt(w)', 'damped4(terms = 0)', 20, 4, lumped],
])(
  '%s with %s from %i steps has order %i, with data that vary in time',
  async (operator, scheme, steps, order, method) => {
    const { error } = await ordersOf(driven(operator, scheme, steps, method));
    expect(Math.abs(error - order)).toBeLessThan(0.15 + order / 50);
  },
);

/** A field that is even in space solves an ordinary equation. */
const oscillator = (equation, initial, scheme, end, counts, more) => `
  sweep steps in [${counts}]
  domain box(0..100) mesh grid(1) unknown u
  equation ${equation} - laplace(u) = ${more.source ?? 0}
  ${initial}
  method fem(mass = lumped)
  time ${scheme.replace('(', `(end = ${end}, step = ${end}/steps, `)}
  output error = abs(u(0) - ${more.known})`;

const errorsOf = async (spec) => (await runsOf(spec)).map(({ error }) => error);
const expectEach = (actual, expected, tolerance) =>
  actual.forEach((value, k) => expectClose(value, expected[k], tolerance));

test.each([
  [2, 0, [3.391e-1, 6.303e-2, 1.456e-2]],
  [4, 0, [8.715e-3, 4.9e-4, 2.979e-5]],
  [4, 2, [1.701e-3, 9.757e-5, 5.972e-6]],
  [6, 0, [1.586e-4, 2.193e-6, 3.326e-8]],
  [8, 0, [1.768e-6, 6.096e-9, 2.311e-11]],
])('modified_equation of order %i with %i extra stages has the recomputed errors', async (order, extra, errors) => {
  const scheme = `modified_equation(order = ${order}, extra = ${extra})`;
  expectEach(
    await errorsOf(oscillator('dtt(u) + u', 'initial u = 1', scheme, 10, '10, 20, 40', { known: 'cos(10)' })),
    errors,
    0.01,
  );
});

test.each([10, 12, 14, 16])('modified_equation reaches order %i, with a source and a rate', async (order) => {
  const more = { source: '(1 - 0.81)*cos(0.9*t)', known: '(cos(0.9*t) + sin(t))' };
  const spec = oscillator(
    'dtt(u) + u',
    'initial u = 1 initial dt(u) = 1',
    `modified_equation(order = ${order}, extra = 1)`,
    400,
    '150, 200',
    more,
  );
  const [coarse, fine] = await errorsOf(spec.replace(/abs\((.*)\)$/, 'maximum(history(abs($1)))'));
  expect(Math.log(coarse / fine) / Math.log(4 / 3)).toBeGreaterThan(order - 0.5);
});

test.each([
  ['fourth_order', [4.96e-7, 3.026e-8, 1.871e-9]],
  ['discrete', [4.546e-4, 1.105e-4, 2.727e-5]],
])('beta = 1/12 with the %s start has the recomputed errors', async (start, errors) => {
  const more = { source: '10*exp(t)', known: 'exp(1)' };
  const spec = oscillator(
    'dtt(u) + 9*u',
    'initial u = 1 initial dt(u) = 1',
    `newmark(beta = 1/12, start = ${start})`,
    1,
    '10, 20, 40',
    more,
  );
  expectEach(await errorsOf(spec), errors, 0.01);
});

test.each([
  ['terms = 0', [1.686e-3, 4.352e-4, 1.096e-4]],
  ['terms = 1', [6.905e-5, 4.238e-6, 2.635e-7]],
  ['terms = 3', [6.922e-5, 4.243e-6, 2.637e-7]],
  ['variant = implicit', [6.922e-5, 4.243e-6, 2.637e-7]],
])('damped4(%s) on two masses has the recomputed errors', async (options, errors) => {
  const spec = `sweep steps in [25, 50, 100] domain box(0..3) mesh grid(3) unknown u
    equation dtt(u) + (if x < 1 then 2 else 0)*dt(u) = laplace(u) boundary all: u = 0
    initial u = max(0, 1 - abs(x - 1)) method fem(mass = lumped) time damped4(end = 5, step = 5/steps, ${options})
    output error = max(abs(u(1) + 0.273373707211), abs(u(2) + 0.041055986592))`;
  expectEach(await errorsOf(spec), errors, 0.01);
});

test.each([
  [1, 0.75, 20, 3.791e-3, 1.007e-1],
  [2, 0.75, 20, 4.152e-3, 1.308e-2],
  [2, 0.75, 40, 1.099e-3, 3.46e-3],
  [2, 1, 40, 1.575e-3, 4.953e-3],
  [2, 0.5, 40, 6.227e-4, 1.97e-3],
])(
  "newmark at degree %i, the paper's gamma = %f and %i cells has the recomputed errors",
  async (degree, gamma, n, l2, h1) => {
    const { errors } = await outputsOf(`domain box(0..1) mesh grid(${n}) unknown u let known = sin(pi*x)*cos(pi*t)
    equation dtt(u) = laplace(u) boundary all: u = 0 initial u = known
    method fem(degree = ${degree}) time newmark(end = 1, step = 1/${n}, beta = ${gamma / 2})
    output errors = [maximum(history(l2(u - known))), maximum(history(h1(u - known)))]`);
    expectEach(errors, [l2, h1], 0.01);
  },
);

describe('energy', () => {
  const membrane = (scheme, damping = '0', mass = 'lumped') => `domain box(0..1, 0..1) mesh simplex(16) unknown u
    equation (1 + x)*dtt(u) + ${damping}*dt(u) = div((1 + y)*grad(u)) boundary left: u = 0 boundary top: flux + u = 0
    initial u = x*sin(9*x*y) initial dt(u) = x^2 method fem(mass = ${mass}) time ${scheme}
    output series = history(total_energy)`;

  test.each(['leapfrog', 'newmark', 'crank_nicolson', 'modified_equation', 'damped4'])(
    '%s conserves it',
    async (name) => {
      const [{ stats }] = (await resultOf(membrane(`${name}(end = 2, step = 0.02)`))).runs;
      expect(stats.energyDrift).toBeLessThan(1e-12);
      expect(stats.finalEnergy).toBeGreaterThan(1);
    },
  );

  test.each(['leapfrog', 'newmark', 'backward_euler', 'damped4'])('with damping, %s never gains any', async (name) => {
    const { series } = await outputsOf(membrane(`${name}(end = 2, step = 0.02)`, '(if x < 0.5 then 8 else 0)'));
    expect(series.every(([, energy], k) => k === 0 || energy <= series[k - 1][1] * (1 + 1e-13))).toBe(true);
    expect(series.at(-1)[1]).toBeLessThan(series[0][1] / 2);
  });

  test('that of a driven boundary counts all nodes', async () => {
    const { energy } = await outputsOf(`domain box(0..1) mesh grid(8) unknown u equation dtt(u) = laplace(u)
      boundary all: u = x + 2*t initial u = x initial dt(u) = 2 time leapfrog(end = 1) output energy = total_energy`);
    expectClose(energy, 0.5 + 2);
  });

  test('is drawn over time', async () => {
    const [{ fields, meshes }] = (await resultOf(membrane('leapfrog(end = 1)'), { fields: true })).runs;
    expect(meshes[fields.find(({ name }) => name === 'total_energy').mesh].abscissa).toBe('t');
  });
});

test.each([
  ['box(0..1)', 'grid(3000)', 0.0002],
  ['box(0..1, 0..1)', 'simplex(90, 70)', 0.004],
  ['box(0..1, 0..1)', 'grid(61)', 0.004],
  ['box(0..1, 0..1, 0..1)', 'simplex(17)', 0.01],
  ['box(0..1, 0..1, 0..1)', 'grid(15)', 0.01],
])('on %s with %s, the fused leapfrog is the plain one', async (domain, mesh, step) => {
  for (const [term, source, held = 'left'] of [
    ['0', '0', 'all'],
    ['0', '0'],
    ['x*dt(u)', '1'],
    ['0', 'sin(9*t)*x'],
  ]) {
    const { gap, size } = await outputsOf(`domain ${domain} mesh ${mesh} unknown u
      equation dtt(u) + ${term} - div((1 + x)*grad(u)) = ${source} boundary ${held}: u = 0 initial u = sin(40*x^2)
      method fem(mass = lumped) time leapfrog(end = ${150 * step}, step = ${step})
      reference plain = fem(mass = lumped, time = newmark(beta = 0, step = ${step}))
      output gap = l2(u - plain) + l2(dt(u) - dt(plain))/1000 output size = l2(u)`);
    expect(gap / size).toBeLessThan(1e-11);
  }
});

test.each(['leapfrog', 'newmark', 'rk4', 'modified_equation', 'damped4'])(
  '%s carries pressure and shear waves at their speeds',
  async (name) => {
    const { error } = await outputsOf(`domain box(0..1, 0..0.25) mesh grid(8, 2) unknown u: vector
    let known = [sin(2*pi*(x - 2*t)), cos(2*pi*(x - t))]
    equation dtt(u) = div(2*sym(grad(u)) + 2*div(u)*I) boundary all: periodic
    initial u = known initial dt(u) = dt(known)
    method fem(degree = 3, mass = lumped) time ${name}(end = 0.3, step = 0.001) output error = l2(u - known)`);
    expect(error).toBeLessThan(2e-4);
  },
);

test.each(['bdf2', 'euler', 'rk4'])('%s runs heat through hmm, and chooses its step', async (name) => {
  const { middle } = await outputsOf(`scale eps = 1e-5 domain box(0..1) mesh grid(40) unknown u
    equation dt(u) = div(grad(u)/(2 + sin(2*pi*x/eps))) boundary all: u = 0 initial u = sin(pi*x)
    method hmm() time ${name}(end = 0.2) output middle = u(0.5)`);
  expectClose(middle, Math.exp(-0.1 * Math.PI ** 2), 2e-3);
});

test('an equation whose own solution explodes stops, and does not blame the step', async () => {
  const { status, findings, runs } = await resultOf(
    'domain box(0..1) mesh grid(2) unknown u equation dt(u) - laplace(u) = 50*u initial u = 1 time rk4(end = 100, step = 0.01)',
    { fields: true },
  );
  expect([status, findings[0].code]).toEqual(['failed', 'solver']);
  expect(runs[0].times.at(-1)).toBeLessThan(8);
});

describe('what a scheme says of a spec', () => {
  const wave = (
    time,
    more = '',
    term = '0',
  ) => `domain box(0..1) mesh grid(10) unknown u equation dtt(u) + ${term} = laplace(u)
    boundary left: u = 0 time ${time} ${more.includes('method') ? more : `method fem(degree = 3, mass = lumped) ${more}`}`;

  test.each([
    ['euler(end = 1)', '', '0', 'error', /unstable at any step/],
    ['newmark(end = 1, gamma = 0.4)', '', '0', 'error', /feeds energy/],
    ['newmark(end = 1, gamma = 0.6, beta = 0.31)', '', '0', 'hint', /first order/],
    ['newmark(end = 1, beta = 0.083)', '', '0', 'hint', /1\/12/],
    ['newmark(end = 1, beta = 1/12, start = discrete)', '', '0', 'warning', /order 2/],
    ['newmark(end = 1, start = ritz)', 'initial u = abs(x - 0.5) - 0.5', '0', 'error', /kink/],
    ['newmark(end = 1, start = ritz)', '', '1', 'error', /acceleration/],
    ['newmark(end = 1, step = 0.3)', '', '0', 'hint', /shortened/],
    ['newmark(end = 100, step = 0.1)', 'initial u = sin(pi*x)', '0', 'hint', /phase/],
    ['modified_equation(end = 1)', '', 'dt(u)', 'error', /no damping/],
    ['modified_equation(end = 1)', 'boundary right: flux + dt(u) = 0', '0', 'error', /absorbing/],
    ['modified_equation(end = 1, order = 5)', '', '0', 'error', /even/],
    ['modified_equation(end = 1)', 'method fem()', '0', 'warning', /2 systems/],
    ['modified_equation(end = 1, order = 6)', '', '0', 'hint', /shorter step/],
    [
      'modified_equation(end = 1, order = 2, extra = 1)',
      'method fem(mass = lumped)',
      '0',
      'hint',
      /as much as they cost/,
    ],
    ['damped4(end = 1)', 'method fem()', 'dt(u)', 'error', /diagonal mass/],
    ['damped4(end = 1, terms = 0)', '', 'x*dt(u)', 'warning', /below 4/],
    ['damped4(end = 1, terms = 1)', '', 'floor(2*x)*dt(u)', 'warning', /jumps/],
    ['damped4(end = 1)', '', 'abs(t - 0.5)', 'hint', /two derivatives/],
    ['leapfrog(end = 1)', '', 'grad(u).x', 'error', /symmetric/],
  ])('%s %s with the term %s', async (time, more, term, severity, message) => {
    const findings = await findingsOf(wave(time, more, term));
    expect(findings.filter((finding) => finding.severity === severity && message.test(finding.message))).toHaveLength(
      1,
    );
    if (severity !== 'error') expect(findings.filter((finding) => finding.severity === 'error')).toEqual([]);
  });

  test.each(['newmark', 'crank_nicolson', 'bdf2', 'backward_euler'])('%s has no step limit', async (name) => {
    expect(await findingsOf(wave(`${name}(end = 100, step = 10)`))).toEqual([]);
  });

  test('a scheme for waves does not take heat', async () => {
    expect((await findingOf(wave('leapfrog(end = 1)').replace('dtt', 'dt'))).fixes[0].title).toBe('Switch to bdf2');
  });
});
