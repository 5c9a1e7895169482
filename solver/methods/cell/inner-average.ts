import { inverted } from '../../algebra/small-matrix.js';
import { multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, dot } from '../../algebra/vector.js';
import type { Batch } from '../../assembly/batch.js';
import { type Slot, VALUE } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import { Sampler } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { entriesOfSlot, macroSlots } from '../../problem/medium.js';

/** 1 on the elements of the unit box whose centers lie in the centered box of half the side. */
export function innerBox(graph: Graph, dimension: number): Scalar {
  const distance = Array.from({ length: dimension }, (_, axis) =>
    graph.apply('abs', graph.subtract(graph.variable({ kind: 'center', axis }), graph.constant(0.5))),
  ).reduce((a, b) => graph.apply('max', a, b));
  return graph.apply('less', distance, graph.constant(0.25 + 1e-9));
}

/** The same at the points of a batch. */
export function inInnerBox(batch: Batch): Float64Array {
  const graph = Graph.of();
  return new Sampler(graph, [innerBox(graph, batch.dimension)]).on(batch)[0];
}

/**
 * The tensor from the centered box of half the side, which the layer along the rim does not reach: Chen, "On the
 * heterogeneous multiscale method with various macroscopic solvers", 2009, section 11. The energies there are taken
 * against the mean gradients there, and not those of the whole cell, which keeps the tensor within its bounds.
 */
export class InnerAverage {
  /** For each slot, the integral of that gradient or strain over the inner box. */
  private readonly gradients: Float64Array[];
  private readonly volume: number;

  /** The space is on the unit box. */
  constructor(space: Space, m: number) {
    const { dimension } = space.mesh;
    const graph = Graph.of();
    const coefficient = innerBox(graph, dimension);
    const integrals = (slots: readonly Slot[]): Float64Array =>
      new LoadAssembler(graph, space, m, { terms: slots.map((test) => ({ test, coefficient })) }).addTo(
        new Float64Array(space.nodeCount * m),
      );
    this.gradients = macroSlots({ components: m, dimension }).map((slot) => integrals(entriesOfSlot(slot, m)));
    this.volume = integrals([{ component: 0, axis: VALUE }]).reduce((sum, share) => sum + share);
  }

  /** From the matrix of the inner box, and the solutions. */
  tensorOf(matrix: SparseMatrix, fields: readonly Float64Array[]): number[] {
    const [{ volume }, n, product] = [this, fields.length, new Float64Array(matrix.size)];
    const inverse = inverted(
      this.gradients.flatMap((gradient) => fields.map((field) => dot(gradient, field) / volume)),
      n,
    );
    const combined = fields.map((_, j) => {
      const sum = new Float64Array(matrix.size);
      fields.forEach((field, i) => addScaled(sum, inverse[i * n + j], field));
      return sum;
    });
    const columns = combined.map((field) => {
      multiply(matrix, field, product);
      return combined.map((other) => dot(other, product) / volume);
    });
    return columns.flatMap((_, i) => columns.map((column) => column[i]));
  }
}
