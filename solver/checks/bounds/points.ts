import { evaluate } from '../../expression/compile.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { boundsOf, contains, extentsOf } from '../../mesh/domain.js';
import type { Problem } from '../../problem/problem.js';

export function valuesAt({ nodes }: Problem, scalars: readonly Scalar[], point: readonly number[], time = 0): number[] {
  return evaluate(Graph.of(nodes), scalars, (variable) => ('axis' in variable ? point[variable.axis] : time));
}

/** The points that are these lengths away along each axis, in either direction. */
export function neighborsOf(point: readonly number[], lengths: readonly number[]): number[][] {
  return point.flatMap((x, axis) => [-1, 1].map((sign) => point.with(axis, x + sign * lengths[axis])));
}

export function isOnBoundary({ domain }: Problem, point: readonly number[]): boolean {
  return neighborsOf(
    point,
    extentsOf(boundsOf(domain)).map((extent) => 1e-7 * extent),
  ).some((neighbor) => !contains(domain, neighbor));
}
