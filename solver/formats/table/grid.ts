import { choose, listNames, quote } from '../choice.js';
import { DataError, OneColumnOrTwo } from '../data-error.js';
import type { Raster, RasterOptions } from '../raster.js';
import { listShape, ownShape, product, showShape } from '../shape.js';
import { rowsOf } from './dialect.js';
import { isNumber, NumberList, readsBothWays } from './numbers.js';
import { Rows } from './rows.js';
import { checkWidth, openTable, raggedError, type Table, titleAdvice } from './table.js';

/** A table of numbers, one of its columns, or a flat or wrapped list. */
export function readGrid(text: string, options: RasterOptions): Raster {
  if (/^\s*ncols\s+\d+\s+nrows\s/i.test(text.slice(0, 200)))
    throw new DataError('The file is an Esri ASCII grid, whose first row is the top. Save it as TIFF.');
  if (/^P[1-6]\s+(?:#.*\s+)?\d+\s+\d+\s/.test(text.slice(0, 200)))
    throw new DataError('The file is a Netpbm picture. Save it as PNG or TIFF.');
  const { decimal, shape, key } = options;
  let table = openTable(text, decimal);
  if (!decimal && key === undefined && hasDecimalCommas(table, shape))
    table = openTable(text, 'comma', new Rows(text, ' ', rowsOf(text, 0, decimal).next));
  if (key !== undefined) return readColumn(table, choose(table.names, key, 'key', 'column'), shape);

  const names = table.names.slice(table.margin);
  if (names.length > 1 && names.length <= 20 && /^(?:x|i)(?:$|\s*[[(])/i.test(names[0]))
    throw new DataError(
      `The table has a column of coordinates, so it is no grid of values: ${listNames(table.names)}. ` +
        'Choose a column with `key` and give `shape`; its rows must run with x fastest.',
    );
  return readCells(table, shape);
}

/** Whether lines such as 1,5 are one number each. Only a leading zero or the wanted count can tell. */
function hasDecimalCommas({ rows, start, width }: Table, shape: readonly number[] | undefined): boolean {
  if (rows.separator !== ',' || width > 2 || /^\s*"?sep=/i.test(rows.text.slice(0, 20))) return false;
  let [lines, cells, padded, thousands] = [0, 0, false, true];
  let example: { word: string; line: number } | undefined;
  for (rows.next = start; rows.advance(); lines++) {
    const word = rows.text.slice(rows.start, rows.next).trim();
    if (!/^[+−-]?(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?(?:[eEdD][+-]?\d+)?$/.test(word)) return false;
    cells += rows.count;
    if (rows.count === 1) continue;
    example ??= { word, line: rows.line };
    padded ||= /,0\d/.test(word);
    thousands &&= readsBothWays(word);
  }
  if (!example || (shape && product(shape) === cells && cells === 2 * lines && !padded)) return false;
  if (!thousands && (padded || (shape && product(shape) === lines))) return true;
  throw new OneColumnOrTwo(
    `${quote(example.word)} on line ${example.line} may be one number or two. ` +
      'Say decimal = comma if it is one with a decimal comma, or decimal = point if commas separate columns.',
  );
}

function readColumn({ rows, start, width }: Table, column: number, shape: readonly number[] | undefined): Raster {
  const values = new NumberList();
  for (rows.next = start; rows.advance();) {
    checkWidth(rows, width);
    values.push(rows.number(column));
  }
  return { shape: listShape(values.length, shape), values: values.toArray() };
}

function readCells(table: Table, wanted: readonly number[] | undefined): Raster {
  const { rows, start, margin } = table;
  const list = new NumberList();
  rows.moveTo(start);
  const width = rows.count;
  if (table.names[width] && rows.span > width) rows.number(width);
  const nx = wanted?.find((length) => length > 1) ?? 1;
  let [height, even] = [0, true];
  // A wrapped list has a short line only at its end, or where a row of the raster ends.
  let short = -1;
  const ragged = (at: number): DataError => {
    rows.moveTo(at);
    if (rows.count === table.width) rows.moveTo(start);
    const usual = rows.start === start ? table.width : width;
    return raggedError(rows, usual, wanted ? '' : ' If the file is one long list, give its `shape`.');
  };
  for (rows.next = start; rows.advance(); height++) {
    if (short >= 0 && list.length % nx !== 0) throw ragged(short);
    for (let k = margin; k < rows.count; k++) list.push(rows.number(k, titleAdvice));
    short = rows.count < width ? rows.start : -1;
    even &&= rows.count === width;
    if (rows.count > width || (!even && !wanted)) throw ragged(rows.start);
  }
  if (short >= 0 && wanted && list.length !== product(wanted) && height === wanted[1]) throw ragged(short);

  const columns = width - margin;
  let values = list.toArray();
  if (even && hasColumnNumbers(table, values, columns, wanted)) {
    values = values.subarray(columns);
    height--;
  }
  if (!even || columns === 1 || height === 1) return { shape: listShape(values.length, wanted), values };
  if (!wanted) return { shape: [columns, height], values };
  listShape(values.length, wanted);
  const wraps = (rows.separator === ' ' || rows.separator === '\t') && height !== nx;
  if (columns === nx || wraps) return { shape: wanted, values };
  return { shape: ownShape([columns, height], wanted), values };
}

/** Whether the first row is the 0,1,2,… that pandas writes above the columns. */
function hasColumnNumbers(
  { rows, start, names }: Table,
  values: Float64Array,
  columns: number,
  wanted: readonly number[] | undefined,
): boolean {
  if (columns < 2 || values.length === columns || rows.separator === ' ' || names.some(Boolean)) return false;
  rows.moveTo(start);
  if (!rows.cells().every((cell, k) => cell === `${k}`)) return false;
  if (wanted) return product(wanted) === values.length - columns;
  const { line } = rows;
  rows.advance();
  const floats = rows.cells().every((cell) => isNumber(cell) && /[.,e]/.test(cell));
  if (floats && columns > 3) return true;
  if (!floats && (columns === 2 || values[columns] === columns)) return false;
  const height = values.length / columns;
  throw new DataError(
    `Line ${line} counts 0, 1, … and may be a header or data. Say shape = ${showShape([columns, height - 1])} ` +
      `if it is a header, or shape = ${showShape([columns, height])} if it is data.`,
  );
}
