/** The matrices Cⱼ that are taken off the stiffness at a corner: equations (5.1) and (5.2) of the paper. */
import { Cholesky } from '../../algebra/cholesky.js';
import { fromRows } from '../../algebra/rectangular.js';
import { multiply, type SparseMatrix, submatrix } from '../../algebra/sparse.js';
import { batchOn } from '../../assembly/batch.js';
import { elementMatrices } from '../../assembly/element-matrix.js';
import type { FormTerm } from '../../assembly/form.js';
import { blockOf, type Space } from '../../element/space.js';
import type { Graph } from '../../expression/graph.js';
import type { MeshCorner } from '../../mesh/corners.js';
import type { Mesh } from '../../mesh/mesh.js';
import { nodesOfCell, rulesAround } from './singular.js';

export type Variant = 'layer' | 'function';

const slots = [0, 1].map((axis) => ({ component: 0, axis }));

export function laplaceTerms(graph: Graph): FormTerm[] {
  return slots.map((slot) => ({ test: slot, trial: slot, coefficient: graph.one }));
}

/** The cells at a vertex, then the further cells at their vertices, and so on. */
export function layersAround({ blocks: [{ vertices }], points }: Mesh, vertex: number, count: number): number[][] {
  const depths = new Uint8Array(points.length / 2).fill(255);
  depths[vertex] = 0;
  return Array.from({ length: count }, (_, layer) => {
    const cells: number[] = [];
    for (let k = 0; k < vertices.length; k += 3)
      if (Math.min(depths[vertices[k]], depths[vertices[k + 1]], depths[vertices[k + 2]]) === layer) cells.push(k / 3);
    for (const cell of cells)
      for (const each of vertices.subarray(3 * cell, 3 * cell + 3)) depths[each] = Math.min(depths[each], layer + 1);
    return cells;
  });
}

/** Over all nodes, for Laplace's operator. */
export function correctionsOf(space: Space, corner: MeshCorner, variant: Variant, count: number): SparseMatrix[] {
  const layers = layersAround(space.mesh, corner.vertex, variant === 'layer' ? count : 1);
  const spoke = Math.max(...corner.spokes.map((each) => Math.hypot(...each)));
  const terms = slots.map((slot) => ({ test: slot, trial: slot, coefficient: 0 }));
  const kernels = new Map(space.blocks.map((block) => [block, elementMatrices(block, 1, terms, [0, 0])]));
  return Array.from({ length: count }, (_, j) => {
    const rows = new Array<Map<number, number> | undefined>(space.nodeCount);
    for (const cell of layers[variant === 'layer' ? j : 0]) {
      const [block, nodes] = [blockOf(space, cell), nodesOfCell(space, cell)];
      const apex = space.mesh.blocks[0].vertices.subarray(3 * cell, 3 * cell + 3).indexOf(corner.vertex);
      const batch = batchOn(space, block, rulesAround(1)[Math.max(0, apex)], [cell - block.first]);
      const [x, y] = [0, 1].map((axis) => batch.coordinates(axis));
      const weights = x.map((_, q) =>
        variant === 'layer' ? 1 : (Math.hypot(x[q] - corner.point[0], y[q] - corner.point[1]) / spoke) ** j,
      );
      const entries = new Float64Array(nodes.length ** 2);
      kernels.get(block)?.(batch, [weights], entries);
      nodes.forEach((node, a) => {
        const row = (rows[node] ??= new Map());
        nodes.forEach((other, b) => row.set(other, (row.get(other) ?? 0) + entries[a * nodes.length + b]));
      });
    }
    return fromRows(rows, space.nodeCount);
  });
}

/** Solves the equations of some nodes without a load, for fields whose other values stay. */
export class Relaxation {
  private solver?: Cholesky;

  constructor(
    private readonly space: Space,
    private readonly free: Int32Array,
  ) {}

  /** Overwrites the fields. All matrices must have one pattern. Throws NotPositiveDefinite. */
  apply(matrix: SparseMatrix, fields: readonly Float64Array[]): void {
    const { free, space } = this;
    if (free.length === 0) return;
    const [inner, forces] = [submatrix(matrix, free), new Float64Array(matrix.size)];
    this.solver ??= new Cholesky(inner, {
      dimension: 2,
      points: new Float64Array(2 * free.length).map((_, k) => space.points[2 * free[k >> 1] + (k & 1)]),
    });
    this.solver.factor(inner.values);
    for (const field of fields) {
      multiply(matrix, field, forces);
      const change = Float64Array.from(free, (node) => forces[node]);
      this.solver.solve(change);
      free.forEach((node, k) => (field[node] -= change[k]));
    }
  }
}
