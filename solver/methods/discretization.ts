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
import type { Finding } from '../problem/finding.js';
import type { EffectiveTerm, Measure, WeakForm } from '../problem/problem.js';
import type { Cell } from './cell/cell.js';
import type { Reconstruction } from './method.js';

/** The unknowns at one time. A complex vector holds all real parts and then all imaginary parts. */
export interface State {
  readonly time: number;
  /** Left out where only the prescribed values matter. */
  readonly value?: Float64Array;
  /** The first derivative in time and, for a wave, the second. */
  rates?(): readonly Float64Array[];
}

/** A scheme under way. It starts at time 0. The arrays that it gives may be overwritten by the next step. */
export interface Stepper {
  advance(steps: number): void | Promise<void>;
  value(): Float64Array;
  /** The first derivative in time and, for a wave, the second. */
  rates(): readonly Float64Array[];
  /** The energy that the scheme conserves or dissipates. */
  energy(): number;
  /** All that later steps depend on, after at least one step. */
  save(): Float64Array[];
  /** Of a stepper that has taken no step. */
  restore(level: number, saved: readonly Float64Array[]): void;
}

/** A motion that costs no energy. */
export interface FreeMode {
  readonly vector: Float64Array;
  /** The load that the motion makes as a source; a solution orthogonal to it has no share of the motion. */
  readonly weight: Float64Array;
}

/** What a method makes of any problem. */
export interface Solvable {
  /** The number of unknowns. */
  readonly size: number;
  readonly stats: Readonly<Record<string, number | string>>;
  readonly medium: MediumView;
  /** What came to light in making it. */
  readonly findings?: readonly Finding[];
  solution(state: State): Solution;
}

/** M u″ + C u′ + K u = f(t), in the unknowns that the boundary conditions leave free. */
export interface Discretization extends Solvable {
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
  /** Of a method that adapts its mesh to a steady solution. */
  assess?(solution: Solution): Assessment;
  /** The field of a vector of unknowns, with the prescribed values at 0. */
  mode(vector: Float64Array): Float64Array;
  /** For a system that takes the steps of the schemes itself. */
  stepper?(step: number): Stepper;
  /** Where those steps see a smaller top eigenvalue than the matrices have: a proved bound on it from below. */
  provedEigenvalue?(): number | undefined;
  /** Where the stiffness has a kernel that is no part of its spectrum. Undefined if the mesh has too few modes. */
  lowestModes?(mass: SparseMatrix, count: number): { values: number[]; vectors: Float64Array[] } | undefined;
  /** The mass matrix for a density of 1. */
  unitMass(): SparseMatrix;
  /** A symmetric, semidefinite matrix that is close to K, for preconditioning where K is not. */
  companion(): SparseMatrix;
}

/** One mesh of an adaptive run. */
export interface AdaptiveStep {
  readonly cells: number;
  readonly unknowns: number;
  readonly estimate: number;
  /** The count of the finest mesh of a cell problem. */
  readonly micro: number;
  /** Up to and with this step. */
  readonly cellProblems: number;
}

export interface Assessment {
  readonly step: AdaptiveStep;
  /** By name, a value for each cell. */
  readonly fields: Readonly<Record<string, Float64Array>>;
  readonly findings: readonly Finding[];
  /** The problem on the next mesh; absent once a limit is reached. */
  readonly next?: () => Promise<Discretization>;
}

export interface NodalField {
  readonly space: Space;
  /** The values at the nodes of the space. */
  nodal(rate: number, imaginary: boolean): Float64Array;
}

/** The way back from a State to fields. */
export interface Solution extends NodalField {
  /** The equation as it was solved: with the effective medium, or with coefficients held at the cells' centers. */
  readonly form: WeakForm;
  /** The value of each table variable on each cell. */
  readonly tables: readonly Float64Array[];
  /** By axis, the nodal values of the gradient, where the method has one that is not that of `nodal`. */
  readonly gradient?: readonly Float64Array[];
  /** Where each cell of the space has vertices of its own: the same cells with shared ones. */
  readonly joined?: Mesh;
  /** For a mesh that is fine only in places: one that is everywhere as fine as both it and another. */
  readonly overlay?: (other: Space) => Space;
  /** For a method whose solution is the fine view: its coarse one. */
  coarse?(): NodalField;
  /** For a method whose fine view depends on the whole solution. */
  fine?(): Reconstruction;
  atCorner?(measure: Measure & { kind: 'corner' }): number;
  /** Writes an unknown, a flux or a table at the points of a batch on this space. */
  fill(variable: Variable, batch: Batch, out: Float64Array): void;
}

/** A coefficient on a mesh of its own, where the method's mesh could not show it. */
export interface CloseUp {
  readonly mesh: Mesh;
  readonly entries: readonly Scalar[];
  readonly caption: string;
}

export interface CellSample {
  readonly cell: Cell;
  readonly point: readonly number[];
  /** By rows; absent if the run did not solve it. */
  readonly tensor?: readonly number[];
}

/** A corrected basis function. */
export interface BasisView {
  /** Where its unknown lies. */
  readonly point: readonly number[];
  /** On the solution's space. */
  readonly nodal: Float64Array;
  readonly imaginary?: Float64Array;
  /** For each coarse cell its layer, where 0 is the support of the plain function; NaN outside the patch. */
  readonly patch: { readonly space: Space; readonly layers: Float64Array };
  /** For each layer, the share of the energy norm that lies there and further out. */
  readonly tails: readonly number[];
}

/** What a method knows of the medium beyond the spec. */
export interface MediumView {
  /** The effective tensor at a point, by rows. That of a law is its derivative by the gradient, at a solution. */
  effective?(point: readonly number[], solution?: Solution, time?: number): ArrayLike<number>;
  /** Another coefficient of the effective equation by rows, and then its imaginary parts if it has any. Undefined where the form tells it. */
  term?(term: EffectiveTerm, point: readonly number[], time: number): ArrayLike<number> | undefined;
  /** Rows of a time and the diagonal of the memory kernel then. */
  kernel?(): number[][];
  bound?(name: 'voigt' | 'reuss'): ArrayLike<number>;
  /** Nodal fields on the solution's space. */
  correctors?(): { name: string; nodal: Float64Array }[];
  /** The effective tensor that was used, in table variables. */
  readonly effectiveField?: Tensor;
  /** A few of the cell problems of the run, spread over the domain. */
  cellSamples?(): CellSample[];
  /** The cell problem that stands for the medium at a point. */
  cellAt?(point: readonly number[]): Cell;
  /** That of the unknown nearest to a point, or to the method's own. */
  basis?(near?: readonly number[]): BasisView | undefined;
  closeUp?(entries: readonly Scalar[]): CloseUp | undefined;
}
