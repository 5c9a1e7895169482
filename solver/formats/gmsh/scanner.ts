import { DataError } from '../data-error.js';
import { decodeText } from '../text.js';

const [newline, carriage, space, dollar, plus, minus, dot, zero] = [10, 13, 32, 36, 43, 45, 46, 48];
const powersOfTen = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Fortran writes its exponents with D, and leaves the letter out before three digits. */
const decimal = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[ed]([+-]?\d+)|([+-]\d{3}))?$/i;

/**
 * Reads the numbers of a Gmsh file, as text or as binary, straight from its bytes. In text, a record may share its line
 * with others but not go on in the next, so that a missing or spare number is blamed on its own line.
 */
export class Scanner {
  at = 0;
  section = '';
  /** Whether numbers are binary from here on. */
  binary = false;
  /** Set for a binary file, in which places are bytes and not lines. */
  layout?: { readonly littleEndian: boolean; readonly sizeBytes: number };
  private readonly view: DataView;
  /** Where the last thing that was read began. */
  private start = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  error(cause: string): DataError {
    const { bytes, start } = this;
    let line = 1;
    for (let k = 0; k < start && !this.layout; k++) {
      if (bytes[k] === newline || (bytes[k] === carriage && bytes[k + 1] !== newline)) line++;
    }
    const place = this.layout ? `Byte ${start}` : `Line ${line}`;
    return new DataError(`${place}${this.section && `, in $${this.section}`}: ${cause}`);
  }

  /** The next line that is not blank, trimmed; undefined at the end. */
  line(): string | undefined {
    const { bytes } = this;
    this.skipBlanks();
    if (this.at >= bytes.length) return undefined;
    this.start = this.at;
    while (this.at < bytes.length && bytes[this.at] !== newline && bytes[this.at] !== carriage) this.at++;
    const text = decodeText(bytes.subarray(this.start, Math.min(this.at, this.start + 1000))).trim();
    this.endLine();
    return text;
  }

  /** Steps over one line break and no more, since binary data may follow. */
  endLine(): void {
    if (this.bytes[this.at] === carriage) this.at++;
    if (this.bytes[this.at] === newline) this.at++;
  }

  /** Reads the line that ends the section. */
  close(): void {
    const found = this.line();
    if (found === undefined || (found !== `$End${this.section}` && this.at >= this.bytes.length && found[0] === '$'))
      throw this.cutShort();
    if (found === `$End${this.section}`) return;
    throw this.error(
      found.startsWith('$')
        ? `$End${this.section} is missing.`
        : `$End${this.section} should stand here. The section holds more than its count says.`,
    );
  }

  /** Passes over a section whose content is of no use. */
  skipSection(): void {
    const { bytes } = this;
    const end = new TextEncoder().encode(`$End${this.section}`);
    for (let at = bytes.indexOf(dollar, this.at); at >= 0; at = bytes.indexOf(dollar, at + 1)) {
      if (!end.every((byte, k) => bytes[at + k] === byte)) continue;
      this.at = at + end.length;
      return;
    }
    throw this.error(`the section never ends. The file is cut short.`);
  }

  /** To be called before each record. */
  record(): this {
    if (!this.binary) this.skipBlanks();
    return this;
  }

  /** A count of items that have at least so many numbers each. It is refused if they cannot fit into the file. */
  count(items: string, numbers: number): number {
    return this.fitting(this.size(), items, numbers);
  }

  fitting(count: number, items: string, numbers: number): number {
    const left = this.bytes.length - this.at;
    if (count < 0) throw this.error(`the count of ${items} is ${count}.`);
    if (count * numbers * (this.binary ? 4 : 2) <= left) return count;
    throw this.error(
      `the header claims ${count} ${items}, but only ${left} bytes follow. The count is wrong, or the file is cut short.`,
    );
  }

  /** The format's `size_t`. */
  size(): number {
    if (!this.binary || this.layout?.sizeBytes === 4) return this.integer();
    const [at, little] = [this.take(8), this.layout?.littleEndian];
    const high = this.view.getUint32(little ? at + 4 : at, little);
    if (high >= 2 ** 21) throw this.error('this count or tag is too large to be one. The file is damaged.');
    return high * 2 ** 32 + this.view.getUint32(little ? at : at + 4, little);
  }

  integer(): number {
    if (this.binary) return this.view.getInt32(this.take(4), this.layout?.littleEndian);
    const { bytes } = this;
    const start = this.token();
    let at = start;
    let value = 0;
    for (let digit = bytes[at] - zero; digit >= 0 && digit <= 9; digit = bytes[++at] - zero) value = 10 * value + digit;
    if (bytes[at] <= space && at - start < 16) {
      this.at = at;
      return value;
    }
    value = this.spelledOut();
    if (!Number.isSafeInteger(value)) throw this.error(`a whole number is needed, and this is ${value}.`);
    return value;
  }

  /** A finite number. */
  real(): number {
    const value = this.binary ? this.view.getFloat64(this.take(8), this.layout?.littleEndian) : this.decimal();
    if (value - value !== 0) throw this.error(`${value} is not a finite number.`);
    return value;
  }

  /** Passes over numbers that are not used, such as bounding boxes, which may well be infinite. */
  skipReals(count: number): void {
    if (this.binary) this.take(8 * count);
    for (let k = 0; k < count && !this.binary; k++) {
      for (this.at = this.token(); this.bytes[this.at] > space;) this.at++;
    }
  }

  private skipBlanks(): void {
    while (this.bytes[this.at] <= space) this.at++;
  }

  private cutShort(): DataError {
    this.start = this.bytes.length;
    return this.error('the file ends here. It is cut short.');
  }

  private take(length: number): number {
    this.start = this.at;
    if ((this.at += length) > this.bytes.length) throw this.cutShort();
    return this.start;
  }

  /** Where the next word of this line starts. */
  private token(): number {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at] <= space && bytes[at] !== newline && bytes[at] !== carriage) at++;
    this.start = at;
    if (at >= bytes.length) throw this.cutShort();
    if (bytes[at] <= space)
      throw this.error('this line has the wrong count of numbers, or a count before it is wrong.');
    if (bytes[at] === dollar) throw this.error('the section ends here, and holds less than its count says.');
    return at;
  }

  /** Digits below 2^53 and a power of ten up to 10^22 are both exact, so their quotient is rounded correctly. */
  private decimal(): number {
    const { bytes } = this;
    let at = this.token();
    const sign = bytes[at] === minus ? -1 : 1;
    if (bytes[at] === minus || bytes[at] === plus) at++;
    const first = at;
    let digits = 0;
    let point = -1;
    for (; ; at++) {
      const digit = bytes[at] - zero;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === dot && point < 0) point = at;
      else break;
    }
    const places = point < 0 ? 0 : at - point - 1;
    const isPlain = bytes[at] <= space && at - first > Number(point >= 0);
    if (!isPlain || digits > Number.MAX_SAFE_INTEGER || places > 22) return this.spelledOut();
    this.at = at;
    return (sign * digits) / powersOfTen[places];
  }

  private spelledOut(): number {
    const { bytes, start } = this;
    let word = '';
    for (this.at = start; bytes[this.at] > space && word.length < 400;) word += String.fromCharCode(bytes[this.at++]);
    if (this.at >= bytes.length) throw this.cutShort();
    const parts = bytes[this.at] <= space ? decimal.exec(word) : null;
    if (parts) return Number(parts[2] === undefined && !parts[3] ? word : `${parts[1]}e${parts[2] ?? parts[3]}`);
    const advice = /^[+-]?\d*,\d/.test(word) ? ' Decimals take a point, and numbers are parted by spaces.' : '';
    const shown = word.slice(0, 30).replace(/[^ -~]/g, '?');
    throw this.error(`'${shown}' is not a ${/nan|inf/i.test(word) ? 'finite ' : ''}number.${advice}`);
  }
}
