/** The estimate that the editor shows before a run, beside the processor time and the memory of the run. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { check } from '../solver/run/check.js';
import { parse } from '../src/language/parse.js';
import { filesAt } from '../src/runtime/files.js';
import { cost, msc, printTable, root } from './measure.js';

const cases: readonly (readonly [spec: string, set: Record<string, number>])[] = [
  ['bench/twins/diffusion', { n: 1024 }],
  ['bench/twins/diffusion3d', { n: 64 }],
  ['bench/twins/wave', { n: 384 }],
  ['bench/twins/hmm', { n: 32 }],
  ['bench/twins/lod', {}],
  ['examples/adaptive-layers', {}],
  ['examples/bar-3d', {}],
  ['examples/checkerboard', {}],
  ['examples/elastic-wave', {}],
  ['examples/heat', {}],
  ['examples/helmholtz', {}],
  ['examples/hybrid-well', {}],
  ['examples/lod-wave', {}],
];

export async function benchEstimate(): Promise<void> {
  console.error('Comparing estimates with runs…');
  const rows: string[][] = [];
  for (const [name, set] of cases) {
    const path = join(root, `${name}.msc`);
    const files = filesAt({ folder: dirname(path) });
    const { estimate } = await check(parse(readFileSync(path, 'utf8')).spec, { set, files, estimate: true });
    const guess = { seconds: estimate?.seconds ?? NaN, megabytes: (estimate?.bytes ?? NaN) / 2 ** 20 };
    const run = msc('run', path, '--threads=1', ...Object.entries(set).map((pair) => `--set=${pair.join('=')}`));
    const real = { ...run, seconds: run.busy || run.seconds };
    const ratios = [guess.seconds / real.seconds, guess.megabytes / real.megabytes];
    rows.push([name, cost(guess), cost(real), ...ratios.map((ratio) => ratio.toFixed(2))]);
  }
  printTable(['Spec', 'Estimate', 'Run', 'Ratio of times', 'Ratio of memory'], rows);
}
