/** What an expression can depend on, as bits, so that one test answers "is this constant in time?". */
export const Depends = {
  coordinate: 1,
  /** A coordinate within one cell of the medium; see `separateScales`. */
  fast: 2,
  /** The center of the mesh cell at hand, which decides whether it lies in a region. */
  center: 4,
  time: 8,
  normal: 16,
  side: 32,
  unknown: 64,
  flux: 128,
  measure: 256,
  scale: 512,
  imaginary: 1024,
  /** A derivative in space of an unknown. */
  gradient: 2048,
  /** A divergence that is kept whole, to be integrated by parts. */
  divergence: 4096,
  table: 8192,
  stress: 16384,
  /** A derivative in time that is kept whole, so that what stands under it is conserved. */
  storage: 32768,
} as const;

export const position: number = Depends.coordinate | Depends.fast | Depends.center | Depends.table;

/** Whatever may turn out complex: unknowns and what is made from them are, as soon as any datum is. */
export const maybeComplex: number =
  Depends.imaginary | Depends.unknown | Depends.flux | Depends.stress | Depends.measure;

/** One component of a solution, or a derivative of it. */
export interface UnknownVariable {
  readonly kind: 'unknown';
  /** 0 for the method's own solution, k for the k-th `reference`. */
  readonly solution: number;
  /** Counts through the components of all unknowns. */
  readonly component: number;
  /** The axes of its derivatives in space, ascending. */
  readonly axes: readonly number[];
  /** The order of its derivative in time. */
  readonly rate: number;
  /** Asks for the view on the fine scale, where a method has two. */
  readonly fine?: true;
  /** Likewise for the coarse scale. */
  readonly coarse?: true;
}

export type Variable = (
  | { readonly kind: 'coordinate' | 'fast' | 'center' | 'normal'; readonly axis: number }
  | { readonly kind: 'time' }
  /** 1 on the boundary facets of that name. */
  | { readonly kind: 'side'; readonly name: string }
  | UnknownVariable
  | { readonly kind: 'flux'; readonly component: number; readonly fine?: true; readonly coarse?: true }
  /** An entry of the flux F itself, in the equation as the method solved it. */
  | { readonly kind: 'stress'; readonly component: number; readonly axis: number; readonly coarse?: true }
  /** A quantity that a method has tabulated on its mesh, such as an entry of the effective tensor. */
  | { readonly kind: 'table'; readonly column: number }
  /** An entry of an integral, a norm or the like: a constant once the problem is solved. */
  | { readonly kind: 'measure'; readonly index: number; readonly entry: number }
) & {
  /** Set by `splitComplex`; the real part goes unmarked. */
  readonly imaginary?: true;
};
