import type { Positions } from '../cholesky.js';
import type { Rectangular } from '../rectangular.js';

/** Compressed rows of a matrix that takes `columns` coarse unknowns to the fine ones. */
export interface Interpolation {
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Hints about the unknowns. They change how fast a solve is, never its result. */
export interface Structure {
  positions?: Positions;
  /** The component of each unknown. Those of one node follow each other, and some may be missing. */
  components?: Uint8Array;
  /** Motions that cost no energy away from the supports: the rigid ones, in elasticity. */
  nearKernel?: readonly Float64Array[];
  /** Scalar unknowns that form a full box of these counts, x fastest, coupled only to their 3^d neighbors. */
  lattice?: readonly number[];
  /** From the unknowns of degree 1, or of a coarser grid. `unknowns` says which fine unknown each coincides with. */
  linear?: Interpolation & { readonly unknowns: Int32Array };
  /** For edge elements: from the nodal potentials, and from each component of a nodal vector. */
  auxiliary?: () => readonly Rectangular[];
}
