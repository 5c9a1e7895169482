/** Between the coarse and the fine functions of degree 1. */
import { fromRows, type Rectangular } from '../../../algebra/rectangular.js';
import type { HierarchicalSpace } from '../../../element/hierarchical/space.js';
import { Probe } from '../../../element/probe.js';
import { blockOf } from '../../../element/space.js';

export interface Nested {
  readonly coarse: HierarchicalSpace;
  readonly fine: HierarchicalSpace;
  /** For each coarse cell, its fine ones; and the other way. */
  readonly children: readonly (readonly number[])[];
  readonly parents: Int32Array;
  /** A row for each fine function, and a column for each coarse one. */
  readonly prolongation: Rectangular;
}

export function verticesOf({ geometry }: HierarchicalSpace, cell: number): Int32Array {
  const { nodes, element, first } = blockOf(geometry, cell);
  return nodes.subarray((cell - first) * element.size, (cell - first + 1) * element.size);
}

export function pointOf({ mesh: { points, dimension } }: HierarchicalSpace, vertex: number): number[] {
  return [...points.subarray(vertex * dimension, (vertex + 1) * dimension)];
}

/** The coefficient of a function of degree 1 is its value at a vertex, or its integral along an edge. */
export function nested(coarse: HierarchicalSpace, fine: HierarchicalSpace): Nested {
  const probe = new Probe(coarse.geometry);
  const children = coarse.bases.map((): number[] => []);
  const rows = Array.from({ length: fine.size }, () => new Map<number, number>());
  const isDone = new Uint8Array(fine.size);
  const parents = Int32Array.from(fine.bases, ({ functions }, cell) => {
    const corners = Array.from(verticesOf(fine, cell), (vertex) => pointOf(fine, vertex));
    const parent = probe.cellAt(
      corners[0].map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length),
    );
    const [own, large] = [fine.functionsOn(cell), coarse.functionsOn(parent)];
    children[parent].push(cell);
    functions.forEach(({ vertices }, i) => {
      if (isDone[own[i]]) return;
      isDone[own[i]] = 1;
      const [from, to = from] = vertices.map((vertex) => [...probe.referenceIn(parent, corners[vertex])]);
      const middle = from.map((x, axis) => (x + to[axis]) / 2);
      coarse.bases[parent].functions.forEach(({ at }, j) => {
        const slots = at(middle);
        const value = to === from ? slots[0] : from.reduce((sum, x, axis) => sum + (to[axis] - x) * slots[axis], 0);
        if (Math.abs(value) > 1e-11) rows[own[i]].set(large[j], value);
      });
    });
    return parent;
  });
  return { coarse, fine, children, parents, prolongation: fromRows(rows, coarse.size) };
}

export function entryOf({ rowStart, columns, values }: Rectangular, row: number, column: number): number {
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (columns[k] === column) return values[k];
  return 0;
}

export function addEntry(row: Map<number, number>, column: number, value: number): void {
  row.set(column, (row.get(column) ?? 0) + value);
}
