import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../solver/run/run.js';
import { overThreads } from '../../src/runtime/sweep-threads.js';
import { commandIn, digitsOf } from '../cli/call.js';
import { beside, expectClose, poisson, resultOf, runsOf, specOf } from '../support.js';

describe('statistics', () => {
  const seeded = (last, more = '') =>
    `param seed = 1 param c = 1 ${poisson} ${more} sweep seed in 1..${last} output v = c*seed output w = [seed, 1i]`;

  // Student's quantiles of 97.5%: table 26.10 of Abramowitz and Stegun, 1964.
  test.each([
    [2, 12.706],
    [3, 4.303],
    [6, 2.571],
    [11, 2.228],
    [31, 2.042],
  ])('of the numbers 1 to %i', async (n, t) => {
    const [
      {
        count,
        outputs: [v, w],
      },
    ] = (await resultOf(seeded(n))).statistics;
    const deviation = Math.sqrt((n * (n + 1)) / 12);
    expect(count).toBe(n);
    expectClose([v.mean, v.deviation], [(n + 1) / 2, deviation]);
    expect((v.confidence * Math.sqrt(n)) / deviation).toBeCloseTo(t, 3);
    expect(w.mean[1]).toEqual({ re: 0, im: 1 });
  });

  test('come for each value of the other params, and an expect takes those of the last', async () => {
    const { statistics, verdicts } = await resultOf(
      `${seeded(3, 'sweep c in [1, 10]')} expect sample_mean(v) = 20 within 1e-12 expect sample_deviation(v) < 10`,
    );
    expect(statistics.map(({ params, outputs: [{ mean }] }) => [params.c, mean])).toEqual([
      [1, 2],
      [10, 20],
    ]);
    expect(verdicts.map(({ passed, actual }) => [passed, actual])).toEqual([
      [true, 20],
      [false, 10],
    ]);
  });

  test('do not come for a sweep without a seed, and need a sweep', async () => {
    expect((await resultOf(`param c = 1 ${poisson} sweep c in [1, 2] output v = c`)).statistics).toBeUndefined();
    expect((await resultOf(`${poisson} expect sample_mean(l2(u)) < 1`)).status).toBe('refused');
  });
});

test.each([
  ['refused', [1, -1, 2], 'coercivity'],
  ['refused', [-1, 1, 2], 'coercivity'],
  ['refused', [1, 2, -1], 'coercivity'],
])('a run that is %s among %j does not lose the others', async (status, values, code) => {
  const result = await resultOf(
    `param c = 1 ${poisson.replace('-laplace(u)', '-div((c + x/2)*grad(u) + [0, 0]) - 0*u').replace('c + x/2', 'c + 1.5*x')} sweep c in [${values}] output v = l2(u)`,
  );
  expect(result.status).toBe(status);
  expect(result.findings.map((finding) => finding.code)).toEqual([code]);
  expect(result.runs.map(({ params }) => params.c)).toEqual([1, 2]);
});

test('runs on other threads give the same result, in order', async () => {
  const spec = specOf(
    `param c = 1 param d = 1 ${poisson.replace('= 1', '= c + d*x')} sweep c in 1..10 sweep d in 1..12 output v = l2(u)`,
  );
  const script = join(import.meta.dirname, '..', '..', 'dist', 'worker.cjs');
  let here = 0;
  const spread = (workload) =>
    overThreads(
      {
        ...workload,
        settle: async (...what) => (here++, await new Promise((go) => setTimeout(go, 30)), workload.settle(...what)),
      },
      { spec, options: {} },
      3,
      script,
    );
  const digits = ({ runs }) => runs.map(({ params, outputs }) => [params, outputs]);
  expect(digits(await run(spec, {}, { spread }))).toEqual(digits(await run(spec)));
  expect(here).toBeLessThan(120);
});

test('a sweep that is run again solves nothing', () => {
  const text = (last) => `param c = 1 ${poisson.replace('= 1', '= c')} output v = l2(u) sweep c in 1..${last}`;
  const msc = commandIn(beside({ 'a.msc': text(3) }).folder);
  const [first, second] = [1, 2].map(() => msc('run', 'a.msc', '--json'));
  expect(digitsOf(second)).toEqual(digitsOf(first));
  expect([first, second].map(({ json }) => json.runs.map(({ stats }) => stats.recalled))).toEqual([
    [undefined, undefined, undefined],
    [1, 1, 1],
  ]);
});

test.each([
  ['the source', 'f', true],
  ['the coefficient', 'c', false],
  ['a boundary value', 'g', false],
])('a sweep over %s gives under lod what single runs give', async (_, name, isShared) => {
  const text = `param f = 1 param c = 2 param g = 1 domain box(0..1, 0..1) mesh grid(4) unknown u
    equation -div((c + x*sin(60*x))*grad(u)) = sin(f*x) boundary left: u = g*y boundary right: flux = 1
    method lod(refine = 4, layers = 1) output v = l2(u) output w = u(0.3, 0.4)`;
  const { runs } = await resultOf(`${text} sweep ${name} in [2, 3]`);
  const [single] = await runsOf(text, { set: { [name]: 3 } });
  expect(runs[1].outputs.map(({ value }) => value)).toEqual(Object.values(single));
  expect(runs[1].stats.reused > 0).toBe(isShared);
});
