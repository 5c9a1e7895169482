import { cost, type Measurement, msc, printTable, sideBySide, withSpecs } from './measure.js';

/** A million voxels, a ninth of them in balls. */
const scan = `domain box(0..1, 0..1, 0..1) mesh grid(100)
  coefficient a = 80 + 49*random_inclusions(radius = 0.04, fraction = 0.11)
  unknown u equation -div(a*grad(u)) = 0 method homogenize(sample = center) output k = effective`;

function solving({ output }: Measurement): number {
  return (JSON.parse(output) as { runs: { stats: { seconds: number } }[] }).runs[0].stats.seconds;
}

/** The stage of cell problems, on a mesh so fine that all else is a few percent of the solve; and one large cell. */
export function benchCells(hmm: string, rounds: number): void {
  console.error('Timing cell problems…');
  const cases = {
    'One thread': ['--threads=1'],
    'Two threads': ['--threads=2'],
    'Two threads, eps = 1e-2': ['--threads=2', '--set=eps=1e-2'],
    'Two threads, eps = 1e-8': ['--threads=2', '--set=eps=1e-8'],
  };
  const runs = sideBySide(
    rounds,
    Object.values(cases).map((flags) => () => msc('run', hmm, '--set=n=96', ...flags)),
  );
  const rows = Object.keys(cases).map((name, k) => [
    name,
    `${solving(runs[k]).toFixed(2)} s`,
    (solving(runs[0]) / solving(runs[k])).toFixed(2),
  ]);
  printTable(['hmm, n = 96', 'Solve', 'Times as fast as one thread'], rows);

  withSpecs({ small: scan.replace('grid(100)', 'grid(50)'), large: scan }, (paths) => {
    const [small, large] = sideBySide(
      1,
      Object.values(paths).map((path) => () => msc('run', path)),
    );
    printTable(
      ['homogenize, 50³', '100³', 'Time ratio'],
      [[cost(small), cost(large), (large.seconds / small.seconds).toFixed(1)]],
    );
  });
}
