/** Conditions on the tangential part of a vector, such as tangential(E) = g and cross(E, normal) = 0. */
import { evaluate } from '../../expression/compile.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { linearParts } from '../../expression/linear.js';
import { Depends } from '../../expression/variable.js';
import type { Condition } from '../problem.js';

/** A unit normal with nothing special about it, in two and in three dimensions. */
const normals = [
  [0.6, 0.8],
  [2 / 7, 3 / 7, 6 / 7],
];

/** For L u = g, where LᵀL is a multiple of the projection onto the tangent plane. Undefined for any other condition. */
export function tangentialConditions(
  graph: Graph,
  residuals: readonly Scalar[],
  dimension: number,
): Condition[] | undefined {
  if (dimension === 1 || graph.depends(residuals, Depends.flux | Depends.gradient)) return undefined;
  const parts = residuals.map((residual) => linearParts(graph, residual, Depends.unknown));
  if (!parts.every((each) => each !== undefined)) return undefined;
  const leaves = [...new Set(parts.flatMap(({ coefficients }) => [...coefficients.keys()]))];
  const variables = leaves
    .map((leaf) => graph.nodes[leaf].variable)
    .flatMap((v) => (v?.kind === 'unknown' && v.rate + v.solution === 0 ? v : []));
  const factors = parts.flatMap(({ coefficients }) => [...coefficients.values()]);
  if (variables.length !== dimension || leaves.length !== dimension || graph.depends(factors, ~Depends.normal))
    return undefined;
  const first = Math.min(...variables.map(({ component }) => component));
  const columns = variables
    .toSorted((a, b) => a.component - b.component)
    .map((variable) => parts.map(({ coefficients }) => coefficients.get(graph.variable(variable)) ?? graph.zero));
  const normal = normals[dimension - 2];
  const values = columns.map((column) => evaluate(graph, column, (v) => (v.kind === 'normal' ? normal[v.axis] : 0)));
  const gram = values.map((a) => values.map((b) => a.reduce((sum, entry, k) => sum + entry * b[k], 0)));
  const scale = gram.reduce((sum, row, k) => sum + row[k], 0) / (dimension - 1);
  if (
    gram.some((row, i) =>
      row.some((entry, j) => Math.abs(entry / scale - Number(i === j) + normal[i] * normal[j]) > 1e-12),
    )
  )
    return undefined;
  return columns.map((column, k) => ({
    kind: 'value',
    isTangential: true,
    component: first + k,
    value: graph.times(-1 / scale, graph.sum(column.map((entry, row) => graph.multiply(entry, parts[row].rest)))),
  }));
}
