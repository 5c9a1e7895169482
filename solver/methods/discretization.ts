/** The seam between methods and drivers: a method makes a Discretization, and drivers know nothing else of it. */
import type { SolverChoice } from '../algebra/linear-solver.js';
import type { Structure } from '../algebra/multigrid/multigrid.js';
import type { SparseMatrix } from '../algebra/sparse.js';
import type { Batch } from '../assembly/batch.js';
import type { Space } from '../element/space.js';
import type { Scalar } from '../expression/graph.js';
import type { Tensor } from '../expression/tensor.js';
import type { Variable } from '../expression/variable.js';
import type { Mesh } from '../mesh/mesh.js';
import type { WeakForm } from '../problem/problem.js';

/** The unknowns at one time. A complex vector holds all real parts and then all imaginary parts. */
export interface State {
  readonly time: number;
  /** Left out where only the prescribed values matter. */
  readonly value?: Float64Array;
  /** The first derivative in time and, for a wave, the second. */
  rates?(): readonly Float64Array[];
}

/** A motion that costs no energy. */
export interface FreeMode {
  readonly vector: Float64Array;
  /** The load that the motion makes as a source; a solution orthogonal to it has no share of the motion. */
  readonly weight: Float64Array;
}

/** M u″ + C u′ + K u = f(t), in the unknowns that the boundary conditions leave free. */
export interface Discretization {
  readonly size: number;
  readonly dimension: number;
  readonly complex: boolean;
  readonly stiffness: SparseMatrix;
  /** On the pattern of `stiffness`. */
  readonly imaginaryStiffness?: SparseMatrix;
  readonly mass?: SparseMatrix;
  readonly damping?: SparseMatrix;
  /** Whether the stiffness equals its transpose. */
  readonly symmetric: boolean;
  /** What solvers can use of where the unknowns lie. */
  readonly structure: Structure;
  readonly solver: SolverChoice;
  /** As many as the kernel of K has dimensions. Unless K is unsymmetric, they span it. */
  readonly freeModes: readonly FreeMode[];
  readonly loadVaries: boolean;
  readonly stats: Readonly<Record<string, number | string>>;
  readonly medium: MediumView;
  /** With what the prescribed values contribute; or a derivative of that in time. It is written to `out`. */
  load(time: number, rate?: number, out?: Float64Array): Float64Array;
  initial(): { value: Float64Array; rate: Float64Array };
  /** The Ritz projections of the initial value and of the first difference quotient, where the method has them. */
  ritzStart?(step: number): { value: Float64Array; quotient: Float64Array };
  /** A proved bound on the eigenvalues of the stiffness against the mass, given one from below. */
  elementBound?(lower: number): number;
  /** The energy over all nodes, if some are prescribed to other values than 0. */
  drivenEnergy?(state: State): number | undefined;
  /** The width of the cell at a point, and that of the narrowest. */
  cellWidths?(point: readonly number[]): { here: number; least: number; most: number };
  solution(state: State): Solution;
  /** The field of a vector of unknowns, with the prescribed values at 0. */
  mode(vector: Float64Array): Float64Array;
  /** The mass matrix for a density of 1. */
  unitMass(): SparseMatrix;
  /** A symmetric, semidefinite matrix that is close to K, for preconditioning where K is not. */
  companion(): SparseMatrix;
}

/** The way back from a State to fields. */
export interface Solution {
  readonly space: Space;
  /** The equation as it was solved: with the effective medium, or with coefficients held at the cells' centers. */
  readonly form: WeakForm;
  /** The value of each table variable on each cell. */
  readonly tables: readonly Float64Array[];
  /** The values at the nodes of the space. */
  nodal(rate: number, imaginary: boolean): Float64Array;
  /** Writes an unknown, a flux or a table at the points of a batch on this space. */
  fill(variable: Variable, batch: Batch, out: Float64Array): void;
}

/** A coefficient on a mesh of its own, where the method's mesh could not show it. */
export interface CloseUp {
  readonly mesh: Mesh;
  readonly entries: readonly Scalar[];
  readonly caption: string;
}

/** What a method knows of the medium beyond the spec. */
export interface MediumView {
  /** The effective tensor at a point, by rows. */
  effective?(point: readonly number[]): ArrayLike<number>;
  bound?(name: 'voigt' | 'reuss'): ArrayLike<number>;
  /** Nodal fields on the solution's space. */
  correctors?(): { name: string; nodal: Float64Array }[];
  /** The effective tensor that was used, in table variables. */
  readonly effectiveField?: Tensor;
  closeUp?(entries: readonly Scalar[]): CloseUp | undefined;
}
