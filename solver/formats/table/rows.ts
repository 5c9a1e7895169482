import { DataError } from '../data-error.js';
import { looksLikeDate } from './dates.js';
import { type Decimal, numberError, parseGrouped, parseNumber, readsBothWays } from './numbers.js';
import { isBlank, lineEnd, lineOf, placeOf } from './source.js';

/** A space stands for any run of blanks. */
export type Separator = string;

const [newline, space, doubleQuote, hash, colon] = [...'\n "#:'].map((sign) => sign.charCodeAt(0));
/** A spreadsheet's error values, and dashes that fill a cell, begin as comments do. */
const comment = /#(?!N\/A|NV\b|[A-Z/0]+[!?]|#+[,;\t]+[-\d])|%|!|```|\/\/|--(?![,;\t]+[-\d])/y;

/** A cursor over the rows of a text. It keeps offsets, so a cell costs no object. */
export class Rows {
  /** Where the row begins, and where the next one is looked for. */
  start = 0;
  next: number;
  /** The cells of the row, without the empty ones at its end. */
  count = 0;
  /** Where the text of the last comment line before the row begins, or -1. */
  commentStart = -1;
  decimal: Decimal = 'point';
  /** Whether the user named the decimal mark, so that the other one may part thousands. */
  decimalGiven = false;
  readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly code: number;

  constructor(
    readonly text: string,
    readonly separator: Separator,
    from = 0,
  ) {
    this.next = from;
    this.code = separator.charCodeAt(0);
  }

  /** Moves to the next row that has a cell. */
  advance(): boolean {
    const { text } = this;
    this.commentStart = -1;
    while (this.next < text.length) {
      let at = (this.start = this.next);
      const end = lineEnd(text, at);
      this.next = end + 1;
      at = this.skipBlanks(at, end);
      if (text.charCodeAt(at) < 48 || text[at] === '`') {
        comment.lastIndex = at;
        if (comment.test(text)) {
          this.commentStart = comment.lastIndex;
          continue;
        }
      }
      this.split(at, end);
      if (this.count > 0) return true;
    }
    return false;
  }

  /** Goes back or ahead to the row that begins at an offset. */
  moveTo(start: number): boolean {
    this.next = start;
    return this.advance();
  }

  get line(): number {
    return lineOf(this.text, this.start);
  }

  /** The cells of the row, with the empty ones at its end. */
  get span(): number {
    return this.code === space ? this.count : this.text.slice(this.start, this.next).split(this.separator).length;
  }

  cell(k: number): string {
    return k < this.count ? this.text.slice(this.starts[k], this.ends[k]) : '';
  }

  /** The first cells of the row, as text. */
  cells(most = Infinity): string[] {
    return Array.from({ length: Math.min(this.count, most) }, (_, k) => this.cell(k).replaceAll('""', '"'));
  }

  place(k: number): string {
    return placeOf(this.text, this.starts[k]);
  }

  /** The finite number in a cell. */
  number(k: number, advice?: string): number {
    if (k >= this.count) throw new DataError(`Cell ${k + 1} of line ${this.line} is empty, and it needs a number.`);
    const value = parseNumber(this.text, this.starts[k], this.ends[k], this.decimal);
    if (Number.isFinite(value)) return value;
    const word = this.cell(k);
    const grouped = this.decimalGiven || !readsBothWays(word) ? parseGrouped(word, this.decimal) : NaN;
    if (Number.isFinite(grouped)) return grouped;
    throw numberError(this.text, this.starts[k], this.ends[k], this.decimal, advice);
  }

  private skipBlanks(at: number, end: number): number {
    for (; at < end; at++) {
      const code = this.text.charCodeAt(at);
      if (!isBlank(code) || (code === this.code && code !== space)) break;
    }
    return at;
  }

  private split(at: number, end: number): void {
    const { text, starts, ends } = this;
    let cells = 0;
    this.count = 0;
    while (at < end) {
      if (cells > 0 && text.charCodeAt(at) === hash && isBlank(text.charCodeAt(at + 1))) break;
      let from = at;
      let to = text.charCodeAt(at) === doubleQuote ? this.closingQuote(at) : -1;
      const quoted = to >= 0;
      if (quoted) {
        if (to > end) this.next = (end = lineEnd(text, to)) + 1;
        at = to + 1;
        for (from++; from < to && isBlank(text.charCodeAt(from));) from++;
      } else to = at = this.cellEnd(at, end);
      while (to > from && isBlank(text.charCodeAt(to - 1))) to--;
      if (this.code === space && cells > 0 && this.isClock(from, to) && looksLikeDate(this.cell(cells - 1))) cells--;
      else starts[cells] = from;
      ends[cells++] = to;
      // A lone "" is how a missing value is written in a table of one column.
      if (to > from || (quoted && cells === 1 && this.skipBlanks(at, end) === end)) this.count = cells;
      at = this.skipBlanks(at, end);
      if (this.code !== space && text.charCodeAt(at) === this.code) at = this.skipBlanks(at + 1, end);
    }
  }

  private isClock(from: number, to: number): boolean {
    return to - from > 3 && (this.text.charCodeAt(from + 1) === colon || this.text.charCodeAt(from + 2) === colon);
  }

  private cellEnd(at: number, end: number): number {
    const { text } = this;
    for (const start = at; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === this.code) break;
      if (code === hash && at > start && isBlank(text.charCodeAt(at - 1)) && text.charCodeAt(at + 1) === space) break;
      if (this.code === space && isBlank(code) && !this.partsThousands(start, at)) break;
    }
    return at;
  }

  /** A no-break space in 1 234 holds a number together. */
  private partsThousands(start: number, at: number): boolean {
    const code = this.text.charCodeAt(at);
    if ((code !== 0xa0 && code !== 0x202f) || at - start > 20) return false;
    return /^[+−-]?[1-9]\d{0,2}(?:\s\d{3})+\D?$/.test(this.text.slice(start, at + 5));
  }

  /** The quote that ends the cell, or -1 if the opening one is just a character. */
  private closingQuote(open: number): number {
    const { text } = this;
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text.charCodeAt(close + 1) === doubleQuote) close = text.indexOf('"', close + 2);
    if (close < 0) return -1;
    // Two stray quotes must not swallow the rows between them.
    if (/\n[ \t]*[-+]?[\d.]+(?:[-,;\t|/]| +[-\d]|[ \r]*$)/m.test(text.slice(open, close))) return -1;
    let after = close + 1;
    if (this.code !== space) while (text.charCodeAt(after) === space) after++;
    const code = text.charCodeAt(after);
    return after >= text.length || code === this.code || code === newline || isBlank(code) ? close : -1;
  }
}
