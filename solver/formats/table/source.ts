import { startsWith } from '../binary/samples.js';
import { DataError } from '../data-error.js';
import { decodeText } from '../text.js';

/** The longest string that V8 holds is a little longer. */
const maxBytes = 500_000_000;

const foreignFormats: readonly (readonly [signature: string, what: string])[] = [
  ['PK\x03\x04', 'a ZIP archive, such as .xlsx or .npz. Save the table as CSV, or the array as .npy'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the table as CSV'],
  ['\x1f\x8b\x08', 'compressed with gzip. Unpack it first'],
  ['\xff\xd8\xff', 'a JPEG picture, whose compression alters values. Save the original as PNG or TIFF'],
  ['GIF8', 'a GIF picture. Save it as PNG or TIFF'],
  ['\x89HDF', 'an HDF5 file. Save the array as .npy'],
  ['MATLAB 5', 'a MATLAB file. Save the array as CSV or .npy'],
  ['version https://git-lfs', 'a Git LFS pointer, not the data. Fetch them with `git lfs pull`'],
];

export function refuseForeign(bytes: Uint8Array): void {
  const found = foreignFormats.find(([signature]) => startsWith(bytes, signature));
  if (found) throw new DataError(`The file is ${found[1]}.`);
}

/** Whether the file begins as text does, with digits or words and no control characters. */
export function looksLikeText(bytes: Uint8Array): boolean {
  const start = decodeText(bytes.subarray(0, 4096));
  // eslint-disable-next-line no-control-regex
  return !/[\x00-\x08\x0e-\x19\x1b-\x1f]/.test(start) && /[\s\d]/.test(start);
}

/** The text, with a line feed at the end of each line but the last. Columns stay where an editor shows them. */
export function sourceOf(bytes: Uint8Array): string {
  if (bytes.length > maxBytes)
    throw new DataError(`The file has ${bytes.length} bytes, and the limit for text is ${maxBytes}. Save it as .npy.`);
  const text = decodeText(bytes).replace(/\r(?!\r?\n)|[\u0085\u2028\u2029]/g, '\n');
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

export function lineOf(text: string, at: number): number {
  let line = 1;
  for (let k = text.indexOf('\n'); k >= 0 && k < at; k = text.indexOf('\n', k + 1)) line++;
  return line;
}

/** Such as `line 3, column 7`. */
export function placeOf(text: string, at: number): string {
  return `line ${lineOf(text, at)}, column ${at === 0 ? 1 : at - text.lastIndexOf('\n', at - 1)}`;
}

/** Spaces of any width, tabs, carriage returns and stray byte-order marks. */
export function isBlank(code: number): boolean {
  if (code <= 32) return code === 32 || (code >= 9 && code <= 13);
  return code >= 0xa0 && (code === 0xa0 || (code >= 0x2000 && code <= 0x200f) || wideBlanks.includes(code));
}

const wideBlanks = [0x202f, 0x2060, 0x3000, 0xfeff];
