/** The shifts and rotations that neither the equation nor the boundary conditions resist. */
import { symmetricEigen } from '../../algebra/small-matrix.js';
import { addScaled, dot } from '../../algebra/vector.js';
import { VALUE } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import type { Bindings } from '../../assembly/sampler.js';
import { facetNodes, type Space } from '../../element/space.js';
import type { Graph } from '../../expression/graph.js';
import { boundingBox } from '../../mesh/mesh.js';
import { connectedSets } from '../../mesh/pieces.js';
import { seesOnlyStrain } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import type { Constraints } from './constraints.js';
import type { PlacedCondition } from './sides.js';

/** Nodal fields: a shift of each component and, in elasticity, the rotations about the center. */
export function rigidMotions(problem: Problem, space: Space): Float64Array[] {
  return rigidFields(space, problem.components, problem.components > 1 && seesOnlyStrain(problem));
}

export function rigidFields(space: Space, m: number, rotates: boolean): Float64Array[] {
  const d = space.mesh.dimension;
  const field = (entry: (node: number, component: number) => number): Float64Array =>
    new Float64Array(space.nodeCount * m).map((_, k) => entry(Math.floor(k / m), k % m));
  const shifts = Array.from({ length: m }, (_, shifted) => field((_, component) => Number(component === shifted)));
  if (!rotates) return shifts;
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

/** The load that a motion makes as a source. */
export function weightOf(graph: Graph, space: Space, motion: Float64Array): Float64Array {
  const m = motion.length / space.nodeCount;
  const terms = Array.from({ length: m }, (_, component) => ({
    test: { component, axis: VALUE },
    coefficient: graph.variable({ kind: 'table', column: component }),
  }));
  const field: Bindings['field'] = (variable, batch, out) =>
    batch.interpolate(motion, m, variable.kind === 'table' ? variable.column : 0, VALUE, out);
  return new LoadAssembler(graph, space, m, { terms }).addTo(new Float64Array(motion.length), { field });
}

/** Entries that between them stop every one of the motions, by elimination with the largest pivots. */
export function anchorsOf(motions: readonly Float64Array[]): number[] {
  const vectors = motions.map((motion) => motion.slice());
  return vectors.map((vector, k) => {
    const anchor = vector.reduce((best, entry, i) => (Math.abs(entry) > Math.abs(vector[best]) ? i : best), 0);
    for (const later of vectors.slice(k + 1)) addScaled(later, -later[anchor] / vector[anchor], vector);
    return anchor;
  });
}

/** Whether the equation itself resists a shift of a component. */
function isSprung({ equation }: Problem, component: number): boolean {
  // With only advection, constants still solve the equation; with only drift, they still solve its adjoint.
  return (['test', 'trial'] as const).every((slot) =>
    equation.stiffness.some((term) => term[slot].axis === VALUE && term[slot].component === component),
  );
}

/** For each motion, by how much it goes against a condition at each nodal value. */
function violationsOf(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  { numbering, twins }: Constraints,
  motions: readonly Float64Array[],
): Float64Array[] {
  const m = problem.components;
  const sprung = Array.from({ length: m }, (_, component) => isSprung(problem, component));
  const held = Uint8Array.from(numbering.index, (index, k) => Number(index < 0 || sprung[k % m]));
  for (const { condition, facets } of conditions) {
    for (const { trial } of condition.kind === 'flux' ? condition.form.stiffness : []) {
      for (const node of facetNodes(space, facets)) held[node * m + trial.component] = 1;
    }
  }
  return motions.map((motion) => motion.map((v, k) => (held[k] ? v : twins ? v - motion[twins[k]] : 0)));
}

/** The combinations of n motions that violate nothing, from the products of their violations. */
function unresisted(products: ArrayLike<number>, n: number): ArrayLike<number>[] {
  const { values, vectors } = symmetricEigen(products, n);
  return vectors.filter((_, k) => values[k] <= 1e-14 * values[n - 1]);
}

/** Nodal fields that span the kernel of the stiffness, as far as rigid motions do. */
export function freeMotions(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): Float64Array[] {
  if (problem.components === 1 && (isSprung(problem, 0) || constraints.numbering.index.includes(-1))) return [];
  const motions = rigidMotions(problem, space);
  const violations = violationsOf(problem, space, conditions, constraints, motions);
  const products = violations.flatMap((a) => violations.map((b) => dot(a, b)));
  return unresisted(products, motions.length).map((weights) =>
    motions[0].map((_, k) => motions.reduce((sum, motion, j) => sum + weights[j] * motion[k], 0)),
  );
}

/** In a mesh of several pieces that no periodic sides tie into one, a point of a piece that can move freely. */
export function loosePiece(
  problem: Problem,
  space: Space,
  conditions: readonly PlacedCondition[],
  constraints: Constraints,
): number[] | undefined {
  if ((space.mesh.pieces ?? 1) === 1) return undefined;
  const { components: m, dimension: d } = problem;
  const ties = Array.from(constraints.twins ?? []).flatMap((twin, k) => (twin === k ? [] : [k, twin]));
  const { count, ofNode } = connectedSets(space.nodeCount, [
    ...space.blocks.map(({ nodes, element }) => ({ nodes, size: element.size })),
    { nodes: Int32Array.from(ties, (k) => k / m), size: 2 },
  ]);
  if (count === 1) return undefined;
  const violations = violationsOf(problem, space, conditions, constraints, rigidMotions(problem, space));
  const n = violations.length;
  const products = Array.from({ length: count }, () => new Float64Array(n * n));
  violations.forEach((a, i) =>
    violations.forEach((b, j) => {
      for (let k = 0; k < a.length; k++) products[ofNode[Math.floor(k / m)]][i * n + j] += a[k] * b[k];
    }),
  );
  const node = ofNode.indexOf(products.findIndex((each) => unresisted(each, n).length > 0));
  return node < 0 ? undefined : [...space.points.subarray(node * d, (node + 1) * d)];
}
