import { quote } from '../choice.js';
import { DataError } from '../data-error.js';
import { checkSize, product } from '../shape.js';
import { latin1, readSamples, type Samples, sampleTypes, startsWith, viewOf } from './samples.js';

export interface NumpyArray {
  /** As NumPy gives it, with the slowest axis first. */
  readonly axes: readonly number[];
  /** In C order, whatever the file's. They may not be finite. */
  readonly values: Samples;
}

const kinds: Readonly<Record<string, string>> = { b: 'uint', u: 'uint', i: 'int', f: 'float' };

export function isNpy(bytes: Uint8Array): boolean {
  return startsWith(bytes, '\x93NUMPY');
}

export function readNpy(bytes: Uint8Array): NumpyArray {
  const cut = (): DataError => new DataError(`The file ends at byte ${bytes.length}, inside its NumPy header.`);
  if (bytes.length < 12) throw cut();
  const version = bytes[6];
  if (version < 1 || version > 3)
    throw new DataError(`Byte 6 gives .npy version ${version}, and only versions 1 to 3 can be read.`);
  const start = version === 1 ? 10 : 12;
  const end = start + (version === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true));
  if (end > bytes.length) throw cut();
  const header = latin1(bytes, start, Math.min(end - start, 4096)).replaceAll('"', "'");
  const descr = /'descr'\s*:\s*(?:'([^']*)'|\[)/.exec(header);
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(header);
  const shape = /'shape'\s*:\s*\(((?:\s*\d+L?\s*,)*(?:\s*\d+L?)?)\s*\)/.exec(header);
  if (!descr || !order || !shape)
    throw new DataError(`The NumPy header at byte ${start} is damaged: ${quote(header)}.`);

  const [, mark, kind, width] = /^([<>|=]?)([buif])(\d)$/.exec(descr[1] ?? '') ?? [];
  const type = sampleTypes.get(`${kinds[kind]}${8 * Number(width)}`);
  if (!type)
    throw new DataError(
      `The array holds ${descr[1] === undefined ? 'records' : `the type ${quote(descr[1])}`}, not real numbers. ` +
        'Save an array of booleans, integers or floats of up to 64 bits.',
    );
  const axes = (shape[1].match(/\d+/g) ?? []).map(Number);
  const [needed, held] = [product(axes) * type.bytes, bytes.length - end];
  if (needed !== held)
    throw new DataError(
      `An array of shape (${axes.join(', ')}) and type ${descr[1]} needs ${needed} bytes, but ${held} follow the ` +
        `header at byte ${end}. ${held < needed ? 'The file is cut short.' : 'Save one array to a file.'}`,
    );
  checkSize(product(axes));
  const stored = readSamples(bytes.subarray(end), type, mark !== '>');
  return { axes, values: order[1] === 'True' ? toRowMajor(stored, axes, new type.array(stored.length)) : stored };
}

function toRowMajor(stored: Samples, axes: readonly number[], values: Samples): Samples {
  const lengths = axes.filter((length) => length > 1);
  const strides = lengths.map((_, axis) => product(lengths.slice(axis + 1)));
  const index = lengths.map(() => 0);
  for (let k = 0, at = 0; k < stored.length; k++) {
    values[at] = stored[k];
    for (let axis = 0; axis < lengths.length; axis++) {
      at += strides[axis];
      if (++index[axis] < lengths[axis]) break;
      at -= strides[axis] * lengths[axis];
      index[axis] = 0;
    }
  }
  return values;
}

/** Such as `index [2, 0]`, as Python would write it. */
export function arrayPlace(axes: readonly number[], k: number): string {
  return `index [${axes.map((length, axis) => Math.floor(k / product(axes.slice(axis + 1))) % length).join(', ')}]`;
}
