import { describe, expect, test } from 'vitest';
import { applyFix, beside, expectClose, findingOf, findingsOf, outputsOf, resultOf } from '../support.js';

const strip = 'scale eps = 1e-4  domain box(0..1, 0..0.25)  mesh grid(4, 1)';
const wall = (a, options, more = '', equation = '-div(a*grad(u)) = 1') =>
  `${strip}  coefficient a = ${a}  unknown u  equation ${equation}  boundary left, right: u = 0
  method hmm(${options})  output A = effective(0.5, 0.1)  output middle = u(0.5, 0.1)  ${more}`;
const within = (half, [cx, cy] = [0.5, 0.5]) =>
  `(abs(frac(x/eps - ${cx} + 0.5) - 0.5) < ${half} and abs(frac(y/eps - ${cy} + 0.5) - 0.5) < ${half})`;
const pores = `if ${within(0.25)} then 0 else 1`;
/** Squares of conductivity k on a quarter of the area give √((1 + 3k)/(3 + k)). */
const holed = 1 / Math.sqrt(3);

describe('a cell with voids', () => {
  test.each([[[0.5, 0.5]], [[0, 0]]])('around %j conducts and is heated as its solid is', async (center) => {
    const text = wall(`if ${within(0.25, center)} then 0 else 1`, 'micro = grid(32), micro_degree = 2');
    expect(await findingsOf(text)).toEqual([]);
    const { A, middle } = await outputsOf(text);
    expectClose(A, [holed, 0, 0, holed], 1e-3);
    expectClose(middle, 0.75 / (8 * A[0][0]), 1e-8);
  });

  test.each([[[0.5, 0.5]], [[0, 0]]])('around %j ignores a grain that floats there', async (center) => {
    const [bare, grained] = [0, 5].map(
      (a) => `if ${within(0.125, center)} then ${a} else if ${within(0.25, center)} then 0 else 1`,
    );
    const [first, second] = [
      await outputsOf(wall(bare, 'micro = grid(16)')),
      await outputsOf(wall(grained, 'micro = grid(16)')),
    ];
    expectClose([second.A, second.middle], [first.A, first.middle], 1e-8);
  });

  test('averages sources and reactions over the solid', async () => {
    const text = `${strip}  unknown u  let c = if frac(x/eps) < 0.25 then 4 else 1
      equation -div((1 + x)*(${pores})*grad(u)) + c*u = 2 + (if ${within(0.25)} then 100 else 0)
      method hmm(micro = grid(8))  output level = mean(u)`;
    const [{ outputs, stats }] = (await resultOf(text)).runs;
    expectClose(outputs[0].value, (2 * 0.75) / (4 * 0.25 + 0.5), 1e-8);
    expect(stats.cellProblems).toBe(1);
    expect([stats.microError, stats.modelingError].every(Number.isFinite)).toBe(true);
  });

  test.each(['2', `2*(${pores})`])('carries a wave with the mass of its solid, for the density %s', async (rho) => {
    const more = 'initial u = sin(pi*x)  time rk4(end = 0.5)';
    const text = wall(pores, 'degree = 4, micro = grid(8)', more, `${rho}*dtt(u) - div(a*grad(u)) = 0`);
    expect(await findingsOf(text)).toEqual([]);
    const { A, middle } = await outputsOf(text);
    expectClose(middle, Math.cos(0.5 * Math.PI * Math.sqrt(A[0][0] / 1.5)), 1e-4);
  });

  test('has the fine view of a very soft phase', async () => {
    const more = `output inside = grad(fine(u))(0.3 + 0.3*eps, 0.1 + 0.45*eps)
      output peak = maximum(abs(grad(fine(u))), box(0.3..0.3 + eps, 0.1..0.1 + eps))`;
    const by = (a) =>
      outputsOf(
        wall(`if ${within(0.25)} then ${a} else 1`, 'micro = grid(16)', more, '-div(a*grad(u)) = 0').replace(
          'u = 0',
          'u = x',
        ),
      );
    const [empty, soft] = [await by(0), await by(1e-7)];
    expectClose([empty.inside, empty.peak], [soft.inside, soft.peak], 1e-5);
  });

  test.each([
    ['a*grad(u)', 'coupling = dirichlet, cell = 4*eps, micro = grid(32), average = inner'],
    ['a*[[1, 0.5], [-0.2, 1]]*grad(u)', 'micro = grid(16)'],
  ])('has the tensor of a very soft phase, for %s with %s', async (flux, options) => {
    const by = async (a) =>
      (await outputsOf(wall(`if ${within(0.25)} then ${a} else 1`, options, '', `-div(${flux}) = 1`))).A;
    expectClose(await by(0), await by(1e-8), 1e-6);
  });

  test('at random, which cut its rim, has estimates of its errors', async () => {
    const { status, runs } = await resultOf(
      wall('1 - random_inclusions(radius = 0.5*eps, fraction = 0.2)', 'coupling = dirichlet'),
    );
    expect(status).toBe('solved');
    for (const name of ['microError', 'modelingError']) expect(runs[0].stats[name]).toBeLessThan(0.2);
  });

  test('is as stiff as homogenize finds it, and weighs what its solid does', async () => {
    const body = (
      scale,
      method,
    ) => `${scale}  domain box(0..1, 0..1)  mesh grid(8)  coefficient mu = ${pores}  unknown u: vector
      equation -div(2*mu*sym(grad(u)) + mu*div(u)*I) = [0, -1]  ${method}  output C = effective`;
    const { C, support } = await outputsOf(
      body(
        'scale eps = 1e-4',
        'boundary bottom: u = 0  method hmm(micro = grid(8))  output support = integral(flux, bottom)',
      ),
    );
    expectClose(C, (await outputsOf(body('let eps = 1', 'method homogenize()'))).C, 1e-8);
    expectClose(support, [0, 0.75], 1e-8);
  });

  test.each([
    [wall('if frac(y/eps) < 0.5 then 1 else 0', ''), 'singular', /nothing along y/],
    [wall(`if ${within(0.25)} then 1 else 0`, ''), 'singular', /percolating/],
    [wall(pores, 'coupling = neumann'), 'boundary', /rim/],
    [wall(pores, '', '', '-div(a*grad(u)) + grad(u).x = 1'), 'method', /one derivative/],
    [wall(pores, '', 'reference r = fem()'), 'coercivity', /must be positive/],
    [wall('if x < 0.5 then 0 else (if frac(x/eps) < 0.5 then 1 else 2)', ''), 'coercivity', /must be positive/],
  ])('is refused before the run: %#', async (text, code, message) => {
    const found = await findingOf(text);
    expect(found).toMatchObject({ code, severity: 'error' });
    expect(found.message).toMatch(message);
  });
});

describe('a Gmsh cell with a hole', () => {
  const n = 8;
  const nodes = Array.from({ length: (n + 1) ** 2 }, (_, k) => `${k + 1} ${k % (n + 1)} ${Math.floor(k / (n + 1))} 0`);
  const quads = Array.from({ length: n * n }, (_, k) => [k % n, Math.floor(k / n)])
    .filter((box) => box.some((i) => i < 2 || i > 5))
    .map(([i, j], k) => `${k + 1} 3 2 1 1 ${[1, 2, n + 3, n + 2].map((corner) => corner + i + (n + 1) * j).join(' ')}`);
  const files = {
    'cell.msh': `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "metal"\n$EndPhysicalNames
$Nodes\n${nodes.length}\n${nodes.join('\n')}\n$EndNodes\n$Elements\n${quads.length}\n${quads.join('\n')}\n$EndElements\n`,
  };
  const meshed = (options, more = '') =>
    wall('if rve.metal(x/eps, y/eps) then 1 else 7', options, `let rve = gmsh("cell.msh")  ${more}`);

  test.each(['', 'micro = grid(8)'])('is the cell with a void there, with the options (%s)', async (options) => {
    const more = 'output slope = grad(fine(u))(0.3 + 0.45*eps, 0.1 + 0.2*eps)';
    expect(await findingsOf(meshed(options), beside(files))).toEqual([]);
    const [holed, voided] = [
      await outputsOf(meshed(options, more), beside(files)),
      await outputsOf(wall(pores, 'micro = grid(8)', more)),
    ];
    expectClose(Object.values(holed), Object.values(voided), 1e-8);
  });

  test('has the macro solution as its fine view in the hole', async () => {
    const more = 'output gap = abs(grad(fine(u) - u))(0.3 + 0.5*eps, 0.1 + 0.5*eps)';
    expect((await outputsOf(meshed('micro_degree = 3', more), beside(files))).gap).toBe(0);
  });

  test('is not filled by a reference, and has no inner average', async () => {
    expect((await findingsOf(meshed('', 'reference r = fem()'), beside(files)))[0].message).toMatch(/holes/);
    const text = meshed('average = inner');
    const { fixes } = await findingOf(text, beside(files));
    expect(await findingsOf(applyFix(text, fixes[0]), beside(files))).toEqual([]);
  });
});

describe('a large cell', () => {
  const block = (
    a,
    options,
    more = '',
  ) => `scale eps = 1e-4  domain box(0..1, 0..1, 0..1)  mesh grid(2)  coefficient a = ${a}
    unknown u  equation -div(a*grad(u)) = 1  boundary left, right: u = 0  method hmm(micro = grid(24), ${options})
    output A = effective(1, 0.5, 0.5)  ${more}`;

  test.each(['whole', 'inner'])(
    'has the tensor of a laminate over its %s box, times a slow factor',
    async (average) => {
      const { A } = await outputsOf(block('(1 + x)*(if frac(z/eps) < 0.5 then 1 else 4)', `average = ${average}`));
      expectClose(A, [5, 0, 0, 0, 5, 0, 0, 0, 3.2], 1e-5);
    },
  );

  test('conducts along its channels, and is heated, as its solid is', async () => {
    const { A, middle } = await outputsOf(
      block(pores.replaceAll('x/', 'z/'), 'degree = 1', 'output middle = u(0.5, 0.5, 0.5)'),
    );
    expectClose([A[0][0], middle], [0.75, 1 / 8], 1e-8);
  });

  test('under a held rim tells the error of that from a coarser one', async () => {
    const [{ outputs, stats }] = (
      await resultOf(block('if abs(frac(z/eps) - 0.5) < 0.25 then 1 else 4', 'coupling = dirichlet'))
    ).runs;
    expectClose(stats.modelingError, 1 - 1.6 / outputs[0].value[2][2], 0.1);
  });

  test('that does not percolate stops the run', async () => {
    const { status, findings } = await resultOf(block('if frac(z/eps) < 0.5 then 1 else 0', 'degree = 1'));
    expect([status, findings.at(-1).code]).toEqual(['failed', 'singular']);
  });
});
