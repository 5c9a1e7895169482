/** The closed forms and recomputed figures for the method of Freese. */
import { expect, test } from 'vitest';
import { expectClose, ordersOf, outputsOf, resultOf } from '../../support.js';

const layers = (first, second) => `(if frac(x/delta) < 0.5 then ${first} else ${second})`;
const medium = (
  lines,
  { eps = layers(1, 4), sigma = layers(2, 0), mesh = 'grid(1)', extra = '' } = {},
) => `scale delta = 1e-3
  domain box(0..1, 0..1, 0..1)  mesh ${mesh}  unknown E, H: vector  equation ${eps}*dt(E) + ${sigma}*E ${extra} - curl(H) = 0
  equation dt(H) + curl(E) = 0  ${lines}`;
const kernels = ['mass', 'damping', 'memory', 'initial_layer']
  .map((term) => `output ${term} = effective(term = ${term})`)
  .join(' ');
const diagonal = (across, along) => [
  [across, 0, 0],
  [0, along, 0],
  [0, 0, along],
];

test('two layers have their closed form', async () => {
  const own = await outputsOf(medium(`method hmm()  time crank_nicolson(end = 2, step = 0.25)  ${kernels}`));
  expectClose(own.mass, diagonal(1.6, 2.5), 1e-9);
  expectClose(own.damping, diagonal(2.56, 1), 1e-9);
  expectClose(own.memory, diagonal(-1.024 * Math.exp(-0.8), 0), 1e-9);
  expectClose(own.initial_layer, diagonal(-0.96 * Math.exp(-0.8), 0), 1e-9);
});

test.each([
  ['crank_nicolson', 'on', (1 + Math.exp(-2)) / 2],
  ['leapfrog', 'on', (1 + Math.exp(-2)) / 2],
  ['crank_nicolson', 'off', 0.308268],
])('at one point each layer relaxes alone: %s, with the initial layer %s', async (scheme, layer, expected) => {
  const { field } = await outputsOf(
    medium(`method hmm(initial_layer = ${layer})  initial E = [1, 0, 0]
    time ${scheme}(end = 1, step = 1e-3)  output field = E(0.5, 0.5, 0.5).x`),
  );
  expectClose(field, expected, 1e-5);
});

test.each([
  [16, [3.69e-3, -1.35e-2, 4.41e-3, 2.02e-3]],
  [64, [2.32e-4, -8.5e-4, 2.77e-4, 1.26e-4]],
])('smooth layers on %i elements have their errors', async (m, errors) => {
  const smooth = { eps: '(2 + sin(2*pi*x/delta))', sigma: '(2 - sin(2*pi*x/delta))' };
  const own = await outputsOf(
    medium(`method hmm(micro = grid(${m}, 1, 1))  time crank_nicolson(end = 1, step = 0.25)  ${kernels}`, smooth),
  );
  const limits = [1.732051, 2.886751, -0.360382, -0.171202];
  Object.values(own).forEach((tensor, k) => expectClose(tensor[0][0] - limits[k], errors[k], 0.1));
});

test('the cavity has the field of its equation with memory', { tags: 'slow' }, async () => {
  const lines = `boundary all: tangential(E) = 0  initial E = [sin(pi*y)*sin(pi*z), 0, 0]  method hmm()
    time crank_nicolson(end = 2, step = 0.005)  output field = history(E(0.5, 0.5, 0.5).x)`;
  const { field } = await outputsOf(medium(lines, { mesh: 'grid(8)' }));
  const at = (time) => field.find(([t]) => Math.abs(t - time) < 1e-9)[1];
  expectClose([0.5, 1, 2].map(at), [-0.113619, -0.469, 0.187362], 1e-3);
});

test.each([
  ['full', 37 / 12],
  ['gradient', 48 / 11],
])(
  'a Debye laminate has its impedances across and along the layers, with polarization = %s',
  async (shape, expected) => {
    // A current exp(-t) leaves ∫ E exp(-t) dt = 1/(2 Z(1)).
    const lines = `unknown P: vector  equation ${layers(1, 0.5)}*dt(P) + P = ${layers(1, 4)}*E  method hmm(polarization = ${shape})
    time crank_nicolson(end = 24, step = 0.002)  output across = 0.5/integral(history(E(0.5, 0.5, 0.5).x*exp(-t)))
    output along = 0.5/integral(history(E(0.5, 0.5, 0.5).y*exp(-t)))`;
    const { across, along } = await outputsOf(
      medium(lines, { eps: layers(1, 2), sigma: '0', extra: '+ dt(P) - [1, 1, 0]*exp(-t)' }),
    );
    expectClose([across, along], [84 / 37, expected], 1e-5);
  },
);

test('a polarization and a magnetization whose data are uniform lose nothing as gradients', async () => {
  const fieldsWith = (shape) =>
    outputsOf(`scale delta = 1e-3  domain box(0..1, 0..1)  mesh grid(4)  unknown E, P: vector  unknown H, M
    equation (2 + sin(2*pi*x/delta)*cos(2*pi*y/delta))*dt(E) + dt(P) - curl(H) = 0  equation dt(H) + dt(M) + curl(E) = 0
    equation dtt(P) + 0.5*dt(P) + 9*P = 20*E  equation dt(M) + M = 2*H  boundary all: tangential(E) = 0  initial H = cos(pi*x)
    method hmm(micro = grid(6), polarization = ${shape})  time crank_nicolson(end = 1, step = 0.1)  output all = [l2(E), l2(P), l2(H), l2(M)]`);
  expectClose((await fieldsWith('gradient')).all, (await fieldsWith('full')).all, 1e-6);
});

test(
  'a Lorentz medium in two dimensions converges to the resolved run, and not without its memory',
  { tags: 'slow' },
  async () => {
    const { error, inert } =
      await ordersOf(`param n = 8  scale delta = 1/n  sweep n in [16, 32]  domain box(0..1, 0..1)  mesh grid(n)  unknown E, P: vector  unknown H
    let inside = abs(frac(x/delta) - 0.5) < 0.25 and abs(frac(y/delta) - 0.5) < 0.25
    equation (if inside then 3 else 1)*dt(E) + dt(P) - curl(H) = 0  equation dt(H) + curl(E) = 0
    equation dtt(P) + 0.5*dt(P) + 9*P = (if inside then 60 else 0)*E  boundary all: tangential(E) = 0  initial H = cos(pi*x)*cos(pi*y)
    method hmm(degree = 2, micro = grid(4))  time crank_nicolson(end = 1.5, step = 0.02)
    reference exact = fem(refine = 4)  reference still = hmm(degree = 2, micro = grid(4), memory = off)
    output error = l2(H - exact.H)/l2(exact.H)  output inert = l2(still.H - exact.H)/l2(exact.H)`);
    expect(error).toBeGreaterThan(0.85);
    expect(inert).toBeLessThan(0.3);
  },
);

test('the memory is a few variables however long the run, and its kernel is plotted', async () => {
  const runOf = async (end) =>
    (await resultOf(medium(`method hmm()  time crank_nicolson(end = ${end}, step = 0.25)`), { fields: true })).runs[0];
  const [short, long] = [await runOf(1), await runOf(100)];
  expect([short, long].map(({ stats }) => stats.memoryVariables)).toEqual([1, 1]);
  expect(JSON.stringify(Object.values(short))).toContain('memory kernel');
});
