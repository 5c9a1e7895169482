/** Lines or triangles, as the GPU takes them. */
import { blockSize } from '../../../solver/mesh/mesh.js';
import { type CellShape, referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { remembered } from './memo.js';
import type { Paint } from './paint.js';
import { missing } from './shaders.js';
import type { Vector } from './vectors.js';

export interface Batch {
  readonly lines: boolean;
  /** For each vertex: its position, its normal, and its two channels of paint. */
  readonly data: Float32Array;
}

/** A coordinate is drawn at `(at - center) * factor`. */
export interface Scaling {
  readonly center: Vector;
  readonly factors: Vector;
}

export const vertexLength = 8;

/** The corners of the lines or triangles that make up a cell. */
export function primitivesOf(shape: CellShape): number[] {
  return shape === 'quadrilateral' ? [0, 1, 2, 2, 1, 3] : shape === 'triangle' ? [0, 1, 2] : [0, 1];
}

function scaled({ dimension, points }: FieldMesh, { center, factors }: Scaling): Float32Array {
  const result = new Float32Array((3 * points.length) / dimension);
  for (let k = 0; k < points.length / dimension; k++)
    for (let axis = 0; axis < dimension; axis++)
      result[3 * k + axis] = (points[dimension * k + axis] - center[axis]) * factors[axis];
  return result;
}

/** A cell with a missing value is left out. With `smooth`, triangles that meet in a point share their normal there. */
export function batchOf(mesh: FieldMesh, scaling: Scaling, paint?: Paint, smooth = false): Batch {
  const points = scaled(mesh, scaling);
  const lines = mesh.blocks.every(({ shape }) => shape === 'interval');
  const count = mesh.blocks.reduce((sum, block) => sum + blockSize(block) * primitivesOf(block.shape).length, 0);
  const data = new Float32Array(vertexLength * count);
  const size = lines ? 2 : 3;
  let [at, cell] = [0, 0];
  for (const { shape, vertices } of mesh.blocks) {
    const [corners, order] = [referenceCells[shape].vertices.length, primitivesOf(shape)];
    for (let start = 0; start < vertices.length; start += corners, cell++) {
      const before = at;
      let whole = true;
      for (let first = 0; first < order.length; first += size) {
        const from = at;
        for (let k = first; k < first + size; k++, at += vertexLength) {
          const point = vertices[start + order[k]];
          for (let axis = 0; axis < 3; axis++) data[at + axis] = points[3 * point + axis];
          if (!paint) continue;
          const { channels, onCells } = paint;
          for (let c = 0; c < channels; c++) data[at + 6 + c] = paint.data[channels * (onCells ? cell : point) + c];
          whole &&= data[at + 6] > missing / 2;
        }
        if (!lines) addNormals(data, from);
      }
      if (!whole) at = before;
    }
  }
  if (smooth) shareNormals(data.subarray(0, at));
  return { lines, data: data.subarray(0, at) };
}

/** To the triangle whose vertices start at `a`, as long as twice its area. */
function addNormals(data: Float32Array, a: number): void {
  const b = a + vertexLength;
  const c = b + vertexLength;
  for (let axis = 0; axis < 3; axis++) {
    const i = (axis + 1) % 3;
    const j = (axis + 2) % 3;
    const entry =
      (data[b + i] - data[a + i]) * (data[c + j] - data[a + j]) -
      (data[b + j] - data[a + j]) * (data[c + i] - data[a + i]);
    data[a + 3 + axis] = data[b + 3 + axis] = data[c + 3 + axis] = entry;
  }
}

function shareNormals(data: Float32Array): void {
  const firsts = new Map<number, number>();
  const owners = new Int32Array(data.length / vertexLength);
  const step = (at: number): number => Math.round((data[at] + 1.7) * 3e4);
  for (let at = 0; at < data.length; at += vertexLength) {
    const owner = remembered(firsts, step(at) + 2 ** 17 * (step(at + 1) + 2 ** 17 * step(at + 2)), () => at);
    owners[at / vertexLength] = owner;
    if (owner !== at) for (let k = 3; k < 6; k++) data[owner + k] += data[at + k];
  }
  owners.forEach((owner, vertex) => {
    const length = Math.hypot(data[owner + 3], data[owner + 4], data[owner + 5]) || 1;
    for (let k = 3; k < 6; k++) data[vertex * vertexLength + k] = data[owner + k] / length;
  });
}
