/** Fields of edge elements for outputs and plots: as Lagrange elements on cells that share no nodes. */
import type { Batch } from '../../assembly/batch.js';
import { VALUE } from '../../assembly/form.js';
import { Points } from '../../assembly/points.js';
import { Sampler } from '../../assembly/sampler.js';
import type { HierarchicalSpace } from '../../element/hierarchical/space.js';
import { lagrange } from '../../element/lagrange.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { splitComplex } from '../../expression/complex.js';
import { Graph } from '../../expression/graph.js';
import type { Variable } from '../../expression/variable.js';
import { takenApart } from '../../mesh/broken.js';
import type { Problem } from '../../problem/problem.js';
import type { Solution } from '../discretization.js';
import { residualAt } from '../galerkin/flux.js';
import { tableBindings } from '../galerkin/solution.js';
import type { Medium } from './forms.js';

export class Display {
  readonly space: Space;
  /** The nodes of each cell, as points. */
  readonly points: Points;
  /** For each of those, its node. */
  readonly nodes: Int32Array;

  /** On a cell that is no parallelogram the field is no polynomial, and takes a degree more. */
  constructor(
    private readonly problem: Problem,
    source: HierarchicalSpace,
  ) {
    const degree = source.degree + Number(source.geometry.blocks.some(({ affine }) => !affine));
    this.space = lagrangeSpace(takenApart(source.mesh), degree);
    const rules = new Map(
      source.mesh.blocks.map(({ shape }) => [shape, { points: lagrange(shape, degree).nodes, weights: [] }]),
    );
    this.points = new Points(
      source,
      (shape) => rules.get(shape) as { points: number[][]; weights: [] },
      undefined,
      problem.time !== undefined,
    );
    this.nodes = new Int32Array(this.points.count);
    for (const { nodes, first } of this.space.blocks) this.nodes.set(nodes, this.points.pieces[first].start);
  }

  /** Writes some slots of a field as these components of nodal values. */
  write(
    coefficients: Float64Array,
    slots: readonly number[],
    components: readonly number[],
    nodal: Float64Array = this.zeros(),
  ): Float64Array {
    const { points, nodes } = this;
    const [samples, m] = [points.evaluate(coefficients), this.problem.components];
    components.forEach((component, k) => {
      for (let p = 0; p < nodes.length; p++) nodal[nodes[p] * m + component] = samples[p * points.slots + slots[k]];
    });
    return nodal;
  }

  zeros(): Float64Array {
    return new Float64Array(this.space.nodeCount * this.problem.components);
  }

  /** The flux is that of the field itself, since edge elements have no nodes to balance it at. */
  solution({ form, tables = [] }: Medium, time: number, make: Solution['nodal']): Solution {
    const { problem, space } = this;
    const graph = Graph.of(problem.nodes);
    const known = new Map<number, Float64Array>();
    const nodal: Solution['nodal'] = (rate, imaginary) => {
      const key = 2 * rate + Number(imaginary);
      return known.get(key) ?? (known.set(key, make(rate, imaginary)).get(key) as Float64Array);
    };
    const fill = (variable: Variable, batch: Batch, out: Float64Array): void => {
      const imaginary = variable.imaginary ?? false;
      if (variable.kind === 'unknown')
        return batch.interpolate(
          nodal(variable.rate, imaginary),
          problem.components,
          variable.component,
          variable.axes[0] ?? VALUE,
          out,
        );
      if (variable.kind !== 'flux') return tableBindings(tables).field?.(variable, batch, out);
      const terms = Array.from({ length: problem.dimension }, (_, axis) =>
        graph.multiply(residualAt(graph, form, variable.component, axis), graph.variable({ kind: 'normal', axis })),
      );
      const [parts] = splitComplex(graph, [graph.sum(terms)], ({ kind }) => kind === 'unknown' && problem.complex);
      out.set(
        new Sampler(graph, [parts[Number(imaginary)]])
          .on(batch, { time, field: fill })[0]
          .subarray(0, batch.count * batch.size),
      );
    };
    return { space, form, tables, nodal, fill };
  }
}
