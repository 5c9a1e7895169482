import { describe, expect, test } from 'vitest';
import { applyFix, expectClose, findingOf, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

const square = (medium, options = '', more = 'output tensor = effective(0.25, 0.5)') => `
  scale eps = 1e-4
  domain box(0..1, 0..1)
  mesh simplex(4)
  coefficient a = ${medium}
  unknown u
  equation -div(a*grad(u)) = 1
  boundary all: u = 0
  method hmm(${options})
  ${more}`;

describe('effective tensors', () => {
  test.each(['simplex(8)', 'grid(8)'])('a laminate on %s has the harmonic and the arithmetic mean', async (micro) => {
    const { tensor } = await outputsOf(square('if frac(x/eps) < 0.25 then 9 else 1', `micro = ${micro}`));
    expectClose(tensor, [1 / (0.25 / 9 + 0.75), 0, 0, 3]);
  });

  test('a diagonal laminate has the rotated tensor', async () => {
    const { tensor } = await outputsOf(square('2 + sin(2*pi*(x + y)/eps)', 'micro = grid(16), micro_degree = 3'));
    const [across, along] = [Math.sqrt(3), 2];
    expectClose(
      tensor,
      [along + across, across - along, across - along, along + across].map((v) => v / 2),
      1e-6,
    );
  });

  test('a laminate of anisotropic layers', async () => {
    const { tensor } = await outputsOf(
      square('if frac(x/eps) < 0.5 then [[1, 0.5], [0.5, 2]] else 3*I', 'micro = grid(4)'),
    );
    // A11 = 1/<1/a11>, A12 = A11 <a12/a11>, A22 = <a22 - a12²/a11> + A12²/A11.
    expectClose(tensor, [1.5, 0.375, 0.375, 2.375 + 0.375 ** 2 / 1.5]);
  });

  test('a laminate of unsymmetric layers', async () => {
    const { tensor } = await outputsOf(
      square('if frac(x/eps) < 0.5 then [[1, 0.5], [-1, 2]] else 3*I', 'micro = grid(4)'),
    );
    expectClose(tensor, [1.5, 0.375, -0.75, 2.75 - (0.375 * 0.75) / 1.5]);
  });

  test('the slow coordinates are frozen, however the fast ones are written', async () => {
    const more = 'let k = 2*pi/eps let wave(s) = sin(k*s) output tensor = effective(0.25, 0.5)';
    const { tensor } = await outputsOf(
      square('2 + (x + 0.75)*wave(x) + y', 'micro = grid(64, 1), micro_degree = 2', more),
    );
    expectClose(tensor, [Math.sqrt(2.5 ** 2 - 1), 0, 0, 2.5], 1e-6);
  });

  test('the result does not depend on how small the scale is', async () => {
    const spec = square('2 + x*sin(2*pi*x/eps)*cos(2*pi*y/eps)', 'micro = simplex(8)', 'output middle = u(0.5, 0.5)');
    const [coarse, fine] = await Promise.all([1e-2, 1e-12].map((eps) => outputsOf(spec, { set: { eps } })));
    expectClose(fine.middle, coarse.middle, 1e-12);
  });

  test('cells that differ by a factor are solved once', async () => {
    const cells = async (medium) => (await resultOf(square(medium, 'micro = simplex(4)'))).runs[0].stats.cellProblems;
    expect(await cells('(2 + sin(2*pi*x/eps))*(1 + x*y)')).toBe(1);
    expect(await cells('2 + sin(2*pi*x/eps) + y')).toBe(8);
  });
});

test.each(['simplex', 'grid'])('on a %s mesh, u converges to the homogenized solution', async (mesh) => {
  const orders = await ordersOf(`
    scale eps = 1e-5
    sweep n in [16, 32]
    domain box(0..1, 0..1)
    mesh ${mesh}(n)
    let stripe = frac(x/eps) < 0.5
    let known = sin(pi*x)*sin(pi*y)
    let limit = diag([2*(1 + x)/(2 + x), (2 + x)/2])
    unknown u
    equation -div((if stripe then 1 + x else 1)*grad(u)) + (if stripe then 6 else 0)*u
      = (-div(limit*grad(known)) + 3*known) + 5*y*sin(2*pi*y/eps)
    boundary all: u = 0
    method hmm(micro = grid(4))
    output l2_error = l2(u - known)
    output h1_error = h1(u - known)`);
  expect(orders.l2_error).toBeCloseTo(2, 1);
  expect(orders.h1_error).toBeCloseTo(1, 1);
});

test('in 1D, a wave travels at the speed of the effective medium', async () => {
  const { error } = await outputsOf(`
    scale eps = 1e-6
    domain box(0..1)
    mesh grid(200)
    unknown u
    equation (2 + cos(2*pi*x/eps))*dtt(u) - div(grad(u)/(2 + sin(2*pi*x/eps))) = 0
    boundary all: u = 0
    initial u = sin(pi*x)
    method hmm(micro = grid(256))
    time leapfrog(end = 1.3)
    output error = l2(u - sin(pi*x)*cos(pi*t/2))`);
  expect(error).toBeLessThan(1e-4);
});

describe('findings on the cell', () => {
  test.each([
    ['2 + sin(2*pi*x*y/eps)', 'warning', /does not split/],
    ['2 + sin(2*pi*x/eps^2)', 'warning', /does not split/],
    ['2 + x', 'info', /no fast coordinate/],
    ['2 + sin(x/eps)', 'warning', /does not repeat/],
  ])('%s', async (medium, severity, message) => {
    const finding = await findingOf(square(medium));
    expect(finding).toMatchObject({ code: 'cell', severity });
    expect(finding.message).toMatch(message);
  });

  test('a medium without a split is sampled as it is around the point', async () => {
    const { tensor } = await outputsOf(square('if mod(x, eps) < eps/2 then 4 else 1', 'micro = grid(8)'));
    expectClose(tensor, [1.6, 0, 0, 2.5]);
  });

  test('a cell that is no whole number of periods has a fix', async () => {
    const spec = square('2 + sin(2*pi*x/eps)', 'cell = 2.3*eps');
    const finding = await findingOf(spec);
    expect(finding.marked).toBe('2.3*eps');
    expect(await findingsOf(applyFix(spec, finding.fixes[0]))).toEqual([]);
  });

  test('a tensor that varies needs its point', async () => {
    expect(await findingOf(square('2 + x*sin(2*pi*x/eps)', '', 'output tensor = effective'))).toMatchObject({
      code: 'value',
      marked: 'effective',
    });
  });
});

describe('couplings', () => {
  // The figures of these two tests are from a separate finite element code, on cells that are centered on the origin.
  test.each([
    [1, 64, 0.6906, 0.7014],
    [2, 128, 0.5889, 0.8873],
    [4, 128, 0.5411, 1.0138],
  ])('a cell of %i periods has the resonance error', async (periods, m, dirichlet, neumann) => {
    const tensorBy = async (coupling) =>
      (
        await outputsOf(
          square('1/(2 + 1.8*sin(2*pi*x/eps))', `coupling = ${coupling}, cell = ${periods}*eps, micro = simplex(${m})`),
        )
      ).tensor;
    expectClose((await tensorBy('dirichlet'))[0][0], dirichlet, 0.01);
    expectClose((await tensorBy('neumann'))[1][1], neumann, 0.01);
  });

  test.each([
    ['neumann', 0.949],
    ['dirichlet', 1.044],
  ])('%s on two periods of the medium of Li, Ming and Tang', async (coupling, share) => {
    const medium = '5/((2.5 + 1.5*sin(2*pi*x/eps))*(2.5 + 1.5*sin(2*pi*y/eps)))';
    const text = square(medium, `coupling = ${coupling}, cell = 2*eps, micro = simplex(24), micro_degree = 2`);
    expectClose((await outputsOf(text)).tensor[0][0], share, 0.005);
    const found = await findingOf(text);
    expect(found).toMatchObject({ code: 'cell', severity: 'warning' });
    const [periodic, enlarged] = found.fixes.map((fix) => applyFix(text, fix));
    expect(await findingsOf(periodic)).toEqual([]);
    const hint = await findingOf(enlarged);
    expect(hint).toMatchObject({ code: 'cell', severity: 'hint' });
    expect(await findingsOf(applyFix(enlarged, hint.fixes[0]))).toEqual([]);
  });
});
