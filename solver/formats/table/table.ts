import { DataError } from '../data-error.js';
import { looksLikeDate } from './dates.js';
import { rowsOf, settleDecimal } from './dialect.js';
import { type Decimal, isMissing, isNumber } from './numbers.js';
import { Rows } from './rows.js';
import { lineEnd } from './source.js';

export interface Table {
  readonly rows: Rows;
  /** Where the first row of data begins. */
  readonly start: number;
  /** The usual number of cells in a row. */
  readonly width: number;
  /** One for each column, empty where there is no header. */
  readonly names: readonly string[];
  /** The leading columns that are empty, or only number the rows. */
  readonly margin: number;
}

export const titleAdvice = ' If the line is a title or a note, put # before it.';

interface Profile {
  readonly start: number;
  readonly commentStart: number;
  readonly count: number;
  /** Of the first cells: how many hold anything, and how many hold a value, sound or not. */
  readonly filled: number;
  readonly values: number;
  readonly opensWithValue: boolean;
}

/** Finds the separator, the decimal mark, the header and where the data begin. */
export function openTable(text: string, decimal: Decimal | undefined, rows = rowsOf(text, 0, decimal)): Table {
  const profiles = profile(rows);
  const usual = usualRow(profiles);
  const first = profiles.indexOf(firstDataRow(profiles, usual, rows));
  const { start } = profiles[first];
  const header = headerOf(rows, profiles, first, usual.count);
  const width = Math.max(usual.count, header.length);
  const names = Array.from({ length: width }, (_, k) => header[k] ?? '');
  settleDecimal(rows, start, decimal);
  return { rows, start, width, names, margin: marginOf(rows, start, names) };
}

/** A mistyped or missing number counts, so that its row is refused rather than skipped as a title. */
function isValue(cell: string): boolean {
  if (isNumber(cell) || isMissing(cell) || looksLikeDate(cell)) return true;
  return /^(?:[^\p{L}\d]*|[Ol][.,]?)\d/u.test(cell) && !/\p{L}{3}/u.test(cell);
}

/** The rows up to well into the data. */
function profile(rows: Rows): Profile[] {
  const profiles: Profile[] = [];
  for (let numeric = 0; numeric < 200 && profiles.length < 10_000 && rows.advance();) {
    const cells = rows.cells(200).filter((cell) => cell || rows.count === 1);
    // In a row of units, a dash stands for none.
    const isUnits =
      (cells.some((cell) => cell && !isValue(cell)) || (!rows.cell(0) && profiles.at(-1)?.values === 0)) &&
      !cells.some((cell) => isNumber(cell) || looksLikeDate(cell));
    const values = cells.filter((cell) => !cell || (isValue(cell) && !(isUnits && /^(?:-$|1\/)/.test(cell)))).length;
    const { start, commentStart, count } = rows;
    profiles.push({
      start,
      commentStart,
      count,
      filled: cells.length,
      values,
      opensWithValue: isValue(cells[0] ?? ''),
    });
    if (values) numeric++;
  }
  return profiles;
}

function usualRow(profiles: readonly Profile[]): Profile {
  const votes = new Map<string, number>();
  let [usual, most]: [Profile | undefined, number] = [undefined, 0];
  for (const row of profiles) {
    if (!row.values) continue;
    const kind = `${row.count} ${row.values}`;
    const sum = (votes.get(kind) ?? 0) + (row.values / row.filled) ** 2;
    votes.set(kind, sum);
    if (sum > most || (sum === most && row.values >= (usual?.values ?? 0))) [usual, most] = [row, sum];
  }
  if (!usual)
    throw new DataError(profiles.length ? 'The file holds text, but no rows of numbers.' : 'The file holds no values.');
  return usual;
}

/** A row that is partly numbers counts as data, and so draws an error, unless a header follows it. */
function firstDataRow(profiles: readonly Profile[], usual: Profile, rows: Rows): Profile {
  let doubtful: Profile | undefined;
  for (const [k, row] of profiles.entries()) {
    const { count, values, filled, opensWithValue } = row;
    if (!values) {
      if (count >= usual.count && count > 1) doubtful = undefined;
    } else if (!doubtful && isNumberedHeader(rows, row, profiles[k + 1])) continue;
    else if (count === usual.count && values >= usual.values) return doubtful ?? row;
    else if (count === usual.count && 2 * values >= usual.values) doubtful ??= row;
    else if (values > 1 && values >= usual.values && rows.separator !== ' ' && values < filled) doubtful ??= row;
    else if (opensWithValue && (2 * values > filled || filled === 2)) {
      if (values === filled && filled > 1) return doubtful ?? row;
      doubtful ??= row;
    }
  }
  return doubtful ?? usual;
}

/** `,0,1,2` above row 0, as pandas writes it; or a word and numbers above a date and numbers. */
function isNumberedHeader(rows: Rows, row: Profile, below: Profile | undefined): boolean {
  if (!below || below.count !== row.count || row.count < 2) return false;
  rows.moveTo(below.start);
  const label = rows.cell(0);
  rows.moveTo(row.start);
  const [corner, ...names] = rows.cells();
  if (corner) return !isValue(corner) && looksLikeDate(label);
  return (label === '0' || looksLikeDate(label)) && names.every((name, k) => name === `${k}`);
}

function headerOf(rows: Rows, profiles: readonly Profile[], first: number, width: number): string[] {
  // Of the full rows just above the data, the first has the names and any other the units.
  rows.moveTo(profiles[first].start);
  const span = Math.max(width, rows.span);
  const fits = (row: Profile | undefined): boolean => row !== undefined && row.count >= width && row.count <= span;
  let k = first - 1;
  if (fits(profiles[k])) {
    rows.moveTo(profiles[k].start);
    const units = rows.cells().every((cell) => /^(?:[[(].*|.*\/.*|.{0,3})$/.test(cell));
    if (units && width > 1 && profiles[k - 1]?.count === width && !profiles[k - 1].values) k--;
    rows.moveTo(profiles[k].start);
    return rows.cells();
  }
  // R leaves out the name above its quoted row names.
  const { start, commentStart } = profiles[first];
  if (profiles[k]?.count === width - 1 && rows.text.startsWith('"1"', start) && rows.moveTo(profiles[k].start))
    if (rows.text[rows.start] === '"' && width > 1 && rows.separator === ' ') return ['', ...rows.cells()];
  if (commentStart < 0) return [];
  const comment = new Rows(rows.text.slice(commentStart, lineEnd(rows.text, commentStart)), rows.separator);
  return comment.advance() && comment.count === width ? comment.cells() : [];
}

function marginOf(rows: Rows, start: number, names: readonly string[]): number {
  const everyRow = (holds: (row: number) => boolean): boolean => {
    rows.next = start;
    for (let row = 0; rows.advance(); row++) if (!holds(row)) return false;
    return true;
  };
  rows.moveTo(start);
  const first = rows.cell(0);
  let empty = 0;
  while (empty < rows.count - 1 && !rows.cell(empty) && !names[empty]) empty++;
  if (empty) return everyRow(() => rows.cells(empty).every((cell) => !cell)) ? empty : 0;
  const unnamed = names.length > 1 && names[1] !== '' && /^(?:|Unnamed: 0|index)$/.test(names[0]);
  return unnamed && /^[01]$/.test(first) && everyRow((row) => rows.cell(0) === `${row + Number(first)}`) ? 1 : 0;
}

/** Refuses a row whose cells cannot be matched to the columns. Empty ones at its end still have their separators. */
export function checkWidth(rows: Rows, width: number): void {
  if (rows.count === width || (rows.count < width && rows.span >= width)) return;
  throw raggedError(rows, width);
}

export function raggedError(rows: Rows, width: number, advice = ''): DataError {
  const cells = `${rows.count} ${rows.count === 1 ? 'cell' : 'cells'}`;
  return new DataError(`Line ${rows.line} has ${cells}, but the table has ${width} in a row.${advice}`);
}
