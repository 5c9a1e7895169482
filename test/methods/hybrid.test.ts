import { describe, expect, test } from 'vitest';
import { applyFix, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

const well = 'region well = abs(x - 0.5) < 0.05 and abs(y - 0.5) < 0.05';
const square = `domain box(0..1, 0..1) ${well} unknown u`;
const poisson = (options, mesh = 'simplex(16)') =>
  `${square} mesh ${mesh} equation -laplace(u) = 1 boundary all: u = 0 method hybrid(${options})`;
const near = (value, expected, share) => expect(Math.abs(value / expected - 1), String(value)).toBeLessThan(share);
const serious = async (text) => (await findingsOf(text)).filter(({ severity }) => severity !== 'hint');

describe('the patch test', () => {
  const exact = (known) => `
    unknown u equation -div(a*grad(u)) = -div(a*grad(known)) let known = ${known}
    output error = h1(u - known) + l2(u - known)`;
  const two = 'abs([x, y] - [0.3, 0.3]) < 0.07 or (0.6 < x < 0.83 and 0.35 < y < 0.4)';

  test.each([
    ['simplex(7)', 1, '1 + 2*x - y'],
    ['grid(7, 5)', 1, '1 + 2*x - y + x*y'],
    ['simplex(5)', 2, 'x^2 - 3*x*y + y'],
    ['grid(5)', 3, 'x^3 - x*y^2'],
  ])('holds for an unsymmetric tensor and two defects on %s, degree %i', async (mesh, degree, known) => {
    const { error } = await outputsOf(`
      domain box(0..1, 0..1) mesh ${mesh} let a = [[2, 0.7], [-0.3, 1]] ${exact(known)} boundary all: u = known
      method hybrid(defect = ${two}, buffer = 0.06, fine = 0.035, degree = ${degree})`);
    expect(error).toBeLessThan(1e-10);
  });

  test.each([
    ['box(0..1)', 'grid(7)', 'abs(x - 0.4) < 0.1', '1 + x', 1],
    ['box(0..1, 0..1, 0..1)', 'simplex(5)', 'abs([x, y, z] - [0.4, 0.5, 0.5]) < 0.1', 'x + 2*y - z', 1],
    ['box(0..1, 0..1, 0..1)', 'grid(4)', 'abs([x, y, z] - [0.4, 0.5, 0.5]) < 0.1', 'x*y*z + z^2', 2],
    ['box(0..1, 0..1) - box(0.5..1, 0.5..1)', 'simplex(8)', 'abs([x, y] - [0.25, 0.7]) < 0.05', 'x - y', 1],
  ])('holds on %s with %s', async (domain, mesh, defect, known, degree) => {
    const { error } = await outputsOf(`
      domain ${domain} mesh ${mesh} let a = 3 ${exact(known)}
      boundary all: flux = a*dot(grad(known), normal) boundary left: u = known
      method hybrid(defect = ${defect}, buffer = 0.1, fine = 0.11, degree = ${degree})`);
    expect(error).toBeLessThan(1e-10);
  });
});

test.each([
  ['', 1],
  [', degree = 2', 2],
  [', interface = conforming', 1],
])('converges with full order%s', async (options, degree) => {
  const orders = await ordersOf(`
    ${square} sweep n in [10, 20] mesh simplex(n) let known = sin(pi*x)*sin(pi*y)*exp(x)
    let a = [[2, x], [-x, 1]] equation -div(a*grad(u)) + u = -div(a*grad(known)) + known boundary all: u = 0
    method hybrid(defect = well, buffer = 0.05, fine = 0.5/n${options})
    output slope = h1(u - known) output size = l2(u - known)`);
  expect(orders.slope).toBeCloseTo(degree, 0.7);
  expect(orders.size).toBeCloseTo(degree + 1, 0.5);
});

test('solves with periodic sides and no prescribed value', async () => {
  const { error } = await outputsOf(`
    ${square} mesh grid(10) let known = sin(2*pi*x)*cos(2*pi*y) equation -laplace(u) = 8*pi^2*known
    boundary all: periodic method hybrid(defect = well, fine = 0.02, degree = 3) output error = l2(u - known)`);
  expect(error).toBeLessThan(2e-4);
});

describe('Example 1 of Ming and Song', () => {
  const example = (n, options, rest) => `
    ${square} scale eps = 0.01 mesh simplex(${n})
    let s = (2.5 + 1.5*sin(2*pi*x)) * (2.5 + 1.5*cos(2*pi*y))
    coefficient a = s / ((2.5 + 1.5*sin(2*pi*x/eps)) * (2.5 + 1.5*sin(2*pi*y/eps)))
    equation -div(a*grad(u)) = 1 boundary all: u = 0
    method hybrid(defect = well, buffer = 0.05, ${options}) ${rest}`;
  // hmm of a high degree stands for the homogenized solution.
  const outer = `
    reference smooth = hmm(degree = 3, mesh = grid(16), micro = grid(8), micro_degree = 3)
    region far = abs(x - 0.5) > 0.1 or abs(y - 0.5) > 0.1
    output error = h1(u - smooth, far)/h1(smooth, far) output total = integral(u)`;

  test.each([
    [16, 0.129],
    [32, 0.0616],
    [64, 0.0313],
  ])('has the error against the homogenized solution for H = 1/%i', async (n, expected) => {
    const { error, total } = await outputsOf(example(n, 'fine = 1/512, penalty = 50, effective = s/5', outer));
    near(error, expected, 0.05);
    if (n === 32) near(total, 0.03075, 0.001);
  });

  // Degree 3 on four cells to a period, in a wider core, stands for the fine solution.
  test.each([
    [28, 0.384],
    [52, 0.258],
    [104, 0.136],
  ])('has the error in the well on %i fine cells', async (n, expected) => {
    const inner = `
      reference sharp = hybrid(defect = abs(x - 0.5) < 0.08 and abs(y - 0.5) < 0.08, buffer = 0.02, fine = 1/400,
        degree = 3, effective = s/5, mesh = grid(16))
      output error = h1(u - sharp, well)/h1(sharp, well)`;
    const { error } = await outputsOf(example(32, `fine = 0.2/${n}, penalty = 50, effective = s/5`, inner));
    near(error, expected, 0.05);
  });

  test('hardly depends on the transition, the penalty, the interface or the source of the tensor', async () => {
    const slopeWith = async (options) =>
      (await outputsOf(example(32, `fine = 1/256, ${options}`, 'output slope = h1(u, well)'))).slope;
    const plain = await slopeWith('effective = s/5, penalty = 50');
    for (const penalty of [5, 1000]) near(await slopeWith(`effective = s/5, penalty = ${penalty}`), plain, 0.002);
    const cosine = await slopeWith('effective = s/5, transition = cosine');
    near(cosine, plain, 0.005);
    expect(cosine).not.toBe(plain);
    near(await slopeWith('effective = s/5, interface = conforming'), plain, 0.01);
    near(await slopeWith('micro = simplex(32)'), plain, 0.01);
    const ramp = 'clamp((0.1 - max(abs(x - 0.5), abs(y - 0.5)))/0.05, 0, 1)';
    near(await slopeWith(`effective = s/5, penalty = 50, weight = ${ramp}`), plain, 1e-9);
  });

  test('draws the solution on both grids, and the coefficient only where it is resolved', async () => {
    const { runs } = await resultOf(example(16, 'fine = 1/128', ''), { fields: true });
    const [{ fields, meshes }] = runs;
    const cellsOf = (name) => meshes[fields.find((field) => field.name === name).mesh].blocks[0].vertices.length / 3;
    expect(cellsOf('a')).toBe(2 * 27 ** 2);
    expect(cellsOf('u')).toBe(2 * (16 ** 2 - 4 ** 2 + 27 ** 2));
    expect(fields.every(({ frames }) => frames[0].every(Number.isFinite))).toBe(true);
  });
});

test('is of first order outside the rough defect of Example 2', async () => {
  const terms = [1, 2, 3, 4].flatMap((j) => Array.from({ length: j }, (_, i) => `c(${i + 1}, ${j})`));
  const cells = 'micro = simplex(8), tensor = interpolated(tolerance = 1e-3)';
  const { error } = await ordersOf(`
    ${square} scale eps = 0.0063 sweep n in [16, 32] mesh simplex(n)
    let c(i, j) = cos(floor(8*(i*y - x/(i + 1))) + floor(150*i*x) + floor(150*y))/(j + 1)
    coefficient a = if well then 3 + (${terms.join(' + ')})/7
      else 2.1 + cos(2*pi*x/eps)*cos(2*pi*y/eps) + sin(4*x^2*y^2)
    equation -div(a*grad(u)) = 1 boundary all: u = 0
    method hybrid(defect = well, buffer = 0.05, fine = 1/800, penalty = 20, ${cells})
    reference smooth = hmm(degree = 2, mesh = grid(40), ${cells})
    region far = abs(x - 0.5) > 0.1 or abs(y - 0.5) > 0.1 output error = h1(u - smooth, far)`);
  // The paper's Table 4 has 0.106 and 0.0490.
  expect(error).toBeCloseTo(Math.log2(0.106 / 0.049), 1);
});

test('homogenizes the medium around a defect, and keeps the defect as it is', async () => {
  // In 1D the flux is constant, so the slope is the flux over the coefficient.
  const { flow, slope, tensor } = await outputsOf(`
    scale eps = 1e-3 domain box(0..1) mesh grid(10) region flaw = 0.4 < x < 0.42 unknown u
    coefficient a = if flaw then 0.1 else 1/(2 + sin(2*pi*x/eps))
    equation -div(a*grad(u)) = 0 boundary all: u = x method hybrid(defect = flaw, buffer = 0.002, fine = 2e-5)
    output flow = integral(flux, right) output slope = mean(grad(u).x, flaw) output tensor = effective`);
  near(flow, 1 / (0.98 * 2 + 0.2), 1e-3);
  near(slope, 10 * flow, 1e-8);
  near([tensor].flat(2)[0], 0.5, 2e-3);
});

test('finds a defect that is far smaller than the domain', async () => {
  const { runs } = await resultOf(`${poisson('defect = speck')} region speck = abs([x, y] - [0.3137, 0.71]) < 1e-5
    output area = integral(1, speck)`);
  expect(runs[0].stats.patches).toBe(1);
  near(runs[0].outputs[0].value, Math.PI * 1e-10, 0.03);
});

test('keeps a crack that is far thinner than a fine cell', async () => {
  // Across the crack the flux is continuous, so the slope in it is 1000 times that beside it.
  const { inside, beside } = await outputsOf(`
    domain box(0..1, 0..1) mesh grid(16) region crack = abs(x - 0.5) < 1e-6 and abs(y - 0.5) < 0.1 unknown u
    equation -div((if crack then 1e-3 else 1)*grad(u)) = 0 boundary left, right: u = x
    method hybrid(defect = crack, buffer = 0.05) output inside = grad(u).x(0.5, 0.5) output beside = grad(u).x(0.501, 0.5)`);
  near(inside, 1000 * beside, 1e-3);
});

describe('the penalty', () => {
  const options = 'defect = well, buffer = 0.05, fine = 1/80';

  test('is twice the proved bound where it is left out, and scales with the coefficient', async () => {
    const { runs } = await resultOf(poisson(options, 'simplex(20)').replace('-laplace', '-1000*laplace'));
    near(runs[0].stats.penalty, 2 * 1000 * 4 * Math.SQRT2, 1e-9);
  });

  test('fails the run only where the matrix is indefinite, which is below about 1.4', async () => {
    const run = (penalty) => resultOf(poisson(`${options}, penalty = ${penalty}`, 'simplex(20)'));
    expect((await run(1.6)).status).toBe('solved');
    const { status, findings } = await run(1.2);
    expect(status).toBe('failed');
    expect(findings.at(-1)).toMatchObject({ code: 'coercivity', severity: 'error' });
  });
});

describe('checks', () => {
  const oscillating = (options) =>
    `${poisson(options).replace('laplace(u)', 'div((2 + sin(2*pi*x/eps))*grad(u))')} scale eps = 0.01`;
  const pair = 'well or abs([x, y] - [0.65, 0.5]) < 0.02';

  test.each([
    [poisson('defect = well, penalty = 0'), 'error', 'coercivity', '0'],
    [poisson('defect = well, penalty = 2'), 'warning', 'coercivity', '2'],
    [poisson('defect = well, buffer = 0.45'), 'error', 'method', '0.45'],
    [poisson(`defect = ${pair}, buffer = 0.05`), 'error', 'method', '0.05'],
    [poisson('defect = well, weight = 0.5'), 'error', 'value', '0.5'],
    [poisson('defect = well, buffer = 0.01, fine = 0.02'), 'warning', 'resolution', '0.02'],
    [poisson('defect = well, fine = 0.04', 'simplex(32)'), 'warning', 'resolution', '0.04'],
    [oscillating('defect = well, fine = 1/256'), 'warning', 'resolution', '1/256'],
    [
      poisson('defect = well, fine = 1/320, penalty = 12', 'simplex(20)').replace(
        '0..1)',
        '0..1) - box(0.8..1, 0.8..1)',
      ),
      'warning',
      'coercivity',
      '12',
    ],
  ])('mends fault %#', async (text, severity, code, marked) => {
    const findings = await serious(text);
    expect(findings).toMatchObject([{ severity, code, marked }]);
    expect(await serious(applyFix(text, findings[0].fixes[0]))).toEqual([]);
  });

  test.each([
    [poisson('defect = well, buffer = 0.05, fine = 0.01'), /fine cells wide/],
    [poisson('defect = well, buffer = 0.3'), /patches cover 49%/],
  ])('gives hint %#', async (text, message) => {
    expect(await findingsOf(text)).toMatchObject([{ severity: 'hint', message: expect.stringMatching(message) }]);
  });

  const plain = poisson('defect = well');
  test.each([
    [poisson('buffer = 0.1'), /defect/],
    [poisson('defect = x > 2'), /no part inside/],
    [poisson('defect = x < 0.1'), /reaches the boundary/],
    [poisson('defect = left'), /cannot depend on a side/],
    [poisson('defect = well, effective = x - 0.5'), /not positive definite/],
    [poisson('defect = well, effective = [1, 2]'), /2 by 2 matrix/],
    [poisson('defect = well, effective = 1, cell = 0.1'), /no effect/],
    [poisson('defect = well, fine = 1e-7'), /unknowns/],
    [poisson('defect = well', 'delaunay(size = 0.1)'), /plain grid/],
    [`${plain.replace('-laplace', 'dt(u) - laplace')} time bdf2(end = 1)`, /in time/],
    [plain.replace('= 1', '= 1i'), /complex/],
    [plain.replace('= 1', '+ grad(u).x = 1'), /one derivative/],
    [plain.replace('unknown u', 'unknown u: vector').replace('= 1', '= [1, 0]'), /vector/],
    [`${plain} output p = maximum(fine(u))`, /fine view/],
  ])('refuses case %#', async (text, message) => {
    expect(await serious(text)).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
  });
});
