/** The benchmarks of Henning and Persson, with recomputed figures. */
import { describe, expect, test } from 'vitest';
import { multiply } from '../../../solver/algebra/sparse.js';
import { fillRandom, maximumNorm } from '../../../solver/algebra/vector.js';
import { derivativeSlotsOf, Points } from '../../../solver/assembly/points.js';
import { functionsOnFacets, hierarchicalSpace } from '../../../solver/element/hierarchical/space.js';
import { gaussRule } from '../../../solver/element/quadrature.js';
import { gridMesh } from '../../../solver/mesh/grid.js';
import { Neighborhood } from '../../../solver/methods/correctors/patches.js';
import { falkWinther } from '../../../solver/methods/lod/general/falk-winther.js';
import { nested, verticesOf } from '../../../solver/methods/lod/general/transfer.js';
import { expectClose, outputsOf, resultOf } from '../../support.js';

describe.each([
  [2, false],
  [3, false],
  [2, true],
  [3, true],
])('the projection of Falk and Winther in %iD, with conducting sides: %s', (d, conducts) => {
  const each = (value) => Array(d).fill(value);
  const spaceOf = (n) =>
    hierarchicalSpace(gridMesh({ lower: each(0), upper: [1, 2, 1.5].slice(0, d), counts: each(n) }, 'simplex'), 1, [
      'edge',
    ]);
  const [coarse, fine] = [spaceOf(3), spaceOf(6)];
  const pair = nested(coarse, fine);
  const rimOf = (space) => functionsOnFacets(space, conducts ? space.mesh.boundary.cells.keys() : []);
  const projection = falkWinther(
    pair,
    new Neighborhood(coarse.bases.map((_, cell) => verticesOf(coarse, cell))),
    rimOf(coarse),
  );
  const times = (matrix, x) => {
    const y = new Float64Array(matrix.size);
    multiply(matrix, x, y);
    return y;
  };
  const random = (space) => {
    const [x, rim] = [new Float64Array(space.size), rimOf(space)];
    fillRandom(x);
    return x.map((entry, k) => (rim[k] ? 0 : entry));
  };

  test('leaves coarse fields as they are', () => {
    const field = random(coarse);
    expectClose([...times(projection, times(pair.prolongation, field))], [...field], 1e-9);
  });

  test('takes gradients to fields without a curl', () => {
    const [potential, gradient] = [random(hierarchicalSpace(fine.mesh, 1, ['scalar'])), new Float64Array(fine.size)];
    fine.bases.forEach(({ functions }, cell) =>
      functions.forEach(({ vertices }, i) => {
        const [from, to] = vertices.map((vertex) => potential[verticesOf(fine, cell)[vertex]]);
        gradient[fine.functionsOn(cell)[i]] = to - from;
      }),
    );
    const points = new Points(coarse, (shape) => gaussRule(shape, 0));
    const slots = points.evaluate(times(projection, gradient));
    expect(maximumNorm(slots)).toBeGreaterThan(0.1);
    expect(maximumNorm(slots.filter((_, k) => derivativeSlotsOf(coarse, 0).includes(k % points.slots)))).toBeLessThan(
      1e-9,
    );
  });
});

const waves = '[sin(2*pi*x), sin(2*pi*y)]';
const held = 'boundary all: tangential(E) = 0';
const board = (n, options, { f = '[1, 1]', fine = 32, low = 0.1, sides = '', kappa = 'a', norm = 'energy' } = {}) =>
  outputsOf(`domain box(0..1, 0..1)  mesh simplex(${n})  unknown E: vector
    let a = if mod(floor(${fine / 2}*x) + floor(${fine / 2}*y), 2) == 0 then 1 else ${low}  equation curl(a*curl(E)) + ${kappa}*E = ${f}  ${sides}
    method lod(refine = ${fine / n}, ${options})  reference exact = fem(refine = ${fine / n})
    output error = ${norm}(E - exact)/${norm}(exact)  output size = ${norm}(exact)^2`);

test.each([
  ['natural sides', {}],
  ['conducting sides', { sides: held }],
  [
    'loss, and data on the sides',
    {
      kappa: '(-2 + 1i*a)',
      sides: 'boundary left: tangential(E) = [0, y]  boundary top: flux + 1i*tangential(E) = [x, 0]',
    },
  ],
])('the ideal method with all source correctors is exact for %s', async (_, setting) => {
  const { error } = await board(4, 'correctors = global, source_correction = all', {
    ...setting,
    fine: 16,
    norm: 'l2',
  });
  expect(error).toBeLessThan(1e-9);
});

// Theorem 3.4: with all source correctors, the error falls exponentially with the layers.
test('along conducting sides the correctors decay', async () => {
  const setting = { f: '[0, sin(pi*x)]', fine: 16, low: 1, sides: held };
  const errorAt = async (layers) => (await board(8, `layers = ${layers}, source_correction = all`, setting)).error;
  expect((await errorAt(3)) / (await errorAt(1))).toBeLessThan(0.3 ** 2);
});

test('one square is exact for a uniform source', async () => {
  expect((await board(1, 'layers = 1, source_correction = none')).error).toBeLessThan(1e-9);
});

test.each([
  [4, 'correctors = global, source_correction = none', '[1, 1]', 0.1639, 4.590777],
  [8, 'correctors = global, source_correction = none', '[1, 1]', 0.1154, 4.590777],
  [4, 'correctors = global', waves, 0.2242, 2.261711],
  [8, 'layers = 1', waves, 0.1762, 2.261711],
  [8, 'layers = 2', waves, 0.0765, 2.261711],
  [8, 'layers = 3, source_correction = boundary', waves, 0.1005, 2.261711],
  [8, 'layers = 1, source_correction = all', waves, 2.99e-2, 2.261711],
  [8, 'layers = 2, source_correction = all', waves, 5.75e-3, 2.261711],
])(
  'at a contrast of 10, %i squares with %s and the source %s',
  { tags: 'slow' },
  async (n, options, f, error, size) => {
    const own = await board(n, options, { f });
    expectClose(own.error, error, 0.02);
    expectClose(own.size, size, 1e-5);
  },
);

test.each([
  ['source_correction = none', '', 0.2287],
  ['source_correction = boundary', '', 0.127],
  ['source_correction = all', '', 0.0619],
  ['source_correction = none, boundary_rows = keep', held, 0.2849],
  ['source_correction = all, boundary_rows = keep', held, 0.1924],
  ['source_correction = all', held, 3.21e-3],
])('the tables at a contrast of 1000: %s %s', { tags: 'slow' }, async (options, sides, error) => {
  const own = await board(4, `layers = 2, ${options}`, { fine: 64, low: 0.001, sides });
  expectClose(own.error, error, 0.03);
  expectClose(own.size, sides ? 4.570872 : 14.35181, 1e-5);
});

test('in 3D it beats the coarse elements, gains with the layers, and is exact when ideal', async () => {
  const { error, ideal, plain, better } =
    await outputsOf(`domain box(0..1, 0..1, 0..1)  mesh simplex(2)  unknown E: vector
    let a = if mod(floor(4*x) + floor(4*y) + floor(4*z), 2) == 0 then 1 else 0.01
    equation curl(a*curl(E)) + a*E = [-x*(x - 1)*(2*z - 1), 0, z*(z - 1)*(2*x - 1)]  method lod(refine = 2, layers = 1, source_correction = all)
    reference exact = fem(refine = 2)  reference whole = lod(refine = 2, correctors = global, source_correction = all)  reference rough = fem()  reference wider = lod(refine = 2, layers = 2, source_correction = all)
    output error = energy(E - exact)  output ideal = l2(whole - exact)  output plain = energy(rough - exact)  output better = energy(wider - exact)`);
  expect(ideal).toBeLessThan(1e-9);
  expect(error).toBeLessThan(plain);
  expect(better).toBeLessThan(error);
});

test('a basis function of edge elements lives on its patch, and decays', async () => {
  const { runs } = await resultOf(
    `domain box(0..1, 0..1)  mesh simplex(8)  unknown E: vector  equation curl(curl(E)) + E = [sin(pi*x), 0]
    method lod(refine = 2, layers = 3)  output decay = localization(decay)  output layers = localization(layers)`,
    { fields: true },
  );
  const [basis, patch] = ['basis function', 'patch'].map((name) => runs[0].fields.find((field) => field.name === name));
  const [decay, layers] = runs[0].outputs.map(({ value }) => value);
  expect(patch.frames[0].filter((layer) => layer === 0)).toHaveLength(2);
  const reached = patch.frames[0].filter((layer) => layer >= 0).length;
  // Each coarse cell has 4 fine ones, with 3 nodes of 2 components.
  expect(basis.frames[0].filter((value) => Math.abs(value) > 1e-12).length).toBeLessThanOrEqual(24 * reached);
  expect([layers, decay > 0 && decay < 0.5]).toEqual([3, true]);
});
