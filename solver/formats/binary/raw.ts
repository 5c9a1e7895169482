import { DataError } from '../data-error.js';
import type { Raster, RasterOptions } from '../raster.js';
import { checkSize, product, showShape } from '../shape.js';
import { checkFinite, readSamples, sampleTypes } from './samples.js';

/** Voxels one after another, with x fastest. */
export function readRaw(bytes: Uint8Array, { shape, type, byteOrder, header = 0 }: RasterOptions): Raster {
  if (!Number.isInteger(header) || header < 0 || header >= bytes.length)
    throw new DataError(`header = ${header} must be a whole number of bytes below the file's ${bytes.length}.`);
  const size = bytes.length - header;
  const holds = `The file holds ${size} bytes${header ? ' after its header' : ''}`;
  if (!shape) throw new DataError(`${holds} of raw voxels, which do not tell their shape. Give shape = [nx, ny, nz].`);
  const count = product(shape);
  const fitting = [...sampleTypes].filter(([, { bytes }]) => bytes * count === size).map(([name]) => name);
  const sample = sampleTypes.get(type ?? 'uint8');
  if (!sample) throw new DataError(`type = ${type} is none of ${[...sampleTypes.keys()].join(', ')}.`);
  if (sample.bytes * count !== size) {
    const advice = fitting.length
      ? `The size fits \`type\` = ${fitting.join(' or ')}.`
      : size < sample.bytes * count
        ? 'The file is cut short, or `shape` is wrong.'
        : 'Check `shape` and `type`, or skip leading bytes with `header`.';
    throw new DataError(
      `${holds}, but shape = ${showShape(shape)} of ${type ?? 'one byte each'} needs ${sample.bytes * count}. ${advice}`,
    );
  }
  checkSize(count);
  const values = readSamples(bytes.subarray(header), sample, byteOrder !== 'big');
  checkFinite(values, (k) => `byte ${header + k * sample.bytes}`, ' Check `type` and `byte_order`.');
  return { shape, values };
}
