import { readSamples, type Samples, sampleTypes, startsWith, viewOf } from '../binary/samples.js';
import { DataError } from '../data-error.js';

const tagNames = {
  254: 'subfileType',
  256: 'width',
  257: 'height',
  258: 'bits',
  259: 'compression',
  262: 'photometric',
  266: 'fillOrder',
  270: 'description',
  273: 'offsets',
  274: 'orientation',
  277: 'channels',
  278: 'rowsPerStrip',
  279: 'byteCounts',
  284: 'planar',
  317: 'predictor',
  320: 'colorMap',
  322: 'tileWidth',
  323: 'tileHeight',
  324: 'offsets',
  325: 'byteCounts',
  339: 'sampleFormat',
} as const;

export type Tag = (typeof tagNames)[keyof typeof tagNames];
/** The tags of one page. */
export type Directory = Partial<Record<Tag, Samples>>;

const fieldTypes: Readonly<Record<number, string>> = { 1: 'uint8', 2: 'uint8', 3: 'uint16', 4: 'uint32', 16: 'uint64' };

export function isTiff(bytes: Uint8Array): boolean {
  return ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((signature) => startsWith(bytes, signature));
}

export function isLittleEndian(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'II');
}

export function tiffPart(bytes: Uint8Array, start: number, length: number, what: string): Uint8Array {
  if (start + length <= bytes.length) return bytes.subarray(start, start + length);
  throw new DataError(
    `The TIFF is cut short or damaged: ${what} needs bytes ${start} to ${start + length}, and the file has ${bytes.length}.`,
  );
}

/** Follows the chain of pages, in classic TIFF or BigTIFF. */
export function readDirectories(bytes: Uint8Array): Directory[] {
  const little = isLittleEndian(bytes);
  const [word, countSize] = bytes[little ? 2 : 3] === 43 ? [8, 8] : [4, 2];
  const entrySize = 4 + 2 * word;
  const directories: Directory[] = [];
  const integer = (at: number, size: number): number => {
    const view = viewOf(tiffPart(bytes, at, size, `the directory of page ${directories.length + 1}`));
    if (size === 8) return Number(view.getBigUint64(0, little));
    return size === 4 ? view.getUint32(0, little) : view.getUint16(0, little);
  };
  // Pages may share a table, such as a palette. Others that overlap could multiply the file's size.
  const tables = new Map<string, Samples>();
  let budget = 2 * bytes.length;
  const spend = (size: number, at: number): void => {
    if ((budget -= size) < 0) throw new DataError(`The TIFF is damaged: its directories overlap at byte ${at}.`);
  };

  const seen = new Set<number>();
  for (let at = integer(word, word); at !== 0;) {
    if (seen.has(at)) throw new DataError(`The TIFF is damaged: its pages form a loop at byte ${at}.`);
    seen.add(at);
    const end = at + countSize + integer(at, countSize) * entrySize;
    const next = integer(end, word);
    spend(end - at, at);
    const directory: Directory = {};
    for (let entry = at + countSize; entry < end; entry += entrySize) {
      const tag: Tag | undefined = tagNames[integer(entry, 2) as keyof typeof tagNames];
      if (!tag) continue;
      const type = sampleTypes.get(fieldTypes[integer(entry + 2, 2)]);
      if (!type) throw new DataError(`The TIFF is damaged: the tag at byte ${entry} has the wrong type.`);
      const size = integer(entry + 4, word) * type.bytes;
      const start = size > word ? integer(entry + 4 + word, word) : entry + 4 + word;
      const key = `${start} ${size} ${type.bytes}`;
      if (!tables.has(key)) {
        const part = tiffPart(bytes, start, size, `the tag at byte ${entry}`);
        spend(size, entry);
        tables.set(key, readSamples(part, type, little));
      }
      directory[tag] = tables.get(key);
    }
    directories.push(directory);
    at = next;
  }
  return directories;
}
