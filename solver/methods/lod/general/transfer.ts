/** Between the coarse and the fine functions of degree 1. */
import { fromRows, type Rectangular } from '../../../algebra/rectangular.js';
import { inverted } from '../../../algebra/small-matrix.js';
import { Points } from '../../../assembly/points.js';
import type { HierarchicalSpace } from '../../../element/hierarchical/space.js';
import { Probe } from '../../../element/probe.js';
import { gaussRule } from '../../../element/quadrature.js';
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

/** The projection in L2 on each coarse cell, averaged at the vertices. A row for each coarse function. */
export function quasiInterpolation({ coarse, fine, children, prolongation }: Nested): Rectangular {
  const points = new Points(fine, (shape) => gaussRule(shape, 2));
  const unit = [{ test: 0, trial: 0, values: new Float64Array(points.count).fill(1) }];
  const rows = Array.from({ length: coarse.size }, () => new Map<number, number>());
  const [shares, entries] = [new Int32Array(coarse.size), new Float64Array(64)];
  children.forEach((_, cell) => coarse.functionsOn(cell).forEach((k) => shares[k]++));
  children.forEach((cells, parent) => {
    const large = [...coarse.functionsOn(parent)];
    const moments = large.map(() => new Map<number, number>());
    for (const cell of cells) {
      const own = fine.functionsOn(cell);
      points.elementMatrix(cell, unit, entries);
      large.forEach((k, a) =>
        own.forEach((row, i) =>
          own.forEach((column, j) =>
            addEntry(moments[a], column, entryOf(prolongation, row, k) * entries[i * own.length + j]),
          ),
        ),
      );
    }
    const inverse = inverted(
      moments.flatMap((moment) =>
        large.map((k) => [...moment].reduce((sum, [row, value]) => sum + value * entryOf(prolongation, row, k), 0)),
      ),
      large.length,
    );
    large.forEach((k, a) =>
      moments.forEach((moment, b) =>
        moment.forEach((value, column) =>
          addEntry(rows[k], column, (inverse[a * large.length + b] * value) / shares[k]),
        ),
      ),
    );
  });
  return fromRows(rows, fine.size);
}
