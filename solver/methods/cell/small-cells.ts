/** Many small cells share their points, a pattern and its analysis; each only refactors. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { PivotedFactorization, Singular } from '../../algebra/pivoted.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import { type Batch, batchOn } from '../../assembly/batch.js';
import { type ElementMatrices, elementMatrices } from '../../assembly/element-matrix.js';
import { distinctCoefficients, ruleForForm, scatter, scatterMap } from '../../assembly/matrix.js';
import { positionsOf } from '../../assembly/numbering.js';
import { patternOf } from '../../assembly/pattern.js';
import { Folding } from '../../assembly/reduce.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { CellMedium } from './cell-medium.js';
import type { CellProblem } from './cell-problem.js';
import { floatingSlack, tethered } from './cell-system.js';
import { type Cell, CellNotCoercive } from './cell.js';
import { inInnerBox } from './inner-average.js';
import type { CellSampler, Route, SolvedCell } from './route.js';

export class SmallCells implements Route {
  private readonly batch: Batch;
  private readonly medium: CellMedium;
  private readonly kernel: ElementMatrices;
  private readonly entries: Float64Array;
  private readonly places: Int32Array;
  private readonly nodal: SparseMatrix;
  private readonly folding: Folding;
  private readonly solver: Cholesky | PivotedFactorization;
  private isInner?: Float64Array;

  constructor(
    private readonly cell: Cell,
    private readonly problem: CellProblem,
  ) {
    const { components: m, terms } = cell;
    const { space, numbering } = problem;
    const [block] = space.blocks;
    const { scalars, columns } = distinctCoefficients(terms);
    const rule = ruleForForm(space, terms, !cell.atCenters)(block.element.shape);
    this.batch = batchOn(
      space,
      block,
      rule,
      new Int32Array(block.count).map((_, k) => k),
    );
    this.medium = this.mediumOf(scalars);
    this.kernel = elementMatrices(block, m, terms, columns);

    const pattern = patternOf(space, m);
    this.entries = new Float64Array(block.count * (block.element.size * m) ** 2);
    this.places = new Int32Array(this.entries.length);
    scatterMap(pattern, this.batch, m, this.places);
    this.nodal = { ...pattern, values: new Float64Array(pattern.columns.length) };

    this.folding = new Folding(pattern, numbering);
    const { reduced } = this.folding;
    const positions = positionsOf(space, numbering);
    this.solver = cell.symmetric
      ? new Cholesky(reduced, positions)
      : new PivotedFactorization(reduced, { symmetric: false, complex: false }, positions);
  }

  solveAt(point: ArrayLike<number>, withFields: boolean): SolvedCell {
    const { problem, nodal } = this;
    const { symmetric, coupling, solid } = this.cell;
    const solve = (loads: Float64Array): void => this.solver.solve(loads);
    this.factor(point);
    // The springs of a porous cell would enter the condensed tensor in full.
    const condenses = symmetric && coupling !== 'neumann' && solid === undefined && !withFields;
    const tensor = condenses ? problem.condensedTensorOf(nodal, solve) : problem.tensorOf(nodal, solve, symmetric);
    return { tensor, nodal, innerMatrix: () => this.innerMatrix() };
  }

  samplerOf(scalars: readonly Scalar[]): CellSampler {
    const medium = this.mediumOf(scalars);
    return (point) => [[this.batch, medium.finiteAt(point)]];
  }

  private mediumOf(scalars: readonly Scalar[]): CellMedium {
    const { nodes, size, atCenters } = this.cell;
    return new CellMedium(Graph.of(nodes), scalars, this.batch, size, atCenters);
  }

  private innerMatrix(): SparseMatrix {
    const { batch, entries, places, nodal } = this;
    const isInner = (this.isInner ??= inInnerBox(batch));
    const [each, values] = [entries.length / batch.count, new Float64Array(nodal.values.length)];
    for (let c = 0; c < batch.count; c++)
      if (isInner[c * batch.size]) for (let k = c * each; k < (c + 1) * each; k++) values[places[k]] += entries[k];
    return { ...nodal, values };
  }

  private factor(point: ArrayLike<number>): void {
    const { entries } = this;
    const nodal = this.nodal.values.fill(0);
    this.kernel(this.batch, this.medium.at(point), entries);
    scatter(entries, this.places, entries.length, nodal);
    const reduced = this.folding.fold(nodal);
    if (this.cell.solid !== undefined) {
      this.medium.finiteAt(point);
      tethered(reduced, floatingSlack);
    }
    try {
      this.solver.factor(reduced.values);
    } catch (error) {
      if (!(error instanceof NotPositiveDefinite || error instanceof Singular)) throw error;
      this.medium.finiteAt(point);
      throw new CellNotCoercive(Array.from(point));
    }
  }
}
