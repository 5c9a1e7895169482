/** The benchmarks of Horger, Pustejovska and Wohlmuth: published parameters and orders, and recomputed errors. */
import { expect, test } from 'vitest';
import { applyFix, beside, expectClose, findingOf, findingsOf, ordersOf, outputsOf, runsOf } from '../support.js';

const ell = 'box(-1..1, -1..1) - box(0..1, -1..0)';
const crack = 'box(-1..1, -1..1) - slit([0, 0], [1, 0])';
const fan = (n) => `polygon([[0, 0], ${Array.from({ length: n + 1 }, (_, k) => `[cos(${k}*pi/4), sin(${k}*pi/4)]`)}])`;
const singular = (domain, turns, mesh, method, lines = '') => `param n = 8  domain ${domain}  mesh ${mesh}  unknown u
  let r = abs([x, y])  let theta = pi + atan2(-y, -x)  let s(i) = r^(i/${turns})*sin(i/${turns}*theta)
  let known = s(1) + s(2) + s(3) + s(4)  equation -laplace(u) = 0  boundary all: u = known  method ${method}  ${lines}`;

test.each([
  [fan(6), 1.5, 'delaunay(size = 0.2)', 'degree = 2', [0.031521, -0.005534], 2e-6],
  [fan(7), 1.75, 'delaunay(size = 0.2)', 'degree = 2', [0.073696, -0.019675], 2e-6],
  [ell, 1.5, 'delaunay(size = 0.2)', 'degree = 3', [0.01289137, -0.00236671], 1e-6],
  [ell, 1.5, 'delaunay(size = 0.2)', 'degree = 4', [0.00770287, -0.00247846, 0.0004518], 5e-6],
  [crack, 2, 'simplex(8)', 'degree = 3', [0.08377028, -0.05717913, 0.01578276], 1e-6],
  [ell, 1.5, 'delaunay(size = 0.2)', 'degree = 2, variant = function', [0.10249, -0.14482], 1e-4],
  [ell, 1.5, 'simplex(8)', 'degree = 2', [0.03303, -0.00576], 1e-5],
])('%s at %f π on %s with %s has its parameters', async (domain, turns, mesh, options, expected, tolerance) => {
  const lines = `output gamma = [${expected.map((_, j) => `correction(${j + 1})`)}]`;
  const { gamma } = await outputsOf(singular(domain, turns, mesh, `energy_corrected(${options})`, lines));
  expectClose(gamma, expected, tolerance / Math.max(...expected.map(Math.abs)));
});

test.each([
  [2, 'fem(', [7.434e-5, 2.947e-5]],
  [2, 'energy_corrected(', [4.565e-6, 5.718e-7]],
  [2, 'energy_corrected(variant = function,', [4.441e-6, 5.611e-7]],
  [3, 'fem(', [4.034e-5, 1.601e-5]],
  [3, 'energy_corrected(', [1.604e-6, 9.553e-8]],
])('on the fan of six at degree %i, %s…) has its errors', async (degree, call, errors) => {
  const lines = `sweep n in [${degree === 2 ? [16, 32] : [8, 16]}]  output error = l2(r^(${degree} - 2/3)*(u - known))`;
  const runs = await runsOf(
    singular(fan(6), 1.5, 'delaunay(size = 1.1)', `${call} degree = ${degree}, refine = n)`, lines),
  );
  runs.forEach(({ error }, k) => expectClose(error, errors[k], 0.05));
});

const [split, blunt] = [
  'disc([0, 0], 1) - slit([0, 0], [1, 0])',
  'polygon([[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -tan(0.2*pi)]])',
];

test.each([
  [ell, 1.5, 'simplex(n)', 1, '', [32, 64]],
  [ell, 1.5, 'simplex(n)', 2, '', [24, 48]],
  [ell, 1.5, 'simplex(n)', 4, '', [16, 32]],
  [ell, 1.5, 'delaunay(size = 2/n)', 2, '', [24, 48]],
  [ell, 1.5, 'delaunay(size = 0.4)', 4, 'refine = n', [2, 4]],
  [crack, 2, 'simplex(n)', 1, '', [32, 64]],
  [crack, 2, 'simplex(n)', 3, 'variant = function', [16, 32]],
  [split, 2, 'delaunay(size = 2/n)', 2, '', [24, 48]],
  [split, 2, 'delaunay(size = 0.4)', 4, 'variant = function, refine = n', [2, 4]],
  [blunt, 1.2, 'delaunay(size = 2/n)', 1, '', [32, 64]],
  [blunt, 1.2, 'delaunay(size = 0.4)', 3, 'refine = n', [3, 6]],
])(
  '%s at %f π on %s has the full order at degree %i %s',
  { tags: 'slow' },
  async (domain, turns, mesh, degree, options, sizes) => {
    const lines = `sweep n in [${sizes}]  output weighted = l2(r^(${degree} - 1/${turns})*(u - known))  output restored = l2(fine(u) - known)`;
    const orders = await ordersOf(
      singular(domain, turns, mesh, `energy_corrected(${[`degree = ${degree}`, options].filter(Boolean)})`, lines),
    );
    expect(orders.weighted).toBeGreaterThan(degree + 0.85);
    expect(orders.restored).toBeGreaterThan(degree + 0.75);
  },
);

test('plain elements are polluted, and the plain norm stays singular', async () => {
  const lines =
    'sweep n in [32, 64]  reference plain = fem(degree = 2)  output polluted = l2(r^(4/3)*(plain - known))  output norm = l2(u - known)';
  const { polluted, norm } = await ordersOf(singular(ell, 1.5, 'simplex(n)', 'energy_corrected(degree = 2)', lines));
  expectClose([polluted, norm], [4 / 3, 5 / 3], 0.03);
});

test('the intensity factors are those of the solution, with a source and a coefficient', async () => {
  const { factors } =
    await outputsOf(`domain ${ell}  mesh simplex(48)  unknown u  let r = abs([x, y])  let theta = pi + atan2(-y, -x)
    let known = 5 + 2*r^(2/3)*sin(2/3*theta) - 3*r^(4/3)*sin(4/3*theta) + x^2*y  equation -div(4*grad(u)) = -8*y  boundary all: u = known
    method energy_corrected(degree = 2)  output factors = [stress_intensity(), stress_intensity(2)]`);
  expectClose(factors, [2, -3], 1e-4);
});

test.each(['simplex(48)', 'delaunay(size = 0.06)'])(
  'a hole and a crack on %s are corrected at all six corners',
  async (mesh) => {
    const { own, plain, factors } =
      await outputsOf(`domain box(-2..2, -2..2) - box(-1..1, -1..0) - slit([-1, 1], [1, 1])  mesh ${mesh}  unknown u
    equation -laplace(u) = 1  boundary all: u = 0  method energy_corrected(degree = 2)  reference rough = fem(degree = 2)
    reference exact = fem(degree = 3, mesh = simplex(32, grading = 0.2))
    output own = abs(u(1.5, 0.5) - exact(1.5, 0.5))  output plain = abs(rough(1.5, 0.5) - exact(1.5, 0.5))
    output factors = [stress_intensity(corner = [-1, 1]), stress_intensity(corner = [1, 1])]`);
    expect(own).toBeLessThan(plain / 20);
    expectClose(factors[0], factors[1], 1e-3);
  },
);

test('a coarse mesh from a file is its own patch', async () => {
  const nodes = ['0 0', '1 0', '1 1', '0 1', '-1 1', '-1 0', '-1 -1', '0 -1'].map((point, k) => `${k + 1} ${point} 0`);
  const cells = [1, 2, 3, 4, 5, 6].map((k) => `${k} 2 2 1 1 ${k + 2} 1 ${k + 1}`);
  const file = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n${nodes.join('\n')}\n$EndNodes\n$Elements\n6\n${cells.join('\n')}\n$EndElements\n`;
  const text = singular(
    'gmsh("part.msh")',
    1.5,
    '',
    'energy_corrected(degree = 2, refine = n)',
    'sweep n in [16, 32]  output error = l2(r^(4/3)*(u - known))',
  ).replace('mesh   ', '');
  const [coarse, fine] = await runsOf(text, beside({ 'part.msh': file }));
  expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(2.85);
});

const poisson = (
  method,
  { domain = ell, mesh = 'simplex(16)', f = '0', sides = 'boundary all: u = x*y', terms = '' } = {},
) => `domain ${domain}  mesh ${mesh}  unknown u  equation -laplace(u) ${terms} = ${f}  ${sides}  ${method}`;
const corrected = (options, setting) => poisson(`method energy_corrected(${options})`, setting);

test.each([poisson(''), poisson('method fem(degree = 2)', { mesh: 'grid(8)' })])(
  'plain elements get a hint with the order, and two ways out: %s',
  async (text) => {
    const found = await findingOf(text);
    expect(found).toMatchObject({ severity: 'hint', code: 'corner', data: { order: 4 / 3 } });
    expect(found.fixes).toHaveLength(2);
    for (const fix of found.fixes) expect(await findingsOf(applyFix(text, fix))).toEqual([]);
  },
);

test.each([
  ['error method', corrected('', { domain: 'box(0..1, 0..1)' })],
  ['error method', corrected('', { mesh: 'grid(8)' })],
  ['error method', corrected('', { mesh: 'simplex(8, grading = 0.5)' })],
  ['error shape', corrected('degree = 2, gamma = [0.1]')],
  ['error coercivity', corrected('degree = 2, gamma = [1, 0]')],
  ['error coercivity', corrected('degree = 2, variant = function, gamma = [0.6, 0.6]')],
  ['warning corner', corrected('degree = 2, gamma = [0.031521, -0.005534]')],
  ['warning corner', corrected('degree = 2, patch = own')],
  ['warning corner', corrected('degree = 2', { mesh: 'simplex(8, 16)' })],
])('%s, with a fix that mends it, in %s', async (kind, text) => {
  const found = await findingOf(text);
  expect(`${found.severity} ${found.code}`).toBe(kind);
  expect(await findingsOf(applyFix(text, found.fixes[0]))).toEqual([]);
});

test.each([
  ['error method', corrected('', { terms: '+ u' })],
  ['error method', corrected('', { sides: 'boundary left: u = 0' })],
  ['error method', corrected('', { domain: 'box(-1..1, -1..1, 0..1) - box(0..1, -1..0, 0..1)', mesh: 'simplex(4)' })],
  ['error method', corrected('', { domain: `${ell} - disc([0.25, -0.1], 0.3)`, mesh: 'delaunay(size = 0.1)' })],
  ['error method', poisson('output factor = stress_intensity()')],
  ['error value', `${corrected('')}  output gamma = correction(2)`],
  ['error value', `${corrected('')}  output factor = stress_intensity(corner = [0.5, 0.5])`],
  ['error value', `${corrected('', { f: '1' })}  output factor = stress_intensity(3)`],
  ['warning corner', corrected('', { sides: 'boundary all: u = x' })],
  ['hint corner', corrected('degree = 2', { f: '1' })],
  [
    'hint corner',
    `param n = 8  sweep n in [8, 16]  ${corrected('', { mesh: 'simplex(n)' })}  output size = l2(u - x*y)  expect rate(size) = 2 within 0.1`,
  ],
  ['info corner', corrected('', { domain: 'box(-1..1, -1..1) - slit([-0.5, 0], [0.5, 0])' })],
])('%s in %s', async (kind, text) => {
  const { severity, code } = await findingOf(text);
  expect(`${severity} ${code}`).toBe(kind);
});
