import { bytesOf, type Content } from './bytes.js';

/** NumPy's format 1.0, in C order. The parts follow each other; in a complex one, real and imaginary parts alternate. */
export function npy(shape: readonly number[], parts: readonly Float64Array[], complex: boolean): Content {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const dictionary = `{'descr': '${complex ? '<c16' : '<f8'}', 'fortran_order': False, 'shape': (${tuple}), }`;
  // The data starts at a multiple of 64 bytes, of which 10 come before the header.
  const length = 64 * Math.ceil((dictionary.length + 11) / 64) - 10;
  return [
    Uint8Array.of(0x93),
    'NUMPY',
    Uint8Array.of(1, 0, length & 255, length >> 8),
    `${dictionary.padEnd(length - 1)}\n`,
    ...parts.map(bytesOf),
  ];
}
