/** Runs a spec with what this machine has: its threads, its cache and perhaps a cluster. */
import type { Result } from '../../solver/run/result.js';
import { type Host, run } from '../../solver/run/run.js';
import { Cache } from './cache/cache.js';
import { filesAt } from './files.js';
import { machineMemory, usableThreads } from './memory.js';
import { withPool } from './pool.js';
import type { Requests } from './protocol.js';
import { overThreads } from './sweep-threads.js';

export function execute(
  { spec, options: { threads: wanted, cluster, ...given } }: Requests['run']['input'],
  host: Host = {},
): Promise<Result> {
  const threads = usableThreads(wanted);
  // A cluster's nodes have other memory than this machine.
  const options = { ...given, memory: cluster ? undefined : (given.memory ?? machineMemory()) };
  const order = { spec, options };
  return withPool(threads, async (executor) => {
    const runWith = (more: Host): Promise<Result> =>
      run(
        spec,
        { ...options, files: filesAt(options) },
        { ...host, executor, store: options.cache && new Cache(options.cache), ...more },
      );
    if (!cluster) return runWith({ spread: (workload) => overThreads(workload, order, threads) });
    const { Campaign } = await import('./slurm/campaign.js');
    return new Campaign(order, cluster).around(runWith);
  });
}
