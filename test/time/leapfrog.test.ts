import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../solver/run/run.js';
import { Pool } from '../../src/runtime/pool.js';
import { expectClose, findingOf, ordersOf, outputsOf, resultOf, specOf } from '../support.js';

const string = (mass, time) => `
  domain box(0..1)
  mesh grid(10)
  unknown u
  equation dtt(u) = laplace(u)
  boundary all: u = 0
  initial u = sin(pi*x)
  method fem(mass = ${mass})
  time leapfrog(${time})
  output middle = u(0.5)`;

test.each([
  ['lumped', 400 * Math.sin(Math.PI / 20) ** 2],
  ['consistent', (600 * (1 - Math.cos(Math.PI / 10))) / (2 + Math.cos(Math.PI / 10))],
])('with the %s mass, a mode turns by the angle of the discrete dispersion relation', async (mass, lambda) => {
  const { middle } = await outputsOf(string(mass, 'end = 0.8, step = 0.04'));
  expectClose(middle, Math.cos(20 * Math.acos(1 - (0.04 ** 2 * lambda) / 2)), 1e-12);
});

test.each([
  ['grid', 'lumped'],
  ['grid', 'consistent'],
  ['simplex', 'lumped'],
  ['simplex', 'consistent'],
])('second order on %s with the %s mass, with damping and with data that vary in time', async (mesh, mass) => {
  const orders = await ordersOf(`
    sweep n in [16, 32]
    domain box(0..1, 0..1)
    mesh ${mesh}(n)
    let known = sin(2*x + y - 3*t) + t^2*x
    let wave(w) = (2 + y)*dtt(w) + x*dt(w) - div((1 + x)*grad(w))
    unknown u
    equation wave(u) = wave(known)
    boundary all: u = known
    boundary top: flux = (1 + x)*grad(known).y
    initial u = known
    initial dt(u) = dt(known)
    method fem(mass = ${mass})
    time leapfrog(end = 0.5, step = 0.2/n)
    output error = l2(u - known)`);
  expect(orders.error).toBeGreaterThan(1.85);
  expect(orders.error).toBeLessThan(2.2);
});

test('a step is shortened until it divides the end, unless it does so to rounding', async () => {
  const steps = async (time) => (await resultOf(string('lumped', time))).runs[0].stats.steps;
  expect(await steps('end = 1, step = 0.03')).toBe(34);
  expect(await steps('end = 0.9, step = 0.03')).toBe(30);
});

test('a step that is left out is chosen below the limit', async () => {
  const { runs, stability } = await resultOf(string('consistent', 'end = 40'));
  expect(runs[0].stats.step).toBeLessThan(stability.safeStep);
  expect(Math.abs(runs[0].outputs[0].value)).toBeLessThanOrEqual(1 + 1e-9);
});

test('frames run from the start to the end', async () => {
  const [{ times, fields }] = (await resultOf(string('lumped', 'end = 1, step = 0.004'), { fields: true })).runs;
  expect([times[0], times.at(-1), fields[0].frames.length]).toEqual([0, 1, times.length]);
  expect(fields[0].frames[0][5]).toBe(1);
  expect(fields[0].frames.at(-1)[5]).toBeCloseTo(-1, 3);
});

test('an equation in time needs its scheme', async () => {
  expect(await findingOf(string('lumped', '').replace('time leapfrog()', ''))).toMatchObject({
    code: 'method',
    marked: 'dtt(u)',
  });
});

test.each([
  ['a free wave', 'box(0..1, 0..1) mesh simplex(330)', 'dtt(u) - laplace(u) = 0', 0.5],
  [
    'a damped wave with a source',
    'box(0..1, 0..1) mesh grid(320, 331)',
    'dtt(u) + x*dt(u) - div((1 + y)*grad(u)) = x',
    0.3,
  ],
  ['a wave in space', 'box(0..1, 0..1, 0..1) mesh simplex(47)', 'dtt(u) - laplace(u) = 0', 1],
])('%s has the same digits on three threads', async (_, domain, equation, end) => {
  const spec = specOf(`domain ${domain} unknown u equation ${equation} boundary left: u = 0
    initial u = x*sin(40*x*y) method fem(mass = lumped, sample = center) time leapfrog(end = ${end})
    output size = l2(u) output energy_then = total_energy`);
  const pool = new Pool(3, join(import.meta.dirname, '..', '..', 'dist', 'worker.cjs'));
  pool.warm();
  const [alone] = (await run(spec, {})).runs;
  const shared = await run(spec, {}, { executor: pool }).finally(() => pool.stop());
  expect(alone.stats.unknowns).toBeGreaterThan(100_000);
  expect(shared.runs[0].outputs).toEqual(alone.outputs);
});
