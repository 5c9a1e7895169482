import { describe, expect, test } from 'vitest';
import { applyFix, checked, expectClose, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

const square = 'domain box(0..1, 0..1)';
const medium = 'coefficient a = 2 + sin(40*x*y + 31*x)';
const ell = 'domain box(-1..1, -1..1) - box(0..1, -1..0)';

describe('every scheme', () => {
  const spec = (rate, scheme, mass, resolved) => `${square} mesh grid(8) ${medium} unknown u
    equation ${rate} - div(a*grad(u)) = sin(pi*x)*sin(pi*y)*sin(3*t)^4  boundary all: u = 0
    method lod(refine = 4, layers = 2, ${mass})  time ${scheme}(end = 0.5, step = 1/${scheme === 'euler' || scheme === 'rk4' ? 4000 : 200})
    reference f = fem(refine = 4, time = ${resolved}(step = 1/200))  output error = l2(u - f)/l2(f)`;

  test.each([
    ['leapfrog', 'mass = coarse'],
    ['newmark', 'mass = corrected'],
    ['modified_equation', 'mass = coarse'],
    ['localized', 'mass = corrected'],
    ['newmark', 'moments = 0'],
  ])('%s runs a wave with %s', async (scheme, mass) => {
    expect((await outputsOf(spec('dtt(u)', scheme, mass, 'newmark'))).error).toBeLessThan(0.01);
  });

  test('damped4 runs a damped wave with the lumped mass', async () => {
    expect((await outputsOf(spec('dtt(u) + dt(u)', 'damped4', 'mass = lumped', 'newmark'))).error).toBeLessThan(0.03);
  });

  test.each([
    ['euler', 'mass = lumped'],
    ['rk4', 'mass = coarse'],
    ['backward_euler', 'form = petrov_galerkin'],
    ['crank_nicolson', 'mass = corrected'],
    ['bdf2', 'source_correction = all'],
  ])('%s runs heat with %s', async (scheme, mass) => {
    expect((await outputsOf(spec('dt(u)', scheme, mass, 'crank_nicolson'))).error).toBeLessThan(0.01);
  });
});

describe('data in time', () => {
  test.each([
    ['values that separate', 'u = sin(3*t)^4*sin(4*y)'],
    ['values that do not', 'u = sin(3*t)^4*sin(4*y - 2*t)'],
    ['a flux that separates', 'flux = sin(3*t)^4*sin(4*y)'],
    ['a flux that does not', 'flux = sin(3*t)^4*sin(4*y - 2*t)'],
  ])('%s converge', async (_, condition) => {
    const { error } = await ordersOf(`param n = 4  sweep n in [4, 8]  ${square} mesh grid(n) ${medium} unknown u
      equation dtt(u) - div(a*grad(u)) = 0  boundary left: ${condition}  boundary right: flux + dt(u) = 0
      method lod(refine = 32/n, layers = 3, mass = corrected)  time newmark(end = 1, step = 1/50)
      reference f = fem(refine = 32/n)  output error = h1(u - f)`);
    expect(error).toBeGreaterThan(1.2);
  });

  test('a free wave keeps its energy', async () => {
    const { runs } = await resultOf(`${square} mesh simplex(6) ${medium} unknown u  equation dtt(u) - div(a*grad(u)) = 0
      boundary left: u = 0  initial u = equilibrium(1)  method lod(refine = 4)  time leapfrog(end = 5)`);
    expect(runs[0].stats.energyDrift).toBeLessThan(1e-11);
  });

  test('with the corrected mass, eigenvalues converge from above at the fourth order', async () => {
    const lowest = async (n, method) =>
      (
        await outputsOf(`${square} mesh grid(${n}) ${medium} unknown u equation -div(a*grad(u)) = 0 boundary all: u = 0
        method ${method}  output lowest = eigenvalues(1)[1]`)
      ).lowest;
    const fine = await lowest(64, 'fem()');
    const excess = async (n) =>
      (await lowest(n, `lod(refine = ${64 / n}, correctors = global, mass = corrected)`)) - fine;
    const [coarser, finer] = [await excess(4), await excess(8)];
    expect(finer).toBeGreaterThan(0);
    expect(Math.log2(coarser / finer)).toBeGreaterThan(3.5);
  });

  test('the lumped mass has the errors of an independent implementation', async () => {
    const { error } = await outputsOf(`${square} mesh grid(4) unknown u
      let g(s) = floor(2*s)*floor(8*(1 - s)) + floor(2*(1 - s))*floor(8*s)
      coefficient a = 1 + 1.9*g(x)*g(y)*sin(floor(32*x))^2*sin(floor(64*y))^2
      equation dtt(u) - div(a*grad(u)) = sin(4*pi*x)*(1 - t)  boundary left: u = 0  initial u = equilibrium(5*sin(pi*x)*sin(pi*y))
      method lod(refine = 16, layers = 2, mass = lumped)  time leapfrog(end = 1, step = 1/64)
      reference f = fem(refine = 16, time = leapfrog(step = 1/1024))
      output error = sqrt(integral(history(h1(u - f)^2))/integral(history(h1(f)^2)))`);
    expectClose(error, 0.166, 0.03);
  });
});

describe('the step limit', () => {
  const wave = (lines, step = '') =>
    `${lines} unknown u equation dtt(u) - div(a*grad(u)) = 1 boundary all: u = 0 time leapfrog(end = 1${step})`;
  const board = `${square} mesh grid(8) coefficient a = if mod(floor(32*x) + floor(32*y), 2) == 0 then 1 else 10 method lod(refine = 8, layers = 2, mass = corrected)`;
  const eigenvalueOf = async (lines) => 4 / (await checked(wave(lines))).stability.limit ** 2;

  test('is that of the corrected space, as an independent implementation has it', async () => {
    expectClose(await eigenvalueOf(board), 4653.2, 0.005);
  });

  test.each([
    [0, 20.8],
    [1, 93.7],
    [2, 236.3],
    [3, 450.2],
  ])('with moments = %i has λ H² = %f', async (moments, expected) => {
    const lines = `${square} mesh grid(4) coefficient a = 1 method lod(refine = 8, layers = 1, moments = ${moments})`;
    expectClose((await eigenvalueOf(lines)) / 16, expected, 0.01);
    expect((await checked(wave(lines), { quick: true })).stability.safeStep).toBeLessThan(2 / Math.sqrt(16 * expected));
  });

  test('comes at once from a bound, which only warns, and then sharply', async () => {
    const codes = async (step, quick) =>
      (await findingsOf(wave(board, `, step = ${step}`), { quick })).map(({ severity, code }) => `${severity} ${code}`);
    // (2.9) of Maier and Peterseim: s √(2/(12 d β)).
    expectClose((await checked(wave(board), { quick: true })).stability.safeStep, Math.sqrt(2 / 240) / 8, 0.005);
    expect(await codes('1/100', true)).toEqual([]);
    expect(await codes('1/40', true)).toEqual(['warning cfl']);
    expect(await codes('1/40', false)).toEqual([]);
    expect(await codes('1/33', false)).toEqual(['error cfl']);
    expect((await resultOf(wave(board, ', step = 1/33'))).status).toBe('refused');
  });

  test('on a graded mesh stays that of the uniform one', async () => {
    const [uniform, graded, reduced] = await Promise.all(
      ['simplex(16)', 'simplex(16, grading = 0.5)', 'simplex(16) method lod(grading = 0.5, mass = corrected)'].map(
        (lines) => eigenvalueOf(`${ell} coefficient a = 1 mesh ${lines}`),
      ),
    );
    expect(reduced).toBeLessThan(1.1 * uniform);
    expect(graded).toBeGreaterThan(20 * uniform);
  });

  test.each(['simplex(16, grading = 0.4)', 'delaunay(grading = 0.4, size = 0.2) method fem(mass = lumped)'])(
    'that the tiny cells of %s set is lifted by a fix',
    async (mesh) => {
      const text = wave(`${ell} coefficient a = 1 mesh ${mesh}`, ', step = 0.02');
      const [{ code, fixes }] = await findingsOf(text);
      expect(code).toBe('cfl');
      const fixed = applyFix(
        text,
        fixes.find(({ title }) => title.includes('lod')),
      );
      expect(await findingsOf(fixed)).toEqual([]);
      expect((await resultOf(fixed)).status).toBe('solved');
      expect(await findingsOf(text.replace(', step = 0.02', ''))).toMatchObject([{ severity: 'hint', code: 'cfl' }]);
    },
  );
});
