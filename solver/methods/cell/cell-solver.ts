/** Solves many cell problems. All cells share a mesh, a pattern and its analysis; each only refactors. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { PivotedFactorization, Singular } from '../../algebra/pivoted.js';
import { type SparseMatrix } from '../../algebra/sparse.js';
import { type Batch, batchOn } from '../../assembly/batch.js';
import { type ElementMatrices, elementMatrices } from '../../assembly/element-matrix.js';
import type { FormTerm } from '../../assembly/form.js';
import { distinctCoefficients, ruleForForm, scatter, scatterMap } from '../../assembly/matrix.js';
import { positionsOf } from '../../assembly/numbering.js';
import { patternOf } from '../../assembly/pattern.js';
import { forEachReduced, reducedPattern } from '../../assembly/reduce.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph, type Node, type Scalar } from '../../expression/graph.js';
import { type GridCells, gridMesh } from '../../mesh/grid.js';
import type { Mesh } from '../../mesh/mesh.js';
import { CellMedium } from './cell-medium.js';
import { CellProblem, type Coupling } from './cell-problem.js';
import { InnerAverage } from './inner-average.js';

/** A cell, as plain data. Its expressions are in slow and fast coordinates. */
export interface Cell {
  readonly nodes: Node[];
  /** The length of its side. */
  readonly size: number;
  readonly cells: GridCells;
  readonly counts: readonly number[];
  /** On the unit box, in the place of the grid, whose `counts` then only tell how fine it is. */
  readonly mesh?: Mesh;
  /** Whether the tensor comes from the inner half of each side alone. */
  readonly inner?: boolean;
  readonly degree: number;
  readonly atCenters: boolean;
  readonly components: number;
  readonly coupling: Coupling;
  /** The terms between gradients. */
  readonly terms: readonly FormTerm[];
  readonly symmetric: boolean;
}

/** The medium in the cell at this point is not coercive. */
export class CellNotCoercive extends Error {
  constructor(readonly point: readonly number[]) {
    super('A cell problem has no solution.');
  }
}

const solvers = new WeakMap<Cell, CellSolver>();

export class CellSolver {
  /** On the unit box. */
  readonly space: Space;
  private readonly graph: Graph;
  private readonly batch: Batch;
  private readonly medium: CellMedium;
  private readonly kernel: ElementMatrices;
  private readonly entries: Float64Array;
  private readonly places: Int32Array;
  private readonly nodal: SparseMatrix;
  private readonly problem: CellProblem;
  private readonly inner?: InnerAverage;
  /** Pairs of places: in the nodal matrix, and in the one over the unknowns. */
  private readonly folds: Int32Array;
  private readonly reduced: SparseMatrix;
  private readonly solver: Cholesky | PivotedFactorization;

  /** Works on the unit box, since the effective tensor does not depend on the cell's size. */
  private constructor(private readonly cell: Cell) {
    const { counts, components: m, terms } = cell;
    const mesh = cell.mesh ?? gridMesh({ lower: counts.map(() => 0), upper: counts.map(() => 1), counts }, cell.cells);
    const space = (this.space = lagrangeSpace(mesh, cell.degree));
    const [block] = space.blocks;
    const { scalars, columns } = distinctCoefficients(terms);
    this.graph = Graph.of(cell.nodes);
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

    if (cell.inner) this.inner = new InnerAverage(this.batch, m, this.nodal);
    const { numbering } = (this.problem = new CellProblem(space, m, cell.coupling));
    const reduced = reducedPattern(pattern, numbering);
    const folds: number[] = [];
    forEachReduced(pattern, numbering, reduced, (from, to) => folds.push(from, to));
    this.folds = Int32Array.from(folds);
    this.reduced = { ...reduced, values: new Float64Array(reduced.columns.length) };
    const positions = positionsOf(space, numbering);
    this.solver = cell.symmetric
      ? new Cholesky(reduced, positions)
      : new PivotedFactorization(reduced, { symmetric: false, complex: false }, positions);
  }

  /** The same one for as long as the cell is the same object. */
  static of(cell: Cell): CellSolver {
    const solver = solvers.get(cell) ?? new CellSolver(cell);
    solvers.set(cell, solver);
    return solver;
  }

  /** Other expressions on the points of this cell. */
  mediumOf(scalars: readonly Scalar[]): CellMedium {
    return new CellMedium(this.graph, scalars, this.batch, this.cell.size, this.cell.atCenters);
  }

  /** The effective tensor by rows. */
  tensorAt(point: ArrayLike<number>): number[] {
    const { problem, nodal, inner } = this;
    const { symmetric, coupling } = this.cell;
    const solve = (loads: Float64Array): void => this.solver.solve(loads);
    this.factor(point);
    if (symmetric && coupling !== 'neumann' && !inner) return problem.condensedTensorOf(nodal, solve);
    const whole = problem.tensorOf(nodal, solve, symmetric);
    return inner?.tensorOf(this.entries, this.places, problem.fields) ?? whole;
  }

  correctorsAt(point: ArrayLike<number>): Float64Array[] {
    this.factor(point);
    this.problem.tensorOf(this.nodal, (loads) => this.solver.solve(loads), this.cell.symmetric);
    return this.problem.correctors();
  }

  private factor(point: ArrayLike<number>): void {
    const { entries, folds } = this;
    const [nodal, reduced] = [this.nodal.values.fill(0), this.reduced.values.fill(0)];
    this.kernel(this.batch, this.medium.at(point), entries);
    scatter(entries, this.places, entries.length, nodal);
    for (let k = 0; k < folds.length; k += 2) reduced[folds[k + 1]] += nodal[folds[k]];
    try {
      this.solver.factor(reduced);
    } catch (error) {
      if (!(error instanceof NotPositiveDefinite || error instanceof Singular)) throw error;
      this.medium.requireFinite(point);
      throw new CellNotCoercive(Array.from(point));
    }
  }
}
