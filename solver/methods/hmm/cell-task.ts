import { coefficientsOf } from '../../assembly/form.js';
import { contentOf } from '../../expression/content.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { type Cell, CellSolver, spaceOf } from '../cell/cell-solver.js';
import { FieldCell } from '../cell/field-cell.js';
import type { Task } from '../context.js';

export interface CellWork {
  readonly cell: Cell;
  /** The expressions to average over each cell; where left out, it is the effective tensor that is wanted. */
  readonly averaged?: readonly Scalar[];
  /** Vectors in the flux, whose effective values follow the tensor. */
  readonly drifts?: readonly (readonly Scalar[])[];
  /** How many slow coordinates a point has, if more than the cell. */
  readonly coordinates?: number;
}

/** All that the results depend on. */
export function contentOfWork({ cell, averaged, drifts, coordinates }: CellWork): unknown {
  const { nodes, terms, solid, ...shape } = cell;
  const lists = [coefficientsOf(terms), solid === undefined ? [] : [solid], averaged ?? [], ...(drifts ?? [])];
  const slots = terms.map(({ test, trial }) => [test, trial]);
  return [
    'cells',
    shape,
    slots,
    coordinates,
    Boolean(averaged),
    Boolean(drifts),
    lists.map(({ length }) => length),
    contentOf(Graph.of(nodes), lists.flat()),
  ];
}

function solverOf({ cell, averaged, drifts }: CellWork): (point: ArrayLike<number>) => number[] {
  if (cell.curl) {
    const solver = new FieldCell(spaceOf(cell).mesh, cell.degree, cell.curl);
    const sample = solver.samplerOf(cell, coefficientsOf(cell.terms));
    return (point) => solver.effective(sample(point));
  }
  const solver = CellSolver.of(cell);
  return averaged ? solver.meansOf(averaged) : drifts ? solver.withDrifts(drifts) : (point) => solver.solveAt(point);
}

/** From the coordinates of some points to the results of their cells, one after another. */
export const cellTask: Task<CellWork, Float64Array, Float64Array> = {
  name: 'cells',
  prepare: ({ cell, averaged, drifts, coordinates }) => {
    const resultsAt = solverOf({ cell, averaged, drifts });
    const d = coordinates ?? cell.counts.length;
    return (points) => {
      const results: number[] = [];
      for (let at = 0; at < points.length; at += d) {
        const point = points.subarray(at, at + d);
        results.push(...resultsAt(point));
      }
      return Float64Array.from(results);
    };
  },
};
