import { expect, test } from 'vitest';
import { applyFix, checked, expectClose, findingsOf, outputsOf, resultOf } from '../../support.js';

const peat = 'gardner(theta_r = 0, theta_s = 0.47, k_s = 0.053, alpha = 0.104)';
const column = ({
  soil = peat,
  n = 32,
  options = '',
  time = 'euler(end = 1, step = 1e-3)',
  top = 'h = -1',
  bottom = 'h = -10',
} = {}) =>
  `let soil = ${soil}  domain box(0..10)  mesh grid(${n})  unknown h
  equation dt(water_content(soil, h)) - div(conductivity(soil, h)*grad(h + x)) = 0
  boundary right: ${top}  boundary left: ${bottom}  initial h = -10  method fd_hmm(${options})  time ${time}`;
const faults = async (text) =>
  (await findingsOf(text)).filter(({ severity }) => severity === 'error' || severity === 'warning');
const distance = (a, b) => Math.hypot(...a.map((value, k) => value - b[k])) / Math.hypot(...b);

/** At t = 1, by the series for the test of Chen and Ren. */
function peatHead(depth) {
  const [c, diffusivity, [top, start]] = [0.052, 0.053 / (0.104 * 0.47), [-1, -10].map((h) => Math.exp(0.104 * h))];
  let share = Math.sinh(c * (10 - depth)) / Math.sinh(10 * c);
  for (let k = Math.PI / 10; k < 20; k += Math.PI / 10)
    share -= (0.2 * k * Math.sin(k * depth) * Math.exp(-diffusivity * (k * k + c * c))) / (k * k + c * c);
  return Math.log(start + (top - start) * Math.exp(c * depth) * share) / 0.104;
}

test.each([
  ['dirichlet', 16, 3.06e-3],
  ['dirichlet', 32, 7.6e-4],
  ['periodic', 32, 7.2e-4],
])('%s cells on %i intervals of peat have their recomputed error', async (coupling, n, error) => {
  const heights = Array.from({ length: n + 1 }, (_, k) => (10 * k) / n);
  const { heads } = await outputsOf(
    `${column({ n, options: `coupling = ${coupling}` })} output heads = [${heights.map((x) => `h(${x})`)}]`,
  );
  expect(
    distance(
      heads,
      heights.map((x) => peatHead(10 - x)),
    ),
  ).toBeLessThan(1.5 * error);
});

test.each([
  ['', 0.021],
  ['cell = 0.3125/2, micro = grid(4)', 0.037],
])('fd_hmm(%s) in layered silt has its recomputed error', { tags: 'slow' }, async (options, error) => {
  const at = (field) =>
    `[${Array.from({ length: 51 }, (_, k) => `${field}(${0.3125 * (k % 3)}, ${0.3125 * Math.floor(k / 3)})`)}]`;
  const { own, resolved } = await outputsOf(`domain box(0..0.625, 0..5)  mesh grid(2, 16)  unknown h
    let silt = van_genuchten(theta_r = 0.05, theta_s = 0.489, k_s = 0.44/(2 + 1.8*sin(2*pi*(2*x + y - 5)/1.25)), alpha = 0.3, n = 1.6)
    equation dt(water_content(silt, h)) - div(conductivity(silt, h)*grad(h + y)) = 0
    boundary top: h = -1  boundary bottom: h = -10  initial h = -10  method fd_hmm(${options})  time euler(end = 0.5, step = 1e-3)
    reference fine_run = fem(refine = 6, mass = lumped, time = bdf2(step = 0.02))  output own = ${at('h')}  output resolved = ${at('fine_run')}`);
  expect(distance(own, resolved)).toBeLessThan(1.5 * error);
});

test('rain and free drainage follow the resolved run, and water is conserved', async () => {
  const { error, balance } =
    await outputsOf(`${column({ top: 'flux = 0.03', bottom: 'free_drainage', time: 'euler(end = 8)' })}
    reference resolved = fem(refine = 4, time = bdf2())
    output error = l2(h - resolved)/l2(resolved)  output balance = [balance(inflow), balance(error)]`);
  expect(error).toBeLessThan(1e-3);
  expectClose(balance, [0.24, 0], 1e-9);
});

test.each([
  ['box(0..1)', 'grid(16)', '[1]'],
  ['box(0..1, 0..1)', 'grid(8, 6)', '[1, -1]'],
  ['box(0..1, 0..1, 0..1)', 'grid(3)', '[1, 0, 1]'],
])('a linear equation with advection and a source on %s', async (domain, mesh, velocity) => {
  const { error } = await outputsOf(`domain ${domain}  mesh ${mesh}  unknown u  let known = x^2/4 + x*(1 + t)
    let law(w) = dt(w) - laplace(w) + dot(${velocity}, grad(w))  equation law(u) = law(known)
    boundary all: u = known  initial u = known  method fd_hmm(micro = grid(4))  time euler(end = 0.05)
    output error = l2(u - known)/l2(known)`);
  expect(error).toBeLessThan(0.01);
});

test('the limit of the explicit update is 0.0450, and beyond it a forced run stops', async () => {
  const text = column({ time: 'euler(end = 5, step = 0.05)' });
  const { findings, stability } = await checked(text);
  const found = findings.find(({ code }) => code === 'cfl');
  expect(found).toMatchObject({ severity: 'error', marked: '0.05' });
  expectClose(stability.limit, 0.045, 1e-3);
  expect((await resultOf(applyFix(text, found.fixes[0]))).status).toBe('solved');
  const forced = await resultOf(text, { force: true });
  expect(forced.status).toBe('failed');
  expect(forced.findings.at(-1).message).toMatch(/At t = .* x = .*left the range/);
});

test.each([
  [{ soil: peat.replace('0.053', '0.053*exp(3*sin(x))'), time: 'euler(end = 1, step = 0.01)' }, 'warning', 'cfl'],
  [{ top: 'h = 0.5' }, 'error', 'value'],
  [{ top: 'flux = 0.06' }, 'warning', 'boundary'],
  [{ options: 'cell = 1' }, 'error', 'cell'],
  [{ options: 'micro = grid(2)' }, 'error', 'cell'],
  [{ options: 'micro = simplex(8)' }, 'error', 'method'],
  [{ time: 'bdf2(end = 1)' }, 'error', 'method'],
  [{ soil: 'gardner(theta_r = 0, theta_s = 0.47, k_s = 0.053, alpha = 2)' }, 'warning', 'resolution'],
])('%o draws a %s of the code %s', async (change, severity, code) => {
  expect(await faults(column(change))).toMatchObject([{ severity, code }]);
});
