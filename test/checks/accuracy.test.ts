import { expect, test } from 'vitest';
import { applyFix, findingOf, findingsOf, outputsOf } from '../support.js';

const square = (n, rest, unknown = 'u') => `domain box(0..1, 0..1) mesh simplex(${n}) unknown ${unknown} ${rest}`;

test.each([
  ['resolution', square(20, 'equation -laplace(u) - 900*u = 1 boundary all: flux = 30i*u')],
  ['pollution', square(100, 'equation -laplace(u) - 3600*u = 1 boundary all: flux = 60i*u method fem()')],
  ['resolution', square(20, 'equation dtt(u) = laplace(u) boundary left: u = sin(40*t) time leapfrog(end = 1)')],
  ['peclet', square(20, 'equation -0.01*laplace(u) + grad(u).x = 1 boundary all: u = 0')],
  ['locking', square(4, 'equation -div(2*sym(grad(u)) + 500*div(u)*I) = [0, 1] boundary left: u = 0', 'u: vector')],
])('%s is a warning that each of its fixes mends', async (code, spec) => {
  const finding = await findingOf(spec);
  expect(finding).toMatchObject({ code, severity: 'warning' });
  expect(finding.fixes.length).toBeGreaterThan(0);
  for (const fix of finding.fixes) expect(await findingsOf(applyFix(spec, fix))).toEqual([]);
});

test('the drift of the phase that pollution warns of is the true one', async () => {
  const spec = `domain box(0..1) mesh grid(200) unknown u equation -laplace(u) - 1e4*u = 0
    boundary left: u = 1 boundary right: flux = 100i*u let ratio = u(1)*exp(-100i) output lag = -atan2(imag(ratio), real(ratio))`;
  const [, drift] = /about ([\d.]+) radians/.exec((await findingOf(spec)).message);
  expect((await outputsOf(spec)).lag / Number(drift)).toBeCloseTo(1, 1);
});

test.each([
  ['initial u = 1', 'u starts at 1, but the boundary makes it 0'],
  ['initial dt(u) = cos(x)', 'dt(u) starts at 1, but the boundary makes it 0'],
])('%s is at odds with the boundary', async (line, message) => {
  const finding = await findingOf(
    square(4, `equation dtt(u) = laplace(u) boundary left: u = 0 time leapfrog(end = 1) ${line}`),
  );
  expect(finding).toMatchObject({ code: 'initial', severity: 'warning', marked: line });
  expect(finding.message).toContain(message);
});

test.each(['initial u = exp(-100*(x - 0.5)^2) boundary left: u = 0', 'boundary left: u = exp(-20*(t - 1)^2)'])(
  'the tail of a pulse is not: %s',
  async (line) => {
    expect(await findingsOf(square(40, `equation dtt(u) = laplace(u) time leapfrog(end = 2) ${line}`))).toEqual([]);
  },
);

test('a balance that only the chords of a circle upset is no error', async () => {
  expect(
    await findingsOf(
      'domain disc([0, 0], 1) mesh delaunay(size = 0.3) unknown u equation -laplace(u) = 1 boundary all: flux = -0.5',
    ),
  ).toEqual([]);
});
