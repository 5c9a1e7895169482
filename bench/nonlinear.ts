import { join } from 'node:path';
import { cost, type Measurement, msc, printTable, sideBySide, withSpecs } from './measure.js';

interface Outcome {
  readonly outputs: { readonly values: number[] | number[][] };
  readonly stats: Readonly<Record<string, number>>;
}

function outcomeOf({ output }: Measurement): Outcome {
  return (JSON.parse(output) as { runs: Outcome[] }).runs[0];
}

function runText(text: string): Measurement {
  return withSpecs({ text }, (paths) => msc('run', paths.text));
}

/** The unknown at the nodes of a square grid. */
function probes(name: string, side: number, count: number): string {
  const places = Array.from({ length: count + 1 }, (_, k) => (side * k) / count);
  return `[${places.flatMap((y) => places.map((x) => `${name}(${x}, ${y})`)).join(', ')}]`;
}

function distance(values: readonly number[], exact: readonly number[]): number {
  return Math.hypot(...values.map((value, k) => value - exact[k]));
}

/** The first test of Abdulle, Huber and Vilmart, with their clock, which starts at -1/2. */
function monotone(mesh: number, options: string, stepsToUnit: number): string {
  return `scale eps = 1e-4  domain box(0..1, 0..1)  mesh simplex(${mesh})  unknown u  let s(v) = 9/8 + sin(2*pi*v/eps)
    let a = (8/5 + 1/(3*sqrt(1/4 + dot(grad(u), grad(u)))))*I + diag([s(x)/(9/8 + cos(2*pi*y/eps)), s(y)/s(x)])
    equation dt(u) - div(a*grad(u)) = (1 + 2*sin(2*pi*x*(t - 1/2)))*(2 + 10*y^2 + cos(pi*(t - 1/2)))/2
    boundary all: u = 0  initial u = x*(1 - x)*y*(1 - y)  method hmm(${options})
    time backward_euler(end = 5/2, step = 1/${stepsToUnit})  output values = history(${probes('u', 1, 4)})`;
}

/** The linearized scheme gets the fewest steps with which it is as accurate as Newton's method. */
export function benchLinearized(rounds: number): void {
  console.error('Timing the linearized scheme…');
  /** At the quarters from the paper's time 0 on. */
  const samplesOf = (run: Measurement): number[][] =>
    (outcomeOf(run).outputs.values as number[][])
      .filter(([time]) => time > 0.49 && Math.abs(4 * time - Math.round(4 * time)) < 1e-9)
      .map((row) => row.slice(1));
  const exact = samplesOf(runText(monotone(32, 'micro = simplex(8), micro_degree = 2, nonlinear = linearized', 128)));
  const errorOf = (run: Measurement): number =>
    Math.max(...samplesOf(run).map((row, k) => distance(row, exact[k]))) /
    Math.max(...exact.map((row) => Math.hypot(...row)));
  const runWith = (nonlinear: string, steps: number): Measurement =>
    runText(monotone(16, `micro = simplex(16), sample = center, nonlinear = ${nonlinear}`, steps));
  const target = errorOf(runWith('newton', 32));
  let steps = 32;
  while (steps < 128 && errorOf(runWith('linearized', steps)) > target) steps += 4;
  const runs = sideBySide(rounds, [() => runWith('newton', 32), () => runWith('linearized', steps)]);
  printTable(
    ['Nonlinear cells', 'Whole run', 'Steps', 'Factorizations', 'Times as fast', 'Error'],
    runs.map((run, k) => [
      ['newton', 'linearized'][k],
      cost(run),
      ...['steps', 'cellFactorizations'].map((name) => String(outcomeOf(run).stats[name])),
      (runs[0].seconds / run.seconds).toFixed(1),
      `${(100 * errorOf(run)).toFixed(2)}%`,
    ]),
  );
}

/** A quarter of the random silt of Chen and Ren. */
const silt = `domain box(0..5, 0..5)  mesh grid(16)  unknown h
  let soil = van_genuchten(theta_r = 0.05, theta_s = 0.489, n = 1.6,
    k_s = 0.44*exp(1.2*random_field(length = [5, 3], seed = 1)), alpha = 0.3*exp(0.3*random_field(length = [5, 3], seed = 2)))
  equation dt(water_content(soil, h)) - div(conductivity(soil, h)*grad(h + y)) = 0
  boundary top: h = -1  boundary bottom: h = -10  initial h = -10  output values = ${probes('h', 5, 16)}`;

/** The layers of Cao, Yu and Yue, 8 times as thick, so that they can be resolved. */
const layers = `scale eps = 1/32  domain box(0..1, 0..1)  mesh simplex(32)  unknown s  let layers = sin(2*pi*(2*y - x)/eps)
  let soil = van_genuchten(theta_r = 0.05, theta_s = 0.489, k_s = 1/(117.4*(2 + 1.8*layers)), alpha = 1/(7.6*(2 + 1.5*layers)), m = 0.5)
  equation dt(s) = div(saturation_flux(soil, s))  boundary top: s = 1  boundary bottom: s = 0
  time backward_euler(end = 0.25, step = 5e-3)  output values = ${probes('s', 1, 16)}`;

const soils: Record<string, readonly [string, string]> = {
  fd_hmm: [
    `${silt} method fd_hmm()  time euler(end = 0.5, step = 5e-4)`,
    `${silt} method fem(refine = 8, mass = lumped)  time bdf2(end = 0.5, step = 0.1, tolerance = 1e-3)`,
  ],
  hmm: [`${layers} method hmm(micro = simplex(64), mass = lumped)`, `${layers} method fem(refine = 10, mass = lumped)`],
};

/** In one round, since that takes minutes. The error is at the nodes of a 16 × 16 grid, at the end. */
export function benchRichards(): void {
  console.error("Timing Richards' equation…");
  const rows = Object.entries(soils).map(([name, texts]) => {
    const runs = texts.map(runText);
    const [[values, stored], [exact, water]] = runs
      .map(outcomeOf)
      .map(({ outputs, stats }) => [outputs.values as number[], stats.stored] as const);
    const errors = [distance(values, exact) / Math.hypot(...exact), Math.abs(stored / water - 1)];
    return [
      name,
      ...runs.map(cost),
      (runs[1].seconds / runs[0].seconds).toFixed(1),
      ...errors.map((error) => `${(100 * error).toFixed(1)}%`),
    ];
  });
  printTable(['Method', 'Whole run', 'Resolved', 'Times as fast', 'Error', 'Of the water'], rows);
}

/** `folder` holds the public files. */
export function benchRain(folder: string, rounds: number): void {
  const text = `let loam = van_genuchten(theta_r = 0.131, theta_s = 0.396, k_s = 0.0496, alpha = 0.423, n = 2.06, specific_storage = 1e-6)
    let rain = series(${JSON.stringify(join(folder, 'richards', 'infiltration.dat'))}, column = 2, interpolation = step)
    domain box(0..1.5)  mesh grid(30)  unknown h  equation dt(water_content(loam, h)) - div(conductivity(loam, h)*grad(h + x)) = 0
    boundary right: flux = rain(t)/1000  boundary left: free_drainage  initial h = -3.59  method fem(mass = lumped)  time bdf2(end = 3652)`;
  const [run] = sideBySide(rounds, [() => runText(text)]);
  const { steps, balanceError } = outcomeOf(run).stats;
  printTable(['Ten years of rain', 'Steps', 'Balance'], [[cost(run), String(steps), balanceError.toExponential(0)]]);
}
