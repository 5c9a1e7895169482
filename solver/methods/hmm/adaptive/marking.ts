/** From the indicators to the next mesh. */
import { bisect } from '../../../mesh/bisect.js';
import { cellCount, type Mesh } from '../../../mesh/mesh.js';

/** The fewest cells whose squared indicators make up this fraction of their sum, the largest first. */
export function doerflerMarking(squares: Float64Array, fraction: number): Int32Array {
  // In single precision, so that mirror images stay tied whatever the rounding of the solver.
  const largest = squares.reduce((most, square) => Math.max(most, square), 0);
  const keys = Float32Array.from(squares, (square) => square / largest || 0);
  const order = Int32Array.from(squares.keys()).sort((a, b) => keys[b] - keys[a] || a - b);
  // A mesh that sees none of the data has no residual, and only a finer one can tell.
  if (largest === 0) return order;
  const goal = fraction * order.reduce((sum, cell) => sum + squares[cell], 0);
  let count = 0;
  for (let sum = 0; sum < goal && count < order.length; count++) sum += squares[order[count]];
  return order.subarray(0, count);
}

/** Bisects as many of the leading marked cells as leave at most `budget` cells; undefined if that is none. */
export function bisectWithin(mesh: Mesh, marked: Int32Array, budget: number): { mesh?: Mesh; isFull: boolean } {
  const whole = bisect(mesh, marked).mesh;
  if (cellCount(whole) <= budget) return { mesh: whole, isFull: false };
  let best: Mesh | undefined;
  for (let fits = 0, fails = Math.min(marked.length, budget - cellCount(mesh) + 1); fails - fits > 1;) {
    const count = (fits + fails) >> 1;
    const finer = bisect(mesh, marked.subarray(0, count)).mesh;
    if (cellCount(finer) <= budget) [fits, best] = [count, finer];
    else fails = count;
  }
  return { mesh: best, isFull: true };
}
