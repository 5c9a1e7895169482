import { coefficientsOf } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { classifyCells } from '../cell/distinct-cells.js';
import type { Context } from '../context.js';
import { answersOf } from '../store.js';
import { cellTask, type CellWork, contentOfWork } from './cell-task.js';

/** Solves the cells at points, which come by axis, and counts them. */
export class Tabulator {
  solved = 0;
  /** The expressions that the results depend on. */
  readonly scalars: readonly Scalar[];
  private key?: string;

  /** `width` is the number of results of one cell. */
  constructor(
    readonly work: CellWork,
    readonly width: number,
    private readonly context: Context,
  ) {
    this.scalars = work.averaged ?? [...coefficientsOf(work.cell.terms), ...(work.drifts?.flat() ?? [])];
  }

  /** One column for each result, with an entry for each point. */
  async at(points: readonly Float64Array[]): Promise<Float64Array[]> {
    const { work, width, context } = this;
    const { cell, averaged } = work;
    const { representatives, classes, factors } = classifyCells(Graph.of(cell.nodes), this.scalars, points);
    const size = cell.counts.reduce((product, n) => product * n * cell.degree, cell.components ** 2);
    const perChunk = Math.max(1, Math.floor(32_768 / size));
    const chunks = Array.from({ length: Math.ceil(representatives.length / perChunk) }, (_, k) =>
      Float64Array.from(
        representatives.slice(k * perChunk, (k + 1) * perChunk).flatMap((p) => points.map((axis) => axis[p])),
      ),
    );
    const answers = await answersOf<Float64Array>(
      {
        name: averaged ? 'Averaging over cells' : 'Solving cell problems',
        count: chunks.length,
        isTrial: chunks.length < 2,
        keysIn: (store) => {
          const medium = (this.key ??= store.digest(contentOfWork(work)));
          return chunks.map((chunk) => store.digest([medium, chunk]));
        },
        solve: (items, executor, onProgress) =>
          executor.map(
            cellTask,
            work,
            items.map((k) => chunks[k]),
            onProgress,
          ),
      },
      context,
    );
    this.solved += representatives.length;
    return Array.from({ length: width }, (_, column) =>
      factors.map(
        (factor, p) => factor * answers[Math.floor(classes[p] / perChunk)][(classes[p] % perChunk) * width + column],
      ),
    );
  }
}
