/** Solves the cells of a medium, which all share one mesh. */
import { symmetricEigen } from '../../algebra/small-matrix.js';
import { coefficientsOf } from '../../assembly/form.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { gridMesh } from '../../mesh/grid.js';
import { entriesOfSlot, macroSlots } from '../../problem/medium.js';
import { meansOver } from './cell-means.js';
import { CellProblem } from './cell-problem.js';
import { type Cell, CellFallsApart, isLarge } from './cell.js';
import { classifyCells } from './distinct-cells.js';
import { InnerAverage } from './inner-average.js';
import { LargeCells } from './large-cells.js';
import type { Route } from './route.js';
import { SmallCells } from './small-cells.js';
import { fillVoids } from './voids.js';

export type { Cell } from './cell.js';

/** Against Voigt's bound, the eigenvalue that springs and the tolerance of the solves leave of one that is 0. */
const negligible = 1e-10;

const solvers = new WeakMap<Cell, CellSolver>();

/** On the unit box. */
export function spaceOf({ mesh, counts, cells, degree }: Cell): Space {
  return lagrangeSpace(
    mesh ?? gridMesh({ lower: counts.map(() => 0), upper: counts.map(() => 1), counts }, cells),
    degree,
  );
}

export class CellSolver {
  /** On the unit box. */
  readonly space: Space;
  private readonly problem: CellProblem;
  private readonly route: Route;
  private readonly inner?: InnerAverage;
  /** Of large cells. Only the first is kept, since which others this thread solves is a matter of chance. */
  private first?: { readonly point: readonly number[]; readonly tensor: readonly number[] };

  /** Works on the unit box, since the effective tensor does not depend on the cell's size. */
  private constructor(private readonly cell: Cell) {
    const m = cell.components;
    this.space = spaceOf(cell);
    this.problem = new CellProblem(this.space, m, cell.coupling);
    this.route = new (isLarge(cell) ? LargeCells : SmallCells)(cell, this.problem);
    if (cell.inner) this.inner = new InnerAverage(this.space, m);
  }

  /** The same one for as long as the cell is the same object. */
  static of(cell: Cell): CellSolver {
    const solver = solvers.get(cell) ?? new CellSolver(cell);
    solvers.set(cell, solver);
    return solver;
  }

  /** The averages of other expressions over the cell at a point. */
  meansOf(scalars: readonly Scalar[]): (point: ArrayLike<number>) => number[] {
    return meansOver(this.cell, this.problem, this.route, scalars);
  }

  /** The effective tensor by rows. A large cell that differs from the first by a factor is not solved again. */
  tensorAt(point: ArrayLike<number>): number[] {
    const { first, cell } = this;
    if (!first) return this.solveAt(point);
    const both = first.point.map((x, axis) => Float64Array.of(x, point[axis]));
    const { classes, factors } = classifyCells(Graph.of(cell.nodes), coefficientsOf(cell.terms), both);
    return classes[1] === 0 ? first.tensor.map((entry) => factors[1] * entry) : this.solveAt(point);
  }

  /** The same, whatever was solved before. */
  solveAt(point: ArrayLike<number>): number[] {
    const { cell, problem, inner } = this;
    const { tensor: whole, nodal, innerMatrix } = this.route.solveAt(point, inner !== undefined);
    const isPorous = cell.solid !== undefined;
    if (inner && isPorous) fillVoids(problem, nodal);
    const tensor = inner?.tensorOf(innerMatrix(), problem.fields) ?? whole;
    if (isPorous) {
      const { values, vectors } = symmetricEigen(tensor, problem.fields.length);
      if (!(values[0] > negligible * problem.largestVoigtEntry(nodal)))
        throw new CellFallsApart(Array.from(point), vectors[0]);
    }
    if (isLarge(cell)) this.first ??= { point: Array.from(point), tensor };
    return tensor;
  }

  /**
   * For the cell at a point: its tensor, and then for each vector b the means of b·(eᵢ + ∇wᵢ), with the correctors w. In
   * elasticity b is a stress in Voigt's order.
   */
  withDrifts(vectors: readonly (readonly Scalar[])[]): (point: ArrayLike<number>) => number[] {
    const { route, problem } = this;
    const { components: m, counts } = this.cell;
    const sampler = route.samplerOf(vectors.flat());
    const n = problem.fields.length;
    const entries = macroSlots({ components: m, dimension: counts.length }).flatMap((slot, row) =>
      entriesOfSlot(slot, m).map((entry) => ({ ...entry, row })),
    );
    return (point) => {
      const { tensor } = route.solveAt(point, true);
      const means = new Array<number>(vectors.length * n).fill(0);
      for (const [batch, samples] of sampler(point)) {
        const [weights, slopes] = [batch.weights(), new Float64Array(batch.count * batch.size)];
        problem.fields.forEach((field, i) => {
          for (const { component, axis, row } of entries) {
            batch.interpolate(field, m, component, axis, slopes);
            for (let v = 0; v < vectors.length; v++)
              for (let p = 0, values = samples[v * n + row]; p < slopes.length; p++)
                means[v * n + i] += weights[p] * values[p] * slopes[p];
          }
        });
      }
      return [...tensor, ...means];
    };
  }

  correctorsAt(point: ArrayLike<number>): Float64Array[] {
    fillVoids(this.problem, this.route.solveAt(point, true).nodal);
    return this.problem.correctors();
  }
}
