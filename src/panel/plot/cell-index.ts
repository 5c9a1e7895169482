import type { Element } from '../../../solver/element/lagrange.js';
import { latticeCells } from '../../../solver/mesh/lattice.js';
import type { Box, Grid } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { type ElementBlock, type Selection, degreeOf, elementsOf, sidesOf } from './elements.js';
import { once } from './memo.js';
import { cross, dot } from './vectors.js';

export interface Location {
  readonly cell: number;
  /** The nodes of the element, each with the value of its basis function. */
  readonly terms: readonly (readonly [number, number])[];
}

/** Consecutive elements of one block, with the lower and the upper end of each axis. */
interface Chunk {
  readonly block: number;
  readonly start: number;
  readonly end: number;
  readonly bounds: Float64Array;
}

const chunkSize = 256;
/** How far a curved element may reach past its nodes, as a share of their extent. */
const bulge = 0.15;

/** Finds the elements of a mesh that lie at a point or in a box. Those that are close in number are mostly close in space. */
class CellIndex {
  private readonly blocks: readonly ElementBlock[];
  private readonly bounds = new Float64Array(6);
  private chunks?: Chunk[];

  constructor(readonly mesh: FieldMesh) {
    this.blocks = elementsOf(mesh);
  }

  /** The elements that may meet a box, unless they are more than `limit`. */
  within(box: Box, limit = Infinity): Selection | undefined {
    if (this.mesh.grid) return this.onGrid(this.mesh.grid, box, limit);
    const found = this.blocks.map((): number[] => []);
    let count = 0;
    for (const { block, start, end, bounds } of (this.chunks ??= this.chunk())) {
      if (!meets(bounds, box)) continue;
      for (let e = start; e < end; e++) {
        if (!meets(this.measure(block, e, e + 1, this.bounds), box)) continue;
        found[block].push(e);
        if (++count > limit) return undefined;
      }
    }
    return found;
  }

  /** The greatest extent of these elements along each axis. */
  largest(selection: Selection): number[] {
    const { grid } = this.mesh;
    if (grid) return sidesOf(grid).map((side, axis) => side / grid.counts[axis]);
    const sides = new Array<number>(this.mesh.dimension).fill(0);
    selection.forEach((elements, block) => {
      for (const e of elements) {
        const bounds = this.measure(block, e, e + 1, this.bounds);
        for (let axis = 0; axis < sides.length; axis++)
          sides[axis] = Math.max(sides[axis], bounds[2 * axis + 1] - bounds[2 * axis]);
      }
    });
    return sides;
  }

  /** A point may lie outside its element by `slack`, in reference coordinates, or outside its box by `reach`. */
  locate(point: readonly number[], slack = 1e-7, reach = 0): Location | undefined {
    const box = { lower: point.map((at) => at - reach), upper: point.map((at) => at + reach) };
    let best: { block: ElementBlock; own: number[]; e: number; place: number[] } | undefined;
    let deepest = -slack;
    this.within(box)?.forEach((elements, b) => {
      const block = this.blocks[b];
      const { element, nodes } = block;
      for (const e of elements) {
        if (deepest > 0) return;
        const own = Array.from(nodes.subarray(e * element.size, (e + 1) * element.size));
        const place = pullBack(
          element,
          own.map((node) => point.map((at, axis) => this.mesh.points[point.length * node + axis] - at)),
        );
        const rest = referenceCells[element.shape].simplex ? place.reduce((sum, s) => sum + s) : Math.max(...place);
        const depth = Math.min(...place, 1 - rest);
        if (depth >= deepest) [deepest, best] = [depth, { block, own, e, place }];
      }
    });
    if (!best) return undefined;
    const { block, own, e, place } = best;
    const { element, firstCell, cellsEach } = block;
    const weights = new Float64Array(element.size);
    element.evaluate(place, weights, new Float64Array(element.size * point.length));
    const part = cellsEach === 1 ? 0 : (cutUp(element).locate(place, Infinity, 2 * slack)?.cell ?? 0);
    return { cell: firstCell + e * cellsEach + part, terms: own.map((node, k) => [node, weights[k]]) };
  }

  private onGrid({ lower, upper, counts }: Grid, box: Box, limit: number): Selection | undefined {
    const [x, y = [0, 1], z = [0, 1]] = counts.map((n, axis) => {
      const index = (at: number): number => (n * (at - lower[axis])) / (upper[axis] - lower[axis]);
      const [from, to] = [Math.floor(index(box.lower[axis]) - 1e-9), Math.floor(index(box.upper[axis]) + 1e-9) + 1];
      return [Math.min(n, Math.max(0, from)), Math.min(n, Math.max(0, to))];
    });
    const each = this.blocks[0].count / counts.reduce((product, n) => product * n);
    if (each * (x[1] - x[0]) * (y[1] - y[0]) * (z[1] - z[0]) > limit) return undefined;
    const found: number[] = [];
    for (let k = z[0]; k < z[1]; k++) {
      for (let j = y[0]; j < y[1]; j++) {
        const line = counts[0] * (j + (counts[1] ?? 1) * k);
        for (let e = each * (line + x[0]); e < each * (line + x[1]); e++) found.push(e);
      }
    }
    return [found];
  }

  private chunk(): Chunk[] {
    return this.blocks.flatMap(({ count }, block) =>
      Array.from({ length: Math.ceil(count / chunkSize) }, (_, k) => {
        const [start, end] = [k * chunkSize, Math.min(count, (k + 1) * chunkSize)];
        return { block, start, end, bounds: this.measure(block, start, end, new Float64Array(6)) };
      }),
    );
  }

  private measure(block: number, start: number, end: number, bounds: Float64Array): Float64Array {
    const { points, dimension } = this.mesh;
    const { nodes, element } = this.blocks[block];
    const margin = degreeOf(this.mesh) > 1 ? bulge : 0;
    for (let axis = 0; axis < dimension; axis++) {
      let lower = Infinity;
      let upper = -Infinity;
      for (let k = start * element.size, last = end * element.size; k < last; k++) {
        const at = points[dimension * nodes[k] + axis];
        if (at < lower) lower = at;
        if (at > upper) upper = at;
      }
      bounds[2 * axis] = lower - margin * (upper - lower);
      bounds[2 * axis + 1] = upper + margin * (upper - lower);
    }
    return bounds;
  }
}

export const indexOf = once((mesh: FieldMesh) => new CellIndex(mesh));

function meets(bounds: Float64Array, { lower, upper }: Box): boolean {
  for (let axis = 0; axis < lower.length; axis++)
    if (bounds[2 * axis] > upper[axis] || bounds[2 * axis + 1] < lower[axis]) return false;
  return true;
}

/** The reference cell, cut into the cells between its nodes. */
const cutUp = once(({ shape, degree, nodes }: Element) => {
  const vertices = Int32Array.from(latticeCells(shape, degree).flat());
  const points = Float64Array.from(nodes.flat());
  return new CellIndex({ dimension: nodes[0].length, points, blocks: [{ shape, vertices }] });
});

/** The reference coordinates that an element with these nodes maps to the origin, by Newton's method; or NaN. */
function pullBack({ size, evaluate }: Element, nodes: readonly number[][]): number[] {
  const dimension = nodes[0].length;
  const [values, gradients] = [new Float64Array(size), new Float64Array(size * dimension)];
  const place = new Array<number>(dimension).fill(1 / 3);
  for (let step = 0; step < 20; step++) {
    evaluate(place, values, gradients);
    const miss = [0, 0, 0];
    const [a, b, c] = [0, 1, 2].map((by) => miss.map((_, axis) => Number(by >= dimension && axis === by)));
    const columns = [a, b, c];
    for (let k = 0; k < size; k++) {
      for (let axis = 0; axis < dimension; axis++) {
        miss[axis] += values[k] * nodes[k][axis];
        for (let by = 0; by < dimension; by++) columns[by][axis] += gradients[k * dimension + by] * nodes[k][axis];
      }
    }
    const rows = [cross(b, c), cross(c, a), cross(a, b)];
    const moves = place.map((_, by) => dot(rows[by], miss) / dot(rows[0], a));
    moves.forEach((move, by) => (place[by] -= move));
    if (Math.hypot(...moves) < 1e-9) return place;
  }
  return [NaN];
}
