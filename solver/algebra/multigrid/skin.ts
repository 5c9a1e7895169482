// Stiff cells that hang on a vertex or an edge swing at almost no cost, which neither the smoother nor the rigid motions
// of an aggregate can see. All their unknowns lie on the skin of the stiff regions, so that skin is solved exactly.
import { Cholesky, type Positions } from '../cholesky.js';
import type { LinearMap } from '../krylov/iteration.js';
import { diagonal, type SparseMatrix } from '../sparse.js';
import { exactSolver } from './level.js';
import { RowWriter } from './rows.js';

/** An unknown is on the skin if its diagonal entry is this many times that of a neighbor. */
const JUMP = 200;
/** The most entries of the skin's factor, for each entry of the matrix. */
const FILL = 8;

/** The skin with the stiff unknowns next to it, which holds thin parts whole, and then the skin alone. */
function skinsOf(matrix: SparseMatrix): number[][] {
  const { size, rowStart, columns } = matrix;
  const d = diagonal(matrix);
  const isInside = new Uint8Array(size);
  const [thick, thin]: number[][] = [[], []];
  for (let i = 0; i < size; i++) {
    let k = rowStart[i];
    while (k < rowStart[i + 1] && d[i] < JUMP * d[columns[k]]) k++;
    if (k === rowStart[i + 1]) continue;
    thin.push(i);
    for (k = rowStart[i]; k < rowStart[i + 1]; k++) if (d[i] < JUMP * d[columns[k]]) isInside[columns[k]] = 1;
  }
  for (let i = 0; i < size; i++) if (isInside[i]) thick.push(i);
  return thin.length > 0 ? [thick, thin] : [];
}

function submatrix({ size, rowStart, columns, values }: SparseMatrix, chosen: readonly number[]): SparseMatrix {
  const numbers = new Int32Array(size).fill(-1);
  chosen.forEach((i, number) => (numbers[i] = number));
  const rows = new RowWriter(
    chosen.length,
    chosen.reduce((sum, i) => sum + rowStart[i + 1] - rowStart[i], 0),
  );
  for (let row = 0, written = 0; row < chosen.length; rows.rowStart[++row] = written) {
    for (let k = rowStart[chosen[row]]; k < rowStart[chosen[row] + 1]; k++) {
      if (numbers[columns[k]] < 0) continue;
      rows.indices[written] = numbers[columns[k]];
      rows.values[written++] = values[k];
    }
  }
  const { rowStart: starts, indices, values: entries } = rows.finish(chosen.length);
  return { size: chosen.length, rowStart: starts, columns: indices, values: entries };
}

function positionsOf({ dimension, points }: Positions, chosen: readonly number[]): Positions {
  const picked = new Float64Array(dimension * chosen.length);
  chosen.forEach((i, k) => picked.set(points.subarray(dimension * i, dimension * (i + 1)), dimension * k));
  return { dimension, points: picked };
}

/** The cycle between two solves on the skin; or the cycle itself, if there is no skin or it is too costly. */
export function withSkin(cycle: LinearMap, matrix: SparseMatrix, positions?: Positions): LinearMap {
  for (const skin of skinsOf(matrix)) {
    const block = submatrix(matrix, skin);
    const factor = new Cholesky(block, positions && positionsOf(positions, skin));
    if (factor.entries <= FILL * matrix.rowStart[matrix.size])
      return between(cycle, matrix, skin, exactSolver(block, factor));
  }
  return cycle;
}

function between(cycle: LinearMap, matrix: SparseMatrix, skin: readonly number[], solve: LinearMap): LinearMap {
  const { size, rowStart, columns, values } = matrix;
  const rest = new Float64Array(size);
  const load = new Float64Array(skin.length);
  const local = new Float64Array(skin.length);
  return (r, z) => {
    rest.set(r);
    for (let s = 0; s < skin.length; s++) load[s] = r[skin[s]];
    solve(load, local);
    for (let s = 0; s < skin.length; s++) {
      for (let k = rowStart[skin[s]], end = rowStart[skin[s] + 1]; k < end; k++)
        rest[columns[k]] -= values[k] * local[s];
    }
    cycle(rest, z);
    // The first solve on the skin need not be added to z: the second would take it out again.
    for (let s = 0; s < skin.length; s++) {
      for (let k = rowStart[skin[s]], end = rowStart[skin[s] + 1]; k < end; k++) load[s] -= values[k] * z[columns[k]];
    }
    solve(load, local);
    for (let s = 0; s < skin.length; s++) z[skin[s]] += local[s];
  };
}
