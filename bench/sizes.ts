import { join } from 'node:path';
import { cost, measure, msc, printTable, root, sideBySide } from './measure.js';

/** Each step has ten times the unknowns. The medium keeps 32 cells to a period, so that only the size changes. */
export function benchScaling(spec: string, rounds: number): void {
  console.error('Timing growth…');
  const sizes = [64, 202, 640, 2024];
  const runs = sideBySide(
    rounds,
    sizes.map((n) => () => msc('run', spec, '--set', `n=${n}`, '--set', `eps=32/${n}`)),
  );
  const rows = runs.map((run, k) => {
    const growth = (part: 'seconds' | 'megabytes'): string =>
      k === 0 ? '' : (run[part] / runs[k - 1][part]).toFixed(1);
    return [((sizes[k] - 1) ** 2).toLocaleString('en-US'), cost(run), growth('seconds'), growth('megabytes')];
  });
  printTable(['Unknowns', 'Multiscale', 'Growth of time', 'Growth of memory'], rows);
}

export function benchSmall(rounds: number): void {
  console.error('Timing small specs…');
  const names = ['wall', 'composite', 'plane-stress'];
  const [bare, ...runs] = sideBySide(3 * rounds, [
    () => measure([process.execPath, '-e', '']),
    ...names.map((name) => () => msc('run', join(root, 'examples', `${name}.msc`))),
  ]);
  const rows = runs.map((run, k) => [names[k], cost(run), cost(bare), (run.seconds / bare.seconds).toFixed(1)]);
  printTable(['Example', 'Multiscale', 'Node doing nothing', 'Time ratio'], rows);
}
