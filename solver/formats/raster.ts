import { DataError } from './data-error.js';

export interface RasterOptions {
  readonly shape?: readonly number[];
  readonly key?: string | number;
  readonly type?: string;
  readonly byteOrder?: 'little' | 'big';
  readonly decimal?: 'point' | 'comma';
  readonly channel?: 'red' | 'green' | 'blue' | 'alpha';
  /** Bytes to skip in a raw file. */
  readonly header?: number;
}

export interface Raster {
  /** The counts along x, y and z; one count for a flat list that was given no shape. */
  readonly shape: readonly number[];
  /** A typed array of finite numbers, with x fastest and y upward. */
  readonly values: ArrayLike<number>;
}

export function readRaster(_bytes: Uint8Array, _name: string, _options: RasterOptions): Raster {
  throw new DataError('This format cannot be read.');
}
