/** The coarse grid and the patches as one mesh, whose parts share no vertex. */
import { connect, groupFacets } from '../../mesh/connect.js';
import { boxSides, contains } from '../../mesh/domain.js';
import { centerOf } from '../../mesh/geometry/bricks.js';
import { boxAround, frameOf } from '../../mesh/geometry/shapes.js';
import { boxCells, gridShape } from '../../mesh/grid.js';
import type { Box, CellBlock, Mesh } from '../../mesh/mesh.js';
import { referenceCells } from '../../mesh/shape.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { combinations, holds } from './boxes.js';
import { type Layout, middleOf, type Patch, type Ruling } from './layout.js';
import { type Part, partOn } from './part.js';
import { covers } from './places.js';

/** A facet on the rim of a patch. */
export interface RimFacet {
  readonly cell: number;
  readonly corners: readonly (readonly number[])[];
}

/** What the rim of a patch has in one plane and facing one way, as each of the two grids cuts it. */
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

function countsOf(ruling: Ruling): number[] {
  return ruling.map((segments) => segments.reduce((sum, { count }) => sum + count, 0));
}

function patchPart(patch: Patch, { cells }: Layout): Part {
  return partOn(patch.ruling, cells, (x) => covers(patch, x));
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
  const patchAt = (x: readonly number[]): number => patches.findIndex((patch) => covers(patch, x));
  const outer = partOn(layout.ruling, layout.cells, (x) => contains(domain, x) && patchAt(x) < 0);
  const whole = joined([outer, ...patches.map((patch) => patchPart(patch, layout))], layout);
  const { facets, vertices } = referenceCells[whole.blocks[0].shape];
  const names = boxSides[whole.dimension];
  const cornersOn = (cell: number, local: number): number[][] =>
    cornersOf(whole, cell).filter((_, v) => facets[local].includes(v));
  const faces = new Map<string, Face>();
  const isOuter = Array.from(whole.boundary.cells, (cell, f) => {
    const corners = cornersOn(cell, whole.boundary.local[f]);
    const box = boxAround(corners, whole.dimension);
    const patch = patchAt(centerOf(box));
    if (patch < 0) return true;
    const axis = box.lower.findIndex((x, a) => x === box.upper[a]);
    const isFine = cell >= outer.vertices.length / vertices.length;
    const isBelow = cornersOf(whole, cell).some((corner) => corner[axis] < box.lower[axis]);
    const sign = isBelow === isFine ? 1 : -1;
    const key = [patch, axis, sign, box.lower[axis]].join();
    const face = faces.get(key) ?? { axis, sign, fine: [], coarse: [] };
    faces.set(key, face);
    (isFine ? face.fine : face.coarse).push({ cell, corners });
    return false;
  });
  const boundary = {
    cells: whole.boundary.cells.filter((_, f) => isOuter[f]),
    local: whole.boundary.local.filter((_, f) => isOuter[f]),
  };
  const frame = frameOf(domain);
  const sides = groupFacets(boundary, (cell, local) => names[sideOf(frame, cornersOn(cell, local))]);
  return { mesh: { ...whole, boundary, sides }, faces: [...faces.values()] };
}

export function patchesMesh(layout: Layout): Mesh {
  const parts = layout.patches.map((patch) => patchPart(patch, layout));
  return { ...joined(parts, layout), sides: new Map() };
}

const composites = new WeakMap<Layout, Composite>();

/** The checks and the run share it. */
export function sharedComposite(layout: Layout): Composite {
  const composite = composites.get(layout) ?? compositeOf(layout);
  composites.set(layout, composite);
  return composite;
}

function cellsInBox({ cells, coarse }: Layout): number {
  return boxCells(gridShape(coarse.length, cells)).length;
}

/** The share of its ruling's boxes that a patch has. */
function shareOf(patch: Patch): number {
  const kept = combinations(patch.ruling).filter((brick) => covers(patch, brick.map(middleOf)));
  const boxes = kept.reduce((sum, brick) => sum + brick.reduce((product, { count }) => product * count, 1), 0);
  return boxes / countsOf(patch.ruling).reduce((product, n) => product * n);
}

/** The counts include the coarse cells that the patches replace. */
export function planOf(layout: Layout): MeshPlan {
  const grids = [
    { counts: countsOf(layout.ruling), share: 1 },
    ...(layout.conforming ? [] : layout.patches).map((p) => ({ counts: countsOf(p.ruling), share: shareOf(p) })),
  ];
  const total = (extra: number): number =>
    Math.round(grids.reduce((sum, { counts, share }) => sum + counts.reduce((all, n) => all * (n + extra), share), 0));
  return {
    simplices: cellsInBox(layout) > 1,
    cells: total(0) * cellsInBox(layout),
    vertices: total(1),
    spacing: layout.coarse,
    finest: layout.coarse.map((width) => Math.min(width, layout.fine)),
    build: () => sharedComposite(layout).mesh,
  };
}
