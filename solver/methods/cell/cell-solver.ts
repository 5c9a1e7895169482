/** The one solver of cell problems. All cells share a mesh, a pattern and its analysis; each only refactors. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { PivotedFactorization, Singular } from '../../algebra/pivoted.js';
import { multiply, multiplyTransposed, type SparseMatrix } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import { type Batch, batchOn } from '../../assembly/batch.js';
import { type ElementMatrices, elementMatrices } from '../../assembly/element-matrix.js';
import { allFacets } from '../../assembly/facets.js';
import type { FormTerm } from '../../assembly/form.js';
import { distinctCoefficients, ruleForForm, scatter, scatterMap } from '../../assembly/matrix.js';
import { type Numbering, numberUnknowns, positionsOf, restrict } from '../../assembly/numbering.js';
import { patternOf } from '../../assembly/pattern.js';
import { periodicTwins } from '../../assembly/periodic.js';
import { forEachReduced, reducedPattern } from '../../assembly/reduce.js';
import { lagrangeSpace } from '../../element/space.js';
import { Graph, type Node, type Scalar } from '../../expression/graph.js';
import { type GridCells, gridMesh } from '../../mesh/grid.js';
import { CellMedium } from './cell-medium.js';

/** A periodic cell, as plain data. Its expressions are in slow and fast coordinates. */
export interface Cell {
  readonly nodes: Node[];
  /** The length of its side. */
  readonly size: number;
  readonly cells: GridCells;
  readonly counts: readonly number[];
  readonly degree: number;
  readonly atCenters: boolean;
  readonly components: number;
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
  private readonly graph: Graph;
  private readonly batch: Batch;
  private readonly medium: CellMedium;
  private readonly kernel: ElementMatrices;
  private readonly entries: Float64Array;
  private readonly places: Int32Array;
  private readonly nodal: SparseMatrix;
  private readonly numbering: Numbering;
  /** Pairs of places: in the nodal matrix, and in the periodic one. */
  private readonly folds: Int32Array;
  private readonly periodic: SparseMatrix;
  private readonly solver: Cholesky | PivotedFactorization;
  /** For each entry of the gradient, the nodal field that has it 1 and the others 0. */
  private readonly affine: readonly Float64Array[];
  private readonly product: Float64Array;
  private readonly loads: Float64Array;
  private readonly correctors: Float64Array;

  /** Works on the unit box, since the effective tensor does not depend on the cell's size. */
  private constructor(private readonly cell: Cell) {
    const { counts, components: m, terms } = cell;
    const d = counts.length;
    const mesh = gridMesh({ lower: counts.map(() => 0), upper: counts.map(() => 1), counts }, cell.cells);
    const space = lagrangeSpace(mesh, cell.degree);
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

    // A corrector is fixed only up to a constant, which the tensor does not see: it is held at the first node.
    const held = new Uint8Array(pattern.size).fill(1, 0, m);
    this.numbering = numberUnknowns(held, periodicTwins(space, new Array<Int32Array>(m).fill(allFacets(space))));
    const reduced = reducedPattern(pattern, this.numbering);
    const folds: number[] = [];
    forEachReduced(pattern, this.numbering, reduced, (from, to) => folds.push(from, to));
    this.folds = Int32Array.from(folds);
    this.periodic = { ...reduced, values: new Float64Array(reduced.columns.length) };
    const positions = positionsOf(space, this.numbering);
    this.solver = cell.symmetric
      ? new Cholesky(reduced, positions)
      : new PivotedFactorization(reduced, { symmetric: false, complex: false }, positions);

    this.affine = Array.from({ length: m * d }, (_, slot) =>
      new Float64Array(pattern.size).map((_, k) =>
        k % m === Math.floor(slot / d) ? space.points[Math.floor(k / m) * d + (slot % d)] - 0.5 : 0,
      ),
    );
    this.product = new Float64Array(pattern.size);
    this.loads = new Float64Array(m * d * reduced.size);
    this.correctors = new Float64Array(this.loads.length);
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

  /** The effective tensor by rows: A_ij = xᵢ·K(xⱼ - wⱼ), where the periodic wⱼ solves K wⱼ = K xⱼ. */
  tensorAt(point: ArrayLike<number>): number[] {
    const { affine, product, loads, correctors, numbering } = this;
    const n = numbering.size;
    const { symmetric } = this.cell;
    const slots = affine.length;
    this.factor(point);
    const tensor = new Array<number>(slots * slots);
    affine.forEach((field, j) => {
      multiply(this.nodal, field, product);
      restrict(numbering, product, loads.subarray(j * n, (j + 1) * n));
      for (let i = 0; i < slots; i++) tensor[i * slots + j] = dot(affine[i], product);
    });
    correctors.set(loads);
    this.solver.solve(correctors);
    affine.forEach((field, i) => {
      const load = loads.subarray(i * n, (i + 1) * n);
      if (!symmetric) restrict(numbering, multiplyTransposed(this.nodal, field, product), load);
      for (let j = symmetric ? i : 0; j < slots; j++) {
        tensor[i * slots + j] -= dot(load, correctors.subarray(j * n, (j + 1) * n));
        if (symmetric) tensor[j * slots + i] = tensor[i * slots + j];
      }
    });
    return tensor;
  }

  private factor(point: ArrayLike<number>): void {
    const { entries, folds } = this;
    const [nodal, periodic] = [this.nodal.values.fill(0), this.periodic.values.fill(0)];
    this.kernel(this.batch, this.medium.at(point), entries);
    scatter(entries, this.places, entries.length, nodal);
    for (let k = 0; k < folds.length; k += 2) periodic[folds[k + 1]] += nodal[folds[k]];
    try {
      this.solver.factor(periodic);
    } catch (error) {
      if (!(error instanceof NotPositiveDefinite || error instanceof Singular)) throw error;
      this.medium.requireFinite(point);
      throw new CellNotCoercive(Array.from(point));
    }
  }
}
