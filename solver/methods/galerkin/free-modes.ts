/** The shifts and rotations that neither the equation nor the boundary conditions resist. */
import { symmetricEigen } from '../../algebra/small-matrix.js';
import { dot } from '../../algebra/vector.js';
import { VALUE } from '../../assembly/form.js';
import { facetNodes, type Space } from '../../element/space.js';
import { boundingBox } from '../../mesh/mesh.js';
import { seesOnlyStrain } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import type { Constraints } from './constraints.js';
import type { PlacedCondition } from './sides.js';

/** Nodal fields: a shift of each component and, in elasticity, the rotations about the center. */
export function rigidMotions(problem: Problem, space: Space): Float64Array[] {
  const { components: m, dimension: d } = problem;
  const field = (entry: (node: number, component: number) => number): Float64Array =>
    new Float64Array(space.nodeCount * m).map((_, k) => entry(Math.floor(k / m), k % m));
  const shifts = Array.from({ length: m }, (_, shifted) => field((_, component) => Number(component === shifted)));
  if (m === 1 || !seesOnlyStrain(problem)) return shifts;
  const { lower, upper } = boundingBox(space.mesh);
  const size = Math.max(...upper.map((end, axis) => end - lower[axis]));
  const arm = (node: number, axis: number): number =>
    (space.points[node * d + axis] - (lower[axis] + upper[axis]) / 2) / size;
  const planes =
    d === 2
      ? [[0, 1]]
      : [
          [1, 2],
          [2, 0],
          [0, 1],
        ];
  return [
    ...shifts,
    ...planes.map(([a, b]) => field((node, c) => (c === a ? -arm(node, b) : c === b ? arm(node, a) : 0))),
  ];
}

/** Nodal fields that span the kernel of the stiffness, as far as rigid motions do. */
export function freeMotions(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): Float64Array[] {
  const m = problem.components;
  const { numbering, twins } = constraints;
  // With only advection, constants still solve the equation; with only drift, they still solve its adjoint.
  const isSprung = (component: number): boolean =>
    (['test', 'trial'] as const).every((slot) =>
      problem.equation.stiffness.some((term) => term[slot].axis === VALUE && term[slot].component === component),
    );
  if (m === 1 && (isSprung(0) || numbering.index.includes(-1))) return [];
  const sprung = Array.from({ length: m }, (_, component) => isSprung(component));
  const held = Uint8Array.from(numbering.index, (index, k) => Number(index < 0 || sprung[k % m]));
  for (const { condition, facets } of conditions) {
    for (const { trial } of condition.kind === 'flux' ? condition.form.stiffness : []) {
      for (const node of facetNodes(space, facets)) held[node * m + trial.component] = 1;
    }
  }
  const motions = rigidMotions(problem, space);
  const violations = motions.map((motion) => motion.map((v, k) => (held[k] ? v : twins ? v - motion[twins[k]] : 0)));
  const { values, vectors } = symmetricEigen(
    violations.flatMap((a) => violations.map((b) => dot(a, b))),
    motions.length,
  );
  return vectors
    .filter((_, k) => values[k] <= 1e-14 * values[values.length - 1])
    .map((weights) => motions[0].map((_, k) => weights.reduce((sum, weight, j) => sum + weight * motions[j][k], 0)));
}
