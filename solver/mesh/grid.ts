import { boxSides } from './geometry/shapes.js';
import type { CellBlock, Grid, Mesh } from './mesh.js';
import { type CellShape, referenceCells } from './shape.js';

export type GridCells = 'tensor' | 'simplex';

function permutations(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first) => permutations(items.filter((item) => item !== first)).map((rest) => [first, ...rest]));
}

export function gridShape(dimension: number, cells: GridCells): CellShape {
  const shapes: CellShape[] = cells === 'simplex' ? ['triangle', 'tetrahedron'] : ['quadrilateral', 'hexahedron'];
  return dimension === 1 ? 'interval' : shapes[dimension - 2];
}

/**
 * The cells of one box, each as a list of the box's corners; bit k of a corner is its end along axis k.
 * Kuhn's simplices are the paths from the lowest corner to the highest, one for each order of the axes.
 */
export function boxCells(shape: CellShape): number[][] {
  const { dimension, simplex, vertices } = referenceCells[shape];
  if (!simplex) return [vertices.map((_, corner) => corner)];
  return permutations(Array.from({ length: dimension }, (_, axis) => axis)).map((order) =>
    order.reduce((path, axis) => [...path, path[path.length - 1] | (1 << axis)], [0]),
  );
}

function gridPoints({ lower, upper, counts }: Grid): Float64Array {
  const dimension = counts.length;
  const points = new Float64Array(counts.reduce((size, n) => size * (n + 1), dimension));
  for (let axis = 0, stride = 1; axis < dimension; stride *= counts[axis++] + 1) {
    const n = counts[axis];
    for (let k = axis; k < points.length;) {
      for (let i = 0; i <= n; i++) {
        const coordinate = i === n ? upper[axis] : lower[axis] + ((upper[axis] - lower[axis]) * i) / n;
        for (let repeat = 0; repeat < stride; repeat++, k += dimension) points[k] = coordinate;
      }
    }
  }
  return points;
}

/** Writes the nodes of a cell to an array, from a place on. */
export type Gather = (cell: number, out: Int32Array, at: number) => void;

/** Works out the vertices of a grid's cells, which spares their list: it is the largest array of a large problem. */
export function gridGather([nx, ny = 1]: readonly number[], shape: CellShape): Gather {
  const pattern = boxCells(shape);
  const [each, n] = [pattern.length, pattern[0].length];
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)];
  const offsets = Int32Array.from(pattern.flat(), (corner) =>
    strides.reduce((sum, s, axis) => sum + ((corner >> axis) & 1) * s, 0),
  );
  return (cell, out, at) => {
    const box = (cell / each) | 0;
    const line = (box / nx) | 0;
    const lowest = box + line + ((line / ny) | 0) * (nx + 1);
    for (let i = 0, first = (cell - box * each) * n; i < n; i++) out[at + i] = lowest + offsets[first + i];
  };
}

function gridBlock(counts: readonly number[], shape: CellShape): CellBlock {
  const count = counts.reduce((product, n) => product * n, boxCells(shape).length);
  let vertices: Int32Array | undefined;
  return {
    shape,
    count,
    get vertices(): Int32Array {
      if (vertices) return vertices;
      const [n, gather] = [referenceCells[shape].vertices.length, gridGather(counts, shape)];
      vertices = new Int32Array(count * n);
      for (let cell = 0; cell < count; cell++) gather(cell, vertices, cell * n);
      return vertices;
    },
  };
}

export function gridBoundary(counts: readonly number[], shape: CellShape): Pick<Mesh, 'boundary' | 'sides'> {
  const pattern = boxCells(shape);
  const boxes = counts.reduce((product, n) => product * n, 1);
  const [cells, local]: number[][] = [[], []];
  const sides = new Map<string, Int32Array>();
  boxSides[counts.length].forEach((name, side) => {
    const [axis, end] = [side >> 1, side & 1];
    const stride = counts.slice(0, axis).reduce((product, n) => product * n, 1);
    const onSide = pattern.flatMap((corners, cell) =>
      referenceCells[shape].facets.flatMap((facet, k) =>
        facet.every((v) => ((corners[v] >> axis) & 1) === end) ? { cell, k } : [],
      ),
    );
    const first = cells.length;
    for (let layer = end * (counts[axis] - 1) * stride; layer < boxes; layer += stride * counts[axis]) {
      for (let box = layer; box < layer + stride; box++) {
        for (const { cell, k } of onSide) {
          cells.push(box * pattern.length + cell);
          local.push(k);
        }
      }
    }
    sides.set(
      name,
      new Int32Array(cells.length - first).map((_, k) => first + k),
    );
  });
  return { boundary: { cells: Int32Array.from(cells), local: Uint8Array.from(local) }, sides };
}

/** Without its boundary. */
export function gridInterior(grid: Grid, cells: GridCells): Pick<Mesh, 'dimension' | 'points' | 'blocks' | 'grid'> {
  const dimension = grid.counts.length;
  return { dimension, points: gridPoints(grid), blocks: [gridBlock(grid.counts, gridShape(dimension, cells))], grid };
}

export function gridMesh(grid: Grid, cells: GridCells): Mesh {
  const interior = gridInterior(grid, cells);
  return { ...interior, ...gridBoundary(grid.counts, interior.blocks[0].shape) };
}
