/** Means over a cell of terms in which the medium and the unknown are no factors of each other, at each macro node. */
import { VALUE } from '../../../assembly/form.js';
import { byAxis, NotFinite } from '../../../assembly/sampler.js';
import type { Space } from '../../../element/space.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { derivativesBy } from '../../../expression/tangent.js';
import { unknownAt } from '../../../problem/law.js';
import type { Cell } from '../../cell/cell.js';
import type { Executor } from '../../context.js';
import { Tabulator } from '../tabulate.js';

export class NodeMeans {
  /** For each term, its values and its slopes at the nodes. */
  readonly functions: readonly (readonly Float64Array[])[];
  private readonly tabulator: Tabulator;
  private readonly points: readonly Float64Array[];

  /** The terms are in the slow and the fast coordinates. */
  constructor(space: Space, cell: Cell, terms: readonly Scalar[], executor: Executor) {
    const graph = Graph.of(cell.nodes);
    const d = space.mesh.dimension;
    const slopes = derivativesBy(graph, terms, unknownAt({ component: 0, axis: VALUE }));
    // To a cell, the unknown and time are two more slow coordinates.
    const averaged = graph.substitute(
      terms.flatMap((term, k) => [term, slopes[k]]),
      ({ kind }) =>
        kind === 'unknown' || kind === 'time'
          ? graph.variable({ kind: 'coordinate', axis: d + Number(kind === 'time') })
          : undefined,
    );
    this.points = byAxis(space.points.subarray(0, space.nodeCount * d), d);
    this.tabulator = new Tabulator({ cell, averaged, coordinates: d + 2 }, averaged.length, {
      executor,
      progress: () => undefined,
    });
    this.functions = terms.map(() => [0, 1].map(() => new Float64Array(space.nodeCount)));
  }

  async update(nodal: Float64Array, time: number): Promise<void> {
    const columns = this.functions.flat();
    try {
      const means = await this.tabulator.at([...this.points, nodal, nodal.map(() => time)]);
      columns.forEach((column, k) => column.set(means[k]));
    } catch (error) {
      if (!(error instanceof NotFinite)) throw error;
      for (const column of columns) column.fill(NaN);
    }
  }
}
