/** The coarse grid and the patches as one mesh, whose parts share no vertex. */
import { connect, groupFacets } from '../../mesh/connect.js';
import { boxSides, contains, extentsOf } from '../../mesh/domain.js';
import { frameOf } from '../../mesh/geometry/shapes.js';
import { boxCells, gridMesh, gridShape } from '../../mesh/grid.js';
import type { Box, CellBlock, Mesh } from '../../mesh/mesh.js';
import { referenceCells } from '../../mesh/shape.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { type Layout, type Ruling, widthOf } from './layout.js';

/** A facet on the rim of a patch. */
export interface RimFacet {
  readonly cell: number;
  readonly corners: readonly (readonly number[])[];
}

/** One flat side of a patch, as each of the two grids cuts it. */
export interface Face {
  readonly axis: number;
  /** Of the normal that leaves the patch. */
  readonly sign: number;
  readonly fine: RimFacet[];
  readonly coarse: RimFacet[];
}

export interface Composite {
  readonly mesh: Mesh;
  readonly faces: readonly Face[];
}

interface Part {
  readonly points: Float64Array;
  readonly vertices: Int32Array;
}

function countsOf(ruling: Ruling): number[] {
  return ruling.map((segments) => segments.reduce((sum, { count }) => sum + count, 0));
}

export function holds({ lower, upper }: Box, point: readonly number[]): boolean {
  return point.every((x, axis) => lower[axis] <= x && x <= upper[axis]);
}

function partOn(ruling: Ruling, { cells }: Layout, keeps?: (center: number[]) => boolean): Part {
  const d = ruling.length;
  const counts = countsOf(ruling);
  const lines = ruling.map((segments) => [
    ...segments.flatMap((s) => Array.from({ length: s.count }, (_, k) => s.from + k * widthOf(s))),
    segments[segments.length - 1].to,
  ]);
  const { points, blocks } = gridMesh({ lower: counts.map(() => 0), upper: counts, counts }, cells);
  const [{ shape, vertices }] = blocks;
  const moved = points.map((index, k) => lines[k % d][Math.round(index)]);
  if (!keeps) return { points: moved, vertices };
  // The cells of a box follow each other, from its lowest corner to its highest.
  const each = boxCells(shape).flat().length;
  const isKept = new Uint8Array(vertices.length / each).map((_, box) => {
    const [first, last] = [vertices[box * each], vertices[(box + 1) * each - 1]];
    return Number(keeps(counts.map((_, axis) => (moved[first * d + axis] + moved[last * d + axis]) / 2)));
  });
  return { points: moved, vertices: vertices.filter((_, k) => isKept[Math.floor(k / each)]) };
}

function joined(parts: readonly Part[], { cells, coarse: { length: d } }: Layout): Omit<Mesh, 'sides'> {
  const points = new Float64Array(parts.reduce((sum, part) => sum + part.points.length, 0));
  const vertices = new Int32Array(parts.reduce((sum, part) => sum + part.vertices.length, 0));
  let [pointsAt, verticesAt] = [0, 0];
  for (const part of parts) {
    points.set(part.points, pointsAt);
    for (const vertex of part.vertices) vertices[verticesAt++] = vertex + pointsAt / d;
    pointsAt += part.points.length;
  }
  const block: CellBlock = { shape: gridShape(d, cells), vertices };
  return { ...connect(points, block), affine: true };
}

export function cornersOf({ points, dimension: d, blocks: [block] }: Omit<Mesh, 'sides'>, cell: number): number[][] {
  const n = referenceCells[block.shape].vertices.length;
  return Array.from(block.vertices.subarray(cell * n, (cell + 1) * n), (v) => [...points.subarray(v * d, (v + 1) * d)]);
}

/** The side of the box that all corners lie on, or -1. Lines are placed exactly, so no tolerance is needed. */
function sideOf(box: Box, corners: readonly (readonly number[])[]): number {
  if (!corners.every((corner) => holds(box, corner))) return -1;
  return boxSides[box.lower.length].findIndex((_, side) =>
    corners.every((corner) => corner[side >> 1] === (side & 1 ? box.upper : box.lower)[side >> 1]),
  );
}

/** The boundary of its mesh is that of the domain; the rims of the patches are in `faces`. */
export function compositeOf(layout: Layout): Composite {
  const { domain } = layout;
  const patches = layout.conforming ? [] : layout.patches;
  const outer = partOn(layout.ruling, layout, (x) => contains(domain, x) && !patches.some((patch) => holds(patch, x)));
  const whole = joined([outer, ...patches.map(({ ruling }) => partOn(ruling, layout))], layout);
  const { facets, vertices } = referenceCells[whole.blocks[0].shape];
  const names = boxSides[whole.dimension];
  const cornersOn = (cell: number, local: number): number[][] =>
    cornersOf(whole, cell).filter((_, v) => facets[local].includes(v));
  const faces = patches.map(() =>
    names.map((_, side): Face => ({ axis: side >> 1, sign: side & 1 ? 1 : -1, fine: [], coarse: [] })),
  );
  const isOuter = Array.from(whole.boundary.cells, (cell, f) => {
    const corners = cornersOn(cell, whole.boundary.local[f]);
    const patch = patches.findIndex((each) => sideOf(each, corners) >= 0);
    if (patch < 0) return true;
    const face = faces[patch][sideOf(patches[patch], corners)];
    (cell < outer.vertices.length / vertices.length ? face.coarse : face.fine).push({ cell, corners });
    return false;
  });
  const boundary = {
    cells: whole.boundary.cells.filter((_, f) => isOuter[f]),
    local: whole.boundary.local.filter((_, f) => isOuter[f]),
  };
  const frame = frameOf(domain);
  const sides = groupFacets(boundary, (cell, local) => names[sideOf(frame, cornersOn(cell, local))]);
  return { mesh: { ...whole, boundary, sides }, faces: faces.flat() };
}

export function patchesMesh(layout: Layout): Mesh {
  const parts = layout.patches.map(({ ruling }) => partOn(ruling, layout));
  return { ...joined(parts, layout), sides: new Map() };
}

const composites = new WeakMap<Layout, Composite>();

/** The checks and the run share it. */
export function sharedComposite(layout: Layout): Composite {
  const composite = composites.get(layout) ?? compositeOf(layout);
  composites.set(layout, composite);
  return composite;
}

export function cellsInBox({ cells, coarse }: Layout): number {
  return boxCells(gridShape(coarse.length, cells)).length;
}

export function volumeOf(box: Box): number {
  return extentsOf(box).reduce((product, extent) => product * extent);
}

/** The counts include the coarse cells that the patches replace. */
export function planOf(layout: Layout): MeshPlan {
  const rulings = [layout, ...(layout.conforming ? [] : layout.patches)].map(({ ruling }) => countsOf(ruling));
  const total = (extra: number): number =>
    rulings.reduce((sum, counts) => sum + counts.reduce((product, n) => product * (n + extra), 1), 0);
  return {
    simplices: cellsInBox(layout) > 1,
    cells: total(0) * cellsInBox(layout),
    vertices: total(1),
    spacing: layout.coarse,
    finest: layout.coarse.map((width) => Math.min(width, layout.fine)),
    build: () => sharedComposite(layout).mesh,
  };
}
