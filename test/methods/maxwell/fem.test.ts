import { describe, expect, test } from 'vitest';
import { beside, expectClose, ordersOf, outputsOf, resultOf } from '../../support.js';

const boxes = { 2: 'box(0..1, 0..1)', 3: 'box(0..1, 0..1, 0..1)' };
const fields = { 2: '[sin(2*y + x), cos(x*y + 1)]', 3: '[sin(2*y + z + x), cos(x*z + 1), exp(x - y)*z]' };
const manufactured = (d, lines, { domain = boxes[d], known = fields[d], nu = '1 + x*y' } = {}) => `domain ${domain}
  unknown E: vector  let known = ${known}  let nu = ${nu}  let g = ${d === 2 ? 'nu*curl(known)*[-normal.y, normal.x]' : 'cross(nu*curl(known), normal)'}
  equation curl(nu*curl(E)) - 2*E = curl(nu*curl(known)) - 2*known
  output field = l2(E - known)  output curls = l2(curl(E) - curl(known))  ${lines}`;
const conducting = 'boundary all: tangential(E) = tangential(known)';

describe.each([
  [2, 'simplex', [8, 16]],
  [2, 'grid', [8, 16]],
  [3, 'simplex', [3, 6]],
  [3, 'grid', [3, 6]],
])('in %iD on a %s', (d, mesh, sizes) => {
  test.each([1, 2])('edge elements of degree %i have that order', async (degree) => {
    const lines = `param n = 4  mesh ${mesh}(n)  method fem(degree = ${degree})  sweep n in [${sizes}]`;
    const orders = await ordersOf(manufactured(d, `${lines} ${conducting} boundary right: flux = g`));
    for (const order of Object.values(orders)) expect(Math.abs(order - degree)).toBeLessThan(0.12);
  });
});

test.each([2, 3])('an impedance side in %iD keeps the order', async (d) => {
  const lines = `param n = 4  mesh simplex(n)  sweep n in [4, 8]
    boundary all: flux - 2i*tangential(E) = g - 2i*tangential(known)`;
  const orders = await ordersOf(manufactured(d, lines, { known: `(1 + 0.5i*x)*${fields[d]}` }));
  for (const order of Object.values(orders)) expect(Math.abs(order - 1)).toBeLessThan(0.1);
});

/** A grid whose nodes are numbered at random, and whose cells start from any of their corners. */
function scrambled(shape, n, bend) {
  const d = { triangle: 2, quadrilateral: 2, tetrahedron: 3, hexahedron: 3 }[shape];
  const count = (n + 1) ** d;
  const placeOf = (k) => [0, 1, 2].map((axis) => Math.floor(k / (n + 1) ** axis) % (n + 1));
  const tags = [...Array(count).keys()].sort((a, b) => Math.sin(a * 12.9898) - Math.sin(b * 12.9898));
  const nodes = tags.map((tag, k) => {
    const point = placeOf(k).map((i) => i / n);
    const inside = point.slice(0, d).reduce((product, x) => product * Math.sin(Math.PI * x), 1);
    return `${tag + 1} ${point.map((x, axis) => (axis < d ? x + bend * inside * (axis + 1) : 0)).join(' ')}`;
  });
  const turns = {
    triangle: [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ],
    quadrilateral: [
      [0, 1, 2, 3],
      [1, 2, 3, 0],
      [2, 3, 0, 1],
      [3, 0, 1, 2],
    ],
    tetrahedron: [
      [0, 1, 2, 3],
      [1, 0, 3, 2],
      [2, 0, 1, 3],
      [3, 2, 1, 0],
    ],
    hexahedron: [
      [0, 1, 2, 3, 4, 5, 6, 7],
      [1, 2, 3, 0, 5, 6, 7, 4],
      [4, 7, 6, 5, 0, 3, 2, 1],
      [0, 4, 5, 1, 3, 7, 6, 2],
    ],
  }[shape];
  const parts = {
    triangle: [
      [0, 1, 3],
      [0, 3, 2],
    ],
    quadrilateral: [[0, 1, 3, 2]],
    tetrahedron: [
      [0, 1, 3, 7],
      [0, 3, 2, 7],
      [0, 2, 6, 7],
      [0, 6, 4, 7],
      [0, 4, 5, 7],
      [0, 5, 1, 7],
    ],
    hexahedron: [[0, 1, 3, 2, 4, 5, 7, 6]],
  }[shape];
  const cells = [...tags.keys()]
    .filter((k) => placeOf(k).every((i) => i < n))
    .flatMap((k) =>
      parts.map((part) =>
        part.map((bits) => tags[k + (bits & 1) + ((bits >> 1) & 1) * (n + 1) + (bits >> 2) * (n + 1) ** 2] + 1),
      ),
    );
  const type = { triangle: 2, quadrilateral: 3, tetrahedron: 4, hexahedron: 5 }[shape];
  const elements = cells.map(
    (cell, c) => `${c + 1} ${type} 2 1 1 ${turns[(c * 7 + (c >> 2)) % turns.length].map((i) => cell[i]).join(' ')}`,
  );
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${count}\n${nodes.join('\n')}\n$EndNodes\n$Elements\n${cells.length}\n${elements.join('\n')}\n$EndElements\n`;
}

describe.each([
  ['triangle', 2, 'simplex'],
  ['quadrilateral', 2, 'grid'],
  ['tetrahedron', 3, 'simplex'],
  ['hexahedron', 3, 'grid'],
])('an imported mesh of each %s in any order', (shape, d, mesh) => {
  const imported = (degree, n, bend, options = {}) =>
    outputsOf(
      manufactured(d, `${conducting} method fem(degree = ${degree})`, { domain: 'gmsh("part.msh")', ...options }),
      beside({ 'part.msh': scrambled(shape, n, bend) }),
    );
  test.each([1, 2])('gives the errors of the built-in one at degree %i', async (degree) => {
    const own = await outputsOf(manufactured(d, `${conducting} mesh ${mesh}(3) method fem(degree = ${degree})`));
    expectClose(Object.values(await imported(degree, 3, 0)), Object.values(own), 2e-2);
  });
  test.each([1, 2])('holds a uniform field when it is bent, at degree %i', async (degree) => {
    const { field, curls } = await imported(degree, 3, 0.04, { known: d === 2 ? '[1, 2]' : '[1, 2, 3]' });
    expect(field + curls).toBeLessThan(1e-9);
  });
});

const cavity = (d, mesh, method, lines = 'boundary all: tangential(E) = 0') => `domain ${boxes[d]}  mesh ${mesh}
  unknown E: vector  equation dtt(E) + curl(curl(E)) = 0  ${lines}  method ${method}  output modes = eigenvalues(5)/pi^2`;

test.each([
  [2, 'simplex(12)', 'fem(degree = 2)', [1, 1, 2, 4, 4], 1e-4],
  [2, 'grid(48)', 'fem()', [1, 1, 2, 4, 4], 2e-3],
  [2, 'delaunay(size = 0.05)', 'fem()', [1, 1, 2, 4, 4], 2e-3],
  [3, 'grid(4)', 'fem(degree = 2)', [2, 2, 2, 3, 3], 1e-3],
  [3, 'simplex(8)', 'fem()', [2, 2, 2, 3, 3], 1e-2],
])('the resonances in %iD on %s have no spurious ones among them', async (d, mesh, method, modes, tolerance) => {
  expectClose((await outputsOf(cavity(d, mesh, method))).modes, modes, tolerance);
});

test('magnetic walls have the resonances of the scalar problem with a held rim', async () => {
  expectClose((await outputsOf(cavity(2, 'simplex(12)', 'fem(degree = 2)', ''))).modes, [2, 5, 5, 8, 10], 1e-3);
});

test("the L-shape has Dauge's resonances, which nodal elements miss", async () => {
  const { modes } =
    await outputsOf(`domain box(-1..1, -1..1) - box(0..1, -1..0)  mesh simplex(16, grading = 0.4)  unknown E: vector
    equation curl(curl(E)) = 0  boundary all: tangential(E) = 0  method fem(degree = 2)  output modes = eigenvalues(3)`);
  expectClose(modes, [1.47562182, 3.53403137, Math.PI ** 2], 2e-4);
});

test('periodic sides carry a wave through', async () => {
  const { error } = await outputsOf(`domain box(0..1, 0..1)  mesh simplex(16)  unknown E: vector  method fem(degree = 2)
    let known = [sin(2*pi*y + 1), cos(2*pi*(x + y))]  equation curl(curl(E)) + E = curl(curl(known)) + known
    boundary all: periodic  output error = l2(E - known)`);
  expect(error).toBeLessThan(0.02);
});

test('a plane wave leaves through an impedance side, with its flux and energy', async () => {
  const outputs = await outputsOf(`domain box(0..1, 0..0.25)  mesh grid(16, 2)  unknown E: vector  let k = 5
    equation curl(curl(E)) - k^2*E = 0  boundary bottom, top: tangential(E) = 0  boundary left: tangential(E) = [0, 1]
    boundary right: flux - 1i*k*tangential(E) = 0  method fem(degree = 2)
    output end = E(1, 0.1).y  output out = integral(flux.y, right)`);
  expectClose(outputs.end, { re: Math.cos(5), im: Math.sin(5) }, 1e-3);
  expectClose(outputs.out, { re: -1.25 * Math.sin(5), im: 1.25 * Math.cos(5) }, 2e-2);
});

test('the run gives the field and its modes to the panel', async () => {
  const { runs } = await resultOf(cavity(2, 'grid(4)', 'fem()'), { fields: true });
  expect(runs[0].fields.some(({ name }) => name === 'mode 5')).toBe(true);
});

const layered = (mesh, term, lines) => `param n = 6  domain ${boxes[3]}  mesh ${mesh}(n)  unknown E: vector
  equation curl((if x < 0.5 then 1 else 10)*curl(E)) ${term} = [y, z, x*y]  ${lines}`;

test.each([
  ['simplex', 1, 'boundary all: tangential(E) = 0', '- 7*E'],
  ['grid', 1, '', '+ 1e-3*E'],
  ['grid', 1, 'boundary all: flux - 3i*tangential(E) = 0', '- 9*E'],
  ['simplex', 2, 'boundary left, right: periodic', '+ (1 + 2i)*E'],
])('multigrid on a %s of degree %i agrees with a factorization: %s', async (mesh, degree, sides, term) => {
  const lines = `${sides}  sweep n in [${8 / degree}]  method fem(degree = ${degree}, solver = multigrid)
    reference factored = fem(degree = ${degree}, solver = direct)  output error = l2(E - factored)/l2(E)`;
  expect((await outputsOf(layered(mesh, term, lines))).error).toBeLessThan(1e-7);
});

test(
  'and takes hardly more iterations on a finer mesh, once that is too large for its coarsest level',
  { tags: 'slow' },
  async () => {
    const { runs } = await resultOf(
      layered(
        'simplex',
        '- 7*E',
        'boundary all: tangential(E) = 0  method fem(solver = multigrid)  sweep n in [14, 22]',
      ),
    );
    expect(runs[1].stats.iterations).toBeLessThan(1.25 * runs[0].stats.iterations);
  },
);
