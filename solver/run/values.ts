import { figure } from '../problem/words.js';
import type { Complex, OutputValue } from './result.js';

export type Entry = number | Complex;

export function nested(shape: readonly number[], entries: readonly Entry[]): OutputValue {
  if (shape.length === 0) return entries[0];
  const size = entries.length / shape[0];
  return Array.from({ length: shape[0] }, (_, k) => nested(shape.slice(1), entries.slice(k * size, (k + 1) * size)));
}

export function complexOf(entry: Entry): Complex {
  return typeof entry === 'number' ? { re: entry, im: 0 } : entry;
}

/** As it would be written in a spec. */
export function formatValue(value: OutputValue, digits: number): string {
  if (typeof value === 'number') return figure(value, digits);
  if ('re' in value)
    return `${figure(value.re, digits)} ${value.im < 0 ? '-' : '+'} ${figure(Math.abs(value.im), digits)}i`;
  return `[${value.map((entry) => formatValue(entry, digits)).join(', ')}]`;
}
