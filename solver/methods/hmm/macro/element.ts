/** What a macro solver does on one cell. Assembly, boundary conditions and fields are the same for all. */
import { inverted } from '../../../algebra/small-matrix.js';
import type { RuleFor } from '../../../assembly/batch.js';
import { type Element, tabulate } from '../../../element/lagrange.js';
import type { Rule } from '../../../element/quadrature.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import type { Trace } from './polynomials.js';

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
  /** The first unknowns lie on each of these in turn, and the others belong to the cell alone. */
  readonly shares: 'facets' | 'vertices';
  /** What the unknowns on a facet stand for. */
  readonly trace: Trace;
  readonly size: number;
  /** The Lagrange element that holds `u` and its gradient. */
  readonly field: Element;
  /** Its points are those of the cell problems. */
  readonly tensorRule: Rule;
  /** Of the polynomial that stands for their results between those points. */
  readonly tensorDegree: number;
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

export function facetCenters(shape: CellShape): number[][] {
  const { facets, vertices } = referenceCells[shape];
  return facets.map((facet) => meanOf(facet.map((vertex) => vertices[vertex])));
}

export function matrixFrom(rows: number, columns: number, entry: (i: number, j: number) => number): Float64Array {
  const matrix = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix[i * columns + j] = entry(i, j);
  return matrix;
}

export function transpose(matrix: Float64Array, columns: number): Float64Array {
  return matrixFrom(columns, matrix.length / columns, (i, j) => matrix[j * columns + i]);
}

/** w φᵢ in row i, from a basis with a row for each point of a rule. */
function weighted(basis: Float64Array, weights: readonly number[]): Float64Array {
  const n = basis.length / weights.length;
  return matrixFrom(n, weights.length, (i, q) => weights[q] * basis[q * n + i]);
}

/** From the moments of a function to its coefficients. */
export function inverseGram(basis: Float64Array, weights: readonly number[]): Float64Array {
  return inverted(matrixProduct(weighted(basis, weights), basis, weights.length), basis.length / weights.length);
}

/** From values at the points of a rule to the coefficients of their projection. */
export function projectionOn(basis: Float64Array, weights: readonly number[]): Float64Array {
  return matrixProduct(inverseGram(basis, weights), weighted(basis, weights), basis.length / weights.length);
}

/** A B, where A has `inner` columns. It is added to `sum`. */
export function matrixProduct(a: Float64Array, b: Float64Array, inner: number, sum?: Float64Array): Float64Array {
  const [rows, columns] = [a.length / inner, b.length / inner];
  const product = sum ?? new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++)
      for (let j = 0; j < columns; j++) product[i * columns + j] += a[i * inner + k] * b[k * columns + j];
  }
  return product;
}
