/** A domain that is given by its mesh. */
import { CellMap, referenceCenter, siteAt } from './cell-map.js';
import { latticePoints } from './lattice.js';
import { boxesOf, cellAt, mayMeet } from './locate.js';
import { blockSize, blockStarts, boundingBox, type Box, cellCount, type Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

/** What a name of the mesh stands for. An `alias` is a second name of something. */
export type Group =
  | { readonly kind: 'side'; readonly side: string; readonly alias: boolean }
  | { readonly kind: 'region'; readonly zones: Int32Array; readonly alias: boolean }
  /** `flaw` is the rest of a sentence about the name. */
  | { readonly kind: 'unusable'; readonly flaw: string };

export interface ImportedDomain {
  readonly kind: 'imported';
  /** Equal only for equal meshes. */
  readonly key: string;
  readonly mesh: Mesh;
  readonly bounds: Box;
  /** The center of one of its cells. */
  readonly inside: readonly number[];
  /** The usual extent of its cells along each axis. */
  readonly spacing: readonly number[];
  readonly groups: ReadonlyMap<string, Group>;
  /** Why its cells can be used only while straight, if so. */
  readonly tangle?: string;
  /** Set if the domain is only this zone of the mesh. */
  readonly zone?: number;
}

/** In reference coordinates: how far outside its cell rounding may put a point. */
const rounding = 1e-10;

export function groupNames({ groups }: ImportedDomain, kind: 'side' | 'region'): string[] {
  return [...groups].flatMap(([name, group]) => (group.kind === kind && !group.alias ? name : []));
}

export function holdsPoint({ mesh, zone }: ImportedDomain, point: ArrayLike<number>): boolean {
  const { cell, outside } = cellAt(mesh, point, false);
  return outside <= rounding && (zone === undefined || mesh.zones?.ofCell[cell] === zone);
}

/** Allows for the digits of a file, and for the gap between a curve and the parabolas that stand for it. */
export function nearlyHoldsPoint({ mesh }: ImportedDomain, point: ArrayLike<number>): boolean {
  const { outside, isBent } = cellAt(mesh, point, true);
  return outside <= (isBent ? 1e-2 : 1e-5);
}

export function mayMeetBox({ mesh, zone }: ImportedDomain, box: Box): boolean {
  return mayMeet(mesh, box, (cell) => zone === undefined || mesh.zones?.ofCell[cell] === zone);
}

/** A point of a cell: its center, or the one that these shares of the unit box stand for. */
export function pointOfCell(mesh: Mesh, cell: number, shares?: readonly number[]): number[] {
  const starts = blockStarts(mesh);
  const b = starts.findLastIndex((start) => start <= cell);
  const { shape } = mesh.blocks[b];
  // The gaps between sorted shares are spread evenly over a simplex.
  const gaps = shares?.toSorted((p, q) => p - q).map((share, k, sorted) => share - (sorted[k - 1] ?? 0));
  const reference = (referenceCells[shape].simplex ? gaps : shares) ?? referenceCenter(shape);
  return new CellMap(mesh, mesh.blocks[b]).pointAt(cell - starts[b], reference);
}

/** The center of the cell that has a vertex nearest to the middle of the bounds. */
export function middlePoint(mesh: Mesh, { lower, upper }: Box): number[] {
  const { points, dimension: d } = mesh;
  const middle = lower.map((x, axis) => (x + upper[axis]) / 2);
  let [best, least, cell] = [0, Infinity, 0];
  for (const { shape, vertices } of mesh.blocks) {
    for (let base = 0, n = referenceCells[shape].vertices.length; base < vertices.length; base += n, cell++) {
      let square = 0;
      for (let axis = 0; axis < d; axis++) square += (points[vertices[base] * d + axis] - middle[axis]) ** 2;
      if (square < least) [best, least] = [cell, square];
    }
  }
  return pointOfCell(mesh, best);
}

/** The box around the vertices, and around the nodes of second order of curved cells. */
export function boundsOfCells(mesh: Mesh): Box {
  const corners = boundingBox(mesh);
  const [lower, upper] = [[...corners.lower], [...corners.upper]];
  for (const block of mesh.blocks.filter(({ bends }) => bends)) {
    const map = new CellMap(mesh, block);
    for (const node of latticePoints(block.shape, 2)) {
      const site = siteAt(
        block.shape,
        node.map((k) => k / 2),
      );
      for (let cell = map.firstBent, end = blockSize(block); cell < end; cell++) {
        for (let axis = 0; axis < mesh.dimension; axis++) {
          const x = map.origin(cell, axis) + map.offset(cell, site, axis);
          lower[axis] = Math.min(lower[axis], x);
          upper[axis] = Math.max(upper[axis], x);
        }
      }
    }
  }
  return { lower, upper };
}

const parts = new WeakMap<Mesh, readonly ImportedDomain[]>();

/** Each zone as a domain of its own. */
export function zonesOf(domain: ImportedDomain): readonly ImportedDomain[] {
  const { mesh } = domain;
  if (domain.zone !== undefined) return [domain];
  const known = parts.get(mesh);
  if (known) return known;
  if (!mesh.zones?.ofCell.some(Boolean)) return [{ ...domain, zone: 0 }];
  const d = mesh.dimension;
  const boxes = boxesOf(mesh, 0);
  const zones: { lower: number[]; upper: number[]; cell: number }[] = [];
  for (let cell = 0, count = cellCount(mesh); cell < count; cell++) {
    const { lower, upper } = (zones[mesh.zones?.ofCell[cell] ?? 0] ??= {
      lower: new Array<number>(d).fill(Infinity),
      upper: new Array<number>(d).fill(-Infinity),
      cell,
    });
    for (let axis = 0; axis < d; axis++) {
      lower[axis] = Math.min(lower[axis], boxes[2 * d * cell + axis]);
      upper[axis] = Math.max(upper[axis], boxes[2 * d * cell + d + axis]);
    }
  }
  const found = zones.map(({ cell, ...bounds }, zone) => ({
    ...domain,
    bounds,
    zone,
    inside: pointOfCell(mesh, cell),
  }));
  parts.set(mesh, found);
  return found;
}
