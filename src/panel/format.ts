import { counted, figure } from '../../solver/problem/words.js';
import type { Complex, OutputValue } from '../../solver/run/result.js';

/** Plain ASCII, so that a copied value can be pasted into a spec. */
export function formatScalar(value: number | Complex, digits = 7): string {
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && Math.abs(value) < 1e12 ? String(value) : figure(value, digits);
  return `${figure(value.re, digits)} ${value.im < 0 ? '-' : '+'} ${figure(Math.abs(value.im), digits)}i`;
}

export function isScalar(value: OutputValue): value is number | Complex {
  return !Array.isArray(value);
}

export function formatValue(value: OutputValue, digits?: number): string {
  if (isScalar(value)) return formatScalar(value, digits);
  return `[${value.map((entry) => formatValue(entry, digits)).join(', ')}]`;
}

/** A coordinate, with the digits that tell apart the pixels of a view `width` wide. */
export function formatCoordinate(value: number, width: number): string {
  const resolution = 10 ** Math.floor(Math.log10(width / 200));
  if (!(resolution > 0)) return figure(value, 6);
  const steps = Math.round(value / resolution);
  return figure(steps * resolution, Math.min(15, String(Math.abs(steps)).length));
}

function formatDuration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  if (seconds < 100) return `${figure(seconds, 3)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** `cellProblems: 2048` as "Cell problems" and "2,048". */
export function formatStat(name: string, value: number | string): [string, string] {
  if (name === 'seconds' && typeof value === 'number') return ['Took', formatDuration(value)];
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const label = words.charAt(0).toUpperCase() + words.slice(1);
  if (typeof value === 'string') return [label, value];
  return [label, Number.isInteger(value) ? counted(value) : figure(value)];
}
