import type { Task } from '../context.js';
import { EdgeCell, type EdgeWork } from './edge-cell.js';
import { edgesOf, spacingOn } from './lattice.js';

export interface EdgeChunk {
  readonly first: number;
  readonly time: number;
  readonly step: number;
  /** For each edge, the values at its two ends. */
  readonly ends: Float64Array;
}

/** For each edge: its flux and its share of the other terms, or NaN. */
export const edgeTask: Task<EdgeWork, EdgeChunk, Float64Array> = {
  name: 'edge cells',
  prepare: (work) => {
    const cell = new EdgeCell(work);
    const [edges, spacing] = [edgesOf(work.grid.counts), spacingOn(work.grid)];
    const media = new Array<Float64Array[] | undefined>(edges.length);
    return ({ first, time, step, ends }) => {
      const answers = new Float64Array(ends.length).fill(NaN);
      for (let k = 0, e = first; k < ends.length; k += 2, e++) {
        const { axis } = edges[e];
        const medium = (media[e] ??= cell.mediumOn(edges[e]));
        if (!cell.solve(medium, axis, (ends[k] + ends[k + 1]) / 2, (ends[k + 1] - ends[k]) / spacing[axis], time, step))
          continue;
        answers[k] = cell.flux;
        answers[k + 1] = cell.sink;
      }
      return answers;
    };
  },
};
