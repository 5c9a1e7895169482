/** A large cell is assembled and solved from scratch, as by `homogenize`, and nothing is kept for each of its points. */
import { NotPositiveDefinite } from '../../algebra/cholesky.js';
import { Singular } from '../../algebra/pivoted.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import { type Batch, batchesOf } from '../../assembly/batch.js';
import { coefficientsOf, withCoefficients } from '../../assembly/form.js';
import { assembleMatrices, ruleForForm } from '../../assembly/matrix.js';
import { NotFinite, Sampler } from '../../assembly/sampler.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import type { CellProblem } from './cell-problem.js';
import { solveSystem } from './cell-system.js';
import { type Cell, CellNotCoercive } from './cell.js';
import { innerBox } from './inner-average.js';
import type { CellSampler, Route, SolvedCell } from './route.js';

/** What went wrong at a point of the unit box, as a fault of the cell at this point of the domain. */
function blamed(error: unknown, point: ArrayLike<number>): unknown {
  if (error instanceof NotFinite) return new NotFinite(error.origin, Array.from(point), error.value);
  return error instanceof NotPositiveDefinite || error instanceof Singular
    ? new CellNotCoercive(Array.from(point))
    : error;
}

export class LargeCells implements Route {
  constructor(
    private readonly cell: Cell,
    private readonly problem: CellProblem,
  ) {}

  solveAt(point: ArrayLike<number>): SolvedCell {
    const { cell, problem } = this;
    const [graph, medium] = this.frozenAt(point, coefficientsOf(cell.terms));
    const innerMatrix = (): SparseMatrix => {
      const box = innerBox(graph, cell.counts.length);
      const terms = withCoefficients(
        cell.terms,
        medium.map((scalar) => graph.multiply(box, scalar)),
      );
      return assembleMatrices(graph, problem.space, cell.components, [[{ terms }]])[0];
    };
    try {
      const terms = withCoefficients(cell.terms, medium);
      return { ...solveSystem(graph, terms, problem, { symmetric: cell.symmetric, solver: 'automatic' }), innerMatrix };
    } catch (error) {
      throw blamed(error, point);
    }
  }

  samplerOf(scalars: readonly Scalar[]): CellSampler {
    return (point) => this.samplesAt(point, scalars);
  }

  private *samplesAt(
    point: ArrayLike<number>,
    scalars: readonly Scalar[],
  ): Generator<[Batch, readonly Float64Array[]]> {
    const { space } = this.problem;
    const sampler = new Sampler(...this.frozenAt(point, scalars));
    try {
      for (const batch of batchesOf(space, ruleForForm(space, this.cell.terms, !this.cell.atCenters)))
        yield [batch, sampler.on(batch)];
    } catch (error) {
      throw blamed(error, point);
    }
  }

  /** In the coordinates of the unit box, and in a graph of their own, so that the problem's does not grow with each cell. */
  private frozenAt(point: ArrayLike<number>, scalars: readonly Scalar[]): [Graph, Scalar[]] {
    const { nodes, size, atCenters } = this.cell;
    const graph = Graph.of([...nodes]);
    const frozen = graph.substitute(scalars, (v) => {
      if (v.kind === 'coordinate') return graph.constant(point[v.axis]);
      if (v.kind !== 'fast') return undefined;
      return graph.times(size, graph.variable({ kind: atCenters ? 'center' : 'coordinate', axis: v.axis }));
    });
    return [graph, frozen];
  }
}
