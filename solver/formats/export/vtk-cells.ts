/** VTK's cell types and the order of their nodes. */
import { latticePoints } from '../../mesh/lattice.js';
import { type CellShape, referenceCells } from '../../mesh/shape.js';

/** Linear, quadratic, and Lagrange of any degree. The quadratic types are those that more readers know. */
const types: Readonly<Record<CellShape, readonly number[]>> = {
  interval: [3, 21, 68],
  triangle: [5, 22, 69],
  quadrilateral: [9, 28, 70],
  tetrahedron: [10, 24, 71],
  hexahedron: [12, 29, 72],
};

export function vtkType(shape: CellShape, degree: number): number {
  return types[shape][Math.min(degree, 3) - 1];
}

/** By the number of vertices: the edges and then the faces, each with the direction in which it is numbered. */
const simplexParts: Readonly<Record<number, string>> = {
  2: '',
  3: '01 12 20',
  4: '01 12 20 03 13 23 013 231 032 021',
};

/** Barycentric indices: the vertices, then the insides of the edges, of the faces and of the cell, each in this order again. */
function simplexNodes(vertices: number, degree: number): number[][] {
  const all = Array.from({ length: vertices }, (_, vertex) => vertex);
  if (degree <= 0) return degree < 0 ? [] : [all.map(() => 0)];
  const inside = (part: readonly number[]): number[][] => {
    const rest = degree - part.length;
    const local =
      part.length === 2 ? Array.from({ length: rest + 1 }, (_, k) => [rest - k, k]) : simplexNodes(part.length, rest);
    return local.map((node) => all.map((vertex) => (node[part.indexOf(vertex)] ?? -1) + 1));
  };
  const parts = (simplexParts[vertices].match(/\d+/g) ?? []).map((part) => [...part].map(Number));
  return [...all.map((own) => all.map((vertex) => (vertex === own ? degree : 0))), ...[...parts, all].flatMap(inside)];
}

/** Vertices, edges, faces and the inside: for each axis its lower end, its upper end, or `*` for all between. */
function tensorParts(dimension: number, degree: number): string[] {
  if (dimension === 2) return '00 10 11 01 *0 1* *1 0* **'.split(' ');
  // In files before version 2.1, which is all that meshio opens, a Lagrange hexahedron has its last two edges swapped.
  const upright = degree > 2 ? '00* 10* 01* 11*' : '00* 10* 11* 01*';
  const level = '000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1';
  return `${level} ${upright} 0** 1** *0* *1* **0 **1 ***`.split(' ');
}

/** For each node of the VTK cell, its place among `latticePoints`. Swapping x and y gives the mirrored cell. */
export function vtkOrder(shape: CellShape, degree: number, mirrored = false): number[] {
  const { dimension, simplex } = referenceCells[shape];
  const lattice = latticePoints(shape, degree);
  const marks = lattice.map((point) => point.map((k) => (k === 0 ? '0' : k === degree ? '1' : '*')).join(''));
  const nodes = simplex
    ? simplexNodes(dimension + 1, degree).map((node) => node.slice(1))
    : tensorParts(dimension, degree).flatMap((part) => lattice.filter((_, k) => marks[k] === part));
  const places = new Map(lattice.map((point, k) => [point.join(), k]));
  return nodes.map((node) => places.get((mirrored ? [node[1], node[0], ...node.slice(2)] : node).join()) as number);
}
