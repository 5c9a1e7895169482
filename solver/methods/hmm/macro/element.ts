/** What a macro solver does on one cell. Assembly, boundary conditions and fields are the same for all. */
import type { RuleFor } from '../../../assembly/batch.js';
import { type Element, tabulate } from '../../../element/lagrange.js';
import type { Rule } from '../../../element/quadrature.js';

export type Point = readonly number[];

/** An affine cell. */
export interface MacroCell {
  /** ∂ξ_b/∂x_a at b · d + a. */
  readonly inverse: Float64Array;
  /** Its measure over that of the reference cell. */
  readonly determinant: number;
  /** The effective tensor by rows, at each point of the element's `tensorRule`. */
  readonly tensors: readonly Float64Array[];
}

/** Matrices by rows, with a column for each unknown of the cell. */
export interface LocalMatrices {
  readonly stiffness: Float64Array;
  /** Gives `u` at the nodes of the element's `field`. */
  readonly value: Float64Array;
  /** Gives the solver's own gradient there, in the row node · d + axis. */
  readonly gradient: Float64Array;
}

/** Its unknowns are all 1 where `u` is. */
export interface MacroElement {
  /** The first unknowns lie one on each of these, and the others belong to the cell alone. */
  readonly shares: 'facets' | 'vertices';
  readonly size: number;
  /** The Lagrange element that holds `u` and its gradient. */
  readonly field: Element;
  readonly tensorRule: Rule;
  /** For sources, reactions and boundary data. */
  readonly dataRule: RuleFor;
  /** What each unknown weighs a source with, at a point of the reference cell. */
  test(point: Point): readonly number[];
  on(cell: MacroCell): LocalMatrices;
}

/** Σ w ∇v · A ∇u over the points of a rule, from the matrix of the gradient. */
export function energyMatrix(field: Element, rule: Rule): (cell: MacroCell, gradient: Float64Array) => Float64Array {
  const { values } = tabulate(field, rule);
  const [m, d] = [field.size, field.nodes[0].length];
  return ({ determinant, tensors }, gradient) => {
    const n = gradient.length / (m * d);
    const [matrix, here] = [new Float64Array(n * n), new Float64Array(d * n)];
    rule.weights.forEach((weight, q) => {
      const tensor = tensors[tensors.length > 1 ? q : 0];
      here.fill(0);
      for (let node = 0; node < m; node++)
        for (let k = 0; k < d * n; k++) here[k] += values[q * m + node] * gradient[node * d * n + k];
      for (let a = 0; a < d; a++) {
        for (let b = 0; b < d; b++) {
          const factor = weight * determinant * tensor[a * d + b];
          for (let i = 0; i < n; i++)
            for (let j = 0; j < n; j++) matrix[i * n + j] += factor * here[a * n + i] * here[b * n + j];
        }
      }
    });
    return matrix;
  };
}

export function meanOf(points: readonly Point[]): number[] {
  return points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

export function matrixFrom(rows: number, columns: number, entry: (i: number, j: number) => number): Float64Array {
  const matrix = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix[i * columns + j] = entry(i, j);
  return matrix;
}

/** A B, where A has `inner` columns. */
export function matrixProduct(a: Float64Array, b: Float64Array, inner: number): Float64Array {
  const [rows, columns] = [a.length / inner, b.length / inner];
  const product = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++)
      for (let j = 0; j < columns; j++) product[i * columns + j] += a[i * inner + k] * b[k * columns + j];
  }
  return product;
}
