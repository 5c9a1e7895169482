/** What the corrector engine is told of the coarse elements. */
import type { Pattern } from '../../algebra/sparse.js';

/** The local unknowns of the elements that are cut alike: first the inner ones, then those of the rim. */
export interface Layout {
  readonly pattern: Pattern;
  readonly inner: number;
  /** The number of constraints that an element has a share in. */
  readonly rows: number;
  /** The unknowns and the center of each fine cell. */
  readonly cells: readonly Int32Array[];
  readonly centers: readonly ArrayLike<number>[];
}

/** What equal elements share. */
export interface Kind {
  readonly layout: Layout;
  /** Bilinear forms on the layout's pattern. The first is symmetric and semidefinite, and defines the correctors. */
  readonly forms: readonly Float64Array[];
  /** Dense, by rows. */
  readonly constraints: Float64Array;
}

export interface CoarseElement extends Omit<Kind, 'forms'> {
  /** Where each local unknown lies in a fine field. */
  readonly entries: Int32Array;
  /**
   * For each entry of the state, what it is in the whole mesh: an unknown of the skeleton, or from `skeletonSize` on a
   * constraint. It is -1 for a prescribed value and for a constraint that is not imposed.
   */
  readonly links: Int32Array;
  readonly center: readonly number[];
}

export interface ElementMesh {
  readonly elements: readonly CoarseElement[];
  readonly skeletonSize: number;
  readonly constraintCount: number;
  /** Whether the whole domain may be free to move, but for the constraints. */
  readonly mayFloat: boolean;
  readonly formCount: number;
  /** Adds an element's forms to these arrays. */
  assemble(element: number, forms: readonly Float64Array[]): void;
}

export function stateSize({ pattern, inner, rows }: Layout): number {
  return pattern.size - inner + rows;
}

/** The length of a local vector: the unknowns and then the multipliers, so that it ends with the state. */
export function localSize({ pattern, rows }: Layout): number {
  return pattern.size + rows;
}
