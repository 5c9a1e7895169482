/** A cell problem at the center of each macro cell, which is solved again whenever the macro solution changes. */
import { type Batch, batchOn } from '../../../assembly/batch.js';
import { VALUE } from '../../../assembly/form.js';
import { gaussRule } from '../../../element/quadrature.js';
import type { Space } from '../../../element/space.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { cellCount } from '../../../mesh/mesh.js';
import { FindingError } from '../../../problem/finding.js';
import { unknownAt } from '../../../problem/law.js';
import type { Problem } from '../../../problem/problem.js';
import { optionSpan } from '../../../problem/selection.js';
import { figure, located } from '../../../problem/words.js';
import { spaceOf } from '../../cell/cell-solver.js';
import { type Cell, unknownsOf } from '../../cell/cell.js';
import type { Executor } from '../../context.js';
import { type CellMode, lawCellTask, type LawCellWork } from './cell-task.js';

export class FluxCells {
  /** For each macro cell: T, A and B, and then the state u, ξ at which they were found. */
  readonly tables: readonly Float64Array[];
  /** T + A (∇u - ξ) + B (u - u₀), in tables that start at the `offset`. */
  readonly flux: readonly Scalar[];
  readonly tensor: readonly Scalar[];
  readonly counts = { cellProblems: 0, cellFactorizations: 0 };
  private readonly work: LawCellWork;
  private readonly centers: readonly Batch[];

  constructor(
    private readonly problem: Problem,
    space: Space,
    cell: Cell,
    flux: readonly Scalar[],
    offset: number,
    private readonly executor: Executor,
  ) {
    const graph = Graph.of(problem.nodes);
    const [d, cells] = [flux.length, cellCount(space.mesh)];
    const table = (column: number): Scalar => graph.variable({ kind: 'table', column: offset + column });
    const change = (axis: number): Scalar =>
      graph.subtract(graph.variable(unknownAt({ component: 0, axis })), table(d * (d + 2) + 1 + axis));
    this.tables = Array.from({ length: d * (d + 3) + 1 }, () => new Float64Array(cells));
    this.tensor = Array.from({ length: d * d }, (_, k) => table(d + k));
    this.flux = flux.map((_, i) =>
      graph.sum([
        table(i),
        ...flux.map((_, j) => graph.multiply(this.tensor[i * d + j], change(j))),
        graph.multiply(table(d * (d + 1) + i), change(VALUE)),
      ]),
    );
    this.centers = space.blocks.map((block) =>
      batchOn(
        space,
        block,
        gaussRule(block.element.shape, 0),
        new Int32Array(block.count).map((_, k) => k),
      ),
    );
    const memory = new Float64Array(new SharedArrayBuffer(8 * cells * (d + 1) * spaceOf(cell).nodeCount));
    this.work = { cell, flux, memory };
  }

  get memory(): object[] {
    return [this.work.memory, ...this.tables, this.counts];
  }

  /** A cell that Newton's method cannot solve leaves NaN, from which the macro iteration steps back. */
  async update(nodal: Float64Array, time: number, mode: CellMode): Promise<void> {
    const { tables, work } = this;
    const [d, cells] = [this.flux.length, tables[0].length];
    const [width, given] = [d * (d + 2) + 1, 2 * d + 1];
    const states = new Float64Array(cells * given);
    for (const batch of this.centers) {
      const { first } = batch.block;
      for (let axis = VALUE; axis < d; axis++)
        batch.interpolate(nodal, 1, 0, axis, tables[width + axis].subarray(first));
      const columns = [
        ...this.flux.map((_, axis) => batch.coordinates(axis)),
        ...tables.slice(width - 1).map((column) => column.subarray(first)),
      ];
      columns.forEach((column, k) => {
        for (let c = 0; c < batch.count; c++) states[(first + c) * given + k] = column[c];
      });
    }
    const each = Math.max(1, Math.floor(8192 / unknownsOf(work.cell)));
    const chunks = Array.from({ length: Math.ceil(cells / each) }, (_, k) => ({
      mode,
      time,
      first: k * each,
      states: states.slice(k * each * given, (k + 1) * each * given),
    }));
    const answers = await this.executor.map(lawCellTask, work, chunks, () => undefined);
    for (let c = 0; c < cells; c++) {
      const [answer, at] = [answers[Math.floor(c / each)], (c % each) * width];
      for (let k = 0; k < width - 1; k++) tables[k][c] = answer[at + k];
      this.counts.cellFactorizations += answer[at + width - 1] || 0;
      if (mode !== 'newton' && Number.isNaN(answer[at]))
        throw this.failure(states.subarray(c * given, c * given + d), time);
    }
    this.counts.cellProblems += cells;
  }

  private failure(point: Float64Array, time: number): FindingError {
    const message = `At t = ${figure(time)}, the lagged coefficient of the cell at ${located(point)} is not positive and finite. Use nonlinear = newton.`;
    return new FindingError('solver', optionSpan(this.problem.method, 'nonlinear'), message, {
      data: { point: [...point], time },
    });
  }
}
