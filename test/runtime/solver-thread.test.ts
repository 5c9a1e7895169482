import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Canceled, SolverThread } from '../../src/runtime/solver-thread.js';
import { poisson, specOf } from '../support.js';

test('a canceled run ends, and the next request gets a new thread', async () => {
  const thread = new SolverThread(join(import.meta.dirname, '..', '..', 'dist', 'worker.cjs'));
  const endless = specOf(`${poisson.replace('-laplace', 'dtt(u) - laplace')} time leapfrog(end = 1e6, step = 0.002)`);
  const running = thread.request(
    'run',
    { spec: endless, options: {} },
    { onProgress: ({ stage }) => stage === 'Stepping in time' && thread.cancel() },
  );
  await expect(running).rejects.toBeInstanceOf(Canceled);
  const { runs } = await thread.request('run', { spec: specOf(`${poisson} output area = integral(1)`), options: {} });
  expect(runs[0].outputs[0].value).toBeCloseTo(1, 14);
  thread.stop();
});
