import { censusOf } from '../../solver/expression/tables/raster.js';
import { readRaster } from '../../solver/formats/raster.js';
import { filesAt } from './files.js';

/** What a new spec must know of a raster to fit it. */
export interface Survey {
  readonly shape: readonly number[];
  readonly least: number;
  readonly most: number;
  /** Its values in ascending order, if they are few. */
  readonly labels?: readonly number[];
}

/** Throws a DataError if the file cannot be read without options. */
export function surveyRaster(path: string): Survey {
  const { shape, values } = readRaster(filesAt({}).open(path).read(), path, {});
  const { least, most, phases } = censusOf({
    kind: 'raster',
    key: path,
    shape,
    values,
    grain: shape.map((n) => 1 / n),
  });
  return { shape, least, most, labels: phases && [...phases.keys()] };
}
