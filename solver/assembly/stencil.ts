/** Matrices of degree 1 on a uniform grid, where each node has the same neighbors. */
import type { SparseMatrix } from '../algebra/sparse.js';
import type { Rule } from '../element/quadrature.js';
import type { Space } from '../element/space.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { boxCells } from '../mesh/grid.js';
import type { Grid } from '../mesh/mesh.js';
import type { ElementMatrices } from './element-matrix.js';
import { GridSweep, type Response } from './grid-sweep.js';

export interface StencilForm {
  readonly scalars: readonly Scalar[];
  readonly rule: Rule;
  readonly kernel: ElementMatrices;
}

/** The matrix of one box, with rows and columns that count as corner · components + component. */
function boxMatrix(kernel: ElementMatrices, m: number): Response {
  return (box, samples) => {
    const { nodes, element } = box.block;
    const [local, size] = [element.size * m, box.space.nodeCount * m];
    const entries = new Float64Array(box.count * local * local);
    const matrix = new Float64Array(size * size);
    kernel(box, samples, entries);
    entries.forEach((entry, k) => {
      const at = (i: number): number =>
        nodes[Math.floor(k / local ** 2) * element.size + Math.floor(i / m)] * m + (i % m);
      matrix[at(Math.floor(k / local) % local) * size + at(k % local)] += entry;
    });
    return matrix;
  };
}

/** The step from one corner to another, as a number in base 3 whose digits are 1 + the step along each axis. */
function direction(from: number, to: number): number {
  return [0, 1, 2].reduce((code, axis) => code + (1 + ((to >> axis) & 1) - ((from >> axis) & 1)) * 3 ** axis, 0);
}

const still = direction(0, 0);

function fillRows(
  columns: Int32Array,
  rowStart: Int32Array,
  at: number,
  first: number,
  count: number,
  offsets: Int32Array,
): void {
  for (let row = first; row < first + count; row++) {
    for (let s = 0; s < offsets.length; s++) columns[at++] = row + offsets[s];
    rowStart[row + 1] = at;
  }
}

/** Drops, in place, the slots of rows of one width that point out of the grid. */
function compressed(
  [nx, ny = 0, nz = 0]: readonly number[],
  m: number,
  directions: readonly number[],
  arrays: readonly Float64Array[],
): SparseMatrix[] {
  const steps = directions.map((code) => [0, 1, 2].map((axis) => (Math.floor(code / 3 ** axis) % 3) - 1));
  const [dx, dy, dz] = [0, 1, 2].map((axis) => Int32Array.from(steps, (step) => step[axis]));
  const offsets = dx.map((x, s) => x + (nx + 1) * (dy[s] + (ny + 1) * dz[s]));
  const size = (nx + 1) * (ny + 1) * (nz + 1) * m;
  const rowStart = new Int32Array(size + 1);
  const columns = new Int32Array(size * m * directions.length);
  const [first, second] = arrays;
  let length = 0;
  for (let line = 0, node = 0, from = 0; line < (ny + 1) * (nz + 1); line++) {
    const [j, k] = [line % (ny + 1), Math.floor(line / (ny + 1))];
    const inside = dy.map((y, s) => Number(j + y >= 0 && j + y <= ny && k + dz[s] >= 0 && k + dz[s] <= nz));
    const isInner = m === 1 && !second && !inside.includes(0);
    for (let i = 0; i <= nx; i++, node++) {
      if (isInner && i === 1 && nx > 1) {
        // The rows between the ends of an inner line are whole, and move as one.
        const count = (nx - 1) * offsets.length;
        first.copyWithin(length, from, from + count);
        fillRows(columns, rowStart, length, node, nx - 1, offsets);
        [length, from, node, i] = [length + count, from + count, node + nx - 1, nx];
      }
      for (let row = node * m; row < (node + 1) * m; row++) {
        for (let s = 0; s < offsets.length; s++, from += m) {
          if (inside[s] === 0 || i + dx[s] < 0 || i + dx[s] > nx) continue;
          for (let c = 0; c < m; c++, length++) {
            columns[length] = (node + offsets[s]) * m + c;
            first[length] = first[from + c];
            if (second) second[length] = second[from + c];
          }
        }
        rowStart[row + 1] = length;
      }
    }
  }
  return arrays.map((values) => ({
    size,
    rowStart,
    columns: columns.subarray(0, length),
    values: values.subarray(0, length),
  }));
}

/** One or two matrices on one pattern: of the neighbors that the forms couple or, if `whole`, of all that share a cell. */
export function stencilMatrices(
  graph: Graph,
  space: Space,
  m: number,
  forms: readonly (StencilForm | undefined)[],
  whole: boolean,
): SparseMatrix[] {
  const size = 2 ** space.mesh.dimension * m;
  const sweeps = forms.map(
    (form) => form && new GridSweep(graph, space, form.rule, form.scalars, boxMatrix(form.kernel, m)),
  );
  const directionOf = (entry: number): number =>
    direction(Math.floor(entry / size / m), Math.floor((entry % size) / m));
  const used = whole
    ? boxCells(space.blocks[0].element.shape).flatMap((corners) =>
        corners.flatMap((from) => corners.map((to) => direction(from, to))),
      )
    : sweeps.flatMap((sweep) => sweep?.entries().map(directionOf) ?? []);
  const directions = [...new Set([still, ...used.flatMap((code) => [code, 2 * still - code])])].sort((a, b) => a - b);
  const width = directions.length * m;
  const arrays = sweeps.map((sweep) => {
    const values = new Float64Array(space.nodeCount * m * width);
    sweep?.addTo(values, m * width, (entry) => {
      const row = Math.floor(entry / size);
      return (
        (sweep.cornerOffsets[Math.floor(row / m)] * m + (row % m)) * width +
        directions.indexOf(directionOf(entry)) * m +
        (entry % m)
      );
    });
    return values;
  });
  return compressed((space.mesh.grid as Grid).counts, m, directions, arrays);
}
