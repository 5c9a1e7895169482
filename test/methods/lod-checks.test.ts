import { expect, test } from 'vitest';
import { applyFix, expectClose, findingOf, findingsOf, outputsOf, resultOf } from '../support.js';

const steady = (method, { mesh = 'grid(8)', a = '1', f = '1', domain = 'box(0..1, 0..1)', rate = '' } = {}) =>
  `scale eps = 1/32  domain ${domain}  mesh ${mesh}  coefficient a = ${a}  unknown u
  equation ${rate} -div(a*grad(u)) = ${f}  boundary all: u = 0  method ${method}`;
const wave = (method, options) =>
  `${steady(method, { ...options, rate: 'dtt(u)' })}  time newmark(end = 1, beta = 1/12)`;
const rubber = (method) => `domain box(0..1, 0..1)  mesh simplex(4)  unknown u: vector
  equation -div(2*sym(grad(u)) + 1000*div(u)*I) = [y, 0]  boundary all: u = 0  ${method}`;
const ell = { domain: 'box(-1..1, -1..1) - box(0..1, -1..0)', mesh: 'simplex(8)' };

test.each([
  ['error method', '1', steady('lod(moments = 1)', { mesh: 'simplex(4)' })],

  ['error method', 'a*grad(u)', steady('lod()', { a: '[[2, 1], [0, 2]]' })],
  ['error method', '0.5', steady('lod(grading = 0.5)', { ...ell, mesh: 'grid(8)' })],
  ['error method', '0.5', steady('lod(grading = 0.5)', { mesh: 'simplex(8)' })],
  ['error value', '[2, 0]', steady('lod(inspect = [2, 0])')],
  [
    'error size',
    'lod(refine = 8, correctors = global)',
    steady('lod(refine = 8, correctors = global)', { mesh: 'grid(200)' }),
  ],
  ['info method', 'corrected', steady('lod(mass = corrected)')],
  ['info method', '1', steady('lod(refine = 1)')],
  ['error method', 'localization(decay)', `${steady('fem()')} output d = localization(decay)`],
])('%s is found at %s', async (kind, marked, text) => {
  const found = await findingOf(text);
  expect(`${found.severity} ${found.code}`).toBe(kind);
  expect(found.marked).toContain(marked);
});

test.each([
  ['error method', 'petrov_galerkin', wave('lod(form = petrov_galerkin)')],
  ['error method', 'petrov_galerkin', steady('lod(form = petrov_galerkin, moments = 1)')],
  ['error method', '3', steady('lod(moments = 2, refine = 3)')],
  ['warning resolution', '5', steady('lod(moments = 2, refine = 5)')],
  ['error method', 'lumped', wave('lod(moments = 0, mass = lumped)', { mesh: 'grid(3)' })],
  ['error method', '3', steady('lod(correctors = global, layers = 3)')],
  ['error method', 'all', wave('lod(source_correction = all)', { f: 'sin(x - t)' })],
  ['warning resolution', '4', steady('lod(refine = 4)', { a: '2 + sin(2*pi*x/eps)' })],
  ['warning layers', '1', steady('lod(layers = 1)', { mesh: 'grid(32)' })],
  ['warning layers', '2', steady('lod(layers = 2, moments = 2)')],
  ['hint layers', '1', steady('lod(layers = 1)', { a: 'exp(9*x)' })],
  ['warning method', 'lumped', wave('lod(mass = lumped)', { a: '1 + x' })],
  ['hint resolution', 'lod()', steady('lod()', ell)],
  ['warning resolution', '0.8', steady('lod(grading = 0.8)', ell)],
  [
    'warning resolution',
    '0.5',
    `${steady('lod()', { ...ell, mesh: 'simplex(8, grading = 0.5)', rate: 'dtt(u)' })} time leapfrog(end = 1)`,
  ],
  ['warning locking', '4', rubber('method lod(refine = 4)')],
])('%s is found at %s, and its fix mends it', async (kind, marked, text) => {
  const found = await findingOf(text);
  expect([`${found.severity} ${found.code}`, found.marked]).toEqual([kind, marked]);
  expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
});

test(
  'the locking of plain elements offers lod, which comes far closer to elements of degree 3',
  { tags: 'slow' },
  async () => {
    const text = rubber(
      'reference truth = fem(degree = 3, refine = 2)  output error = l2(u - truth)/l2(truth)',
    ).replace('simplex(4)', 'simplex(8)');
    const fixed = applyFix(
      text,
      (await findingOf(text)).fixes.find(({ title }) => title.includes('lod')),
    );
    expect(await findingsOf(fixed)).toEqual([]);
    expect((await outputsOf(text)).error).toBeGreaterThan(0.8);
    expect((await outputsOf(fixed)).error).toBeLessThan(0.25);
  },
);

test('a smooth start in a rough medium, and a kink in time, draw hints', async () => {
  const text = `${wave('lod(refine = 2)', { a: 'if x < 0.5 then 1 else 2', f: 'abs(t - 0.5)' })} initial u = sin(pi*x)*sin(pi*y)`;
  const hints = (await findingsOf(text)).filter(({ code }) => code !== 'scheme');
  expect(hints.map(({ severity, code }) => `${severity} ${code}`).sort()).toEqual(['hint initial', 'hint method']);
});

test('left out, refine gives 8 cells to a period', async () => {
  const { runs } = await resultOf(
    steady('lod(layers = 1)', { a: '2 + sin(2*pi*x/eps)', domain: 'box(0..1)', mesh: 'grid(4)' }),
  );
  expect(runs[0].stats).toMatchObject({ parts: 64, unknowns: 3, fineUnknowns: 255 });
});

test('an equilibrium is the steady solution, with the boundary data', async () => {
  const spec = (lines) => `domain box(0..1) mesh grid(8) unknown u equation dtt(u) - laplace(u) = 2 ${lines}
    time newmark(end = 1, step = 0.1)  output drift = maximum(history(abs(u(0.5) - 2.25)))  output area = integral(history(u(0.5)*t))`;
  const held = 'boundary left: u = 1  boundary right: flux = 1';
  const { drift, area } = await outputsOf(spec(`${held}  initial u = equilibrium(2)`));
  expect(drift).toBeLessThan(1e-12);
  expectClose(area, 1.125);
  expect(await findingOf(spec('initial u = equilibrium(2)'))).toMatchObject({ code: 'singular', severity: 'error' });
  expect(await findingOf(spec(`${held}  initial dt(u) = equilibrium(2)`))).toMatchObject({ marked: 'dt(u)' });
  expect((await findingOf(spec(`${held}  initial u = 2*equilibrium(2)`))).message).toContain(
    'whole of an initial value',
  );
});
