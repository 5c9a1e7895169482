import { arrayPlace, isNpy, readNpy } from './binary/npy.js';
import { readRaw } from './binary/raw.js';
import { checkFinite } from './binary/samples.js';
import { allowOptions } from './choice.js';
import { DataError } from './data-error.js';
import { pictureRaster } from './picture/picture.js';
import { isPng, readPng } from './picture/png.js';
import { isTiff } from './picture/tiff-directory.js';
import { readTiff } from './picture/tiff.js';
import { listShape, ownShape, product, showShape } from './shape.js';
import { isEclipse, readEclipse } from './table/eclipse.js';
import { readGrid } from './table/grid.js';
import { gslibHeader, readGslib } from './table/gslib.js';
import { looksLikeText, refuseForeign, sourceOf } from './table/source.js';

export interface RasterOptions {
  readonly shape?: readonly number[];
  readonly key?: string | number;
  readonly type?: string;
  readonly byteOrder?: 'little' | 'big';
  readonly decimal?: 'point' | 'comma';
  readonly channel?: 'red' | 'green' | 'blue' | 'alpha' | 'index';
  /** Bytes to skip in a raw file. */
  readonly header?: number;
}

export interface Raster {
  /** The counts along x, y and z; one count for a flat list that was given no shape. */
  readonly shape: readonly number[];
  /** A typed array of finite numbers, with x fastest and y upward. */
  readonly values: ArrayLike<number>;
}

const signedExtensions = ['png', 'tif', 'tiff', 'npy'];
const rawExtensions = ['raw', 'bin', 'vol', 'img'];
const textExtensions = ['csv', 'tsv', 'txt', 'inc', 'grdecl', 'gslib'];

/** Tells the format by the content first, and by the extension of `name` second. Throws only `DataError`. */
export function readRaster(bytes: Uint8Array, name: string, options: RasterOptions): Raster {
  const { shape } = options;
  if (shape && !(shape.length >= 1 && shape.length <= 3 && shape.every((n) => Number.isSafeInteger(n) && n > 0)))
    throw new DataError(`shape = ${showShape(shape)} must be one to three whole numbers above zero.`);
  if (!bytes.length) throw new DataError('The file is empty.');
  if (isPng(bytes) || isTiff(bytes)) {
    allowOptions(options, ['shape', 'channel'], 'a picture');
    return pictureRaster(isPng(bytes) ? readPng(bytes) : readTiff(bytes), options);
  }
  if (isNpy(bytes)) {
    allowOptions(options, ['shape'], 'a NumPy array');
    return arrayRaster(bytes, shape);
  }
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';
  // Voxels may begin with any bytes, so a size that fits outweighs a short signature.
  if (!options.type && !(shape && product(shape) === bytes.length)) refuseForeign(bytes);
  if (signedExtensions.includes(extension) && !looksLikeText(bytes))
    throw new DataError(`The file does not begin as a .${extension} file does. It is damaged, or of another format.`);
  if (isRaw(bytes, extension, options)) {
    allowOptions(options, ['shape', 'type', 'byteOrder', 'header'], 'raw voxels');
    return readRaw(bytes, options);
  }
  allowOptions(options, ['shape', 'key', 'decimal'], 'a text file');
  const text = sourceOf(bytes);
  if (isEclipse(text, extension)) return readEclipse(text, options);
  const header = gslibHeader(text);
  return header ? readGslib(text, header, options) : readGrid(text, options);
}

function isRaw(bytes: Uint8Array, extension: string, { shape, header, type }: RasterOptions): boolean {
  if (textExtensions.includes(extension)) return false;
  if (!looksLikeText(bytes)) return true;
  // Labels may happen to be the codes of digits or letters, but text needs more than a byte for each value.
  if (rawExtensions.includes(extension) && (type || (shape && product(shape) === bytes.length))) return true;
  return Boolean(header) && !looksLikeText(bytes.subarray(header));
}

function arrayRaster(bytes: Uint8Array, wanted: readonly number[] | undefined): Raster {
  const { axes, values } = readNpy(bytes);
  checkFinite(values, (k) => arrayPlace(axes, k));
  const own = (axes.length > 3 ? axes.filter((length) => length > 1) : axes).toReversed();
  if (own.length > 3)
    throw new DataError(`The array has shape (${axes.join(', ')}), and a raster has at most three axes.`);
  return { shape: own.length > 1 ? ownShape(own, wanted) : listShape(values.length, wanted), values };
}
