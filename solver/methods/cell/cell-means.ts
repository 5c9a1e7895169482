/** Averages over a cell. What lies in a hole, in a void or on a grain that floats there does not act on the part. */
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import type { CellProblem } from './cell-problem.js';
import type { Cell } from './cell.js';
import type { CellSampler, Route } from './route.js';
import { percolating } from './voids.js';

/** For the cell at a point, which elements count. */
function maskOf(problem: CellProblem, solid: CellSampler, varies: boolean): (point: ArrayLike<number>) => Uint8Array {
  let mask: Uint8Array | undefined;
  return (point) => {
    if (mask && !varies) return mask;
    const isSolid = new Uint8Array(problem.space.blocks[0].count);
    for (const [{ count, size, cells }, [values]] of solid(point))
      for (let p = 0; p < count * size; p++) if (values[p]) isSolid[cells[Math.floor(p / size)]] = 1;
    return (mask = percolating(problem, isSolid));
  };
}

/** In a porous cell, the scalars must have `solid` as a factor. */
export function meansOver(
  { nodes, solid }: Cell,
  problem: CellProblem,
  route: Route,
  scalars: readonly Scalar[],
): (point: ArrayLike<number>) => number[] {
  const sampler = route.samplerOf(scalars);
  const maskAt =
    solid === undefined
      ? undefined
      : maskOf(problem, route.samplerOf([solid]), Graph.of(nodes).depends(solid, Depends.coordinate));
  return (point) => {
    const mask = maskAt?.(point);
    const means = scalars.map(() => 0);
    for (const [batch, samples] of sampler(point)) {
      const { count, size, cells } = batch;
      const weights = batch.weights();
      samples.forEach((values, k) => {
        let sum = 0;
        for (let c = 0; c < count; c++)
          if (!mask || mask[cells[c]]) for (let p = c * size; p < (c + 1) * size; p++) sum += weights[p] * values[p];
        means[k] += sum;
      });
    }
    return means;
  };
}
