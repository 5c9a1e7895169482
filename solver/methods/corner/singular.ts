/** The singular functions sᵢ = r^λᵢ sin(λᵢ θ) of a corner, with λᵢ = iπ/ω. */
import { gaussRule, type Rule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';
import { blockOf } from '../../element/space.js';
import { type MeshCorner, turnBetween } from '../../mesh/corners.js';

export function exponentOf({ angle }: Pick<MeshCorner, 'angle'>, order: number): number {
  return (order * Math.PI) / angle;
}

/** The number of exponents below a bound. */
export function countBelow(corner: Pick<MeshCorner, 'angle'>, bound: number): number {
  return Math.ceil(bound / exponentOf(corner, 1) - 1e-7) - 1;
}

/** K of (2.8): the singular functions whose pollution would cost order. */
export function parameterCount(corner: Pick<MeshCorner, 'angle'>, degree: number): number {
  return countBelow(corner, (degree + 1) / 2);
}

/** r and θ of a point of a cell. On a slit, the cell's center tells the face. */
export function polarIn(
  { point: origin, spokes }: MeshCorner,
  point: ArrayLike<number>,
  center: readonly number[],
): [number, number] {
  const [x, y, cx, cy] = [point[0] - origin[0], point[1] - origin[1], center[0] - origin[0], center[1] - origin[1]];
  return [Math.hypot(x, y), turnBetween(spokes[0], [cx, cy]) + Math.atan2(cx * y - cy * x, cx * x + cy * y)];
}

/** Its value, or for an `axis` of 0 or more its derivative. */
export function singularAt(corner: MeshCorner, order: number, [r, theta]: readonly number[], axis = -1): number {
  const exponent = exponentOf(corner, order);
  if (axis < 0) return r ** exponent * Math.sin(exponent * theta);
  const turn = (exponent - 1) * theta - Math.atan2(corner.spokes[0][1], corner.spokes[0][0]);
  return exponent * r ** (exponent - 1) * (axis === 0 ? Math.sin(turn) : Math.cos(turn));
}

export function centerOfCell({ mesh: { points, blocks } }: Space, cell: number): number[] {
  return [0, 1].map(
    (axis) =>
      blocks[0].vertices.subarray(3 * cell, 3 * cell + 3).reduce((sum, vertex) => sum + points[2 * vertex + axis], 0) /
      3,
  );
}

export function nodesOfCell(space: Space, cell: number): Int32Array {
  const { nodes, first, element } = blockOf(space, cell);
  return nodes.subarray((cell - first) * element.size, (cell - first + 1) * element.size);
}

/** Writes a singular function to the nodes of some cells. */
export function interpolated(space: Space, corner: MeshCorner, order: number, cells: Iterable<number>): Float64Array {
  const nodal = new Float64Array(space.nodeCount);
  for (const cell of cells) {
    const center = centerOfCell(space, cell);
    for (const node of nodesOfCell(space, cell))
      nodal[node] = singularAt(corner, order, polarIn(corner, space.points.subarray(2 * node), center));
  }
  return nodal;
}

const known: Rule[][] = [];

/** For each vertex of a triangle, Duffy's rule around it. A `grading` above 1 also integrates negative powers of r. */
export function rulesAround(grading: number): Rule[] {
  return (known[grading] ??= duffyRules(grading));
}

function duffyRules(grading: number): Rule[] {
  const line = gaussRule('interval', 20 + 6 * grading);
  const pairs = line.points.flatMap(([s], i) =>
    line.points.map(([t], j) => ({ s, t, weight: line.weights[i] * line.weights[j] })),
  );
  const weights = pairs.map(({ s, weight }) => weight * grading * s ** (2 * grading - 1));
  return [0, 1, 2].map((vertex) => ({
    weights,
    points: pairs.map(({ s, t }) =>
      [1, 2].map((k) => [1 - s ** grading, s ** grading * (1 - t), s ** grading * t][(k - vertex + 3) % 3]),
    ),
  }));
}
