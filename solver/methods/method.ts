import type { SolverChoice } from '../algebra/linear-solver.js';
import type { Probe } from '../element/probe.js';
import type { Space } from '../element/space.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Entry, Parameter } from '../problem/entry.js';
import type { Finding } from '../problem/finding.js';
import type { MeshPlan } from '../problem/library/meshes.js';
import type { Problem, Selection } from '../problem/problem.js';
import type { Context } from './context.js';
import type { Discretization, MediumView, Solution } from './discretization.js';
import type { PlacedCondition } from './galerkin/sides.js';
import type { LawSystem } from './law/system.js';

/** What the fine view adds to a value or a derivative of a nodal field, at the point where `macro` stands. */
export type Reconstruction = (
  point: ArrayLike<number>,
  macro: Probe,
  nodal: Float64Array,
  component: number,
  axis: number,
  /** Of a complex field: its other part, and the sign with which that meets an imaginary part. */
  partner?: { readonly nodal: Float64Array; readonly sign: number },
) => number;

export interface FineScale {
  readonly period: number;
  /** Along each axis, what resolves it. */
  readonly spacing: readonly number[];
  on(space: Space): Reconstruction;
}

export interface Stability {
  /** The best estimate of the longest stable step. */
  readonly limit: number;
  /** A step that is proved stable. */
  readonly safeStep: number;
}

/** An estimate before the run. */
export interface Cost {
  readonly unknowns: number;
  /** On one thread. */
  readonly seconds: number;
  readonly bytes: number;
}

export interface MethodEntry extends Entry {
  readonly category: 'method';
  /** Whether `effective` has a meaning. */
  readonly homogenizes: boolean;
  /** Whether it solves on an implicit domain. */
  readonly isUnfitted?: true;
  /** For a method that homogenizes only some problems. */
  homogenizesFor?(problem: Problem): boolean;
  /** The mesh and the degree that the solution will live on. `coarse` is the spacing of unknowns that lie further apart. */
  plan(problem: Problem, selection: Selection): { mesh: MeshPlan; degree: number; coarse?: readonly number[] };
  /** Of making the discretization, where that is more than an assembly. */
  cost?(problem: Problem, selection: Selection): Cost;
  /** Before the discretization is there: elements of degree 1 on this mesh have eigenvalues that, times the factor, exceed its own. */
  stiffer?(problem: Problem): { mesh: MeshPlan; factor: number };
  /** Cheap. Whatever the method cannot solve is an error here, never a surprise in `discretize`. */
  check(problem: Problem, selection: Selection): Finding[];
  /** What needs the mesh, with the conditions placed on it. */
  checkOnMesh?(problem: Problem, space: Space, conditions: readonly PlacedCondition[]): Finding[];
  /** Whether most of its work on a linear problem is in many small ones, which a cluster can share. */
  hasOfflineStage?(problem: Problem): boolean;
  /** Whether `discretize` has findings of its own, and is cheap enough to be run for them. */
  hasMatrixChecks?(problem: Problem): boolean;
  /** For a method that takes the domain as a cell and solves for no unknown: throws what does not fit on this space. */
  checkAsCell?(problem: Problem, space: Space): void;
  /** For a method whose solution is the coarse view: its fine one, or the end of a sentence on why there is none. */
  fineScale?(problem: Problem, selection: Selection): FineScale | string | undefined;
  /** Figures for the run's stats. */
  estimate?(
    problem: Problem,
    selection: Selection,
    solution: Solution,
    medium: MediumView,
  ): Record<string, number | string>;
  discretize?(problem: Problem, selection: Selection, context: Context): Promise<Discretization>;
  /** For a method with edge elements: these stand in for `check` and `discretize` where the equation has a curl. */
  readonly edges?: Required<Pick<MethodEntry, 'check' | 'discretize'>>;
  /** For a method that solves laws. */
  discretizeLaw?(problem: Problem, selection: Selection, context: Context): Promise<LawSystem>;
  /** For a method that takes explicit steps of its own. It treats every problem as a law. */
  judgeStep?(problem: Problem, selection: Selection): { stability: Stability; findings: Finding[] };
  /** For a method whose matrices are sums over the cells of its mesh: the same on a part of that mesh. */
  discretizeOn?(problem: Problem, mesh: Mesh): Discretization;
}

/** The option that every method takes. */
export const sampleOption: Parameter = {
  name: 'sample',
  summary: 'Where the coefficients are evaluated.',
  default: 'quadrature',
  type: {
    kind: 'choice',
    values: {
      quadrature: 'At the points of a Gauss rule in each finest cell.',
      center: 'At the center of each finest cell, on which they are then constant.',
    },
  },
};

export const massOption: Parameter = {
  name: 'mass',
  summary: 'The mass matrix of a problem in time.',
  default: 'consistent',
  type: {
    kind: 'choice',
    values: {
      consistent: 'The Galerkin mass matrix. Each explicit step solves a system with it.',
      lumped: 'A diagonal matrix: explicit steps are cheaper, and may be longer.',
    },
  },
};

/** Along each side of a box that is the place of an output. */
export const leastWindowCells = 8;

export const solverOption: Parameter = {
  name: 'solver',
  summary: 'How the linear systems are solved.',
  default: 'automatic',
  type: {
    kind: 'choice',
    values: {
      automatic: 'Multigrid for large definite systems, and a factorization for all others or if multigrid fails.',
      direct: 'A sparse factorization: Cholesky, or LDLᵀ or LU with pivoting.',
      multigrid: 'Multigrid, within whichever of CG, MINRES and GMRES fits the equation.',
      cg: 'Conjugate gradients with multigrid, for real, symmetric, definite equations.',
      minres: 'MINRES with multigrid, for symmetric equations.',
      gmres: 'GMRES with multigrid, for any equation.',
    } satisfies Record<SolverChoice, string>,
  },
};

/** The options that a method takes only in a `reference`. */
export const referenceOptions: readonly Parameter[] = [
  {
    name: 'mesh',
    summary: 'In a `reference` only: a mesh of its own, which need not match the other.',
    otherwise: 'that of the `mesh` line',
    type: { kind: 'entry', category: 'mesh' },
  },
  {
    name: 'time',
    summary: 'In a `reference` only: a scheme and a step of its own, to the same end.',
    otherwise: 'those of the `time` line',
    type: { kind: 'entry', category: 'scheme' },
  },
];
