import { connect } from './connect.js';
import type { Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

/** A mesh of its own from about so many cells of the first block: those nearest to a point. */
export function patchNear(
  { points, dimension: d, blocks: [{ shape, vertices }] }: Mesh,
  center: readonly number[],
  cells: number,
): Mesh {
  const n = referenceCells[shape].vertices.length;
  // The distances are sorted into bins of a constant ratio, by the leading bits of their squares as floats.
  const squares = new Float32Array(points.length / d);
  for (let v = 0, at = 0; v < squares.length; v++) {
    let sum = 0;
    for (let axis = 0; axis < d; axis++) sum += (points[at++] - center[axis]) ** 2;
    squares[v] = sum;
  }
  const bits = new Uint32Array(squares.buffer);
  const counts = new Int32Array(1024);
  for (let base = 0; base < vertices.length; base += n) counts[bits[vertices[base]] >>> 21]++;
  let last = 0;
  for (let total = counts[0]; total < cells && last < 1023; total += counts[last]) last++;
  const numbers = new Map<number, number>();
  const chosen: number[] = [];
  for (let base = 0; base < vertices.length; base += n) {
    if (bits[vertices[base]] >>> 21 > last) continue;
    for (const vertex of vertices.subarray(base, base + n))
      chosen.push(numbers.get(vertex) ?? numbers.set(vertex, numbers.size).size - 1);
  }
  const kept = Float64Array.from(
    [...numbers.keys()].flatMap((vertex) => [...points.subarray(vertex * d, (vertex + 1) * d)]),
  );
  return { ...connect(kept, { shape, vertices: Int32Array.from(chosen) }), sides: new Map() };
}
