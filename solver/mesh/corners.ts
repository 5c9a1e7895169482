/** The re-entrant corners of a mesh of triangles, and the cells around them. */
import type { Domain } from './domain.js';
import { bearing, distance, fullTurn, leftOf, type Point } from './geometry/curve.js';
import { reentrantCorners } from './grading.js';
import { type Mesh, vertexCount } from './mesh.js';
import { referenceCells } from './shape.js';

export interface MeshCorner {
  readonly vertex: number;
  readonly point: Point;
  readonly angle: number;
  /** From the corner to the other vertices of its cells, counterclockwise from one edge to the other. */
  readonly spokes: readonly Point[];
}

/** In a mesh from a file, a smaller angle is taken for a point on a curve. */
const leastImported = 1.2 * Math.PI;

export function vertexAt({ points }: Pick<Mesh, 'points'>, vertex: number): Point {
  return [points[2 * vertex], points[2 * vertex + 1]];
}

export function hasOnlyTriangles({ blocks }: Mesh): boolean {
  return blocks.length === 1 && blocks[0].shape === 'triangle';
}

export function endsOfFacet(
  { blocks: [{ vertices }], boundary }: Pick<Mesh, 'blocks' | 'boundary'>,
  facet: number,
): number[] {
  return referenceCells.triangle.facets[boundary.local[facet]].map((i) => vertices[3 * boundary.cells[facet] + i]);
}

/** Counterclockwise, in [0, 2π). */
export function turnBetween(from: Point, to: readonly number[]): number {
  const turn = bearing([0, 0], to) - bearing([0, 0], from);
  return turn < 0 ? turn + fullTurn : turn;
}

export function cornersOf(domain: Domain, mesh: Mesh): MeshCorner[] {
  const [{ vertices }] = mesh.blocks;
  /** For each vertex of the boundary, the far side of each cell at it, counterclockwise. */
  const rings = new Array<Map<number, number> | undefined>(vertexCount(mesh));
  for (const facet of mesh.boundary.cells.keys())
    for (const vertex of endsOfFacet(mesh, facet)) rings[vertex] = new Map();
  for (let k = 0; k < vertices.length; k++) {
    const ring = rings[vertices[k]];
    if (!ring) continue;
    const [a, b] = [1, 2].map((step) => vertices[k - (k % 3) + ((k + step) % 3)]);
    if (leftOf(vertexAt(mesh, vertices[k]), vertexAt(mesh, a), vertexAt(mesh, b)) > 0) ring.set(a, b);
    else ring.set(b, a);
  }
  const drawn = reentrantCorners(domain);
  return rings.flatMap((ring, vertex) => {
    if (!ring) return [];
    const [point, later] = [vertexAt(mesh, vertex), new Set(ring.values())];
    const spokes: Point[] = [];
    for (let end = [...ring.keys()].find((start) => !later.has(start)); end !== undefined; end = ring.get(end))
      spokes.push([mesh.points[2 * end] - point[0], mesh.points[2 * end + 1] - point[1]]);
    const angle = spokes.slice(1).reduce((sum, spoke, k) => sum + turnBetween(spokes[k], spoke), 0);
    const isDrawn = (): boolean =>
      drawn.some((corner) => distance(corner.point, point) < 1e-6 * Math.hypot(...spokes[0]));
    return (domain.kind === 'imported' ? angle > leastImported : angle > Math.PI + 1e-7 && isDrawn())
      ? { vertex, point, angle, spokes }
      : [];
  });
}

/** 0 for none; 1 for a mirror through the bisector; 2 if the cells are also turned or mirrored copies of one another. */
export function symmetryOf({ spokes }: MeshCorner): number {
  const lengths = spokes.map((spoke) => Math.hypot(...spoke));
  const turns = spokes.slice(1).map((spoke, k) => turnBetween(spokes[k], spoke));
  const agree = (a: readonly number[], b: readonly number[]): boolean =>
    a.every((x, k) => Math.abs(x - b[k]) <= 1e-6 * x);
  if (!agree(lengths, lengths.toReversed()) || !agree(turns, turns.toReversed())) return 0;
  return agree(turns.slice(1), turns) && agree(lengths.slice(2), lengths) ? 2 : 1;
}
