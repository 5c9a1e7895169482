/** The outputs of a sweep as curves, and their slopes on log-log axes. */
import type { OutputValue, Run } from '../../solver/run/result.js';
import { formatScalar, isScalar } from './format.js';

/** That of the least-squares line through the logarithms of the sizes. NaN if a value is 0. */
export function fittedSlope(x: readonly number[], y: readonly number[]): number {
  const [u, v] = [x, y].map((values) => {
    const logs = values.map((value) => Math.log(Math.abs(value)));
    const mean = logs.reduce((sum, log) => sum + log, 0) / logs.length;
    return logs.map((log) => log - mean);
  });
  const dot = (a: number[], b: number[]): number => a.reduce((sum, entry, k) => sum + entry * b[k], 0);
  return dot(u, v) / dot(u, u);
}

export function formatSlope(slope: number): string {
  return Number.isFinite(slope) ? (Math.abs(slope) < 0.005 ? 0 : slope).toFixed(2) : '';
}

/** Whether each value is the one before times a good factor, as in a study of convergence. */
export function isGeometric(values: readonly number[]): boolean {
  const ratios = values.slice(1).map((value, k) => value / values[k]);
  const isCounting =
    values.length > 2 && values.slice(1).every((value, k) => value - values[k] === values[1] - values[0]);
  const isSteep = ratios.every((ratio) => ratio > 1.2) || ratios.every((ratio) => ratio < 1 / 1.2);
  return ratios.length > 0 && !isCounting && values.every((value) => value > 0) && isSteep;
}

/** The real numbers in an output, by name. A complex one stands by its modulus. */
export function entriesOf(name: string, value: OutputValue, index: readonly number[] = []): [string, number][] {
  if (!isScalar(value)) return value.flatMap((entry, k) => entriesOf(name, entry, [...index, k + 1]));
  const label = index.length > 0 ? `${name}[${index.join(', ')}]` : name;
  return [typeof value === 'number' ? [label, value] : [`|${label}|`, Math.hypot(value.re, value.im)]];
}

export function describeRun({ params }: Run, names: readonly string[]): string {
  return names.map((name) => `${name} = ${formatScalar(params[name])}`).join(', ');
}

/** The numbers of the runs, in groups that differ only in the param that is swept last. */
export function linesOf(runs: readonly Run[], swept: readonly string[]): Map<string, number[]> {
  const lines = new Map<string, number[]>();
  runs.forEach((run, k) => {
    const others = describeRun(run, swept.slice(0, -1));
    if (!lines.get(others)?.push(k)) lines.set(others, [k]);
  });
  return lines;
}
