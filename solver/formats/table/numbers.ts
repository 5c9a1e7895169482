import { quote } from '../choice.js';
import { DataError } from '../data-error.js';
import { checkSize, maxTextValues } from '../shape.js';
import { placeOf } from './source.js';

export type Decimal = 'point' | 'comma';

const powersOfTen = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const [plus, comma, minus, point, zero] = [...'+,-.0'].map((sign) => sign.charCodeAt(0));

/** The number between two offsets, correctly rounded, or NaN. It knows no marks between thousands. */
export function parseNumber(text: string, start: number, end: number, decimal: Decimal): number {
  const mark = decimal === 'point' ? point : comma;
  const sign = text.charCodeAt(start);
  let at = sign === minus || sign === plus ? start + 1 : start;
  let mantissa = 0;
  let digits = 0;
  let whole = -1;
  for (; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= zero && code <= zero + 9) {
      mantissa = 10 * mantissa + (code - zero);
      digits++;
    } else if (code === mark && whole < 0) whole = digits;
    else break;
  }
  // Both terms of this quotient are exact, so it is rounded only once.
  if (at === end && digits > 0 && digits <= 15)
    return (sign === minus ? -mantissa : mantissa) / powersOfTen[whole < 0 ? 0 : digits - whole];
  if (start === end || (digits === 0 && sign < 128)) return NaN;
  const word = text.slice(start, end);
  if (mark === point && digits > 0 && (at === end || (text.charCodeAt(at) | 32) === 101)) {
    const value = Number(word);
    if (!Number.isNaN(value)) return value;
  }
  const parts = spelled.exec(word.replace(/[−‐‑‒–－]/g, '-'));
  if (!parts || word.includes(mark === point ? ',' : '.')) return NaN;
  if (parts[3] && whole < 0) return NaN;
  return Number(`${parts[1].replace(',', '.')}e${parts[2] ?? parts[3] ?? 0}`);
}

/** Fortran writes D for E, and drops the letter before an exponent of three digits. */
const spelled = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[eEdD]([+-]?\d+)|([+-]\d{3}))?$/;

const grouped = {
  point: /^[+−-]?[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3})*(?:\.\d*)?$/,
  comma: /^[+−-]?[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};

/** A number that may have its thousands marked, such as 1.234,5; or NaN. */
export function parseGrouped(word: string, decimal: Decimal): number {
  const separator = grouped[decimal].exec(word)?.[1];
  const plain = separator ? word.replaceAll(separator, '') : word;
  return parseNumber(plain, 0, plain.length, decimal);
}

/** 1,234 and 1.234 are numbers with either decimal mark, a thousand times apart. */
export function readsBothWays(word: string): boolean {
  return /^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/.test(word);
}

export function isNumber(word: string): boolean {
  return !Number.isNaN(parseGrouped(word, 'point')) || !Number.isNaN(parseGrouped(word, 'comma'));
}

/** What programs and people write in place of a value. */
export function isMissing(word: string): boolean {
  return /^(?:[+-]?(?:nan|inf|infinity|∞)|n\/?a|null|none|missing|[-–—?.*]+|#[a-z/0]+[!?]?)$/i.test(word);
}

/** Why the text between two offsets is no finite number. */
export function numberError(text: string, start: number, end: number, decimal: Decimal, advice = ''): DataError {
  const word = text.slice(start, end);
  const place = placeOf(text, start);
  if (!word) return new DataError(`The cell at ${place} is empty, and every cell needs a number.`);
  const subject = `${quote(word)} at ${place}`;
  const other = decimal === 'point' ? 'comma' : 'point';
  if (isMissing(word))
    return new DataError(`${subject} is a missing or infinite value, and every value must be finite.`);
  if (Math.abs(parseGrouped(word, decimal)) === Infinity) return new DataError(`${subject} is too large a number.`);
  if (Number.isFinite(parseGrouped(word, other)))
    return new DataError(
      `${subject} has a decimal ${other}, but the file is read with a decimal ${decimal}. ` +
        'Use one mark throughout, and name it with `decimal`.',
    );
  return new DataError(`${subject} is not a number.${advice}`);
}

/** A list of numbers that grows, up to the limit for text. */
export class NumberList {
  length = 0;
  private values = new Float64Array(256);

  push(value: number): void {
    if (this.length === this.values.length) {
      checkSize(this.length + 1, maxTextValues);
      const larger = new Float64Array(Math.min(2 * this.length, maxTextValues));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  toArray(): Float64Array {
    return this.values.slice(0, this.length);
  }
}
