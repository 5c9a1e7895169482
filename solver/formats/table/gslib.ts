import { chooseKey } from '../choice.js';
import { DataError } from '../data-error.js';
import type { Raster, RasterOptions } from '../raster.js';
import { listShape, ownShape, product, showShape } from '../shape.js';
import { rowsOf, settleDecimal } from './dialect.js';
import { isMissing, isNumber, NumberList } from './numbers.js';
import { Rows } from './rows.js';
import { lineEnd } from './source.js';
import { checkWidth } from './table.js';

export interface GslibHeader {
  readonly names: readonly string[];
  readonly dimensions?: readonly number[];
  /** Where the values begin. */
  readonly start: number;
}

/** A title, a line with the number of variables, and a line to name each; undefined if the text begins otherwise. */
export function gslibHeader(text: string): GslibHeader | undefined {
  let at = 0;
  const nextLine = (): string => {
    while (at < text.length) {
      const line = text.slice(at, (at = lineEnd(text, at) + 1)).trim();
      if (line) return line;
    }
    return '';
  };
  const isCount = (line: string): boolean => /^[1-9]\d{0,3}(?:\s+[-+.\deE]+){0,10}$/.test(line.slice(0, 300));
  let title = nextLine();
  let afterTitle = at;
  let counts = nextLine();
  while (/^#/.test(title) && !isCount(counts) && !/^[-+.\d]/.test(counts))
    [title, afterTitle, counts] = [counts, at, nextLine()];
  // The title may be blank.
  if (!isCount(counts) && /^\d+$/.test(title) && /^\s*\n/.test(text.slice(0, 200)))
    [title, counts, at] = ['', title, afterTitle];
  if (!isCount(counts)) return undefined;
  const [variables, ...rest] = counts.split(/\s+/).map(Number);
  const names: string[] = [];
  while (names.length < variables) {
    const name = nextLine();
    const [word] = name.split(/[\s,;]/, 1);
    if (!/\p{L}/u.test(name) || /^(?:#|--|%|!|\/\/)/.test(name) || isNumber(word) || isMissing(word)) return undefined;
    names.push(name);
  }
  // A list of integers with a word on its third line is no GSLIB file.
  if (/^\S+$/.test(title) && isNumber(title)) return undefined;
  const grid = rest.slice(0, 3);
  const onGrid = grid.length > 1 && grid.every((length) => Number.isInteger(length) && length > 0);
  return { names, dimensions: onGrid ? grid : titleDimensions(title.slice(0, 300)), start: at };
}

/** `grid (100x20x1)`, or a title that ends in three counts. */
function titleDimensions(title: string): number[] | undefined {
  const found =
    /(?<![\d.])(\d+)\s*[x×]\s*(\d+)(?:\s*[x×]\s*(\d+))?(?![\d.])/i.exec(title) ??
    /(?:^|\s)(\d+)\s+(\d+)\s+(\d+)$/.exec(title) ??
    /^(\d+)\s+(\d+)$/.exec(title);
  return found?.slice(1).filter(Boolean).map(Number);
}

export function readGslib(text: string, header: GslibHeader, { key, shape, decimal }: RasterOptions): Raster {
  const { names, dimensions, start } = header;
  const column = chooseKey(names, key, 'variable');
  const rows = names.length > 1 ? rowsOf(text, start, decimal) : new Rows(text, ' ', start);
  settleDecimal(rows, start, decimal);
  const list = new NumberList();
  let [marked, least] = [-1, Infinity];
  for (rows.next = start; rows.advance();) {
    checkWidth(rows, names.length);
    const value = rows.number(column);
    if (Math.abs(value) >= 1e21 || value === -9966699) throw missingError(rows, column);
    if (value !== -999 && value !== -9999) least = Math.min(least, value);
    else if (marked < 0) marked = rows.start;
    list.push(value);
  }
  if (marked >= 0 && least > -100 && rows.moveTo(marked)) throw missingError(rows, column);
  if (!list.length) throw new DataError('The file holds no values after its GSLIB header.');
  const values = list.toArray();
  if (dimensions && product(dimensions) === values.length) return { shape: ownShape(dimensions, shape), values };
  if (dimensions && !shape)
    throw new DataError(
      `The header gives the shape ${showShape(dimensions)}, which needs ${product(dimensions)} values, but the file ` +
        `holds ${values.length}. If the file is whole, give its \`shape\`.`,
    );
  return { shape: listShape(values.length, shape), values };
}

function missingError(rows: Rows, column: number): DataError {
  return new DataError(
    `${rows.cell(column)} at ${rows.place(column)} marks a missing value in a GSLIB file, and every cell needs a number.`,
  );
}
