/** The closed forms and recomputed figures for the method of Ohlberger and Verfürth. */
import { expect, test } from 'vitest';
import { expectClose, outputsOf, runsOf } from '../../support.js';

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
