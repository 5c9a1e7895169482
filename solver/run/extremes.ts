import { type Batch, batchesOf, batchOn } from '../assembly/batch.js';
import { type Bindings, Sampler } from '../assembly/sampler.js';
import { fromInside, type Rule } from '../element/quadrature.js';
import type { Space, SpaceBlock } from '../element/space.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { canJump } from '../expression/graph.js';
import { linearParts } from '../expression/linear.js';
import { Depends, position } from '../expression/variable.js';
import { latticePoints } from '../mesh/lattice.js';
import { type CellShape, referenceCells } from '../mesh/shape.js';

interface Peak {
  readonly value: number;
  readonly block: SpaceBlock;
  readonly cell: number;
  readonly point: readonly number[];
}

const climbs = 8;

/** Keeps the highest cells so far, highest first, each with its highest point. */
function gather(peaks: Peak[], batch: Batch, values: Float64Array, most: number): void {
  for (let c = 0; c < batch.count; c++) {
    let best = c * batch.size;
    for (let p = best + 1; p < (c + 1) * batch.size; p++) if (values[p] > values[best]) best = p;
    if (!(values[best] > (peaks[most - 1]?.value ?? -Infinity))) continue;
    peaks.push({
      value: values[best],
      block: batch.block,
      cell: batch.cells[c],
      point: batch.rule.points[best - c * batch.size],
    });
    peaks.sort((a, b) => b.value - a.value).splice(most);
  }
}

/** The reference points around one, drawn back into the cell. */
function neighbors(shape: CellShape, center: readonly number[], width: number): number[][] {
  const { simplex } = referenceCells[shape];
  const points = center.reduce<number[][]>(
    (all, x) => all.flatMap((p) => [-1, 0, 1].map((s) => [...p, Math.max(0, Math.min(1, x + s * width))])),
    [[]],
  );
  return points.map((point) => point.map((x) => x / Math.max(1, simplex ? point.reduce((sum, y) => sum + y) : 0)));
}

/**
 * The greatest value of a real expression on the cells of a region or on some facets; -Infinity if there are none.
 * A field that is linear on each cell peaks at a vertex. Any other is sampled, and its highest cells are climbed.
 */
export function greatest(
  graph: Graph,
  space: Space,
  scalar: Scalar,
  place: Scalar,
  facets: Int32Array | undefined,
  bindings: Bindings,
): number {
  const isLinear =
    space.degree === 1 && !graph.depends(scalar, position) && linearParts(graph, scalar, Depends.unknown) !== undefined;
  const mayJump = graph.reachable([scalar]).some((part) => canJump(graph.nodes[part]));
  const ruleOf = (shape: CellShape, points: number[][]): Rule =>
    mayJump ? fromInside(shape, { points, weights: [] }) : { points, weights: [] };
  const order = isLinear ? 1 : facets ? 8 * space.degree : 2 * space.degree;
  const lattice = (shape: CellShape): Rule =>
    ruleOf(
      shape,
      latticePoints(shape, order).map((point) => point.map((k) => k / order)),
    );
  const sampler = new Sampler(graph, [
    graph.apply('select', facets ? graph.one : place, scalar, graph.zero),
    facets ? graph.one : place,
  ]);
  const valuesOn = (batch: Batch): Float64Array => {
    const [values, inside] = sampler.on(batch, bindings);
    for (let p = 0; p < batch.count * batch.size; p++) if (inside[p] === 0) values[p] = -Infinity;
    return values;
  };
  const peaks: Peak[] = [];
  for (const batch of batchesOf(space, lattice, facets))
    gather(peaks, batch, valuesOn(batch), isLinear || facets ? 1 : climbs);
  if (isLinear || facets) return peaks[0]?.value ?? -Infinity;
  const tops = peaks.map((start) => {
    const top = [start];
    const { block, cell } = start;
    for (let width = 0.5 / order; width > 1e-6; width *= 0.6) {
      const batch = batchOn(
        space,
        block,
        ruleOf(block.element.shape, neighbors(block.element.shape, top[0].point, width)),
        [cell],
      );
      gather(top, batch, valuesOn(batch), 1);
    }
    return top[0].value;
  });
  return Math.max(...tops);
}
