/** The nodes and the edges of a grid, with x fastest. */
import type { Grid } from '../../mesh/mesh.js';

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly axis: number;
  /** The indices of the node `from`. */
  readonly at: readonly number[];
}

/** The indices of each node. */
export function nodesOf(counts: readonly number[]): number[][] {
  return counts.reduce<number[][]>(
    (nodes, count) => Array.from({ length: count + 1 }, (_, k) => nodes.map((node) => [...node, k])).flat(),
    [[]],
  );
}

export function strideOf(counts: readonly number[], axis: number): number {
  return counts.slice(0, axis).reduce((product, count) => product * (count + 1), 1);
}

export function edgesOf(counts: readonly number[]): Edge[] {
  return nodesOf(counts).flatMap((at, from) =>
    counts.flatMap((count, axis) => (at[axis] < count ? { from, to: from + strideOf(counts, axis), axis, at } : [])),
  );
}

export function spacingOn({ lower, upper, counts }: Grid): number[] {
  return counts.map((count, axis) => (upper[axis] - lower[axis]) / count);
}
