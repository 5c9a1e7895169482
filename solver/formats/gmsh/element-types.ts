/** Gmsh's element types and the order of their nodes, from the section "Node ordering" of its reference manual. */
import { type CellShape, referenceCells } from '../../mesh/shape.js';

export interface ElementType {
  /** Absent for a point. */
  readonly shape?: CellShape;
  readonly dimension: number;
  readonly size: number;
  /** Gmsh's node for each vertex of our reference cell. */
  readonly corners: readonly number[];
  /** For each further node, the corners that it lies midway between, in Gmsh's numbers. */
  readonly middles: readonly (readonly number[])[];
}

function type(shape: CellShape, middles = ''): ElementType {
  const { dimension, simplex, vertices } = referenceCells[shape];
  // Gmsh goes around a quadrilateral in a loop.
  const corners = vertices.map((_, v) => (simplex ? v : v ^ ((v >> 1) & 1)));
  const between = middles ? middles.split(' ').map((word) => Array.from(word, Number)) : [];
  return { shape, dimension, size: corners.length + between.length, corners, middles: between };
}

const quadrilateralEdges = '01 12 23 30';
const hexahedronEdges = '01 03 04 12 15 23 26 37 45 47 56 67';

export const elementTypes: Readonly<Partial<Record<number, ElementType>>> = {
  15: { dimension: 0, size: 1, corners: [0], middles: [] },
  1: type('interval'),
  2: type('triangle'),
  3: type('quadrilateral'),
  4: type('tetrahedron'),
  5: type('hexahedron'),
  8: type('interval', '01'),
  9: type('triangle', '01 12 20'),
  16: type('quadrilateral', quadrilateralEdges),
  10: type('quadrilateral', `${quadrilateralEdges} 0123`),
  11: type('tetrahedron', '01 12 20 30 32 31'),
  17: type('hexahedron', hexahedronEdges),
  12: type('hexahedron', `${hexahedronEdges} 0123 0145 0347 1256 2367 4567 01234567`),
};

/** Why a type that is not among `elementTypes` cannot be read. */
export function refusalOf(code: number): string {
  const solid = [6, 13, 18].includes(code) ? 'prisms' : [7, 14, 19].includes(code) ? 'pyramids' : '';
  if (solid) return `the mesh has ${solid} (element type ${code}). Mesh it with only tetrahedra or only hexahedra.`;
  const isHigh = (code >= 20 && code <= 33) || (code >= 36 && code <= 66) || (code >= 71 && code <= 132);
  if (!isHigh) return `${code} is not the type of a point, line, triangle, quadrilateral, tetrahedron or hexahedron.`;
  return `the mesh is of third or higher order (element type ${code}). Save it with Mesh.ElementOrder = 1 or 2; fem(degree = …) is chosen apart from that.`;
}
