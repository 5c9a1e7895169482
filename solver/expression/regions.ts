/** The regions of an imported mesh, where a cell or a zone is known and no point has to be searched for. */
import type { Graph, Scalar } from './graph.js';
import { membership, type RegionTable } from './tables/region.js';

/** The table of a node that asks for a region right at the cell's center, or at the point itself. */
export function regionAt(graph: Graph, scalar: Scalar, kind: 'center' | 'coordinate'): RegionTable | undefined {
  const { table, operands } = graph.nodes[scalar];
  const isOwn = (operand: Scalar, axis: number): boolean => {
    const { variable } = graph.nodes[operand];
    return variable?.kind === kind && variable.axis === axis;
  };
  return table?.kind === 'region' && operands.every(isOwn) ? table : undefined;
}

/** What an expression in the coordinates comes to within one zone. */
export function inZone(graph: Graph, root: Scalar, zone: number): Scalar {
  return graph.fold<Scalar>([root], (_, operands, scalar) => {
    const table = regionAt(graph, scalar, 'coordinate');
    return table ? graph.constant(membership(table)(zone)) : graph.rebuild(scalar, operands);
  })[0];
}
