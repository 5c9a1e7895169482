import { arrayPlace, isNpy, readNpy } from './binary/npy.js';
import { allowOptions, choose, listNames, quote } from './choice.js';
import { DataError } from './data-error.js';
import { looksLikeDate, millisecondsPerDay, type Moment, parseDate } from './table/dates.js';
import { NumberList } from './table/numbers.js';
import type { Rows } from './table/rows.js';
import { looksLikeText, refuseForeign, sourceOf } from './table/source.js';
import { checkWidth, openTable, type Table, titleAdvice } from './table/table.js';

export interface SeriesOptions {
  readonly column?: string | number;
  readonly along?: string | number;
  readonly decimal?: 'point' | 'comma';
}

export interface Series {
  /** Ascending; a repeated one is a jump. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

/** Two columns of a table or of a NumPy array. Throws only `DataError`. */
export function readSeries(bytes: Uint8Array, _name: string, options: SeriesOptions): Series {
  if (!bytes.length) throw new DataError('The file is empty.');
  if (isNpy(bytes)) return arraySeries(bytes, options);
  refuseForeign(bytes);
  if (!looksLikeText(bytes)) throw new DataError('The file is neither a table in text nor a NumPy array.');
  return tableSeries(openTable(sourceOf(bytes), options.decimal), options);
}

/** The columns of the variable and of the values. The first `margin` are taken only when named. */
function chooseColumns(names: readonly string[], margin: number, { column, along }: SeriesOptions): [number, number] {
  if (names.length < 2)
    throw new DataError('The file has one column, and a series needs two: the variable and the value.');
  const all = names.map((_, k) => k).slice(names.length - margin < 2 ? names.length - 2 : margin);
  let x = along === undefined ? undefined : choose(names, along, 'along', 'column');
  let y = column === undefined ? undefined : choose(names, column, 'column', 'column');
  const ask = (what: string): DataError =>
    new DataError(`The file has ${names.length} columns: ${listNames(names)}. Choose ${what}.`);
  if (y === undefined && all.length > 2) throw ask('the values with `column`');
  if (x === undefined) {
    const timed = all.filter(
      (k) => k !== y && /^(?:t|[Tt]ime|TIME|[Dd]ate|DATE|[Dd]atetime|[Tt]imestamp)(?:$|\s*[[(])/.test(names[k]),
    );
    x = all.length === 2 && y === all[0] ? all[1] : all[0];
    if (x === y || (timed.length && !timed.includes(x))) throw ask('the variable with `along`');
  }
  y ??= x === all[0] ? all[1] : all[0];
  if (x === y)
    throw new DataError(`Column ${x + 1} is both the variable and the value. Change \`along\` or \`column\`.`);
  return [x, y];
}

function tableSeries(table: Table, options: SeriesOptions): Series {
  const { rows, width, names, margin } = table;
  const start = afterColumnNumbers(table);
  rows.moveTo(start);
  const dated = rows.cells().flatMap((cell, k) => (looksLikeDate(cell) ? [k + 1] : []));
  const along = options.along ?? (dated.length === 1 ? dated[0] : undefined);
  const [x, y] = chooseColumns(names, margin, { ...options, along });
  const [xs, ys] = [new NumberList(), new NumberList()];
  const first = looksLikeDate(rows.cell(x)) ? momentOf(rows, x) : undefined;
  let compact = !first;
  for (rows.next = start; rows.advance();) {
    checkWidth(rows, width);
    xs.push(first ? momentOf(rows, x, first).milliseconds - first.milliseconds : rows.number(x, titleAdvice));
    ys.push(rows.number(y));
    compact &&= /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/.test(rows.cell(x));
  }
  const describe = (row: number): string => {
    rows.moveTo(start);
    for (let k = 0; k < row; k++) rows.advance();
    return `${quote(rows.cell(x))} at ${rows.place(x)}`;
  };
  if (compact)
    throw new DataError(`${describe(0)} and all below it may be dates or numbers. Write dates as 2024-01-31.`);
  const series = ascending(xs.toArray(), ys.toArray(), describe);
  if (!first) return series;
  return { xs: series.xs.map((time) => (time - series.xs[0]) / millisecondsPerDay), ys: series.ys };
}

/** Skips the 0,1,… that pandas writes above unnamed columns, where the next row shows that it is no datum. */
function afterColumnNumbers({ rows, start, names }: Table): number {
  rows.moveTo(start);
  if (names.some(Boolean) || !rows.cells().every((cell, k) => cell === `${k}`) || !rows.advance()) return start;
  return /^0[.,]0$/.test(rows.cell(0)) || looksLikeDate(rows.cell(0)) ? rows.start : start;
}

function momentOf(rows: Rows, column: number, first?: Moment): Moment {
  const word = rows.cell(column);
  if (!word) throw new DataError(`Cell ${column + 1} of line ${rows.line} is empty, and it needs a date.`);
  const moment = parseDate(word);
  if (moment && (!first || moment.zoned === first.zoned)) return moment;
  const cause = moment
    ? 'and the first row must both give a time zone, or neither'
    : /^\d\d?[-/]\d\d?[-/]/.test(word)
      ? 'may have the day or the month first. Write dates as 2024-01-31'
      : 'is no valid date of the form 2024-01-31 or 2024-01-31T12:00';
  throw new DataError(`${quote(word)} at ${rows.place(column)} ${cause}.`);
}

function arraySeries(bytes: Uint8Array, options: SeriesOptions): Series {
  const { axes, values } = readNpy(bytes);
  if (axes.length !== 1 && axes.length !== 2)
    throw new DataError(`The array has shape (${axes.join(', ')}), and a series needs one or two axes.`);
  const [length, width = 1] = axes;
  allowOptions(options, width > 1 ? ['column', 'along'] : [], `a NumPy array of shape (${axes.join(', ')})`);
  const columnOf = (column: number): Float64Array =>
    Float64Array.from({ length }, (_, row) => {
      const at = row * width + column;
      if (Number.isFinite(values[at])) return values[at];
      throw new DataError(`The value at ${arrayPlace(axes, at)} is ${values[at]}, and every value must be finite.`);
    });
  if (width === 1) return { xs: Float64Array.from({ length }, (_, row) => row), ys: columnOf(0) };
  const [x, y] = chooseColumns(Array<string>(width).fill(''), 0, options);
  const describe = (row: number): string => `${values[row * width + x]} at ${arrayPlace(axes, row * width + x)}`;
  return ascending(columnOf(x), columnOf(y), describe);
}

/** Turns a table that runs backward around, and refuses one that is out of order. */
function ascending(xs: Float64Array, ys: Float64Array, describe: (row: number) => string): Series {
  const sense = Math.sign((xs.find((x) => x !== xs[0]) ?? Infinity) - xs[0]);
  for (let row = 1; row < xs.length; row++) {
    if (sense * (xs[row] - xs[row - 1]) < 0)
      throw new DataError(
        `${describe(row)} is out of order after ${describe(row - 1)}. Sort the rows, or choose another column with \`along\`.`,
      );
    if (xs[row] === xs[row - 2])
      throw new DataError(
        `${describe(row)} is the third row at the same point. Two make a jump, and more have no meaning.`,
      );
  }
  return sense < 0 ? { xs: xs.reverse(), ys: ys.reverse() } : { xs, ys };
}
