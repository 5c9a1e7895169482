import { Probe } from '../element/probe.js';
import { gaussRule } from '../element/quadrature.js';
import { blockOf, type Space } from '../element/space.js';
import { referenceCells } from '../mesh/shape.js';
import { type Batch, batchesOf, batchOn } from './batch.js';

/** The least height of a cell: one over the steepest gradient among its barycentric or tensor coordinates. */
export function widthOf(batch: Batch, c: number): number {
  const d = batch.dimension;
  const inverses = batch.inverses();
  let [steepest, last] = [0, 0];
  for (let a = 0; a < d; a++) {
    let [row, column] = [0, 0];
    for (let b = 0; b < d; b++) {
      row += inverses[(c * d + a) * d + b] ** 2;
      column += inverses[(c * d + b) * d + a];
    }
    steepest = Math.max(steepest, row);
    last += column * column;
  }
  return 1 / Math.sqrt(referenceCells[batch.block.element.shape].simplex ? Math.max(steepest, last) : steepest);
}

/** The narrowest cell with its center, and the width of the widest. */
export function extremeCells(space: Space): { center: number[]; least: number; most: number } {
  let [center, least, most]: [number[], number, number] = [[], Infinity, 0];
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0))) {
    for (let c = 0; c < batch.count; c++) {
      const width = widthOf(batch, c);
      if (width < least)
        [center, least] = [Array.from({ length: batch.dimension }, (_, axis) => batch.centers(axis)[c]), width];
      most = Math.max(most, width);
    }
    // All boxes of a grid are alike.
    if (space.mesh.grid) break;
  }
  return { center, least, most };
}

export function cellWidths(space: Space, point: readonly number[]): { here: number; least: number; most: number } {
  const probe = new Probe(space);
  probe.moveTo(point);
  const block = blockOf(space, probe.cell);
  const batch = batchOn(space, block, gaussRule(block.element.shape, 0), [probe.cell - block.first]);
  return { ...extremeCells(space), here: widthOf(batch, 0) };
}
