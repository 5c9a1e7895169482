import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cost, measure, type Measurement, msc, printTable, sideBySide } from './measure.js';
import type { Pair } from './pairs.js';

const plugins = '/usr/lib/freefem++';

function freefem(script: string, n: number): Measurement {
  const env = !process.env.FF_LOADPATH && existsSync(plugins) ? { FF_LOADPATH: plugins } : {};
  return measure(['FreeFem++-nw', '-v', '0', script, String(n)], env);
}

/** Times each spec beside its twin. False if a pair disagrees. */
export function benchPeers(folder: string, pairs: readonly Pair[], rounds: number): boolean {
  let agree = true;
  const rows = pairs.map(({ name, n, twin = name, standIn }) => {
    console.error(`Timing ${name}…`);
    const [ours, peer] = sideBySide(rounds, [
      () => msc('run', join(folder, `${name}.msc`), '--set', `n=${n}`),
      () => freefem(join(folder, `${twin}.edp`), standIn?.n ?? n),
    ]);
    const { runs } = JSON.parse(ours.output) as { runs: { outputs: { center: number } }[] };
    const expected = standIn?.center ?? Number(/center (\S+)/.exec(peer.output)?.[1]);
    const difference = Math.abs(runs[0].outputs.center / expected - 1);
    agree &&= difference <= (standIn?.tolerance ?? 1e-6);
    const ratios = [(peer.seconds / ours.seconds).toFixed(1), (ours.megabytes / peer.megabytes).toFixed(2)];
    return [name, String(n), cost(ours), cost(peer), ...ratios, difference.toExponential(0)];
  });
  printTable(['Pair', 'n', 'Multiscale', 'FreeFEM', 'Times as fast', 'Memory ratio', 'Difference'], rows);
  return agree;
}
