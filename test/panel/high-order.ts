import { lagrangeSpace } from '../../solver/element/space.js';
import { gridMesh } from '../../solver/mesh/grid.js';
import { type CellShape, referenceCells } from '../../solver/mesh/shape.js';
import { fieldMesh } from '../../solver/run/drawn.js';
import type { FieldMesh } from '../../solver/run/result.js';

/** The unit box in n parts along each axis, as a run gives it. With `map` its nodes are moved, and it is no grid. */
export function elementMesh(
  shape: CellShape,
  n: number,
  degree: number,
  map?: (point: number[]) => number[],
): FieldMesh {
  const { dimension, simplex } = referenceCells[shape];
  const each = (value: number) => new Array(dimension).fill(value);
  const grid = gridMesh({ lower: each(0), upper: each(1), counts: each(n) }, simplex ? 'simplex' : 'tensor');
  const mesh = fieldMesh(lagrangeSpace(grid, degree));
  if (!map) return mesh;
  const points = mesh.points.slice();
  for (let at = 0; at < points.length; at += dimension) points.set(map([...points.subarray(at, at + dimension)]), at);
  return { ...mesh, points, grid: undefined };
}
