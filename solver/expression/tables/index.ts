import { footprint, type FootprintTable } from './footprint.js';
import { gaussian, type GaussianTable } from './gaussian.js';
import { raster, type RasterTable } from './raster.js';
import { region, type RegionTable } from './region.js';
import { centers, type CentersTable, checkerboard, type CheckerboardTable } from './scatter.js';
import { series, type SeriesTable } from './series.js';
import type { TableKind } from './table.js';

export type Table =
  RasterTable | SeriesTable | GaussianTable | CheckerboardTable | CentersTable | RegionTable | FootprintTable;

const kinds = { raster, series, gaussian, checkerboard, centers, region, footprint };

export function kindOf(table: Table): TableKind<Table> {
  return kinds[table.kind] as TableKind<Table>;
}

export function lookUp(table: Table, [a, b = 0, c = 0]: readonly number[]): number {
  return kindOf(table).lookup(table)(a, b, c);
}
