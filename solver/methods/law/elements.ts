/** The elements that a law is solved on, with their boundary values. */
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import type { Numbering } from '../../assembly/numbering.js';
import type { Space } from '../../element/space.js';
import type { Problem } from '../../problem/problem.js';
import { Constraints } from '../galerkin/constraints.js';
import { freeMotions } from '../galerkin/free-modes.js';
import { placeConditions, type PlacedCondition } from '../galerkin/sides.js';
import { structureOf } from '../galerkin/structure.js';

export interface Elements {
  readonly space: Space;
  readonly conditions: readonly PlacedCondition[];
  readonly numbering: Numbering;
  readonly structure: Structure;
  /** Nodal fields that the steady equation does not resist. */
  motions(): Float64Array[];
  prescribe(nodal: Float64Array, time: number): Float64Array;
  /** For elements that are not continuous: the space that holds them, and their values and forces on it. */
  readonly shown?: {
    readonly space: Space;
    values(nodal: Float64Array): Float64Array;
    forces(nodal: Float64Array): Float64Array;
  };
}

export function conformingElements(problem: Problem, space: Space): Elements {
  const { conditions } = placeConditions(problem, space);
  const constraints = new Constraints(problem, space, conditions);
  return {
    space,
    conditions,
    numbering: constraints.numbering,
    structure: structureOf(problem, space, constraints),
    motions: () => freeMotions(problem, space, conditions, constraints),
    prescribe: (nodal, time) => {
      if (!constraints.homogeneous) return constraints.prescribe(nodal, time, 0, false);
      const { index } = constraints.numbering;
      for (let k = 0; k < index.length; k++) if (index[k] < 0) nodal[k] = 0;
      return nodal;
    },
  };
}
