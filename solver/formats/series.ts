import { DataError } from './data-error.js';

export interface SeriesOptions {
  readonly column?: string | number;
  readonly along?: string | number;
  readonly decimal?: 'point' | 'comma';
}

export interface Series {
  /** Ascending; a repeated one is a jump. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

export function readSeries(_bytes: Uint8Array, _name: string, _options: SeriesOptions): Series {
  throw new DataError('This format cannot be read.');
}
