// Between compressed rows and stencils.
import type { SparseMatrix } from '../../sparse.js';
import type { Heap } from './heap.js';
import { type Box, CENTER, type Stencil, stepTo } from './stencil.js';

export interface Survey {
  readonly neighbors: readonly number[];
  readonly largestDiagonal: number;
  /** How strong the couplings along each axis are, on average and relative to the diagonal. */
  readonly strengths: readonly number[];
}

const EARLIER = Array.from({ length: CENTER }, (_, neighbor) => neighbor);
/** Rows that are looked at for the strengths. */
const SAMPLES = 997;

function distanceTo(neighbor: number, [nx, ny]: readonly number[]): number {
  return stepTo(neighbor, 0) + nx * (stepTo(neighbor, 1) + ny * stepTo(neighbor, 2));
}

/** The earlier neighbor for each difference of row and column, or `CENTER`. */
function neighborsByDistance(counts: readonly number[]): Uint8Array {
  const possible = EARLIER.filter((neighbor) => counts.every((n, axis) => n > 1 || stepTo(neighbor, axis) === 0));
  const table = new Uint8Array(1 - distanceTo(possible[0], counts)).fill(CENTER);
  for (const neighbor of possible) table[-distanceTo(neighbor, counts)] = neighbor;
  return table;
}

/** What stencil the matrix has on this box, unless it has none. */
export function survey({ size, rowStart, columns, values }: SparseMatrix, box: Box): Survey | undefined {
  const { counts } = box;
  const table = neighborsByDistance(counts);
  // As bits: the neighbors that lie outside for a point at the low and at the high end of each axis.
  const ends = counts.map((_, axis) =>
    [-1, 1].map((side) => EARLIER.reduce((bits, k) => bits | (Number(stepTo(k, axis) === side) << k), 0)),
  );
  const outside = (axis: number, at: number): number =>
    (at === 0 ? ends[axis][0] : 0) | (at === counts[axis] - 1 ? ends[axis][1] : 0);
  let [found, wrong, largestDiagonal] = [0, 0, 0];
  const scan = (from: number, to: number, forbidden: number): void => {
    let bits = 0;
    let largest = largestDiagonal;
    for (let i = from; i < to; i++) {
      let k = rowStart[i];
      for (let distance; (distance = i - columns[k]) > 0; k++) {
        if (values[k] !== 0) bits |= 1 << (distance < table.length ? table[distance] : CENTER);
      }
      if (values[k] > largest) largest = values[k];
      else if (!(values[k] > 0)) bits |= 1 << CENTER;
    }
    found |= bits;
    wrong |= bits & forbidden;
    largestDiagonal = largest;
  };
  box.forEachLine((first, _index, y, z) => {
    const forbidden = outside(1, y) | outside(2, z) | (1 << CENTER);
    const last = first + counts[0] - 1;
    scan(first, first + 1, forbidden | ends[0][0]);
    scan(first + 1, last, forbidden);
    scan(last, last + 1, forbidden | ends[0][1]);
  });
  if (wrong) return undefined;

  const strengths = [0, 0, 0];
  for (let sample = 0; sample < SAMPLES; sample++) {
    const i = Math.floor(size * ((sample * Math.SQRT2) % 1));
    let diagonal = rowStart[i];
    while (columns[diagonal] < i) diagonal++;
    for (let k = rowStart[i]; k < diagonal; k++) {
      const neighbor = table[i - columns[k]] ?? CENTER;
      for (let axis = 0; axis < 3; axis++) if (stepTo(neighbor, axis)) strengths[axis] -= values[k] / values[diagonal];
    }
  }
  return { neighbors: EARLIER.filter((neighbor) => found & (1 << neighbor)), largestDiagonal, strengths };
}

/** Fills a stencil with a multiple of the surveyed matrix. */
export function loadStencil(heap: Heap, stencil: Stencil, matrix: SparseMatrix, scale: number): void {
  const { box } = stencil;
  const start = stencil.place(stencil.neighbors[0]) as number;
  const floats = heap.view(start, stencil.sums - start + box.bytes);
  const sums = (stencil.sums - start) / 4;
  const planes = new Int32Array(CENTER);
  for (const neighbor of stencil.neighbors) planes[neighbor] = ((stencil.place(neighbor) as number) - start) / 4;
  const table = neighborsByDistance(box.counts);
  const count = box.counts[0];
  const targets = Int32Array.from(table, (neighbor) => planes[neighbor]);
  box.forEachLine((first, index) => loadLine(matrix, first, first + count, scale, floats, targets, sums, index));
  stencil.finishDiagonal();
}

/** `targets` gives the plane for each difference of row and column. */
function loadLine(
  matrix: SparseMatrix,
  from: number,
  to: number,
  scale: number,
  floats: Float32Array,
  targets: Int32Array,
  sums: number,
  index: number,
): void {
  const { rowStart, columns, values } = matrix;
  for (let i = from, k = rowStart[from]; i < to; i++, index++) {
    let sum = 0;
    for (let distance; (distance = i - columns[k]) > 0; k++) {
      const value = values[k];
      sum += value;
      if (value !== 0) floats[targets[distance] + index] = -scale * value;
    }
    for (const end = rowStart[i + 1]; k < end; k++) sum += values[k];
    floats[sums + index] = scale * sum;
  }
}

/** The matrix of a stencil, with its diagonal summed in double precision. */
export function matrixOf(heap: Heap, stencil: Stencil): SparseMatrix {
  const { box } = stencil;
  const { size, counts } = box;
  const parts = Array.from({ length: 27 }, (_, neighbor) => neighbor).flatMap((neighbor) => {
    const place = neighbor === CENTER ? stencil.sums : stencil.place(neighbor);
    if (place === undefined) return [];
    const [dx, dy, dz] = [0, 1, 2].map((axis) => stepTo(neighbor, axis));
    return { dx, dy, dz, distance: distanceTo(neighbor, counts), plane: heap.view(place, box.bytes) };
  });
  const rowStart = new Int32Array(size + 1);
  const columns = new Int32Array(size * parts.length);
  const values = new Float64Array(columns.length);
  let k = 0;
  box.forEachLine((first, index, y, z) => {
    const inside = parts.filter(({ dy, dz }) => y + dy >= 0 && y + dy < counts[1] && z + dz >= 0 && z + dz < counts[2]);
    for (let x = 0; x < counts[0]; rowStart[first + ++x] = k) {
      let diagonal = 0;
      let sum = 0;
      for (const { dx, distance, plane } of inside) {
        if (x + dx < 0 || x + dx >= counts[0]) continue;
        if (distance === 0) diagonal = k;
        sum += plane[index + x];
        columns[k] = first + x + distance;
        values[k++] = -plane[index + x];
      }
      values[diagonal] = sum;
    }
  });
  return { size, rowStart, columns: columns.subarray(0, k), values: values.subarray(0, k) };
}
