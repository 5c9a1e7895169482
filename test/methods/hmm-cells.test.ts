import { describe, expect, test } from 'vitest';
import { applyFix, beside, expectClose, findingOf, findingsOf, outputsOf, resultOf } from '../support.js';

const part = (
  lines,
  options = '',
  setting = 'domain box(0..1, 0..1) mesh simplex(2)',
) => `scale eps = 1e-4  ${setting}  ${lines}
  unknown u  equation -div(a*grad(u)) = 1  boundary all: u = 0  method hmm(${options})`;

describe('a Gmsh cell', () => {
  /** A square of side 10 with a layer of width 3, which no default grid follows. */
  const file = (right = 14) => {
    const nodes = [
      [0, 4],
      [3, 4],
      [10, 4],
      [0, 14],
      [3, 14],
      [10, 14],
      [10, right],
    ];
    const triangles = [
      [1, 1, 2, 5],
      [1, 1, 5, 4],
      ...(right < 14
        ? [
            [2, 2, 3, 7],
            [2, 2, 7, 5],
            [2, 7, 6, 5],
          ]
        : [
            [2, 2, 3, 6],
            [2, 2, 6, 5],
          ]),
    ];
    return {
      'cell.msh': `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 "layer"\n2 2 "rest"\n$EndPhysicalNames
$Nodes\n${nodes.length}\n${nodes.map(([x, y], k) => `${k + 1} ${x} ${y} 0`).join('\n')}\n$EndNodes
$Elements\n${triangles.length}\n${triangles.map(([group, ...vertices], k) => `${k + 1} 2 2 ${group} ${group} ${vertices.join(' ')}`).join('\n')}\n$EndElements\n`,
    };
  };
  const medium =
    'let rve = gmsh("cell.msh")  coefficient a = (1 + x)*(if rve.layer(x/eps, y/eps) then 9 else 1)  output A = effective(1, 0.5)';
  const exact = [2 / (0.3 / 9 + 0.7), 0, 0, 6.8];

  test('is solved on its own mesh, or sampled on a grid', async () => {
    for (const options of ['', 'micro = grid(10)'])
      expectClose((await outputsOf(part(medium, options), beside(file()))).A, exact);
  });

  test('with faces that do not match is refused at the node, with a way out', async () => {
    const options = beside(file(8));
    const found = await findingOf(part(medium, 'micro_degree = 2'), options);
    expect(found).toMatchObject({ code: 'boundary', data: { point: [10, 8] } });
    expectClose((await outputsOf(applyFix(part(medium, 'micro_degree = 2'), found.fixes[0]), options)).A, exact, 0.02);
  });

  test('without the region is refused', async () => {
    expect((await findingOf(part(medium.replace('.layer', '.lair')), beside(file()))).code).toBe('name');
  });
});

describe('a random medium', () => {
  const checkers = 'coefficient a = random_checkerboard(size = eps, values = [1, 4])';

  test('on a line has the harmonic mean of the inner half of each cell', async () => {
    const lines = `${checkers}  let c = 0.3  output A = effective(c)[1, 1]
      output inner = 4/(1/a(c - 1.5*eps) + 1/a(c - 0.5*eps) + 1/a(c + 0.5*eps) + 1/a(c + 1.5*eps))`;
    const { A, inner } = await outputsOf(part(lines, 'coupling = dirichlet', 'domain box(0..1) mesh grid(4)'));
    expectClose(A, inner);
  });

  test("in the plane conducts with Dykhne's geometric mean", async () => {
    const text = part(
      'coefficient a = exp(0.7*random_field(length = eps))  output mean = energy(x)^2',
      'coupling = dirichlet',
      'domain box(0..1, 0..1) mesh simplex(10)',
    );
    expect(await findingsOf(text)).toEqual([]);
    const [{ outputs, stats }] = (await resultOf(text)).runs;
    expect(stats.cellProblems).toBe(200);
    // The arithmetic mean is 1.28. Each inner box holds a few independent grains, which scatters it by 25%.
    expectClose(outputs[0].value, 1, 0.08);
  });

  test('needs a cell of several lengths', async () => {
    const text = part(checkers, 'cell = 2*eps');
    const found = await findingOf(text);
    expect(found).toMatchObject({ code: 'cell', severity: 'warning' });
    expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
  });
});

test('a slow factor over a fast divisor is one cell problem', async () => {
  const { runs } = await resultOf(part('coefficient a = (1 + x*y)/(2 + sin(2*pi*x/eps))'));
  expect(runs[0].stats.cellProblems).toBe(1);
});

test('cells that are too coarse for the elements draw a warning', async () => {
  const text = part(
    'coefficient a = 2 + sin(2*pi*x/eps)',
    'degree = 3, micro = grid(16)',
    'domain box(0..1, 0..1) mesh simplex(16)',
  );
  const found = await findingOf(text);
  expect(found).toMatchObject({ code: 'resolution', severity: 'warning' });
  expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
});

describe('in time', () => {
  const rod = (inertia, scheme, options) => `scale eps = 1e-5  domain box(0..1)  mesh grid(8)
    coefficient a = 1/(2 + sin(2*pi*x/eps))  coefficient rho = 2 + cos(2*pi*x/eps)  unknown u
    equation rho*${inertia}(u) - div(a*grad(u)) = 0  boundary all: u = 0  initial u = sin(pi*x)
    method hmm(micro_degree = 3, ${options})  time ${scheme}  output middle = u(0.5)`;

  test.each([
    ['dt', 'bdf2(end = 0.5, step = 1e-3)', 'degree = 3', Math.exp(-(Math.PI ** 2) / 8)],
    ['dt', 'rk4(end = 0.5)', 'degree = 3, tensor = least_squares(degree = 3)', Math.exp(-(Math.PI ** 2) / 8)],
    ['dtt', 'modified_equation(end = 0.5)', 'degree = 3, mass = lumped', Math.SQRT1_2],
    ['dtt', 'newmark(end = 0.5, step = 2e-3)', 'degree = 3, tensor = interpolated()', Math.SQRT1_2],
  ])('%s by %s with %s follows the homogenized mode', async (inertia, scheme, options, expected) => {
    expectClose((await outputsOf(rod(inertia, scheme, options))).middle, expected, 2e-5);
  });

  test('a shear wave has the speed of the harmonic mean', async () => {
    const { middle } = await outputsOf(`scale eps = 1e-5  domain box(0..1, 0..0.25)  mesh grid(8, 2)
      coefficient mu = if frac(x/eps) < 0.5 then 1 else 4  unknown u: vector
      equation dtt(u) - div(2*mu*sym(grad(u)) + div(u)*I) = 0  boundary left, right: u = 0  boundary bottom, top: periodic
      initial u = [0, sin(pi*x)]  method hmm(degree = 3, micro = grid(4))  time rk4(end = 0.25)  output middle = u(0.5, 0.1).y`);
    expectClose(middle, Math.cos((Math.PI * Math.sqrt(1.6)) / 4), 2e-5);
  });
});
