import { describe, expect, test } from 'vitest';
import { checked, expectClose, findingOf, ordersOf, outputsOf, resultOf } from '../../support.js';

const square = 'domain box(0..1, 0..1)  param n = 8';
/** The mode (1, 1) of the square, with the frequency w. */
const mode = 'let w = sqrt(2)*pi  let shape = [-cos(pi*x)*sin(pi*y), sin(pi*x)*cos(pi*y)]';
const system = (lines, ampere = 'dt(E) - curl(H) = 0') => `${square}  ${mode}  unknown E: vector  unknown H
  equation ${ampere}  equation dt(H) + curl(E) = 0  boundary all: tangential(E) = 0  initial E = shape  ${lines}`;
const errors = 'output electric = l2(E - shape*cos(w*t))  output magnetic = l2(H + curl(shape)*sin(w*t)/w)';

test.each([
  ['crank_nicolson', 'simplex', 1],
  ['crank_nicolson', 'grid', 2],
  ['leapfrog', 'simplex', 2],
  ['leapfrog', 'grid', 1],
])('%s on a %s has the order of the degree %i', async (scheme, mesh, degree) => {
  const lines = `mesh ${mesh}(n)  method fem(degree = ${degree})  time ${scheme}(end = 0.6, step = 0.1/n)  sweep n in [8, 16]`;
  for (const order of Object.values(await ordersOf(system(lines + errors))))
    expect(Math.abs(order - degree)).toBeLessThan(0.12);
});

test.each(['newmark(end = 0.6, step = 0.1/n)', 'leapfrog(end = 0.6, step = 0.1/n)'])(
  'one equation of second order runs with %s',
  async (scheme) => {
    const { error } =
      await ordersOf(`${square}  ${mode}  mesh grid(n)  unknown E: vector  equation dtt(E) + curl(curl(E)) = 0
    boundary all: tangential(E) = 0  initial E = shape  time ${scheme}  sweep n in [8, 16]  output error = l2(E - shape*cos(w*t))`);
    expect(error).toBeCloseTo(1, 1);
  },
);

test("the lumped mass on a grid has the step limit of Yee's scheme", async () => {
  const { stability } = await checked(`${square}  mesh grid(20)  unknown E: vector  equation dtt(E) + curl(curl(E)) = 0
    boundary all: tangential(E) = 0  initial E = [y*(1 - y), 0]  method fem(mass = lumped)  time leapfrog(end = 1)`);
  expectClose(stability.limit, 1 / 20 / Math.SQRT2 / Math.cos(Math.PI / 40), 2e-3);
});

test.each(['crank_nicolson', 'leapfrog'])('%s keeps the energy of a cavity', async (scheme) => {
  const { least, most } = await outputsOf(
    system(`mesh simplex(8)  time ${scheme}(end = 3, step = 0.02)
    output least = minimum(history(total_energy))  output most = maximum(history(total_energy))`),
  );
  expectClose(least, most, 1e-10);
  expectClose(most, 0.25, 3e-2);
});

test('leapfrog is refused above its limit, and grows there', async () => {
  const at = (step) =>
    system(
      `mesh grid(8)  time leapfrog(end = ${400 * step}, step = ${step})  output size = l2(E)`,
      'dt(E) - curl(H) = [exp(x - t), y^2*x]',
    );
  const { limit } = (await checked(at(0.01))).stability;
  expect((await findingOf(at(1.03 * limit))).code).toBe('cfl');
  expect((await resultOf(at(1.03 * limit), { force: true })).status).toBe('failed');
  expect((await outputsOf(at(0.97 * limit))).size).toBeLessThan(100);
});

test('the transverse magnetic polarization has a scalar E', async () => {
  const { error } =
    await ordersOf(`${square}  mesh simplex(n)  unknown E  unknown H: vector  equation dt(E) - curl(H) = 0
    equation dt(H) + curl(E) = 0  boundary all: E = 0  initial E = sin(pi*x)*sin(pi*y)  time crank_nicolson(end = 0.5, step = 0.1/n)
    sweep n in [8, 16]  output error = l2(E - sin(pi*x)*sin(pi*y)*cos(sqrt(2)*pi*t))`);
  expect(error).toBeGreaterThan(1.8);
});

test('a pulse leaves through an absorbing side, and enters through a driven one', async () => {
  const { error, rest } = await outputsOf(`domain box(0..1, 0..0.1)  mesh grid(40, 1)  unknown E: vector  unknown H
    let pulse(s) = exp(-100*(s - 0.4)^2)  equation 4*dt(E) - curl(H) = 0  equation dt(H) + curl(E) = 0
    boundary bottom, top: tangential(E) = 0  boundary left: tangential(E) = [0, pulse(t)]  boundary right: flux + 2*tangential(E) = 0
    method fem(degree = 2)  time crank_nicolson(end = 3, step = 0.002)
    output error = maximum(history(abs(E(0.5, 0.05).y - pulse(t - 1))))  output rest = l2(E)`);
  expect(error).toBeLessThan(0.02);
  expect(rest).toBeLessThan(3e-3);
});

describe.each(['crank_nicolson', 'leapfrog'])('at a point of a uniform medium, %s follows', (scheme) => {
  const uniform = (lines) =>
    outputsOf(`domain box(0..1, 0..1)  mesh grid(2)  unknown E: vector  unknown H  ${lines}
    equation dt(H) + curl(E) = 0  initial E = [1, 0]  time ${scheme}(end = 1, step = 1e-3)  output field = E(0.4, 0.3).x`);
  test('a conductor', async () => {
    expectClose((await uniform('equation 2*dt(E) + 3*E = curl(H)')).field, Math.exp(-1.5), 1e-6);
  });
  test("Debye's law", async () => {
    const { field } = await uniform(
      'unknown P: vector  equation dt(E) + dt(P) = curl(H)  equation 0.5*dt(P) + P = 3*E',
    );
    expectClose(field, 1 / 4 + (3 / 4) * Math.exp(-8), 1e-6);
  });
  test("Lorentz' law", async () => {
    const { field } = await uniform(
      'unknown P: vector  equation dt(E) + dt(P) = curl(H)  equation dtt(P) + 2*dt(P) + 2*P = 3*E',
    );
    expectClose(field, 1 - 0.6 * (1 - Math.exp(-1) * (Math.cos(2) + Math.sin(2) / 2)), 1e-6);
  });
});

test('a conducting cube decays as its mode does', async () => {
  const { field } =
    await outputsOf(`domain box(0..1, 0..1, 0..1)  mesh grid(1, 6, 6)  unknown E, H: vector  method fem(degree = 2)
    equation dt(E) + 2*E - curl(H) = 0  equation dt(H) + curl(E) = 0  boundary all: tangential(E) = 0
    initial E = [sin(pi*y)*sin(pi*z), 0, 0]  time crank_nicolson(end = 0.7, step = 0.005)  output field = E(0.5, 0.5, 0.5).x`);
  const w = Math.sqrt(2 * Math.PI ** 2 - 1);
  expectClose(field, Math.exp(-0.7) * (Math.cos(0.7 * w) - Math.sin(0.7 * w) / w), 2e-3);
});
