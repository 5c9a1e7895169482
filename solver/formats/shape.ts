import { DataError } from './data-error.js';

/** The most values in a binary raster: 512³. */
export const maxValues = 2 ** 27;
/** The most values in a text file, each of which takes eight bytes. */
export const maxTextValues = 50_000_000;

export function product(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

export function showShape(shape: readonly number[]): string {
  return `[${shape.join(', ')}]`;
}

export function checkSize(count: number, limit = maxValues): void {
  if (count === 0) throw new DataError('The file holds no values.');
  if (!(count <= limit)) throw new DataError(`The file asks for ${count} values, and the limit is ${limit}.`);
}

/** The shape of a flat list. */
export function listShape(count: number, wanted: readonly number[] | undefined): readonly number[] {
  if (wanted && product(wanted) !== count)
    throw new DataError(`The file holds ${count} values, but shape = ${showShape(wanted)} needs ${product(wanted)}.`);
  return wanted ?? [count];
}

/** The shape of data that have one of their own. The wanted one may differ from it only by axes of length 1. */
export function ownShape(own: readonly number[], wanted: readonly number[] | undefined): readonly number[] {
  if (!wanted) return own;
  const [has, asked] = [own, wanted].map((shape) => shape.filter((length) => length > 1));
  if (has.join() === asked.join()) return wanted;
  const hint = has.toReversed().join() === asked.join() ? ' The count along x comes first.' : '';
  throw new DataError(
    `The file's own shape is ${showShape(own)}, which contradicts shape = ${showShape(wanted)}.${hint} ` +
      'Correct `shape` or leave it out.',
  );
}
