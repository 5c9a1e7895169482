import { cellCount, type Mesh } from './mesh.js';

/** A few cells among which is the one that holds the point or, for a point outside the mesh, one of the nearest. */
export function cellsNear(mesh: Mesh, point: ArrayLike<number>): Iterable<number> {
  if (!mesh.grid) return new Int32Array(cellCount(mesh)).keys();
  const { lower, upper, counts } = mesh.grid;
  let box = 0;
  let boxes = 1;
  counts.forEach((n, axis) => {
    const index = Math.floor(((point[axis] - lower[axis]) / (upper[axis] - lower[axis])) * n);
    box += boxes * Math.max(0, Math.min(n - 1, index));
    boxes *= n;
  });
  const each = cellCount(mesh) / boxes;
  return Array.from({ length: each }, (_, k) => box * each + k);
}
