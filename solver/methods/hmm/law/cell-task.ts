import type { Scalar } from '../../../expression/graph.js';
import type { Cell } from '../../cell/cell.js';
import { LawCell } from '../../cell/law-cell.js';
import type { Task } from '../../context.js';

export interface LawCellWork {
  readonly cell: Cell;
  readonly flux: readonly Scalar[];
  /** That of each cell, one after another. All threads share it, and a cell touches only its own part. */
  readonly memory: Float64Array;
}

/** A `trial` lags too, and leaves the memory as it is. */
export type CellMode = 'newton' | 'lagged' | 'trial';

export interface LawCellChunk {
  readonly mode: CellMode;
  readonly first: number;
  readonly time: number;
  /** For each cell: its point, the value there, and the gradient. */
  readonly states: Float64Array;
}

/** For each cell: the flux, the tensor, the drift and the count of factorizations; or NaN. */
export const lawCellTask: Task<LawCellWork, LawCellChunk, Float64Array> = {
  name: 'law cells',
  prepare: ({ cell, flux, memory }) => {
    const solver = new LawCell(cell, flux);
    const [d, size] = [flux.length, solver.memorySize];
    const width = d * (d + 2) + 1;
    return ({ mode, first, time, states }) => {
      const count = states.length / (2 * d + 1);
      const answers = new Float64Array(count * width).fill(NaN);
      for (let c = 0, at = 0; c < count; c++, at += 2 * d + 1) {
        const state = {
          point: states.subarray(at, at + d),
          value: states[at + d],
          gradient: states.subarray(at + d + 1, at + 2 * d + 1),
          time,
        };
        const own = memory.subarray((first + c) * size, (first + c + 1) * size);
        const response =
          mode === 'newton' ? solver.solve(state, own) : solver.lag(state, mode === 'trial' ? own.slice() : own);
        if (response)
          answers.set([...response.flux, ...response.tensor, ...response.drift, response.factorizations], c * width);
      }
      return answers;
    };
  },
};
