/** The cell problems of all meshes of an adaptive run. */
import { Graph } from '../../../expression/graph.js';
import type { Cell } from '../../cell/cell-solver.js';
import type { Context } from '../../context.js';
import type { CellWork } from '../cell-task.js';
import { classifyCells } from '../../cell/distinct-cells.js';
import { Tabulator } from '../tabulate.js';

/** Solves no cell that it has solved before, or that differs from such a one by a factor. */
class Remembering {
  private points: Float64Array[];
  private results: Float64Array[];

  constructor(readonly tabulator: Tabulator) {
    this.points = tabulator.work.cell.counts.map(() => new Float64Array());
    this.results = Array.from({ length: tabulator.width }, () => new Float64Array());
  }

  async at(points: readonly Float64Array[]): Promise<Float64Array[]> {
    const { tabulator } = this;
    const known = this.points[0].length;
    // The known cells differ from each other, so each stands for its own class.
    const all = joined(this.points, points);
    const { representatives, classes, factors } = classifyCells(
      Graph.of(tabulator.work.cell.nodes),
      tabulator.scalars,
      all,
    );
    const fresh = picked(all, representatives.slice(known));
    if (fresh[0].length > 0) {
      this.results = joined(this.results, await tabulator.at(fresh));
      this.points = joined(this.points, fresh);
    }
    return this.results.map((column) => points[0].map((_, p) => factors[known + p] * column[classes[known + p]]));
  }
}

function picked(columns: readonly Float64Array[], chosen: readonly number[]): Float64Array[] {
  return columns.map((column) => Float64Array.from(chosen, (p) => column[p]));
}

function joined(first: readonly Float64Array[], second: readonly Float64Array[]): Float64Array[] {
  return first.map((column, k) => {
    const both = new Float64Array(column.length + second[k].length);
    both.set(column);
    both.set(second[k], column.length);
    return both;
  });
}

export class GrowingCells {
  private readonly cells = new Map<number, Cell>();
  private readonly stores = new Map<string, Remembering>();

  constructor(
    readonly first: Cell,
    private readonly context: Context,
  ) {}

  get solved(): number {
    return [...this.stores.values()].reduce(
      (sum, { tabulator: { work, solved } }) => sum + (work.averaged ? 0 : solved),
      0,
    );
  }

  /** The first cell, with its counts multiplied. */
  grown(growth: number): Cell {
    const cell = this.cells.get(growth) ?? { ...this.first, counts: this.first.counts.map((count) => count * growth) };
    this.cells.set(growth, cell);
    return cell;
  }

  /** What a Tabulator gives, with a growth for each point. */
  async at(
    { averaged }: CellWork,
    width: number,
    points: readonly Float64Array[],
    growths: Int32Array,
  ): Promise<Float64Array[]> {
    const columns = Array.from({ length: width }, () => new Float64Array(growths.length));
    for (const growth of new Set(growths)) {
      const key = `${growth} ${averaged?.join() ?? ''}`;
      const store =
        this.stores.get(key) ??
        new Remembering(new Tabulator({ cell: this.grown(growth), averaged }, width, this.context));
      this.stores.set(key, store);
      const chosen = [...growths.keys()].filter((p) => growths[p] === growth);
      const parts = await store.at(picked(points, chosen));
      parts.forEach((part, k) => chosen.forEach((p, at) => (columns[k][p] = part[at])));
    }
    return columns;
  }
}
