import { blockSize } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import type { Pair } from './viewport.js';

/** Consecutive cells of one block, with the box around them. */
export interface Chunk {
  readonly corners: number;
  readonly vertices: Int32Array;
  /** The number of its first cell in the mesh. */
  readonly first: number;
  readonly count: number;
  readonly x: Pair;
  readonly y: Pair;
}

export interface Location {
  readonly cell: number;
  /** The cell's points, each with the value of its shape function. */
  readonly terms: readonly (readonly [number, number])[];
}

const chunkSize = 2048;
const tolerance = 1e-7;

/** Finds the cells of a 2D mesh that lie at a point or in a view. Cells that are close in number are mostly close in space. */
export class CellIndex {
  readonly chunks: Chunk[] = [];

  constructor(readonly mesh: FieldMesh) {
    const { points } = mesh;
    let first = 0;
    for (const block of mesh.blocks) {
      const corners = referenceCells[block.shape].vertices.length;
      for (let start = 0; start < blockSize(block); start += chunkSize) {
        const vertices = block.vertices.subarray(start * corners, (start + chunkSize) * corners);
        let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
        for (let k = 0; k < vertices.length; k++) {
          const x = points[2 * vertices[k]];
          const y = points[2 * vertices[k] + 1];
          if (x < left) left = x;
          if (x > right) right = x;
          if (y < bottom) bottom = y;
          if (y > top) top = y;
        }
        const count = vertices.length / corners;
        this.chunks.push({ corners, vertices, first, count, x: [left, right], y: [bottom, top] });
        first += count;
      }
    }
  }

  overlapping(x: Pair, y: Pair): Chunk[] {
    return this.chunks.filter(
      (chunk) => chunk.x[0] <= x[1] && x[0] <= chunk.x[1] && chunk.y[0] <= y[1] && y[0] <= chunk.y[1],
    );
  }

  locate(x: number, y: number): Location | undefined {
    const { points } = this.mesh;
    for (const { corners, vertices, first, count } of this.overlapping([x, x], [y, y])) {
      for (let cell = 0; cell < count; cell++) {
        // One bit for each side of the point on which the cell has a corner.
        let sides = 0;
        for (let k = cell * corners; k < (cell + 1) * corners; k++) {
          const dx = points[2 * vertices[k]] - x;
          const dy = points[2 * vertices[k] + 1] - y;
          sides |= (dx <= 0 ? 1 : 0) | (dx >= 0 ? 2 : 0) | (dy <= 0 ? 4 : 0) | (dy >= 0 ? 8 : 0);
        }
        if (sides !== 15) continue;
        const own = Array.from(vertices.subarray(cell * corners, (cell + 1) * corners));
        const weights = shapeValues(
          own.map((vertex) => points[2 * vertex] - x),
          own.map((vertex) => points[2 * vertex + 1] - y),
        );
        if (weights.every((weight) => weight >= -tolerance)) {
          return { cell: first + cell, terms: own.map((vertex, k) => [vertex, weights[k]]) };
        }
      }
    }
    return undefined;
  }
}

/** The shape functions at the origin of a triangle or quadrilateral with these corners, by Newton's method. */
function shapeValues(xs: readonly number[], ys: readonly number[]): number[] {
  const bilinear = xs.length === 4;
  const [[x0, xS, xT, xST], [y0, yS, yT, yST]] = [xs, ys].map(([a, b, c, d]) => [
    a,
    b - a,
    c - a,
    bilinear ? a - b - c + d : 0,
  ]);
  let [s, t] = [0.5, 0.5];
  for (let step = 0; step < 20; step++) {
    const [x, y] = [x0 + xS * s + xT * t + xST * s * t, y0 + yS * s + yT * t + yST * s * t];
    const [a, b, c, d] = [xS + xST * t, xT + xST * s, yS + yST * t, yT + yST * s];
    const [ds, dt] = [(d * x - b * y) / (a * d - b * c), (a * y - c * x) / (a * d - b * c)];
    [s, t] = [s - ds, t - dt];
    if (Math.abs(ds) + Math.abs(dt) < tolerance) {
      return bilinear ? [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t] : [1 - s - t, s, t];
    }
  }
  return [NaN];
}
