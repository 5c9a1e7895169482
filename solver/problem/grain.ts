/** How fine the rasters and random media among some expressions are, against a mesh. */
import { spaceDerivative } from '../expression/derivative.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { pointwise } from '../expression/scales.js';
import type { Span } from '../expression/span.js';
import { type Finding, finding } from './finding.js';
import type { Problem } from './problem.js';
import { figure } from './words.js';

export interface Grain {
  readonly axis: number;
  /** The size of the smallest feature along the axis. */
  readonly length: number;
}

export function grainsOf(
  { nodes, dimension }: Pick<Problem, 'nodes' | 'dimension'>,
  scalars: readonly Scalar[],
): Grain[] {
  const graph = Graph.of(nodes);
  if (!graph.reachable(scalars).some((scalar) => nodes[scalar].table)) return [];
  return graph.reachable(pointwise(graph, scalars)).flatMap((scalar) => {
    const { table, operands } = nodes[scalar];
    return (table?.grain ?? []).flatMap((grain, k) =>
      Array.from({ length: dimension }, (_, axis) => {
        const rate = graph.value(spaceDerivative(graph, operands[k], axis));
        return { axis, length: rate ? grain / Math.abs(rate) : Infinity };
      }).filter(({ length }) => length < Infinity),
    );
  });
}

/** Warns where nodes that are `spacing` apart along each axis step over features. */
export function checkGrains(grains: readonly Grain[], spacing: readonly number[], mesh: string, span: Span): Finding[] {
  const excess = ({ axis, length }: Grain): number => spacing[axis] / length;
  const [worst] = grains.filter((grain) => excess(grain) > 1 + 1e-9).sort((a, b) => excess(b) - excess(a));
  if (!worst) return [];
  const { axis, length } = worst;
  const message =
    `The data have features of ${figure(length)} along ${'xyz'[axis]}, and the nodes of ${mesh} are ` +
    `${figure(spacing[axis])} apart, so it samples some and misses others. Refine the mesh.`;
  return [finding('warning', 'resolution', span, message, { data: { scale: length, spacing: spacing[axis] } })];
}
