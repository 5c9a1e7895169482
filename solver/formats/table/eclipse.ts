import { chooseKey, quote } from '../choice.js';
import { DataError } from '../data-error.js';
import type { Raster, RasterOptions } from '../raster.js';
import { checkSize, listShape, maxTextValues, ownShape, product, showShape } from '../shape.js';
import { type Decimal, isMissing, numberError, parseNumber } from './numbers.js';
import { isBlank, lineEnd, lineOf, placeOf } from './source.js';

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));
const withoutData = words(
  'RUNSPEC GRID EDIT PROPS REGIONS SOLUTION SUMMARY SCHEDULE END ECHO NOECHO ENDBOX INIT NEWTRAN OLDTRAN NONNC ' +
    'METRIC FIELD LAB OIL WATER GAS DISGAS VAPOIL UNIFIN UNIFOUT FMTIN FMTOUT NOSIM NOGGF',
);
/** These change arrays. Like FAULTS and NNC, they hold records up to an empty one. */
const edits = words(
  'EQUALS COPY ADD MULTIPLY OPERATE MINVALUE MAXVALUE COPYBOX EQUALREG ADDREG MULTIREG COPYREG OPERATER',
);
const withRecords = new Set([...edits, 'FAULTS', 'MULTFLT', 'NNC', 'EDITNNC', 'MULTREGT']);
const notArrays = words(
  'DIMENS SPECGRID COORD ZCORN COORDSYS MAPAXES MAPUNITS GRIDUNIT GDORIENT GRIDFILE PINCH MINPV BOX INCLUDE TITLE START',
);

/** A keyword and the text of its data. */
interface Block {
  readonly name: string;
  readonly at: number;
  readonly start: number;
  readonly end: number;
  readonly boxed: boolean;
}

/** A cursor over words, quoted strings and slashes, which skips comments. */
class Tokens {
  start = 0;

  constructor(
    readonly text: string,
    public end = 0,
    private readonly limit = text.length,
  ) {}

  advance(): boolean {
    const { text, limit } = this;
    let at = this.end;
    for (; at < limit; at++)
      if (this.opensComment(at)) at = lineEnd(text, at);
      else if (!isBlank(text.charCodeAt(at))) break;
    if (at >= limit) return false;
    this.start = at++;
    if (text[this.start] === "'") while (at < limit && text[at] !== '\n' && text[at++] !== "'");
    else if (!this.isSlash)
      while (at < limit && !isBlank(text.charCodeAt(at)) && text[at] !== '/' && !this.opensComment(at)) at++;
    this.end = at;
    return true;
  }

  get word(): string {
    return this.text.slice(this.start, this.end);
  }

  get isSlash(): boolean {
    return this.text[this.start] === '/';
  }

  private opensComment(at: number): boolean {
    const { text } = this;
    return (text[at] === '-' && text[at + 1] === '-') || (text[at] === '#' && text[at + 1] === ' ');
  }
}

export function isEclipse(text: string, extension: string): boolean {
  const tokens = new Tokens(text);
  if (!tokens.advance()) return false;
  const { word, start } = tokens;
  const named = /^[A-Z]\w{0,15}$/i.test(word);
  if (extension === 'grdecl' || (named && extension === 'inc')) return true;
  if (!named && !/^[-+.\d][-+.*\deEdD]*$/.test(word.slice(0, 60))) return false;
  if (/[\d*]\s*\/[ \t\r]*(?:$|--)|^[ \t]*\/[ \t\r]*$/m.test(text.slice(Math.max(start, text.length - 4000))))
    return true;
  // Without its last slash, the file is cut short and must not pass for a list under a title.
  const known = /^(?:PERM[XYZ]|PORO|NTG|ACTNUM|SATNUM)$/.test(word) || withoutData.has(word) || notArrays.has(word);
  return (
    known &&
    !['csv', 'tsv'].includes(extension) &&
    /^[ \t\r]*(?:--.*)?$/m.exec(text.slice(tokens.end, tokens.end + 200))?.index === 0
  );
}

export function readEclipse(text: string, { key, shape: wanted, decimal = 'point' }: RasterOptions): Raster {
  const blocks = readBlocks(text);
  const arrays = blocks.filter(({ name }) => !notArrays.has(name) && !withRecords.has(name));
  const names = [...new Set(arrays.map(({ name }) => name))];
  if (!names.length) throw new DataError('The file has no keyword with an array, and INCLUDE is not followed.');
  const name = names[chooseKey(names, key, 'keyword')];
  const [block, again] = arrays.filter((array) => array.name === name);
  const subject = `${name || 'The list'} on line ${lineOf(text, block.at)}`;
  if (again) throw new DataError(`${subject} is given again on line ${lineOf(text, again.at)}. Keep one of them.`);
  const edit = blocks.find((other) => edits.has(other.name) && other.at > block.at && changes(text, other, name));
  if (edit)
    throw new DataError(
      `${subject} is changed by ${edit.name} on line ${lineOf(text, edit.at)}, which is not applied. ` +
        'Remove it, and make the change in the spec.',
    );

  let count = 0;
  forEachRun(text, block, decimal, (repeat) => (count += repeat));
  const grid = blocks.find((other) => other.name === 'DIMENS' || other.name === 'SPECGRID');
  const own = grid && dimensionsOf(text, grid);
  if (own && product(own) !== count)
    throw new DataError(
      `${subject} has ${count} values, but ${grid.name} gives ${showShape(own)}, which needs ${product(own)}.` +
        (block.boxed ? ' An array inside a BOX cannot be read.' : ''),
    );
  if (wanted && !own && product(wanted) !== count)
    throw new DataError(`${subject} has ${count} values, but shape = ${showShape(wanted)} needs ${product(wanted)}.`);
  const shape = own ? ownShape(own, wanted) : listShape(count, wanted);
  checkSize(count, maxTextValues);
  const values = new Float64Array(count);
  let at = 0;
  forEachRun(text, block, decimal, (repeat, value) => {
    for (let k = 0; k < repeat; k++) values[at++] = value;
  });
  return { shape, values };
}

function readBlocks(text: string): Block[] {
  const tokens = new Tokens(text);
  const blocks: Block[] = [];
  let boxed = false;
  while (tokens.advance()) {
    if (tokens.isSlash) continue;
    const { word, start: at } = tokens;
    const named = /^[A-Z][\w-]*$/i.test(word) && !isMissing(word);
    if (!named && blocks.length)
      throw new DataError(
        `${quote(word)} at ${placeOf(text, at)} follows the / that ends an array, and is no keyword.`,
      );
    const name = named ? word.toUpperCase() : '';
    if (name === 'END') break;
    if (name === 'BOX' || name === 'ENDBOX') boxed = name === 'BOX';
    if (name === 'TITLE') tokens.end = lineEnd(text, lineEnd(text, at) + 1);
    if (name === 'TITLE' || withoutData.has(name)) continue;
    const start = named ? tokens.end : at;
    for (let empty = true; ;) {
      if (!tokens.advance())
        throw new DataError(
          `${name || 'The list'} on line ${lineOf(text, at)} has no closing /, so the file seems to be cut short.`,
        );
      if (tokens.isSlash) {
        // The rest of the line is a comment, but numbers there are more likely data.
        const rest = text.slice(tokens.end, lineEnd(text, tokens.end));
        if (/^\s*[-+]?\.?\d[^a-z]*$/i.test(rest.slice(0, 200)))
          throw new DataError(
            `Numbers follow the / at ${placeOf(text, tokens.start)}, which ends ${name || 'the list'}.`,
          );
        if (!/^\s*[A-Z]+\s+[-\d.]\S*\s.*\//.test(rest.slice(0, 200))) tokens.end += rest.length;
        if (empty || !withRecords.has(name)) break;
      }
      empty = tokens.isSlash;
    }
    blocks.push({ name, at, start, end: tokens.start, boxed });
  }
  return blocks;
}

/** Whether a record of the edit writes to the array: the second word of a copy, and else the first. */
function changes(text: string, edit: Block, name: string): boolean {
  const tokens = new Tokens(text, edit.start, edit.end);
  const target = edit.name === 'COPY' || edit.name === 'COPYREG' ? 1 : 0;
  for (let position = 0; tokens.advance(); position = tokens.isSlash ? 0 : position + 1) {
    if (position === target && tokens.word.replaceAll("'", '').trim().toUpperCase() === name) return true;
    if (tokens.isSlash) tokens.end = lineEnd(text, tokens.end);
  }
  return false;
}

/** Visits each `value` or `repeat*value`. */
function forEachRun(
  text: string,
  block: Block,
  decimal: Decimal,
  visit: (repeat: number, value: number) => void,
): void {
  const tokens = new Tokens(text, block.start, block.end);
  while (tokens.advance()) {
    let { start } = tokens;
    let repeat = 1;
    let value = parseNumber(text, start, tokens.end, decimal);
    const prefix = Number.isNaN(value) && /^[1-9]\d*\*/.exec(tokens.word);
    if (prefix) {
      if (prefix[0] === tokens.word)
        throw new DataError(
          `${quote(tokens.word)} at ${placeOf(text, start)} asks for default values, and there are none.`,
        );
      repeat = parseInt(prefix[0]);
      if (repeat > maxTextValues)
        throw new DataError(
          `${quote(tokens.word)} at ${placeOf(text, start)} exceeds the limit of ${maxTextValues} values.`,
        );
      start += prefix[0].length;
      value = parseNumber(text, start, tokens.end, decimal);
    }
    if (!Number.isFinite(value)) {
      const advice = /^[A-Z]{3}/.test(tokens.word) ? ' If it is a keyword, the / before it is missing.' : '';
      throw numberError(text, start, tokens.end, decimal, advice);
    }
    visit(repeat, value);
  }
}

function dimensionsOf(text: string, grid: Block): number[] {
  const tokens = new Tokens(text, grid.start, grid.end);
  const counts: number[] = [];
  while (counts.length < 3 && tokens.advance()) {
    const [, repeat = '1', count] = /^(?:([1-9])\*)?([1-9]\d*)$/.exec(tokens.word) ?? [];
    if (!count) break;
    counts.push(...Array<number>(Number(repeat)).fill(Number(count)));
  }
  if (counts.length < 3)
    throw new DataError(`${grid.name} on line ${lineOf(text, grid.at)} needs three counts of cells.`);
  return counts.slice(0, 3);
}
