/** What the cache, a shared space and a cluster save. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startSlurm } from '../scripts/local-slurm.js';
import { cost, measure, type Measurement, msc, printTable, root, sideBySide, withSpecs } from './measure.js';

function cached(cache: string, env: NodeJS.ProcessEnv, ...args: string[]): Measurement {
  return measure([process.execPath, join(root, 'bin', 'msc.js'), ...args, '--json'], { ...env, MSC_CACHE_DIR: cache });
}

function lastValue({ output }: Measurement): number {
  return (JSON.parse(output) as { runs: { outputs: { center: number } }[] }).runs.at(-1)?.outputs.center ?? NaN;
}

export function benchRerun(twins: string, rounds: number): void {
  console.error('Timing a rerun…');
  const first = readFileSync(join(twins, 'hmm.msc'), 'utf8');
  withSpecs({ first, changed: first.replace('grad(u)) = 1', 'grad(u)) = 1 + x*y') }, (paths, folder) => {
    let round = 0;
    const runs = sideBySide(rounds, [
      () => msc('run', paths.changed, '--set=n=128'),
      () => cached(join(folder, String(++round)), {}, 'run', paths.first, '--set=n=128'),
      () => cached(join(folder, String(round)), {}, 'run', paths.changed, '--set=n=128'),
    ]);
    if (lastValue(runs[0]) !== lastValue(runs[2])) throw new Error('The cache changed a result.');
    const names = ['No cache', 'Filling the cache', 'With another source'];
    printTable(
      ['hmm, n = 128', 'Whole run', 'Times as fast'],
      runs.map((run, k) => [names[k], cost(run), (runs[0].seconds / run.seconds).toFixed(1)]),
    );
  });
}

/** The resolved rival takes steps with no capacity to speak of: one factorization, and a load and a solve for each source. */
export function benchSources(twins: string, rounds: number): void {
  console.error('Timing 100 sources…');
  const twin = readFileSync(join(twins, 'lod.msc'), 'utf8');
  const withSource = (k: string): string =>
    twin.replace('grad(u)) = 1', `grad(u)) = exp(-20*((x - ${k}/101)^2 + (y - 0.4)^2))`);
  const resolved = withSource('t')
    .replace('equation -', 'equation 1e-12*dt(u) - ')
    .replace(
      /^method .*/m,
      'method fem(refine = 16, sample = center, solver = direct) time backward_euler(end = 100, step = 1)',
    );
  withSpecs({ resolved, lod: `${withSource('k')} sweep k in 1..100` }, (paths) => {
    const rivals = {
      'fem, one factorization': [paths.resolved],
      'lod, one thread': [paths.lod, '--threads=1'],
      lod: [paths.lod],
    };
    const runs = sideBySide(
      rounds,
      Object.values(rivals).map((args) => () => msc('run', ...args)),
    );
    printTable(
      ['100 sources', 'Whole run', 'Times as fast', 'Difference'],
      runs.map((run, k) => [
        Object.keys(rivals)[k],
        cost(run),
        (runs[0].seconds / run.seconds).toFixed(2),
        Math.abs(lastValue(run) / lastValue(runs[0]) - 1).toExponential(0),
      ]),
    );
  });
}

/** On a Slurm of two cores, so that each further pair of shards adds what one shard costs beyond its work. */
export async function benchShards(twins: string): Promise<void> {
  console.error('Timing shards…');
  const slurm = await startSlurm();
  const text = readFileSync(join(twins, 'lod.msc'), 'utf8').replace(
    'refine = 16, layers = 2',
    'refine = 32, layers = 5',
  );
  try {
    withSpecs({ text }, ({ text: path }, folder) => {
      const [few, many] = [2, 22].map((tasks) =>
        cached(folder, slurm.env, 'run', path, '--no-cache', '--on=slurm', `--tasks=${tasks}`),
      );
      const [local, gathered] = [0, 1].map(() => cached(folder, {}, 'run', path, '--threads=1'));
      if (new Set([few, many, local, gathered].map(lastValue)).size > 1) throw new Error('Shards changed a result.');
      const [shard, patches] = [(many.seconds - few.seconds) / 10, local.seconds - gathered.seconds];
      const times = {
        'One thread': local.seconds,
        'Of that, the patches': patches,
        '2 shards': few.seconds,
        '22 shards': many.seconds,
        'One shard, beyond its work': shard,
        'Projected for 1,000 cores': gathered.seconds + shard + patches / 1000,
      };
      printTable(
        ['lod, 1,024 patches of 5 layers', 'Time'],
        Object.entries(times).map(([name, seconds]) => [name, `${seconds.toFixed(2)} s`]),
      );
    });
  } finally {
    await slurm.stop();
  }
}
