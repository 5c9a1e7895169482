/** The closed forms and recomputed figures for the method of Ohlberger and Verfürth. */
import { expect, test } from 'vitest';
import { expectClose, outputsOf, resultOf, runsOf } from '../../support.js';

const squares = 'abs(frac(x/delta) - 0.5) < 0.25 and abs(frac(y/delta) - 0.5) < 0.25';
const middle = 'abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25';
const scattering = (
  lines,
  { domain = 'box(0..1, 0..1)', within = middle, inclusion = squares, delta = 1e-3, k = 8 } = {},
) =>
  `scale delta = ${delta}  param k = ${k}  domain ${domain}  unknown u  let incident = exp(1i*k*x)
  let a = ${within ? `if ${within} and ${inclusion} then delta^2/(1 + 0.05i) else 1` : '1'}
  equation -div(a*grad(u)) - k^2*u = 0  boundary all: flux - 1i*k*u = dot(grad(incident), normal) - 1i*k*incident  ${lines}`;
const permeability = 'output mu = -effective(0.5, 0.5, term = reaction)/k^2';

test('the matrix around square inclusions has its tensor', async () => {
  const runs = await runsOf(
    scattering(
      'param m = 16  mesh simplex(8)  method hmm(micro = simplex(m))  sweep m in [16, 32, 64]  output tensor = effective(0.5, 0.5)',
    ),
  );
  expectClose(
    runs.map(({ tensor }) => tensor[0][0]),
    [0.585775, 0.580717, 0.57869],
    1e-5,
  );
});

test('the permeability of squares is their series', async () => {
  const runs = await runsOf(
    scattering(
      `mesh simplex(8)  method hmm(micro = grid(48), micro_degree = 2)  sweep k in [4, 8, 9, 10, 12]  ${permeability}`,
    ),
  );
  const series = [
    [1.043638, 0.002717],
    [1.673557, 0.177902],
    [-0.440525, 2.553303],
    [0.267332, 0.139585],
    [0.663576, 0.023676],
  ];
  runs.forEach(({ mu }, k) => expectClose(mu, series[k], 1e-4));
});

test('and that of discs is a quotient of Bessel functions', { tags: 'slow' }, async () => {
  const inclusion = '(frac(x/delta) - 0.5)^2 + (frac(y/delta) - 0.5)^2 < 1/16';
  const { mu } = await outputsOf(
    scattering(`mesh simplex(8)  method hmm(micro = simplex(256))  ${permeability}`, { inclusion, k: 10 }),
  );
  expectClose(mu, [-0.289536, 0.778249], 0.15);
});

test('a disc of the medium scatters as its series says', async () => {
  const lines =
    'mesh delaunay(size = 0.012)  method hmm(micro = grid(48), micro_degree = 2)  output values = [u(0, 0), u(0.4, 0), u(-0.4, 0)]';
  const { values } = await outputsOf(
    scattering(lines, { domain: 'disc([0, 0], 0.5)', within: 'x^2 + y^2 < 1/16', k: 10 }),
  );
  expectClose(values, [0.5054, -0.6424, -0.0793, -0.3777, -0.6153, 0.5127], 0.03);
});

const norm = (field) => `sqrt(h1(${field})^2 + k^2*l2(${field})^2)`;
const errors = `output error = ${norm('coarse(u) - exact')}/${norm('exact')}  output whole = ${norm('u - exact')}/${norm('exact')}`;

test.each([
  [1, 0.215],
  [2, 0.2067],
])(
  'without a medium, %i layers come near the best coarse field, 0.2042',
  { tags: 'slow' },
  async (layers, expected) => {
    const lines = `mesh simplex(16)  method lod(refine = 8, layers = ${layers}, form = corrected_test)  reference exact = fem(refine = 8)  ${errors}`;
    expectClose((await outputsOf(scattering(lines, { within: '', k: 16 }))).error, expected, 0.02);
  },
);

test.each(['galerkin', 'petrov_galerkin'])(
  'plain lod with the form %s comes near the fine field',
  { tags: 'slow' },
  async (form) => {
    const lines = `mesh simplex(16)  method lod(refine = 4, layers = 3, form = ${form})  reference exact = fem(refine = 4)  ${errors}`;
    expect((await outputsOf(scattering(lines, { within: '', k: 16 }))).whole).toBeLessThan(0.01);
  },
);

test.each([
  ['effective', 0.3064],
  ['decoupled', 0.3155],
])('near the resonance, the correctors of the %s form', { tags: 'slow' }, async (form, expected) => {
  const lines = `mesh simplex(8)  method lod(refine = 8, layers = 2, form = corrected_test, corrector_form = ${form}, micro = simplex(192))
    reference exact = lod(refine = 8, correctors = global, micro = simplex(192))  ${errors}`;
  expectClose((await outputsOf(scattering(lines, { k: 9 }))).error, expected, 0.02);
});

const byLod = (options) =>
  scattering(
    `mesh simplex(4)  method lod(refine = 2, micro = simplex(16), ${options})  ${permeability}  output tensor = effective(0.5, 0.5)`,
  );

test(
  'cells by lod have the recomputed permeability, and that of their fine mesh with corrected fields',
  { tags: 'slow' },
  async () => {
    expectClose((await outputsOf(byLod('micro_refine = 1'))).mu, [1.56636, 0.12891], 1e-5);
    const paper = await outputsOf(byLod('micro_refine = 8, form = corrected_test'));
    expectClose(paper.mu, [1.668, 0.17579], 1e-4);
    const { mu, tensor } = await outputsOf(byLod('micro_refine = 8, micro_layers = 3'));
    expectClose(mu, [1.67162, 0.17693], 1e-4);
    expectClose(tensor[0][0], 0.577882, 1e-4);
  },
);

test('patches that wrap around the whole cell give its fine solution, wherever the inclusion lies', async () => {
  const shifted = squares.replaceAll('/delta', '/delta + 0.5');
  const figures = async (inclusion, options) => {
    const lines = `mesh simplex(4)  method lod(refine = 2, ${options})  ${permeability}  output tensor = effective(0.5, 0.5)`;
    return Object.values(await outputsOf(scattering(lines, { inclusion, k: 4 })));
  };
  const [mu, tensor] = await figures(squares, 'micro = simplex(16)');
  for (const inclusion of [squares, shifted]) {
    const own = await figures(inclusion, 'micro = simplex(4), micro_refine = 4, micro_layers = 4');
    expectClose(own[0], mu, 1e-9);
    expectClose(own[1], tensor, 1e-6);
  }
});

test('the inclusions have layers of their own', async () => {
  const [few, many] = [
    await outputsOf(byLod('micro_refine = 2, inclusion_layers = 1')),
    await outputsOf(byLod('micro_refine = 2, inclusion_layers = 8')),
  ];
  const plain = await outputsOf(byLod('micro_refine = 1').replace('simplex(16)', 'simplex(32)'));
  expect(few.tensor).toEqual(many.tensor);
  expectClose(many.mu, plain.mu, 1e-9);
  expect(Math.abs(few.mu.re - plain.mu.re)).toBeGreaterThan(1e-6);
});

const projected = (projection, lines, data = 'u = 0', mesh = 'simplex(4)') =>
  outputsOf(`domain box(0..1, 0..1)  mesh ${mesh}  unknown u
  equation -div((1 + 9*x*y)*grad(u)) - 9*u = 1 + x  boundary left: ${data}  boundary right: flux - 3i*u = y
  method lod(refine = 4, correctors = global, source_correction = all, projection = ${projection})  ${lines}`);

test.each(['averaged', 'patch', 'global'])(
  'with the %s projection, global correctors give the fine field',
  async (projection) => {
    const lines =
      'reference exact = fem(refine = 4)  output error = h1(u - exact)  output away = l2(u - coarse(u))/l2(u)';
    const { error, away } = await projected(projection, lines, 'u = y');
    expect(error).toBeLessThan(1e-9);
    expect(away).toBeLessThan(0.05);
  },
);

test('the global projection is the nearest in l2', async () => {
  const lines = 'output away = l2(u - coarse(u))  output moment = abs(integral((u - coarse(u))*x))';
  const [averaged, patch, global] = [
    await projected('averaged', lines),
    await projected('patch', lines),
    await projected('global', lines),
  ];
  expect(global.moment).toBeLessThan(1e-12);
  expect(global.away).toBeLessThan(Math.min(averaged.away, patch.away));
});

test('the projection on patches differs from the averaged one only where cells differ in size', async () => {
  const ratioOn = async (mesh) => {
    const awayWith = async (projection) =>
      (await projected(projection, 'output away = l2(u - coarse(u))', 'u = 0', mesh)).away;
    return (await awayWith('patch')) / (await awayWith('averaged'));
  };
  expectClose(await ratioOn('simplex(4)'), 1, 1e-10);
  expect(Math.abs((await ratioOn('delaunay(size = 0.3)')) - 1)).toBeGreaterThan(1e-4);
});

test('a complex basis function is drawn with its patch, and decays', async () => {
  const lines =
    'mesh simplex(8)  method lod(refine = 4, layers = 3, inspect = [0.1, 0.4])  output decay = localization(decay)';
  const [{ fields, outputs }] = (await resultOf(scattering(lines, { within: '', k: 6 }), { fields: true })).runs;
  const [basis, patch] = ['basis function', 'patch'].map((name) => fields.find((field) => field.name === name));
  expect(basis.caption).toContain('0.125, 0.375');
  expect(basis.imaginary[0].some(Boolean)).toBe(true);
  expect(patch.frames[0].filter((layer) => layer === 0)).toHaveLength(6);
  expect(outputs[0].value).toBeGreaterThan(0);
  expect(outputs[0].value).toBeLessThan(0.5);
});

test('the plain method on a fine mesh has its figures', async () => {
  const lines =
    'mesh simplex(128)  method hmm(micro = grid(64), micro_degree = 2)  output size = l2(u)  output center = u(0.5, 0.5)';
  const { size, center } = await outputsOf(scattering(lines, { k: 12 }));
  expectClose([size, center], [1.05978, 0.95598, -0.03155], 1e-3);
});

test('the two-scale field is that of the resolved inclusions', async () => {
  const lines = `mesh grid(32)  method hmm(micro = grid(8))  reference exact = fem(refine = 8)
    output macro = l2(u - exact)/l2(exact)  output close = l2(fine(u) - exact)/l2(exact)`;
  const { macro, close } = await outputsOf(scattering(lines, { delta: 1 / 32 }));
  expect(close).toBeLessThan(0.05);
  expect(macro).toBeGreaterThan(0.4);
});
