import { cost, type Measurement, msc, printTable, sideBySide, withSpecs } from './measure.js';

const end = 30;
/** Off the lines of any mesh. */
const places = Array.from({ length: 13 }, (_, k) => ((k + 0.5) / 13).toFixed(4));

/** A membrane of 128 × 128 random squares with a contrast of 100, released from a lopsided load for some 68 periods. */
const wave = `param T = ${end}
  domain box(0..1, 0..1)  mesh grid(16)
  coefficient a = 100^random_checkerboard(size = 1/128)
  unknown u  equation dtt(u) - div(a*grad(u)) = 0  boundary all: u = 0
  initial u = equilibrium((sin(pi*x) + sin(2*pi*x)/2)*sin(pi*y))
  output values = [${places.flatMap((y) => places.map((x) => `u(${x}, ${y})`)).join(', ')}]`;

const rivals = {
  resolved: 'method fem(refine = 32, mass = lumped, sample = center)  time leapfrog(end = T)',
  lod: 'method lod(refine = 32, layers = 3, mass = corrected, sample = center)  time modified_equation(end = T, step = 1/200)',
};

function runOf({ output }: Measurement): { outputs: { values: number[] }; stats: { steps: number } } {
  return (JSON.parse(output) as { runs: ReturnType<typeof runOf>[] }).runs[0];
}

/** Whole processes, in one round since that takes minutes. Runs of a few steps give what each takes before its first one, and so the break-even. */
export function benchLongWave(): void {
  console.error('Timing a long wave…');
  withSpecs({ resolved: `${wave}\n${rivals.resolved}`, lod: `${wave}\n${rivals.lod}` }, (specs) => {
    const paths = Object.values(specs);
    const [resolved, lod, ...starts] = sideBySide(
      1,
      [end, 0.01].flatMap((time) => paths.map((path) => () => msc('run', path, `--set=T=${time}`))),
    );
    const [exact, values] = [resolved, lod].map((run) => runOf(run).outputs.values);
    const error = Math.hypot(...values.map((value, k) => value - exact[k])) / Math.hypot(...exact);
    const online = resolved.seconds - starts[0].seconds - (lod.seconds - starts[1].seconds);
    const share = (starts[1].seconds - starts[0].seconds) / online;
    const rows = [resolved, lod].map((run, k) => [
      ['fem, leapfrog', 'lod'][k],
      cost(run),
      `${starts[k].seconds.toFixed(2)} s`,
      String(runOf(run).stats.steps),
      String(Math.round(share * runOf(run).stats.steps)),
      (resolved.seconds / run.seconds).toFixed(1),
      k === 0 ? '' : `${(100 * error).toFixed(2)}%`,
    ]);
    printTable(
      ['Long wave', 'Whole run', 'Before the steps', 'Steps', 'Steps to break even', 'Times as fast', 'Error'],
      rows,
    );
  });
}
