/** The true shape of triangles that have an edge on a circle. */
import { between, type Curve, type Point, pointOn } from './geometry/curve.js';
import { type Arc, blockStarts, type Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

export interface CurvedEdge {
  readonly cell: number;
  /** The block of the mesh that has the cell, and the cell's number in it. */
  readonly block: number;
  readonly index: number;
  /** The cell's local vertices at the ends of the curve. */
  readonly ends: readonly number[];
  readonly curve: Curve;
}

export function arcBetween({ center, radius }: Pick<Arc, 'center' | 'radius'>, from: Point, to: Point): Curve {
  return between(from, to, { center: [center[0], center[1]], radius });
}

export function curvedEdges(mesh: Mesh): CurvedEdge[] {
  const starts = blockStarts(mesh);
  return (mesh.arcs ?? []).flatMap((arc) =>
    Array.from(arc.facets, (facet) => {
      const cell = mesh.boundary.cells[facet];
      const block = starts.findLastIndex((start) => start <= cell);
      const index = cell - starts[block];
      const ends = referenceCells.triangle.facets[mesh.boundary.local[facet]];
      const [from, to] = ends.map((end): Point => {
        const vertex = mesh.blocks[block].vertices[3 * index + end];
        return [mesh.points[2 * vertex], mesh.points[2 * vertex + 1]];
      });
      return { cell, block, index, ends, curve: arcBetween(arc, from, to) };
    }),
  );
}

/**
 * Moves the nodes of triangles on arcs from the straight cell to the curved one. `weights` has the barycentric
 * coordinates of a triangle's nodes, and `nodes` their numbers in each block.
 *
 * With d(s) the gap from chord to arc, a point moves by λa λb d(s) / (s (1 - s)) at s = (1 + λb - λa) / 2. That is 0 on
 * the other edges, and its k-th derivatives are O(h^k), which elements of every degree need for their full order.
 */
export function bendNodes(
  mesh: Mesh,
  points: Float64Array,
  nodes: readonly Int32Array[],
  weights: readonly (readonly number[])[],
): void {
  for (const { block, index, ends, curve } of curvedEdges(mesh)) {
    weights.forEach((barycentric, i) => {
      const [a, b] = ends.map((end) => barycentric[end]);
      if (a * b < 1e-14) return;
      const s = (1 + b - a) / 2;
      const node = nodes[block][index * weights.length + i];
      pointOn(curve, s).forEach((x, axis) => {
        const gap = x - curve.from[axis] - s * (curve.to[axis] - curve.from[axis]);
        points[2 * node + axis] += (a * b * gap) / (s * (1 - s));
      });
    });
  }
}

/**
 * Puts the cells on arcs last in a mesh of one block of triangles, so that the others form one run of affine cells.
 * It works in place, and carries along an array with an entry for each cell.
 */
export function moveCurvedCellsLast(mesh: Mesh, companion?: Int32Array): void {
  if (!mesh.arcs?.length) return;
  const [{ vertices }] = mesh.blocks;
  const { cells } = mesh.boundary;
  const curved = new Set(mesh.arcs.flatMap(({ facets }) => Array.from(facets, (facet) => cells[facet])));
  const places = new Int32Array(vertices.length / 3);
  for (let cell = 0, straight = 0, last = places.length - curved.size; cell < places.length; cell++) {
    places[cell] = curved.has(cell) ? last++ : straight++;
  }
  vertices.slice().forEach((vertex, k) => (vertices[3 * places[Math.floor(k / 3)] + (k % 3)] = vertex));
  companion?.slice().forEach((entry, cell) => (companion[places[cell]] = entry));
  cells.forEach((cell, facet) => (cells[facet] = places[cell]));
}
