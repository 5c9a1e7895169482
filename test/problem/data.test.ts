import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kindOf, lookUp } from '../../solver/expression/tables/index.js';
import { applyFix, beside, checked, expectClose, findingOf, findingsOf, outputsOf } from '../support.js';

const diffusion = (lines, domain = 'box(0..3, 0..2)', mesh = 'grid(6, 4)') => `
  domain ${domain}
  mesh ${mesh}
  ${lines}
  unknown u
  equation -div(a*grad(u)) = 0
  boundary left: u = 1
  boundary right: u = 0
`;
const table = { 'k.csv': '1,2,3\n4,5,6\n' };

describe('a raster', () => {
  test('covers the bounding box as a field, the unit box when called, and repeats outside', async () => {
    const outputs = await outputsOf(
      diffusion(`let k = data("k.csv")  coefficient a = 1*k
        output field = [a(0.5, 0.5), a(2.5, 0.5), a(0.5, 1.5), a(3, 2), a(0, 0)]
        output called = [k(0.1, 0.1), k(0.9, 0.1), k([0.5, 0.9]), k(-0.1, 7.1)]
        output total = integral(k)`),
      beside(table),
    );
    expect(outputs.field).toEqual([1, 3, 4, 6, 1]);
    expect(outputs.called).toEqual([1, 3, 5, 3]);
    expectClose(outputs.total, 21);
  });

  test('covers the box that `over` names, either way', async () => {
    const { at } = await outputsOf(
      diffusion(`let k = data("k.csv", over = box(1..2.5, 0..1))  coefficient a = 1*k
        output at = [a(1.2, 0.2), k(2.4, 0.7), a(2.6, 1.2)]`),
      beside(table),
    );
    expect(at).toEqual([1, 6, 1]);
  });

  test('of layers conducts with the harmonic mean', async () => {
    const lines = 'coefficient a = data("k.txt")(x/3)  output q = integral(flux, left)';
    expectClose((await outputsOf(diffusion(lines), beside({ 'k.txt': '1\n2\n4\n' }))).q, 2 / (1 + 1 / 2 + 1 / 4));
  });

  test('that is one cell thick fits a plane', async () => {
    const lines = 'coefficient a = 1*data("k.txt", shape = [3, 1, 2])  output top = a(0.5, 1.5)';
    expect((await outputsOf(diffusion(lines), beside({ 'k.txt': '1\n2\n3\n4\n5\n6\n' }))).top).toBe(4);
  });

  test('is a periodic cell for hmm', async () => {
    const lines = `scale eps = 1e-4  let cell = data("k.csv")  coefficient a = phases(cell(x/eps, y/eps), [0, 1], [9, 4])
      method hmm(micro = grid(4))  output tensor = effective`;
    const options = beside({ 'k.csv': '0 9\n0 9' });
    expect(await findingsOf(diffusion(lines), options)).toEqual([]);
    expectClose((await outputsOf(diffusion(lines), options)).tensor, [1.6, 0, 0, 2.5]);
  });

  test('of lines that may be one column or two is two on a plane, with a warning, and an error on a line', async () => {
    const options = beside({ 'k.csv': '1,2\n3,4\n5,6\n' });
    const text = diffusion('coefficient a = data("k.csv")  output corner = a(0, 0.99)');
    const found = await findingOf(text, options);
    expect(found).toMatchObject({ code: 'data', severity: 'warning' });
    expect((await outputsOf(text, options)).corner).toBe(5);
    expect(await findingsOf(applyFix(text, found.fixes[0]), options)).toEqual([]);
    const line = diffusion('coefficient a = data("k.csv")', 'box(0..1)', 'grid(6)');
    expect(await findingOf(line, options)).toMatchObject({ code: 'data', severity: 'error' });
  });

  test('gives regions', async () => {
    const lines = 'coefficient a = data("k.csv")  region rich = a > 4  output area = integral(1, rich)';
    expectClose((await outputsOf(diffusion(lines), beside(table))).area, 2);
  });

  test.each([
    ['coefficient a = data("gone.csv")', 'data', '"gone.csv"', /gone.csv: .*no such file/],
    ['coefficient a = data(".")', 'data', '"."', /a folder/],
    ['coefficient a = data(3)', 'shape', '3', /string/],
    ['coefficient a = data("k.csv", shape = [2, 2])', 'data', '"k.csv"', /2/],
    ['coefficient a = data("k.csv", shape = [3, 0])', 'value', '[3, 0]', /at least 1/],
    ['coefficient a = data("k.csv", type = unit8)', 'name', 'unit8', /'uint8'/],
    ['coefficient a = data("k.csv", over = box(0..1))', 'data', 'box(0..1)', /1D/],
    ['coefficient a = data("k.csv")(x)', 'shape', 'data("k.csv")(x)', /2 coordinates/],
    ['coefficient a = data("flat.txt")', 'shape', 'data("flat.txt")', /shape = \[nx, ny\]/],
    ['coefficient a = phases(data("k.csv"), [1, 1], [2, 1])', 'data', /^phases/, /3, 4, 5 and 6/],
    ['coefficient a = phases(data("k.csv"), [1, 1], [1, 2])', 'value', '[1, 2]', /already/],
    ['coefficient a = phases(x, [1, 1])', 'shape', 'x', /raster/],
  ])('%s is refused', async (line, code, marked, message) => {
    const found = await findingOf(diffusion(line), beside({ ...table, 'flat.txt': '1\n2\n3\n' }));
    expect(found).toMatchObject({
      code,
      severity: 'error',
      marked: expect.stringMatching(
        typeof marked === 'string' ? new RegExp(`^${marked.replace(/[.()[\]]/g, '\\$&')}$`) : marked,
      ),
    });
    expect(found.message).toMatch(message);
  });

  test('that an output only samples draws a warning there', async () => {
    const lines = 'coefficient a = 1  output share = mean(data("k.csv"))';
    const found = await findingOf(diffusion(lines, undefined, 'grid(2)'), beside(table));
    expect(found).toMatchObject({ code: 'resolution', marked: 'mean(data("k.csv"))' });
  });

  test('that is finer than the mesh draws a warning', async () => {
    const found = await findingOf(diffusion('coefficient a = data("k.csv")', undefined, 'grid(2)'), beside(table));
    expect(found).toMatchObject({ code: 'resolution', severity: 'warning' });
  });
});

describe('the checks', () => {
  test.each([
    [[1000, 1000], 'box(0..1, 0..1)', 'grid(1000)', 123_457, [0.4575, 0.1235]],
    [[100, 100, 100], 'box(0..1, 0..1, 0..1)', 'grid(100)', 123_457, [0.575, 0.345, 0.125]],
  ])('find one cell of zero among %j', async (shape, domain, mesh, cell, center) => {
    const voxels = Uint8Array.from({ length: 1e6 }, (_, k) => (k === cell ? 0 : 1 + ((k * 7919) % 200)));
    const line = `coefficient a = data("k.raw", shape = [${shape}], type = uint8)`;
    const { findings } = await checked(diffusion(line, domain, mesh), { ...beside({ 'k.raw': voxels }), quick: true });
    expect(findings).toMatchObject([{ code: 'coercivity', severity: 'error' }]);
    findings[0].data.point.forEach((x, axis) =>
      expect(Math.abs(x - center[axis])).toBeLessThanOrEqual(0.5001 / shape[axis]),
    );
  });

  test.each(['lumped', 'consistent'])('give the step limit of the same medium as a formula, %s', async (mass) => {
    const limitFor = async (a) => {
      const text = `domain box(0..1, 0..1)  mesh grid(12)  coefficient a = ${a}  unknown u
        equation dtt(u) - div(a*grad(u)) = 0  boundary all: u = 0  initial u = sin(pi*x)*sin(pi*y)  initial dt(u) = 0
        method fem(mass = ${mass})  time leapfrog(end = 1, step = 0.5)`;
      const { findings, stability } = await checked(text, beside({ 'k.csv': '1,1,1\n1,1,90\n' }));
      expect(findings.map(({ code }) => code)).toEqual(['cfl']);
      return stability.limit;
    };
    expectClose(await limitFor('data("k.csv")'), await limitFor('if x > 2/3 and y > 1/2 then 90 else 1'), 1e-6);
  });
});

describe('a series', () => {
  const rain = { 'rain.csv': 'day,rain,sun\n0,0,5\n1,2,6\n3,0,7\n' };

  test('is interpolated or stepwise, and holds its ends', async () => {
    const { line, steps, slope } = await outputsOf(
      diffusion(`coefficient a = 1  let f = series("rain.csv", column = "rain")
        let g = series("rain.csv", column = 3, interpolation = step)
        output line = [f(-1), f(0.5), f(2.5), f(9)]  output steps = [g(-1), g(0.99), g(1), g(9)]
        output slope = grad(f(2*x))(1, 1)`),
      beside(rain),
    );
    expect([line, steps, slope]).toEqual([
      [0, 1, 0.5, 0],
      [5, 5, 6, 7],
      [-2, 0],
    ]);
  });

  test('drives a problem in time', async () => {
    const { stored } = await outputsOf(
      `domain box(0..1)  mesh grid(8)  let rain = series("rain.csv", column = "rain")  unknown u
      equation dt(u) - laplace(u) = 0  boundary left: flux = rain(t)  initial u = 0
      time crank_nicolson(end = 3, step = 0.05)  output stored = integral(u)`,
      beside(rain),
    );
    expectClose(stored, 3, 1e-3);
  });

  test('takes part in the check of coercivity', async () => {
    const found = await findingOf(
      diffusion('coefficient a = series("k.csv")(x)'),
      beside({ 'k.csv': '0,1\n1.7,1\n1.7001,-1\n1.7002,1\n' }),
    );
    expect(found).toMatchObject({ code: 'coercivity', severity: 'error' });
  });
});

test('the bounds of a table hold its values', () => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  const three = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 3 });
  const values = Float64Array.from({ length: 37 * 21 * 5 }, (_, k) => Math.sin(k * k));
  const tables = fc.constantFrom(
    { kind: 'raster', shape: [37, 21, 5], values },
    ...[true, false].map((stepwise) => ({
      kind: 'series',
      xs: values.map((_, k) => (k >> 1) / 500 - 2),
      ys: values,
      stepwise,
    })),
    { kind: 'gaussian', seed: 1, orders: [0, 1, 0] },
    { kind: 'checkerboard', seed: 1 },
    { kind: 'centers', seed: 1, dimension: 3, intensity: 2, margin: 0 },
  );
  const holds = (table, lower, sizes, shares) => {
    const upper = lower.map((from, axis) => from + 2 ** sizes[axis]);
    const point = lower.map((from, axis) => Math.min(upper[axis], from + shares[axis] * (upper[axis] - from)));
    const [low, high] = kindOf(table).enclose(table, lower, upper);
    const value = lookUp(table, point);
    return low - 1e-15 <= value && value <= high + 1e-15;
  };
  fc.assert(fc.property(tables, three(real(-3, 3)), three(real(-9, 1)), three(real(0, 1)), holds), {
    seed: 1,
    numRuns: 3000,
  });
});
