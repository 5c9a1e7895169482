import { counted, figure } from '../problem/words.js';
import type { Complex, Output, OutputValue } from './result.js';

export type Entry = number | Complex;

export function nested(shape: readonly number[], entries: readonly Entry[]): OutputValue {
  if (shape.length === 0) return entries[0];
  const size = entries.length / shape[0];
  return Array.from({ length: shape[0] }, (_, k) => nested(shape.slice(1), entries.slice(k * size, (k + 1) * size)));
}

export function complexOf(entry: Entry): Complex {
  return typeof entry === 'number' ? { re: entry, im: 0 } : entry;
}

function sizeOf(value: OutputValue): number {
  if (typeof value === 'number') return Math.abs(value);
  return 're' in value ? Math.hypot(value.re, value.im) : Math.max(...value.map(sizeOf));
}

/** As it would be written in a spec. What is rounding noise beside the largest entry shows as 0. */
export function formatValue(value: OutputValue, digits: number, noise = 1e-15 * sizeOf(value)): string {
  if (typeof value === 'number') return figure(Math.abs(value) < noise ? 0 : value, digits);
  if (!('re' in value)) return `[${value.map((entry) => formatValue(entry, digits, noise)).join(', ')}]`;
  return `${formatValue(value.re, digits, noise)} ${value.im < 0 ? '-' : '+'} ${formatValue(Math.abs(value.im), digits, noise)}i`;
}

/** A history is too long to print: its length and its last row stand for it. */
export function formatOutput({ value, history }: Output, digits: number): string {
  if (!history) return formatValue(value, digits);
  const rows = value as readonly (readonly Entry[])[];
  const [time, ...entries] = rows[rows.length - 1];
  return `${counted(rows.length)} times, ending in ${formatValue(entries.length === 1 ? entries[0] : entries, digits)} at t = ${formatValue(time, digits)}`;
}
