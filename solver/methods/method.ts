import type { Entry, Parameter } from '../problem/entry.js';
import type { Finding } from '../problem/finding.js';
import type { MeshPlan } from '../problem/library/meshes.js';
import type { Problem, Selection } from '../problem/problem.js';
import type { Context } from './context.js';
import type { Discretization } from './discretization.js';

export interface MethodEntry extends Entry {
  readonly category: 'method';
  /** Whether `effective` has a meaning. */
  readonly homogenizes: boolean;
  /** The mesh and the degree that the solution will live on. */
  plan(problem: Problem, selection: Selection): { mesh: MeshPlan; degree: number };
  /** Cheap. Whatever the method cannot solve is an error here, never a surprise in `discretize`. */
  check(problem: Problem, selection: Selection): Finding[];
  discretize(problem: Problem, selection: Selection, context: Context): Promise<Discretization>;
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
