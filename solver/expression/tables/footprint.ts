import { cellAt } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { TableBase, TableKind } from './table.js';

/** 1 on the cells of a mesh, and 0 in its holes. */
export interface FootprintTable extends TableBase {
  readonly kind: 'footprint';
  readonly mesh: Mesh;
}

export function covers(mesh: Mesh, point: ArrayLike<number>): boolean {
  return cellAt(mesh, point, false).outside < 1e-9;
}

export const footprint: TableKind<FootprintTable> = {
  lookup:
    ({ mesh }) =>
    (a, b, c) =>
      Number.isFinite(a + b + c) ? Number(covers(mesh, [a, b, c])) : NaN,
  enclose: () => [0, 1],
  derivative: () => undefined,
  smoothness: () => -1,
};
