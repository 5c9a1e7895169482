import { cellAt, mayMeet } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { remembered, type TableBase, type TableKind } from './table.js';

/** 1 in some zones of a mesh, and 0 in the others. Outside the mesh it is that of a nearest cell. */
export interface RegionTable extends TableBase {
  readonly kind: 'region';
  readonly mesh: Mesh;
  readonly zones: Int32Array;
}

/** Whether a zone belongs to the region. */
export const membership: (table: RegionTable) => (zone: number) => number = remembered(({ zones }: RegionTable) => {
  const mask = new Uint8Array(zones.reduce((most, zone) => Math.max(most, zone), 0) + 1);
  for (const zone of zones) mask[zone] = 1;
  return (zone) => (zone < mask.length ? mask[zone] : 0);
});

function ofCell(table: RegionTable): (cell: number) => number {
  const isMember = membership(table);
  return (cell) => isMember(table.mesh.zones?.ofCell[cell] ?? 0);
}

export const region: TableKind<RegionTable> = {
  lookup(table) {
    const { mesh } = table;
    const valueOn = ofCell(table);
    return (a, b, c) =>
      Number.isFinite(a + b + c) ? valueOn(cellAt(mesh, [a, b, c].slice(0, mesh.dimension), true).cell) : NaN;
  },
  enclose(table, lower, upper) {
    const valueOn = ofCell(table);
    const [hasZero, hasOne] = [0, 1].map((value) =>
      mayMeet(table.mesh, { lower, upper }, (cell) => valueOn(cell) === value),
    );
    return hasZero === hasOne ? [0, 1] : hasOne ? [1, 1] : [0, 0];
  },
  derivative: () => undefined,
  smoothness: () => -1,
};
