import { inverted } from '../../algebra/small-matrix.js';
import { multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import type { Batch } from '../../assembly/batch.js';
import { LoadAssembler } from '../../assembly/load.js';
import { Graph } from '../../expression/graph.js';
import { entriesOfSlot, macroSlots } from '../../problem/medium.js';

/**
 * The tensor from the centered box of half the side, which the layer along the rim does not reach: Chen, "On the
 * heterogeneous multiscale method with various macroscopic solvers", 2009, section 11. The energies there are taken
 * against the mean gradients there, and not those of the whole cell, which keeps the tensor within its bounds.
 */
export class InnerAverage {
  private readonly cells: number[];
  /** For each slot, the integral of that gradient or strain over the inner box. */
  private readonly gradients: Float64Array[];
  private readonly volume: number;
  private readonly matrix: SparseMatrix;
  private readonly product: Float64Array;

  /** The batch covers the unit box. */
  constructor(
    private readonly batch: Batch,
    m: number,
    nodal: SparseMatrix,
  ) {
    const { space, dimension, count, size } = batch;
    const graph = Graph.of();
    const axes = Array.from({ length: dimension }, (_, axis) => axis);
    const reach = 0.25 + 1e-9;
    this.cells = [...batch.cells.subarray(0, count)].filter((c) =>
      axes.every((axis) => Math.abs(batch.centers(axis)[c] - 0.5) < reach),
    );
    const distances = axes.map((axis) =>
      graph.apply('abs', graph.subtract(graph.variable({ kind: 'center', axis }), graph.constant(0.5))),
    );
    const coefficient = graph.apply(
      'less',
      distances.reduce((a, b) => graph.apply('max', a, b)),
      graph.constant(reach),
    );
    this.gradients = macroSlots({ components: m, dimension }).map((slot) => {
      const terms = entriesOfSlot(slot, m).map((test) => ({ test, coefficient }));
      return new LoadAssembler(graph, space, m, { terms }).addTo(new Float64Array(nodal.size));
    });
    const weights = batch.weights();
    this.volume = this.cells.reduce(
      (sum, c) => weights.subarray(c * size, (c + 1) * size).reduce((a, b) => a + b, sum),
      0,
    );
    this.matrix = { ...nodal, values: new Float64Array(nodal.values.length) };
    this.product = new Float64Array(nodal.size);
  }

  /** From the element matrices with their places, and the solutions. */
  tensorOf(entries: Float64Array, places: Int32Array, fields: readonly Float64Array[]): number[] {
    const { matrix, product, volume } = this;
    const [each, n] = [entries.length / this.batch.count, fields.length];
    matrix.values.fill(0);
    for (const c of this.cells) for (let k = c * each; k < (c + 1) * each; k++) matrix.values[places[k]] += entries[k];
    const inverse = inverted(
      this.gradients.flatMap((gradient) => fields.map((field) => dot(gradient, field) / volume)),
      n,
    );
    const combined = fields.map((_, j) =>
      product.map((_, k) => fields.reduce((sum, field, i) => sum + inverse[i * n + j] * field[k], 0)),
    );
    const columns = combined.map((field) => {
      multiply(matrix, field, product);
      return combined.map((other) => dot(other, product) / volume);
    });
    return columns.flatMap((_, i) => columns.map((column) => column[i]));
  }
}
