import { quote } from '../choice.js';
import { DataError } from '../data-error.js';
import { looksLikeDate, parseDate } from './dates.js';
import { type Decimal, isNumber, parseGrouped, readsBothWays } from './numbers.js';
import { Rows, type Separator } from './rows.js';
import { lineEnd } from './source.js';

/** In order of preference, where several explain the text equally well. */
const separators = [';', '\t', '|', ',', ' '];
const sampleLength = 20_000;

/** A cursor with the separator that the file declares, or else the one that makes most of it numbers. */
export function rowsOf(text: string, from: number, decimal: Decimal | undefined): Rows {
  const declared = /^\s*"?sep=([^\w\n"])"?[,;]*\r?\n/i.exec(text.slice(from, from + 80));
  if (declared) return new Rows(text, declared[1], from + declared[0].length);
  const tail = Math.max(lineEnd(text, Math.max(from + sampleLength, text.length - sampleLength)), from);
  const sample = text.slice(from, from + sampleLength) + text.slice(tail);
  const scores = separators.map((separator) => score(sample, separator, decimal));
  const best = Math.max(...scores);
  const tied = separators.filter((_, k) => scores[k] >= best - 1e-9);
  const blanks = best <= 0 || (tied[0] === ',' && tied.includes(' ') && decimal === 'comma');
  return new Rows(text, blanks ? ' ' : tied[0], from);
}

/** The sum over the rows of the squared share that is numbers, so that titles count for little. */
function score(sample: string, separator: Separator, decimal: Decimal | undefined): number {
  if (separator !== ' ' && !sample.includes(separator)) return 0;
  const rows = new Rows(sample, separator);
  let [sum, parts] = [0, separator === ' '];
  while (rows.advance()) {
    // A line such as 1,5 fits commas and blanks alike, and a title must not decide between them.
    const line = sample.slice(rows.start, rows.next).trim();
    if (separator === (decimal === 'comma' ? ',' : ' ') && line.includes(',') && isNumber(line)) continue;
    let [numeric, all] = [0, 0];
    for (const cell of rows.cells()) {
      // Unless a separator stands in the line, 100 200 is two numbers.
      const spaced = cell.includes(' ') && (rows.count === 1 || separator === '\t');
      const number = decimal ? !Number.isNaN(parseGrouped(cell, decimal)) : isNumber(cell);
      if ((number && !spaced) || (looksLikeDate(cell) && (parseDate(cell) || !/[;|\t,]|\s[^:]*\s/.test(cell))))
        numeric += cell.length;
      all += cell.length;
    }
    if (numeric) sum += (numeric / all) ** 2;
    parts ||= numeric > 0 && sample.slice(rows.start, rows.next).includes(separator);
  }
  return parts ? sum : 0;
}

/** Sets the decimal mark: the given one, or that of the first number from `start` on that reads only one way. */
export function settleDecimal(rows: Rows, start: number, given: Decimal | undefined): void {
  rows.decimal = given ?? 'point';
  rows.decimalGiven = given !== undefined;
  const { text, separator } = rows;
  if (given || (separator !== ';' && !text.includes(separator === ',' ? '"' : ',', start))) return;
  let doubt: { word: string; place: string } | undefined;
  for (rows.next = start; rows.advance();)
    for (let k = 0; k < rows.count; k++) {
      const word = rows.cell(k);
      if (!/[.,]/.test(word) || !isNumber(word)) continue;
      // Semicolons go with decimal commas, so there it is the point that is in doubt.
      if (!readsBothWays(word) || (separator === ';' && word.includes(','))) {
        const comma = readsBothWays(word) || Number.isNaN(parseGrouped(word, 'point'));
        rows.decimal = comma ? 'comma' : 'point';
        return;
      }
      if (separator === ';' || word.includes(',')) doubt ??= { word, place: rows.place(k) };
    }
  if (doubt)
    throw new DataError(
      `${quote(doubt.word)} at ${doubt.place} may have a decimal mark or a mark between thousands. ` +
        'Say which with decimal = point or decimal = comma.',
    );
}
