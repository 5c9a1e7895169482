import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { primitivesOf } from './batch.js';
import type { Camera, Placement } from './camera.js';
import { heights } from './layer.js';
import { dot } from './vectors.js';
import type { Pair } from './viewport.js';

/** The points of a surface that lie under a place of the frame. */
export function pointsUnder(mesh: FieldMesh, { center, factors }: Placement, { rows }: Camera, at: Pair): number[][] {
  const [x, y] = rows.map((row, k) => {
    const direction = factors.map((factor, axis) => factor * row[axis]);
    const offset = row[3] - at[k] - dot(direction, center);
    return heights(mesh, direction).map((height) => height + offset);
  });
  const found: number[][] = [];
  for (const { shape, vertices } of mesh.blocks) {
    const [corners, order] = [referenceCells[shape].vertices.length, primitivesOf(shape)];
    for (let start = 0; start < vertices.length; start += corners) {
      for (let k = 0; k < order.length; k += 3) {
        const a = vertices[start + order[k]];
        const b = vertices[start + order[k + 1]];
        const c = vertices[start + order[k + 2]];
        const area = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
        const s = (x[c] * y[a] - y[c] * x[a]) / area;
        const t = (x[a] * y[b] - y[a] * x[b]) / area;
        if (!(s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9)) continue;
        const [p, q, r] = [a, b, c].map((point) => mesh.points.subarray(3 * point, 3 * point + 3));
        found.push([0, 1, 2].map((axis) => p[axis] + s * (q[axis] - p[axis]) + t * (r[axis] - p[axis])));
      }
    }
  }
  return found;
}
