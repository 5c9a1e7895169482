/** Spreads the runs of a sweep over threads, which claim them from a shared counter. */
import { setImmediate } from 'node:timers/promises';
import { costOf } from '../../solver/run/estimate/estimate.js';
import { inTurn, type Workload } from '../../solver/run/run.js';
import type { Settled } from '../../solver/run/settle.js';
import { usableBytes } from './memory.js';
import type { Order } from './runs.js';
import { SolverThread } from './solver-thread.js';

/** In seconds: less work is done before a new thread could help. */
const worthThreads = 0.5;
/** For the checks and outputs of a run, which no estimate counts. */
const leastSeconds = 0.01;

function helpersFor({ count, samples }: Workload, { options }: Order, threads: number): number {
  if (count < 2 || threads < 2) return 0;
  const costs = samples.flatMap(({ problem }) => (problem ? costOf(problem) : []));
  const [least, largest] = [
    Math.min(...costs.map(({ seconds }) => seconds)),
    Math.max(...costs.map(({ bytes }) => bytes)),
  ];
  if ((count - 1) * (least + leastSeconds) < worthThreads) return 0;
  return Math.max(
    0,
    Math.min(threads, count, Math.floor((options.memory?.bytes ?? usableBytes()) / (largest + 1e8))) - 1,
  );
}

/** The last run is done here, where it is watched. So is any that a thread takes down with it. */
export async function overThreads(workload: Workload, order: Order, threads: number, script?: string): Promise<void> {
  const helpers = Array.from({ length: helpersFor(workload, order, threads) }, () => new SolverThread(script));
  if (helpers.length === 0) return inTurn(workload);
  const last = workload.count - 1;
  // The next run to claim, and whether those before the last keep their fields.
  const board = new Int32Array(new SharedArrayBuffer(8)).fill(Number(workload.hasFields(0)), 1);
  const isDone = new Uint8Array(workload.count);
  const deliver = (index: number, settled: Settled): void => {
    isDone[index] = 1;
    workload.deliver(index, settled);
    Atomics.store(board, 1, Number(workload.hasFields(0)));
    workload.progress('Solving');
  };
  const claimUntil = async (end: number): Promise<void> => {
    while (Atomics.load(board, 0) < end) {
      const index = Atomics.add(board, 0, 1);
      if (index < last) deliver(index, await workload.settle(index, true));
      await setImmediate();
    }
  };
  try {
    const helping = helpers.map((helper) =>
      helper.request('runs', { ...order, board, end: last }, { onSettled: deliver }).catch(() => undefined),
    );
    // Each helper is left a run to do beside the last.
    await claimUntil(last - helpers.length);
    deliver(last, await workload.settle(last));
    await claimUntil(last);
    if (isDone.includes(0)) await Promise.all(helping);
    for (let index = isDone.indexOf(0); index >= 0; index = isDone.indexOf(0))
      deliver(index, await workload.settle(index));
  } finally {
    for (const helper of helpers) helper.stop();
  }
}
