import { type Box, type CellBlock, blockSize } from '../../../solver/mesh/mesh.js';
import { type CellShape, referenceCells } from '../../../solver/mesh/shape.js';
import type { Field, FieldMesh } from '../../../solver/run/result.js';
import type { Location } from './cell-index.js';

/** The cut of a 3D mesh with a plane, as a 2D mesh in the two remaining coordinates. */
export interface Slice {
  readonly mesh: FieldMesh;
  /** Point k lies on the edge from `ends[2k]` to `ends[2k + 1]`, the share `shares[k]` of the way. */
  readonly ends: readonly number[];
  readonly shares: readonly number[];
  /** The 3D cell that each cell was cut from. */
  readonly cells: readonly number[];
}

export function axesAcross(normal: number): number[] {
  return [0, 1, 2].filter((axis) => axis !== normal);
}

/** A hexahedron's edges come by direction, and within one direction in the order of a quadrilateral's vertices. */
function edgesOf(shape: CellShape): (readonly [number, number])[] {
  const { simplex, vertices } = referenceCells[shape];
  const all = vertices.map((_, vertex) => vertex);
  if (simplex) return all.flatMap((from) => all.slice(from + 1).map((to) => [from, to] as const));
  return [1, 2, 4].flatMap((bit) => all.filter((from) => !(from & bit)).map((from) => [from, from | bit] as const));
}

/** Cuts across the axis `normal`, at `fraction` of the way through the mesh's bounding box. */
export function slice({ points, blocks }: FieldMesh, box: Box, normal: number, fraction: number): Slice {
  // A plane in an outer face would graze the cells.
  const inside = Math.min(1 - 1e-7, Math.max(1e-7, fraction));
  const level = box.lower[normal] + inside * (box.upper[normal] - box.lower[normal]);
  const [first, second] = axesAcross(normal);
  const above = new Uint8Array(points.length / 3);
  for (let k = 0; k < above.length; k++) above[k] = points[3 * k + normal] > level ? 1 : 0;

  const cut: number[] = [];
  const ends: number[] = [];
  const shares: number[] = [];
  const triangles = { vertices: [] as number[], cells: [] as number[] };
  const quadrilaterals = { vertices: [] as number[], cells: [] as number[] };
  const addPoint = (from: number, to: number): number => {
    // From below to above in every cell, so that neighbors agree to the last bit.
    if (above[from]) return addPoint(to, from);
    const [a, b] = [3 * from, 3 * to];
    const share = (level - points[a + normal]) / (points[b + normal] - points[a + normal]);
    cut.push(points[a + first] + share * (points[b + first] - points[a + first]));
    cut.push(points[a + second] + share * (points[b + second] - points[a + second]));
    ends.push(from, to);
    return shares.push(share) - 1;
  };

  let cell = 0;
  for (const block of blocks) {
    const { vertices, shape } = block;
    const edges = edgesOf(shape);
    const corners = referenceCells[shape].vertices.length;
    for (let start = 0, end = blockSize(block) * corners; start < end; start += corners, cell++) {
      let count = 0;
      for (let k = start; k < start + corners; k++) count += above[vertices[k]];
      if (count === 0 || count === corners) continue;
      const crossed = edges.filter(([from, to]) => above[vertices[start + from]] !== above[vertices[start + to]]);
      const polygon = crossed.map(([from, to]) => addPoint(vertices[start + from], vertices[start + to]));
      if (shape === 'hexahedron' && crossed.every(([from, to]) => to - from === crossed[0][1] - crossed[0][0])) {
        quadrilaterals.vertices.push(...polygon);
        quadrilaterals.cells.push(cell);
        continue;
      }
      if (polygon.length > 3) sortAround(polygon, cut);
      for (let k = 2; k < polygon.length; k++) {
        triangles.vertices.push(polygon[0], polygon[k - 1], polygon[k]);
        triangles.cells.push(cell);
      }
    }
  }
  const flat: CellBlock[] = [
    { shape: 'triangle', vertices: Int32Array.from(triangles.vertices) },
    { shape: 'quadrilateral', vertices: Int32Array.from(quadrilaterals.vertices) },
  ];
  const mesh = { dimension: 2, points: Float64Array.from(cut), blocks: flat };
  return { mesh, ends, shares, cells: triangles.cells.concat(quadrilaterals.cells) };
}

/** Puts the corners of a convex polygon in order. */
function sortAround(polygon: number[], points: readonly number[]): void {
  const [x, y] = [0, 1].map((axis) => polygon.reduce((sum, k) => sum + points[2 * k + axis], 0) / polygon.length);
  const angle = (k: number): number => Math.atan2(points[2 * k + 1] - y, points[2 * k] - x);
  polygon.sort((one, other) => angle(one) - angle(other));
}

/** Values on the 3D mesh, as values on the slice. */
export function restrict(
  { ends, shares, cells }: Slice,
  location: Field['location'],
  values: ArrayLike<number>,
): Float64Array {
  if (location === 'cell') return Float64Array.from(cells, (cell) => values[cell]);
  return Float64Array.from(shares, (share, k) => (1 - share) * values[ends[2 * k]] + share * values[ends[2 * k + 1]]);
}

/** A place on the slice, as a place in the 3D mesh. */
export function lift({ ends, shares, cells }: Slice, { cell, terms }: Location): Location {
  return {
    cell: cells[cell],
    terms: terms.flatMap(([k, weight]) => [
      [ends[2 * k], weight * (1 - shares[k])] as const,
      [ends[2 * k + 1], weight * shares[k]] as const,
    ]),
  };
}
