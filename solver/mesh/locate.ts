import { curvedEdges } from './arc.js';
import { BoxTree } from './box-tree.js';
import { lengthOf } from './geometry/curve.js';
import { cellCount, type Grid, type Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

const trees = new WeakMap<Mesh, BoxTree>();

/** Boxes are a little larger than their cells, for points that are outside by rounding, and hold their arcs. */
function cellTree(mesh: Mesh): BoxTree {
  const { dimension: d, points } = mesh;
  const boxes = new Float64Array(2 * d * cellCount(mesh));
  let at = 0;
  for (const { shape, vertices } of mesh.blocks) {
    const corners = referenceCells[shape].vertices.length;
    for (let base = 0; base < vertices.length; base += corners, at += 2 * d) {
      for (let axis = 0; axis < d; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let v = base; v < base + corners; v++) {
          low = Math.min(low, points[vertices[v] * d + axis]);
          high = Math.max(high, points[vertices[v] * d + axis]);
        }
        const slack = 1e-6 * (high - low);
        boxes[at + axis] = low - slack;
        boxes[at + d + axis] = high + slack;
      }
    }
  }
  for (const { cell, curve } of curvedEdges(mesh)) {
    const bulge = (lengthOf(curve) * Math.abs(curve.sweep)) / 8;
    for (let k = 0; k < 4; k++) boxes[4 * cell + k] += k < 2 ? -bulge : bulge;
  }
  return new BoxTree(boxes, d);
}

function cellsInGrid(mesh: Mesh, { lower, upper, counts }: Grid, point: ArrayLike<number>): number[] {
  let box = 0;
  let boxes = 1;
  for (let axis = 0; axis < counts.length; boxes *= counts[axis++]) {
    const index = Math.floor(((point[axis] - lower[axis]) / (upper[axis] - lower[axis])) * counts[axis]);
    box += boxes * Math.max(0, Math.min(counts[axis] - 1, index));
  }
  const cells: number[] = [];
  for (let k = 0, each = cellCount(mesh) / boxes; k < each; k++) cells.push(box * each + k);
  return cells;
}

/** A few cells among which is the one that holds the point or, for a point outside the mesh, one of the nearest. */
export function cellsNear(mesh: Mesh, point: ArrayLike<number>): readonly number[] {
  if (mesh.grid) return cellsInGrid(mesh, mesh.grid, point);
  let tree = trees.get(mesh);
  if (!tree) trees.set(mesh, (tree = cellTree(mesh)));
  const cells = tree.overlapping(point, point);
  if (cells.length > 0) return cells;
  const reach = 1.5 * tree.distance(point);
  return tree.overlapping(
    Array.from(point, (x) => x - reach),
    Array.from(point, (x) => x + reach),
  );
}
