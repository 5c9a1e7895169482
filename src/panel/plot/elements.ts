/** The elements of a mesh, of whatever degree. */
import { type Element, lagrange } from '../../../solver/element/lagrange.js';
import { gridGather } from '../../../solver/mesh/grid.js';
import { type Box, blockSize, blockStarts, boundingBox } from '../../../solver/mesh/mesh.js';
import { type CellShape, referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { once } from './memo.js';

export interface ElementBlock {
  readonly element: Element;
  readonly nodes: Int32Array;
  readonly count: number;
  /** Element e is cut into the cells from `firstCell + e * cellsEach` on. */
  readonly firstCell: number;
  readonly cellsEach: number;
}

/** Some elements of each block. */
export type Selection = readonly (readonly number[])[];

export const boxOf = once((mesh: FieldMesh): Box => mesh.grid ?? boundingBox(mesh));

export function sidesOf({ lower, upper }: Box): number[] {
  return lower.map((from, axis) => upper[axis] - from);
}

export function degreeOf(mesh: FieldMesh): number {
  return mesh.elements?.degree ?? 1;
}

export const elementsOf = once((mesh: FieldMesh): ElementBlock[] => {
  const [degree, starts] = [degreeOf(mesh), blockStarts(mesh)];
  return mesh.blocks.map((block, b) => {
    const cellsEach = degree ** referenceCells[block.shape].dimension;
    const count = blockSize(block) / cellsEach;
    return {
      element: lagrange(block.shape, degree),
      count,
      firstCell: starts[b],
      cellsEach,
      // A grid lists its vertices only if they are asked for.
      get nodes(): Int32Array {
        return mesh.elements?.blocks[b].nodes ?? block.vertices;
      },
    };
  });
});

/** The nodes of some elements of a block, one after another. This spares a grid its list of all. */
export function nodesOf(mesh: FieldMesh, block: number, elements: readonly number[]): Int32Array {
  const source = elementsOf(mesh)[block];
  const { shape, size } = source.element;
  const own = new Int32Array(elements.length * size);
  if (mesh.grid && !mesh.elements) {
    const gather = gridGather(mesh.grid.counts, shape);
    for (let k = 0; k < elements.length; k++) gather(elements[k], own, k * size);
  } else {
    const { nodes } = source;
    for (let k = 0; k < elements.length; k++)
      for (let i = 0; i < size; i++) own[k * size + i] = nodes[elements[k] * size + i];
  }
  return own;
}

export function elementCount(mesh: FieldMesh): number {
  return elementsOf(mesh).reduce((sum, { count }) => sum + count, 0);
}

export function sizeOf(selection: Selection): number {
  return selection.reduce((sum, { length }) => sum + length, 0);
}

export function everything(mesh: FieldMesh): Selection {
  return elementsOf(mesh).map(({ count }) => Array.from({ length: count }, (_, e) => e));
}

/** The local vertices of each edge. */
export function edgesOf(shape: CellShape): number[][] {
  const { simplex, vertices } = referenceCells[shape];
  const all = vertices.map((_, vertex) => vertex);
  const pairs = all.flatMap((from) => all.slice(from + 1).map((to) => [from, to]));
  return pairs.filter(([from, to]) => simplex || [1, 2, 4].includes(from ^ to));
}

/** The corners of a triangle or quadrilateral, in their order around it. */
export function around<T>(corners: readonly T[]): readonly T[] {
  return corners.length === 4 ? [corners[0], corners[1], corners[3], corners[2]] : corners;
}
