import type { Positions } from '../../solver/algebra/cholesky.js';
import { multiply, type SparseMatrix } from '../../solver/algebra/sparse.js';
import { fillRandom, maximumNorm } from '../../solver/algebra/vector.js';

export type Edge = [number, number, number];

/** The weighted Laplacian of a graph, plus a diagonal. An edge to -1 is tied to the ground. */
export function laplacian(size: number, edges: Edge[], shift = 0): SparseMatrix {
  const rows = Array.from({ length: size }, (_, i) => new Map([[i, shift]]));
  const add = (i, j, value) => i >= 0 && j >= 0 && rows[i].set(j, (rows[i].get(j) ?? 0) + value);
  for (const [i, j, weight] of edges) {
    if (i === j) continue;
    add(i, i, weight);
    add(j, j, weight);
    add(i, j, -weight);
    add(j, i, -weight);
  }
  const rowStart = new Int32Array(size + 1);
  rows.forEach((row, i) => (rowStart[i + 1] = rowStart[i] + row.size));
  const entries = rows.flatMap((row) => [...row].sort((a, b) => a[0] - b[0]));
  return {
    size,
    rowStart,
    columns: Int32Array.from(entries, (e) => e[0]),
    values: Float64Array.from(entries, (e) => e[1]),
  };
}

interface GridOptions {
  sides?: 'fixed' | 'free' | 'periodic';
  /** Neighbors besides those along the axes. */
  offsets?: number[][];
  shift?: number;
  weight?: (point: number[]) => number;
}

export function grid(
  shape: number[],
  { sides = 'fixed', offsets = [], shift = 0, weight = () => 1 }: GridOptions = {},
) {
  const size = shape.reduce((a, b) => a * b);
  const dimension = shape.length;
  const points = new Float64Array(size * dimension);
  const steps = [...shape.map((_, a) => shape.map((_, b) => +(a === b))), ...offsets];
  const index = (cell: number[]) =>
    sides === 'periodic' || cell.every((c, a) => c >= 0 && c < shape[a])
      ? cell.reduceRight((sum, c, a) => sum * shape[a] + ((c + shape[a]) % shape[a]), 0)
      : -1;
  const edges: Edge[] = [];
  for (let v = 0; v < size; v++) {
    let rest = v;
    const cell = shape.map((n) => [rest % n, (rest = Math.floor(rest / n))][0]);
    const point = cell.map((c, a) => c / shape[a]);
    points.set(point, v * dimension);
    for (const step of steps) {
      const [next, previous] = [1, -1].map((sign) => index(cell.map((c, a) => c + sign * step[a])));
      if (next >= 0 || sides === 'fixed') edges.push([v, next, weight(point)]);
      if (previous < 0 && sides === 'fixed') edges.push([v, -1, weight(point)]);
    }
  }
  return { matrix: laplacian(size, edges, shift), positions: { dimension, points } as Positions };
}

/** The largest |b − A x| / (|A| |x| + |b|) over the rows. */
export function backwardError(matrix: SparseMatrix, x: Float64Array, b: Float64Array): number {
  const product = new Float64Array(matrix.size);
  const bound = new Float64Array(matrix.size);
  multiply(matrix, x, product);
  multiply({ ...matrix, values: matrix.values.map(Math.abs) }, x.map(Math.abs), bound);
  return maximumNorm(product.map((value, i) => (b[i] - value) / (bound[i] + Math.abs(b[i]))));
}

export function random(length: number, seed = 1): Float64Array {
  const x = new Float64Array(length);
  fillRandom(x, seed);
  return x;
}

export function withValues(matrix: SparseMatrix, entry: (i: number, j: number, value: number) => number): SparseMatrix {
  const values = matrix.values.slice();
  for (let i = 0; i < matrix.size; i++) {
    for (let k = matrix.rowStart[i]; k < matrix.rowStart[i + 1]; k++)
      values[k] = entry(i, matrix.columns[k], values[k]);
  }
  return { ...matrix, values };
}

/** The eigenvalues of a grid with fixed or free sides, ascending. */
export function gridSpectrum(shape: number[], sides: 'fixed' | 'free' = 'fixed'): number[] {
  const angle = (k: number, n: number) => Math.PI * (sides === 'fixed' ? (k + 1) / (n + 1) : k / n);
  return shape
    .map((n) => Array.from({ length: n }, (_, k) => 4 * Math.sin(angle(k, n) / 2) ** 2))
    .reduce((sums, line) => sums.flatMap((sum) => line.map((value) => sum + value)))
    .sort((a, b) => a - b);
}
