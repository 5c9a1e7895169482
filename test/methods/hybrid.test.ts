import { describe, expect, test } from 'vitest';
import { applyFix, findingsOf, ordersOf, outputsOf, resultOf } from '../support.js';

const well = 'region well = abs(x - 0.5) < 0.05 and abs(y - 0.5) < 0.05';
const square = `domain box(0..1, 0..1) ${well} unknown u`;
const poisson = (options, mesh = 'simplex(16)') =>
  `${square} mesh ${mesh} equation -laplace(u) = 1 boundary all: u = 0 method hybrid(${options})`;
const near = (value, expected, share) => expect(Math.abs(value / expected - 1), String(value)).toBeLessThan(share);
const serious = async (text) => (await findingsOf(text)).filter(({ severity }) => severity !== 'hint');
const shapes = {
  bend: '0.2 < x < 0.8 and 0.2 < y < 0.8 and (x < 0.25 or y < 0.25)',
  cup: '0.2 < x < 0.8 and 0.2 < y < 0.8 and (x < 0.25 or x > 0.75 or y < 0.25)',
  ring: 'abs(abs([x, y] - [0.5, 0.5]) - 0.3) < 0.01',
  slant: 'abs(x - y) < 0.01 and 0.2 < x < 0.8',
};

describe('the patch test', () => {
  const exact = (known) => `
    unknown u equation -div(a*grad(u)) = -div(a*grad(known)) let known = ${known}
    output error = h1(u - known) + l2(u - known)`;
  const two = 'abs([x, y] - [0.3, 0.3]) < 0.07 or (0.6 < x < 0.83 and 0.35 < y < 0.4)';

  test.each([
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

  test.each([
    ['an L', 'box(0..1, 0..1)', 'simplex(7)', shapes.bend, '1 + 2*x - y', ''],
    ['a U', 'box(0..1, 0..1)', 'grid(5)', shapes.cup, 'x^2 - 3*x*y', ', degree = 2, transition = cosine'],
    ['a ring', 'box(0..1, 0..1)', 'simplex(9)', shapes.ring, 'x - 3*y', ''],
    ['a slanted crack', 'box(0..1, 0..1)', 'grid(6)', shapes.slant, 'x*y', ''],
    ['an L in space', 'box(0..1, 0..1, 0..1)', 'simplex(3)', `(${shapes.bend}) and 0.4 < z < 0.45`, 'x + 2*y - z', ''],
    [
      'a slanted rod',
      'box(0..1, 0..1, 0..1)',
      'grid(3)',
      'abs([y, z] - [x, x]) < 0.01 and 0.3 < x < 0.55',
      'x*y*z',
      '',
    ],
  ])('holds around %s', { tags: 'slow' }, async (_, domain, mesh, defect, known, options) => {
    const { error } = await outputsOf(`
      domain ${domain} mesh ${mesh} let a = 3 ${exact(known)} boundary all: u = known
      method hybrid(defect = ${defect}, buffer = 0.05, fine = 0.045, solver = direct${options})`);
    expect(error).toBeLessThan(1e-10);
  });
});

describe('a patch that follows its defect', () => {
  const cellsOn = async (defect, options) => {
    const text = poisson(`defect = ${defect}, ${options}`).replace('laplace(u)', 'div(a*grad(u))');
    const medium = 'scale eps = 0.1 coefficient a = 2 + sin(2*pi*x/eps)';
    const [{ fields, meshes }] = (await resultOf(`${text} ${medium}`, { fields: true })).runs;
    return meshes[fields.find(({ name }) => name === 'a').mesh].blocks[0].vertices.length / 6;
  };

  // The areas are those of all points within 0.025 of the defect along each axis.
  test.each([
    ['bend', 0.65 ** 2 - 0.55 ** 2, 1.1],
    ['cup', 0.65 ** 2 - 0.55 * 0.45, 1.1],
    ['ring', 2 * Math.PI * 0.3 * 0.02 + 16 * 0.3 * 0.025, 1.8],
    ['slant', 0.6 * 0.12, 1.8],
  ])('has few more cells than the %s and its buffer need', { tags: 'slow' }, async (name, area, excess) => {
    const cells = await cellsOn(shapes[name], 'buffer = 0.025, fine = 1/400, effective = 2');
    expect(cells).toBeGreaterThan(0.99 * area * 400 ** 2);
    expect(cells).toBeLessThan(excess * area * 400 ** 2);
  });

  test.each([1e-5, 1e-9])('runs the whole length of a slanted crack of width %d', async (width) => {
    const crack = `abs(y - 0.9*x - 0.03) < ${width} and 0.2 < x < 0.8`;
    const cells = await cellsOn(crack, 'buffer = 0.025, fine = 1/200, effective = 2');
    expect(cells).toBeGreaterThan(0.6 * 0.095 * 200 ** 2);
    expect(cells).toBeLessThan(2 * 0.6 * 0.095 * 200 ** 2);
  });

  test('has lines on the flat faces of the defect', async () => {
    const { area } = await outputsOf(`${poisson('defect = cup, buffer = 0.031, fine = 0.013')}
      region cup = ${shapes.cup} output area = integral(1, cup)`);
    near(area, 0.6 ** 2 - 0.5 * 0.55, 1e-10);
  });

  test.each(['linear', 'cosine'])(
    'has a %s transition that is 1 on the defect, and a half across the buffer',
    async (transition) => {
      // To first order in the contrast, the flow through the square grows by the integral of ρ.
      const { flow } = await outputsOf(`
      domain box(0..1, 0..1) mesh grid(8) unknown u equation -div(1.001*grad(u)) = 0 boundary left, right: u = x
      method hybrid(defect = ${shapes.bend}, buffer = 0.04, fine = 0.01, effective = 1, transition = ${transition})
      output flow = integral(flux, right)`);
      near((flow - 1) / 0.001, 0.6 ** 2 - 0.55 ** 2 + 2.4 * 0.02, 0.04);
    },
  );

  test('takes a weight that vanishes on its rim, and no other', async () => {
    const ring = (reach) => `clamp((${reach} - abs(abs([x, y] - [0.5, 0.5]) - 0.3))/0.02, 0, 1)`;
    const spec = (reach) => poisson(`defect = ${shapes.ring}, buffer = 0.02, weight = ${ring(reach)}`);
    expect(await serious(spec(0.03))).toEqual([]);
    expect(await serious(spec(0.09))).toMatchObject([{ message: expect.stringMatching(/0 on the rim/) }]);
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

  // These grids draw a warning, so no example has them. Degree 3 in a wider core stands for the fine solution.
  test.each([
    [28, 0.384],
    [52, 0.258],
  ])('has the error in the well on %i fine cells', { tags: 'slow' }, async (n, expected) => {
    const inner = `
      reference sharp = hybrid(defect = abs(x - 0.5) < 0.06 and abs(y - 0.5) < 0.06, buffer = 0.02, fine = 1/400,
        degree = 3, effective = s/5, mesh = grid(16))
      output error = h1(u - sharp, well)/h1(sharp, well)`;
    const { error } = await outputsOf(example(32, `fine = 0.2/${n}, penalty = 50, effective = s/5`, inner));
    near(error, expected, 0.05);
  });

  test('takes the tensor from cells, and the transition from a formula', async () => {
    const slopeWith = async (options) =>
      (await outputsOf(example(32, `fine = 1/256, ${options}`, 'output slope = h1(u, well)'))).slope;
    const plain = await slopeWith('effective = s/5, penalty = 50');
    expect(await slopeWith('effective = s/5, penalty = 50, transition = cosine')).not.toBe(plain);
    near(await slopeWith('micro = simplex(32)'), plain, 0.01);
    const ramp = 'clamp((0.1 - max(abs(x - 0.5), abs(y - 0.5)))/0.05, 0, 1)';
    near(await slopeWith(`effective = s/5, penalty = 50, weight = ${ramp}`), plain, 1e-9);
  });

  test('needs about half the unknowns of a conforming mesh, as in Table 8', { tags: 'slow' }, async () => {
    const unknowns = async (kind) => {
      const text = example(128, `fine = 1/1024, effective = s/5, interface = ${kind}`, '');
      return (await resultOf(text.replace('buffer = 0.05', 'buffer = 0.01'))).runs[0].stats.unknowns;
    };
    near((await unknowns('nitsche')) / (await unknowns('conforming')), 28585 / 60564, 0.25);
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

  const notched = (options) => poisson(options, 'simplex(20)').replace('0..1)', '0..1) - box(0.8..1, 0.8..1)');
  test.each([
    [poisson(`defect = ${pair}, buffer = 0.05`), /meets that of another/, /Merge/],
    [poisson('defect = well, buffer = 0.05, fine = 0.01'), /fine cells wide/, /Set buffer/],
    [poisson('defect = well, buffer = 0.3, fine = 0.005'), /patches cover/, /Set buffer/],
    [poisson('defect = well, buffer = 0.3'), /patches cover/, /Solve with fem/],
    [notched('defect = well, buffer = 0.075, fine = 1/350'), /subdivide/, /Set fine/],
    [
      poisson('defect = well, effective = if x < 0.2 then 2 else 1, fine = 1/320, penalty = 12', 'simplex(20)'),
      /a jump/,
      /Set penalty/,
    ],
  ])('offers remedy %#', async (text, message, title) => {
    const [{ fixes }] = (await findingsOf(text)).filter((finding) => message.test(finding.message));
    expect(
      await findingsOf(
        applyFix(
          text,
          fixes.find((fix) => title.test(fix.title)),
        ),
      ),
    ).toEqual([]);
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
