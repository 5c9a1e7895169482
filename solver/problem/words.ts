/** The wording that all findings share. */
import { distance } from 'fastest-levenshtein';

export const statementWords = [
  'param',
  'scale',
  'let',
  'coefficient',
  'domain',
  'region',
  'side',
  'mesh',
  'unknown',
  'equation',
  'boundary',
  'initial',
  'method',
  'time',
  'reference',
  'output',
  'sweep',
  'expect',
] as const;

export const reservedWords: readonly string[] = [...statementWords, ...'if then else and or not in within'.split(' ')];

/** A name as it must be typed: in backticks where it is reserved or no identifier. */
export function written(name: string): string {
  return /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(name) && !reservedWords.includes(name) ? name : `\`${name}\``;
}

/** The candidate that `word` is most likely a slip for, if any is close. Earlier candidates win ties. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  const letters = (text: string): string => [...text].sort().join('');
  let best: string | undefined;
  let least = Math.max(1, Math.floor(word.length / 3)) + 0.6;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    let cost = distance(typed, known);
    // Swapped letters are one slip, and so is a word cut short or spelled out.
    if (cost === 2 && letters(typed) === letters(known)) cost = 0.9;
    else if (cost >= Math.max(typed.length, known.length)) continue;
    else if (Math.min(typed.length, known.length) >= 3 && (known.startsWith(typed) || typed.startsWith(known))) {
      cost = Math.min(cost, 1.5);
    }
    if (cost < least && candidate !== word) [best, least] = [candidate, cost];
  }
  return best;
}

/** `-1` for `⁻¹`; empty unless all of the text is raised. */
export function fromSuperscript(text: string): string {
  const signs = [...text].map((sign) => '-0123456789'['⁻⁰¹²³⁴⁵⁶⁷⁸⁹'.indexOf(sign)]);
  return signs.every(Boolean) ? signs.join('') : '';
}

/** `a, b or c`. */
export function listed(items: readonly string[], conjunction: 'and' | 'or' = 'or'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** A number rounded to significant digits, in a form that a spec accepts. */
export function figure(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** A whole number with its thousands apart. */
export function counted(value: number): string {
  return value >= 1e15 ? figure(value, 3) : String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `x = 0.5` or `(x, y) = (0.5, 0.25)`. */
export function located(point: ArrayLike<number>): string {
  const coordinates = Array.from(point, (value) => figure(value, 6));
  if (coordinates.length === 1) return `x = ${coordinates[0]}`;
  return `(${['x', 'y', 'z'].slice(0, coordinates.length).join(', ')}) = (${coordinates.join(', ')})`;
}
