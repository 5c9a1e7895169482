/** Problems as an engineer first writes them, where several features meet. */
import { describe, expect, test } from 'vitest';
import { beside, expectClose, findingOf, findingsOf, outputsOf, resultOf, runsOf, valueOf } from '../support.js';

const layers = 'let layered(p, q) = if frac(y/eps) < 0.25 then p else q';

/** Plane stress without contraction, so that each layer is a bar. */
const bars = (strain) => `
  scale eps = 1e-3
  ${layers}
  domain box(0..1, 0..1)
  mesh grid(2)
  coefficient young = layered(10, 2)
  unknown u: vector
  equation -div(young*(${strain})) = 0
  boundary left: u.x = 0
  boundary bottom: u.y = 0
`;

const wall = (a = 'layered(10, 2)') => `
  scale eps = 1e-3
  ${layers}
  domain box(0..1, 0..1)
  mesh grid(4)
  coefficient a = ${a}
  unknown u
  equation -div(a*grad(u)) = 0
  boundary bottom: u = 0
  boundary top: u = 1
  method hmm(micro = grid(4))
`;
const [arithmetic, harmonic] = [10 / 4 + (3 * 2) / 4, 1 / (1 / 40 + 3 / 8)];

describe('the fine view', () => {
  const pulled = `${bars('sym(grad(u))')}\nboundary right: u.x = 0.01\n`;

  test('of the stress is that within each phase', async () => {
    const outputs = await outputsOf(`${pulled} method hmm(micro = grid(8))
      output mean = stress(0.5, 0.5001)[1, 1]
      output stiff = fine(stress)(0.5, 0.5001)[1, 1]
      output soft = fine(stress)(0.5, 0.5006)[1, 1]
      output peak = maximum(von_mises(fine(stress)), box(0.5..0.501, 0.5..0.501))`);
    expectClose(Object.values(outputs), [0.01 * arithmetic, 0.1, 0.02, 0.1]);
  });

  test('of the stress is the stress itself for fem, with its thermal part', async () => {
    const { seen } = await outputsOf(`${bars('sym(grad(u)) - 0.001*I').replace('layered(10, 2)', '3')}
      boundary right: u.x = 0.01
      output seen = fine(stress)(0.3, 0.3)[1, 1]`);
    expectClose(seen, 3 * 0.009);
  });

  test('reaches into point values and extremes, but leaves them as numbers within a field', async () => {
    const outputs = await outputsOf(`${wall()}
      output point = fine(grad(u)(0.5, 0.5001)).y
      output peak = fine(maximum(grad(u).y, box(0.5..0.501, 0.5..0.501)))
      output scaled = fine(grad(u).y/maximum(u))(0.5, 0.5001)`);
    expectClose(Object.values(outputs), [harmonic / 10, harmonic / 2, harmonic / 10]);
  });

  test('holds in a sweep whose contrast passes through 1', async () => {
    const text = `${wall('layered(k, 1)')} sweep k in [1, 3]\noutput q = fine(a*grad(u))(0.5, 0.5001).y`;
    expect(await findingsOf(text)).toEqual([]);
    expectClose(
      (await runsOf(text)).map(({ q }) => q),
      [1, 1 / (1 / 12 + 3 / 4)],
    );
  });
});

test('hmm neither draws a field with the fine medium on its macro mesh, nor measures it in silence', async () => {
  const text = `${wall().replace('coefficient a', 'let a')} let q = -a*grad(u)  let slope = grad(u)  output mean_q = mean(q)`;
  const { findings, runs } = await resultOf(text, { fields: true });
  expect(findings).toMatchObject([{ code: 'resolution', message: expect.stringContaining('times the coefficient') }]);
  expect(runs[0].fields.filter(({ role }) => role === 'derived').map(({ name }) => name)).toEqual(['slope']);
});

describe('an oscillating coefficient in an output of hmm', () => {
  test.each([
    ['output q = mean(a*grad(u))', /neither the mean flux/],
    ['output q = (-2*a*grad(u))(0.5, 0.5)', /neither the mean flux/],
    ['output q = mean(a)', /only samples/],
    ['output q = integral(a*u, box(0.5..0.508, 0.5..0.508))', /only samples/],
  ])('draws a warning: %s', async (line, message) => {
    const found = await findingOf(wall() + line);
    expect(found).toMatchObject({ severity: 'warning', code: 'resolution' });
    expect(found.message).toMatch(message);
  });

  test('is right when written as the warnings say', async () => {
    const text = `${wall()}
      output macro = mean(effective*grad(u)).y
      output local = fine(a*grad(u))(0.5, 0.5001).y
      output average = mean(a, box(0.5..0.5 + eps, 0.5..0.5 + eps))
      output here = a(0.5, 0.5001)`;
    expect(await findingsOf(text)).toEqual([]);
    expectClose(Object.values(await outputsOf(text)), [harmonic, harmonic, arithmetic, 10]);
  });
});

describe('hmm with an oscillating term in the flux', () => {
  const heated = (rise, options = '') =>
    `${bars(`sym(grad(u)) - layered(1e-3, 5e-3)*${rise}*I`)} method hmm(micro = grid(8)${options})\n`;
  // Along the layers they share their strain, and across them their stress.
  const expansion = [(10e-3 / 4 + (3 * 10e-3) / 4) / arithmetic, 1e-3 / 4 + (3 * 5e-3) / 4];

  test.each(['', ', degree = 2', ', tensor = interpolated', ', tensor = least_squares(degree = 1, fit = free)'])(
    'gives the thermal expansion of a laminate%s',
    async (options) => {
      const { corner, stressed } = await outputsOf(`${heated(2, options)}
        output corner = u(1, 1)
        output stressed = l2(stress)`);
      expectClose(
        corner,
        expansion.map((each) => 2 * each),
      );
      expect(stressed).toBeLessThan(1e-12);
    },
  );

  test("gives Levin's expansion of an inclusion in a matrix", async () => {
    // For two phases in the plane, α* = α₂ + (α₁ - α₂)(1/κ* - 1/κ₂)/(1/κ₁ - 1/κ₂), with κ = λ + μ.
    const { strain, C } = await outputsOf(`
      scale eps = 1e-3
      let phase(p, q) = if (frac(x/eps) - 0.5)^2 + (frac(y/eps) - 0.5)^2 < 0.1 then p else q
      let e = sym(grad(u)) - phase(1e-3, 5e-3)*I
      domain box(0..1, 0..1)
      mesh grid(2)
      unknown u: vector
      equation -div(2*phase(8, 1)*e + phase(4, 2)*trace(e)*I) = 0
      method hmm(micro = grid(16))
      output strain = mean(div(u))/2
      output C = effective`);
    const bulk = (C[0][0] + C[0][1]) / 2;
    expectClose(strain, 5e-3 - (4e-3 * (1 / bulk - 1 / 3)) / (1 / 12 - 1 / 3), 1e-9);
  });

  test('leaves a solid unstressed that takes up a uniform shear in 3D', async () => {
    const { strain } = await outputsOf(`
      scale eps = 1e-3
      let free = [[1, 2, 3], [2, 4, 5], [3, 5, 6]]/1000
      domain box(0..1, 0..1, 0..1)
      mesh grid(1)
      unknown u: vector
      equation -div((2 + sin(2*pi*(x + y)/eps)*cos(2*pi*z/eps))*(sym(grad(u)) - free)) = 0
      method hmm(micro = grid(4))
      output strain = 1000*mean(sym(grad(u)))`);
    expectClose(strain, [1, 2, 3, 2, 4, 5, 3, 5, 6]);
  });

  test('solves one cell under a temperature that varies over the part', async () => {
    const text = `${heated('y', ', degree = 2')} boundary right: u.x = 0\noutput top = u(0.5, 1).y`;
    expect((await resultOf(text)).runs[0].stats.cellProblems).toBe(1);
    expectClose((await outputsOf(text)).top, expansion[1] / 2);
  });

  const darcy = (k, method, gravity = '[0, 1]') => `
    domain box(0..1, 0..1)
    mesh grid(3)
    coefficient k = ${k}
    unknown p
    equation -div(k*(grad(p) + ${gravity})) = 0
    boundary top: p = 0
    method ${method}
    output off = l2(p - (1 - y))`;
  const stripes = '2 + sin(2*pi*(x + y)/eps)\nscale eps = 1e-3';
  const random = 'exp(random_field(length = 1e-3))';

  test.each([
    [stripes, 'hmm(micro = grid(16))'],
    [stripes, 'hmm(micro = grid(16), coupling = dirichlet)'],
    [stripes, 'hmm(micro = grid(16), coupling = neumann)'],
    [random, 'hmm(micro = grid(16))'],
  ])('keeps water at rest under gravity: %s, %s', async (k, method) => {
    expect((await outputsOf(darcy(k, method))).off).toBeLessThan(1e-10);
  });

  test('follows a factor in time', async () => {
    const lines = (flux, method) => `
      scale eps = 1e-3
      ${layers}
      domain box(0..1, 0..1)
      mesh grid(4)
      unknown p
      equation dt(p) = div(${flux})
      boundary top: p = 0
      time bdf2(end = 0.5, step = 0.1)
      method ${method}
      output low = p(0.5, 0)`;
    const ours = await outputsOf(lines('layered(10, 2)*(grad(p) + [0, sin(t)])', 'hmm(micro = grid(4))'));
    const limit = await outputsOf(lines(`diag(${arithmetic}, ${harmonic})*(grad(p) + [0, sin(t)])`, 'fem'));
    expectClose(ours.low, limit.low);
  });

  test.each([
    [darcy(stripes, 'hmm(macro = mixed)'), /macro = conforming/],
    [darcy(stripes, 'hmm(adapt = doerfler)').replace('grid(3)', 'simplex(3)'), /'adapt' needs/],
    [darcy(random, 'hmm(coupling = dirichlet)'), /average = whole/],
    [darcy(stripes, 'hmm', '[0, 1i]'), /complex/],
    [
      darcy(stripes, 'hmm', '[0, sin(t*x/eps)]').replace('-div', 'dt(p) - div') + '\ntime bdf2(end = 1)',
      /needs that term/,
    ],
    [darcy(random, 'hmm', '[0, p]'), /one derivative/],
    [`${darcy(stripes, 'hmm')}\noutput here = fine(p)(0.5, 0.5)`, /fine view/],
    [`${bars('sym(grad(u)) - [[0, 1], [0, 0]]')} method hmm`, /symmetric/],
  ])('refuses what it cannot homogenize: %#', async (text, message) => {
    const errors = (await findingsOf(text)).filter(({ severity }) => severity === 'error');
    expect(errors.map((error) => error.message)).toEqual([expect.stringMatching(message)]);
  });
});

test('a raster that is a cell is drawn on one cell', async () => {
  const text = `${wall('scan(x/eps, y/eps)')} coefficient scan = data("cell.csv")`;
  const [{ fields, meshes }] = (await resultOf(text, { ...beside({ 'cell.csv': '1,2\n3,4\n' }), fields: true })).runs;
  const { caption, mesh, frames } = fields.find(({ name }) => name === 'scan');
  expect(caption).toMatch(/one cell/);
  expectClose(meshes[mesh].grid.upper, [1e-3, 1e-3]);
  expect([...new Set(frames[0])].sort()).toEqual([1, 2, 3, 4]);
});

test('roots and logarithms take a vector entry by entry, but no matrix', async () => {
  expectClose(await valueOf('sqrt([4, 9]) + log10([10, 100]) + log(exp([1, 2]))'), [4, 7]);
  const { tones } = await outputsOf(`domain box(0..1) mesh grid(16) unknown u
    equation dtt(u) = laplace(u) boundary all: u = 0 method fem(degree = 3)
    output tones = sqrt(eigenvalues(3))/(2*pi)`);
  expectClose(tones, [0.5, 1, 1.5], 1e-6);
  expect((await findingOf(`${wall()} output root = sqrt([[4, 0], [0, 9]])`)).code).toBe('shape');
});

test('the order at a corner draws its hint only where the norm reaches the corner', async () => {
  const hints = async (place) =>
    (
      await findingsOf(`
        domain box(-1..1, -1..1) - box(0..1, -1..0)
        sweep n in [8, 16]
        mesh simplex(n)
        unknown u
        equation -laplace(u) = 0
        boundary all: u = x
        method energy_corrected
        output error = l2(u - x${place})
        expect rate(error) = 2 within 0.1`)
    ).filter(({ message }) => message.includes('plain L2'));
  for (const place of ['', ', x < 0.5']) expect(await hints(place)).toHaveLength(1);
  for (const place of [', abs([x, y]) > 0.5', ', box(-1..-0.5, 0..1)']) expect(await hints(place)).toEqual([]);
});
