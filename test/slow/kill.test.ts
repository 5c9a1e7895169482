/** @module-tag slow */
import fc from 'fast-check';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { commandIn, digitsOf } from '../cli/call.js';
import { beside } from '../support.js';

/** A sweep whose runs each have an offline stage and a long time loop. */
const spec = `param c = 2
scale eps = 1/50
domain box(0..1, 0..1)
mesh grid(16)
unknown u
equation dtt(u) - div((c + x*y + sin(2*pi*x/eps)*cos(2*pi*y/eps))*grad(u)) = sin(t)
boundary all: u = 0
method lod(refine = 16, layers = 2)
time leapfrog(end = 200, step = 0.01)
sweep c in [2, 2.5, 3]
output middle = u(0.5, 0.5)
output energy = total_energy
`;

/** States are saved once a second. With this clock, also a machine that ends a loop within a second saves many. */
const fastClock = 'const now = performance.now.bind(performance); performance.now = () => 20 * now();';

test(
  'after a kill at each of 20 moments, a rerun gives the digits of a run that was never stopped',
  { timeout: 1_200_000 },
  async () => {
    const { folder } = beside({ 'a.msc': spec, 'clock.cjs': fastClock });
    let started = performance.now();
    const whole = digitsOf(commandIn(folder)('run', 'a.msc', '--json', '--no-cache'));
    const stats = [];
    for (const [k, thousandths] of fc
      .sample(fc.noBias(fc.integer({ min: 50, max: 900 })), { seed: 12, numRuns: 20 })
      .entries()) {
      const msc = commandIn(folder, {
        MSC_CACHE_DIR: join(folder, `cache ${k}`),
        NODE_OPTIONS: '--require ./clock.cjs',
      });
      // The last round is the measure of this one, since the load on the machine changes.
      const ms = performance.now() - started;
      started += ms;
      const { child, done } = msc.start('run', 'a.msc', '--json');
      await pause((ms * thousandths) / 1000);
      child.kill('SIGKILL');
      await done;
      const rerun = msc('run', 'a.msc', '--json');
      expect(digitsOf(rerun)).toEqual(whole);
      stats.push(...rerun.json.runs.map((run) => run.stats));
    }
    for (const way of ['reused', 'recalled', 'resumedAt'])
      expect(
        stats.some((each) => each[way] > 0),
        way,
      ).toBe(true);
  },
);
