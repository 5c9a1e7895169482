import { curvedEdges } from './arc.js';
import { BoxTree } from './box-tree.js';
import { CellMap } from './cell-map.js';
import { lengthOf } from './geometry/curve.js';
import { latticePoints } from './lattice.js';
import { blockStarts, type Box, cellCount, type Grid, type Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

const trees = new WeakMap<Mesh, BoxTree>();

/** The lower and the upper corner of a box around each cell with its curves, enlarged by a share of its size. */
export function boxesOf(mesh: Mesh, share: number): Float64Array {
  const { dimension: d, points } = mesh;
  const boxes = new Float64Array(2 * d * cellCount(mesh));
  let at = 0;
  for (const { shape, vertices, bends } of mesh.blocks) {
    const corners = referenceCells[shape].vertices.length;
    for (let base = 0; base < vertices.length; base += corners, at += 2 * d) {
      for (let axis = 0; axis < d; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let v = base; v < base + corners; v++) {
          low = Math.min(low, points[vertices[v] * d + axis]);
          high = Math.max(high, points[vertices[v] * d + axis]);
        }
        const slack = share * (high - low);
        boxes[at + axis] = low - slack;
        boxes[at + d + axis] = high + slack;
      }
    }
    const each = d * latticePoints(shape, 2).length;
    // No sum of the moduli of the quadratic basis exceeds 2.
    for (let base = 0; bends && base < bends.length; base += each) {
      const box = at - (2 * d * (bends.length - base)) / each;
      for (let axis = 0; axis < d; axis++) {
        let bulge = 0;
        for (let k = base + axis; k < base + each; k += d) bulge = Math.max(bulge, 2 * Math.abs(bends[k]));
        boxes[box + axis] -= bulge;
        boxes[box + d + axis] += bulge;
      }
    }
  }
  for (const { cell, curve } of curvedEdges(mesh)) {
    const bulge = (lengthOf(curve) * Math.abs(curve.sweep)) / 8;
    for (let k = 0; k < 4; k++) boxes[4 * cell + k] += k < 2 ? -bulge : bulge;
  }
  return boxes;
}

/** Its boxes are a little larger than their cells, for points that are outside by rounding. */
function treeOf(mesh: Mesh): BoxTree {
  const tree = trees.get(mesh) ?? new BoxTree(boxesOf(mesh, 1e-6), mesh.dimension);
  trees.set(mesh, tree);
  return tree;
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
  const tree = treeOf(mesh);
  const cells = tree.overlapping(point, point);
  if (cells.length > 0) return cells;
  const reach = 1.5 * tree.distance(point);
  return tree.overlapping(
    Array.from(point, (x) => x - reach),
    Array.from(point, (x) => x + reach),
  );
}

export interface Location {
  readonly cell: number;
  /** In reference coordinates: how far the point is outside the cell. */
  readonly outside: number;
  readonly isBent: boolean;
}

/** The cell that a point lies deepest in. For a point far from all cells, `orNearest` asks for one of the nearest. */
export function cellAt(mesh: Mesh, point: ArrayLike<number>, orNearest: boolean): Location {
  const at = Array.from({ length: mesh.dimension }, (_, axis) => point[axis]);
  const cells = orNearest ? cellsNear(mesh, at) : treeOf(mesh).overlapping(at, at);
  const starts = blockStarts(mesh);
  let best: Location = { cell: cells[0] ?? 0, outside: Infinity, isBent: false };
  for (const cell of cells) {
    const b = starts.findLastIndex((start) => start <= cell);
    const map = new CellMap(mesh, mesh.blocks[b]);
    const outside = map.excess(cell - starts[b], at);
    if (outside < best.outside) best = { cell, outside, isBent: cell - starts[b] >= map.firstBent };
    if (outside < 0) break;
  }
  return best;
}

const mostTried = 200;

/** False only if none of the chosen cells meets the box. */
export function mayMeet(mesh: Mesh, { lower, upper }: Box, isChosen: (cell: number) => boolean): boolean {
  const cells = treeOf(mesh).overlapping(lower, upper, mostTried);
  if (cells.length > mostTried) return true;
  const starts = blockStarts(mesh);
  return cells.some((cell) => {
    const b = starts.findLastIndex((start) => start <= cell);
    return isChosen(cell) && !new CellMap(mesh, mesh.blocks[b]).avoids(cell - starts[b], { lower, upper });
  });
}
