import { coefficientsOf, type FormTerm, withCoefficients } from '../../assembly/form.js';
import { Graph, type Node, type Scalar } from '../../expression/graph.js';
import type { GridCells } from '../../mesh/grid.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Coupling } from './cell-problem.js';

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
  /** Present if the terms stand between the components of a curl, which their axes then count. */
  readonly curl?: 'edge' | 'mixed';
  /** Present if the mesh has holes or the medium may have voids: 0 in those, and 1 elsewhere. */
  readonly solid?: Scalar;
}

export const mostUnknowns = 2_000_000;

/** Exact on a grid. */
export function unknownsOf({ counts, degree, components }: Cell): number {
  return counts.reduce((product, n) => product * (n * degree + 1), components);
}

/** Whether multigrid from scratch beats a factorization whose analysis is at hand. */
export function isLarge(cell: Cell): boolean {
  const dimension = cell.counts.length;
  return unknownsOf(cell) > [Infinity, 250_000, cell.components > 1 ? 30_000 : 12_000][dimension - 1];
}

/** The same cell on a grid of `factor` times as many elements along each side. The holes of a mesh become voids. */
export function regridded(cell: Cell, factor: number): Cell {
  const { mesh, solid, terms } = cell;
  const graph = Graph.of(cell.nodes);
  const medium = coefficientsOf(terms).map((scalar) =>
    mesh && solid !== undefined ? graph.multiply(solid, scalar) : scalar,
  );
  const counts = cell.counts.map((count) => Math.max(1, Math.round(count * factor)));
  return { ...cell, mesh: undefined, counts, terms: withCoefficients(terms, medium) };
}

/** The medium in the cell at this point is not coercive. */
export class CellNotCoercive extends Error {
  constructor(readonly point: readonly number[]) {
    super('A cell problem has no solution.');
  }
}

/** The cell at this point resists no gradient or strain `direction`, since its holes or voids cut it apart. */
export class CellFallsApart extends Error {
  constructor(
    readonly point: readonly number[],
    readonly direction: readonly number[],
  ) {
    super('An effective tensor is singular.');
  }
}
