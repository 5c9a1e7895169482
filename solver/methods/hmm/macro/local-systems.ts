/** The matrix and the load of each cell, and their sums over the unknowns. */
import { position, type SparseMatrix } from '../../../algebra/sparse.js';
import { batchesOf } from '../../../assembly/batch.js';
import { coefficientsOf, isReaction, VALUE } from '../../../assembly/form.js';
import { type Bindings, Sampler } from '../../../assembly/sampler.js';
import { tabulate } from '../../../element/lagrange.js';
import type { Space } from '../../../element/space.js';
import type { Graph, Scalar } from '../../../expression/graph.js';
import { cellCount } from '../../../mesh/mesh.js';
import type { WeakForm } from '../../../problem/problem.js';
import type { LocalMatrices, MacroElement } from './element.js';
import type { Layout } from './unknowns.js';

export interface MacroMesh {
  readonly graph: Graph;
  /** Of degree 1, for the geometry. */
  readonly space: Space;
  readonly element: MacroElement;
  readonly layout: Layout;
  /** The effective tensor, by rows. */
  readonly tensor: readonly Scalar[];
  /** In its place, the entries at the points of the element's `tensorRule`, one cell after another. */
  readonly samples?: readonly Float64Array[];
  readonly bindings: Bindings;
}

export function forEachCell(
  { graph, space, element, tensor, samples, bindings }: MacroMesh,
  visit: (cell: number, matrices: LocalMatrices) => void,
): void {
  const sampler = new Sampler(graph, tensor);
  const { length } = tensor;
  for (const batch of batchesOf(space, () => element.tensorRule)) {
    const first = (batch.block.first + batch.cells[0]) * batch.size;
    const entries = samples?.map((column) => column.subarray(first)) ?? sampler.on(batch, bindings);
    const [inverses, weights] = [batch.inverses(), batch.weights()];
    const tensors = batch.rule.points.map(() => new Float64Array(length));
    for (let c = 0; c < batch.count; c++) {
      tensors.forEach((each, q) => entries.forEach((values, k) => (each[k] = values[c * batch.size + q])));
      const determinant = weights[c * batch.size] / batch.rule.weights[0];
      const inverse = inverses.subarray(c * length, (c + 1) * length);
      visit(batch.block.first + batch.cells[c], element.on({ inverse, determinant, tensors }));
    }
  }
}

export class LocalSystems {
  private readonly matrices: Float64Array;
  private readonly loads: Float64Array;
  private readonly n: number;

  constructor(private readonly mesh: MacroMesh) {
    this.n = mesh.element.size;
    this.loads = new Float64Array(mesh.layout.nodes.length);
    this.matrices = new Float64Array(this.loads.length * this.n);
  }

  /** The diffusion, and the part of the flux that is given. */
  addFlux({ load }: Pick<WeakForm, 'load'>): this {
    const { n, matrices, loads } = this;
    const moments = this.fluxMoments(load);
    forEachCell(this.mesh, (cell, { stiffness, gradient }) => {
      for (let k = 0; k < n * n; k++) matrices[cell * n * n + k] += stiffness[k];
      for (let row = 0, rows = gradient.length / n; moments && row < rows; row++)
        for (let i = 0; i < n; i++) loads[cell * n + i] += moments[cell * rows + row] * gradient[row * n + i];
    });
    return this;
  }

  /** The reaction and the source of a form, in the domain or on these facets. */
  addData({ stiffness, load }: Pick<WeakForm, 'stiffness' | 'load'>, facets?: Int32Array): this {
    const { n, matrices, loads } = this;
    const { graph, space, element, bindings } = this.mesh;
    const parts = [stiffness.filter(isReaction), load.filter(({ test }) => test.axis === VALUE)];
    const sampler = new Sampler(
      graph,
      parts.map((terms) => graph.sum(coefficientsOf(terms))),
    );
    for (const batch of batchesOf(space, element.dataRule, facets)) {
      const [[reaction, source], weights] = [sampler.on(batch, bindings), batch.weights()];
      const facet = batch.facets && element.shares === 'facets' ? space.mesh.boundary.local[batch.facets[0]] : -1;
      const tests = batch.rule.points.map((point) => {
        if (facet < 0) return element.test(point);
        const test = new Float64Array(n);
        test.set(element.trace.at(facet, point), facet * element.trace.size);
        return test;
      });
      for (let p = 0; p < batch.count * batch.size; p++) {
        const [test, first] = [
          tests[p % batch.size],
          (batch.block.first + batch.cells[Math.floor(p / batch.size)]) * n,
        ];
        for (let i = 0; i < n; i++) {
          loads[first + i] += weights[p] * source[p] * test[i];
          for (let j = 0; reaction[p] !== 0 && test[i] !== 0 && j < n; j++)
            matrices[(first + i) * n + j] += weights[p] * reaction[p] * test[i] * test[j];
        }
      }
    }
    return this;
  }

  /** K u - f at each node, for the values at all nodes. */
  residual(values: Float64Array): Float64Array {
    const { n, matrices, loads } = this;
    const { nodes } = this.mesh.layout;
    const residual = new Float64Array(values.length);
    for (let k = 0; k < nodes.length; k++) {
      let sum = -loads[k];
      for (let j = 0, first = k - (k % n); j < n; j++) sum += matrices[k * n + j] * values[nodes[first + j]];
      residual[nodes[k]] += sum;
    }
    return residual;
  }

  /** Over the unknowns. */
  matrix(): SparseMatrix {
    const { n, matrices } = this;
    const { nodes, numbering } = this.mesh.layout;
    const { size, index } = numbering;
    const forEachEntry = (visit: (row: number, column: number, entry: number) => void): void => {
      for (let k = 0; k < nodes.length; k++) {
        for (let j = 0, row = index[nodes[k]], first = k - (k % n); row >= 0 && j < n; j++)
          if (index[nodes[first + j]] >= 0) visit(row, index[nodes[first + j]], matrices[k * n + j]);
      }
    };
    const starts = new Int32Array(size + 1);
    forEachEntry((row) => starts[row + 1]++);
    for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
    const [met, next, rowStart] = [new Int32Array(starts[size]), starts.slice(), new Int32Array(size + 1)];
    forEachEntry((row, column) => (met[next[row]++] = column));
    for (let row = 0, count = 0; row < size; rowStart[++row] = count) {
      for (const column of met.subarray(starts[row], starts[row + 1]).sort())
        if (count === rowStart[row] || met[count - 1] !== column) met[count++] = column;
    }
    const matrix = { size, rowStart, columns: met.slice(0, rowStart[size]), values: new Float64Array(rowStart[size]) };
    forEachEntry((row, column, entry) => (matrix.values[position(matrix, row, column)] += entry));
    return matrix;
  }

  /** For a load ∫ g · ∇v: on each cell, g against the basis of the field, in the order of the gradient's rows. */
  private fluxMoments(load: WeakForm['load']): Float64Array | undefined {
    if (load.every(({ test }) => test.axis === VALUE)) return undefined;
    const { graph, space, element, bindings } = this.mesh;
    const [d, m] = [space.mesh.dimension, element.field.size];
    const along = (axis: number): Scalar => graph.sum(coefficientsOf(load.filter(({ test }) => test.axis === axis)));
    const sampler = new Sampler(graph, [0, 1, 2].slice(0, d).map(along));
    const moments = new Float64Array(cellCount(space.mesh) * m * d);
    for (const batch of batchesOf(space, element.dataRule)) {
      const [weights, { values }] = [batch.weights(), tabulate(element.field, batch.rule)];
      sampler.on(batch, bindings).forEach((given, axis) => {
        for (let p = 0; p < batch.count * batch.size; p++) {
          const cell = batch.block.first + batch.cells[Math.floor(p / batch.size)];
          for (let node = 0; node < m; node++)
            moments[(cell * m + node) * d + axis] += weights[p] * given[p] * values[(p % batch.size) * m + node];
        }
      });
    }
    return moments;
  }
}
