import { symmetricEigen } from '../algebra/small-matrix.js';
import { vertexWeights } from '../mesh/lattice.js';
import { type CellShape, referenceCells } from '../mesh/shape.js';

/** Points of a reference cell with their weights. All our weights are positive. */
export interface Rule {
  readonly points: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

/** For the weight (1 - x)^α x^β on [0, 1], by the Golub-Welsch method. */
function gaussJacobi(count: number, alpha: number, beta: number): Rule {
  const matrix = new Float64Array(count * count);
  for (let k = 0; k < count; k++) {
    const s = 2 * k + alpha + beta;
    matrix[k * count + k] = alpha === beta ? 0 : (beta * beta - alpha * alpha) / (s * (s + 2));
    if (k === 0) continue;
    const coupling = (2 / s) * Math.sqrt((k * (k + alpha) * (k + beta) * (k + alpha + beta)) / (s * s - 1));
    matrix[k * count + k - 1] = matrix[(k - 1) * count + k] = coupling;
  }
  const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
  const mass = (factorial(alpha) * factorial(beta)) / factorial(alpha + beta + 1);
  const { values, vectors } = symmetricEigen(matrix, count);
  return { points: values.map((x) => [(1 + x) / 2]), weights: vectors.map(([first]) => mass * first * first) };
}

function gaussLobatto(count: number): Rule {
  const inner = gaussJacobi(count - 2, 1, 1);
  const end = 1 / (count * (count - 1));
  return {
    points: [[0], ...inner.points, [1]],
    weights: [end, ...inner.points.map(([x], k) => inner.weights[k] / (x * (1 - x))), end],
  };
}

/** On [0, 1], with 0 as its first point. */
export function radauRule(count: number): Rule {
  const inner = gaussJacobi(count - 1, 0, 1);
  return {
    points: [[0], ...inner.points],
    weights: [1 / count ** 2, ...inner.points.map(([x], k) => inner.weights[k] / x)],
  };
}

/** With the first rule's coordinate fastest. */
function product(rules: readonly Rule[]): Rule {
  return rules.reduce(
    (a, b) => ({
      points: b.points.flatMap((q) => a.points.map((p) => [...p, ...q])),
      weights: b.weights.flatMap((w) => a.weights.map((v) => v * w)),
    }),
    { points: [[]], weights: [1] },
  );
}

/** Stroud's conical product: the unit box, collapsed onto the simplex. */
function conical(dimension: number, count: number): Rule {
  const { points, weights } = product(Array.from({ length: dimension }, (_, axis) => gaussJacobi(count, axis, 0)));
  return { points: points.map((p) => p.map((x, axis) => p.slice(axis + 1).reduce((s, y) => s * (1 - y), x))), weights };
}

/** On a simplex, one point towards each vertex, with `far` as its other barycentric coordinates. */
export function towardsVertices(dimension: number, far: number): Rule {
  const points = Array.from({ length: dimension + 1 }, (_, vertex) =>
    Array.from({ length: dimension }, (_, axis) => (axis + 1 === vertex ? 1 - dimension * far : far)),
  );
  return { points, weights: points.map(() => (dimension === 2 ? 1 / 6 : 1 / 24)) };
}

const rules = new Map<string, Rule>();

/** Exact to this degree: the total degree on a simplex, and that in each coordinate on a tensor cell. */
export function gaussRule(shape: CellShape, degree: number): Rule {
  const { dimension, simplex } = referenceCells[shape];
  const count = Math.floor(degree / 2) + 1;
  let rule = rules.get(`${shape} ${degree}`);
  if (rule) return rule;
  if (!simplex || dimension === 1) rule = product(new Array<Rule>(dimension).fill(gaussJacobi(count, 0, 0)));
  else if (degree === 2) rule = towardsVertices(dimension, (1 - 1 / Math.sqrt(dimension + 2)) / (dimension + 1));
  else rule = conical(dimension, count);
  rules.set(`${shape} ${degree}`, rule);
  return rule;
}

/** The Gauss-Lobatto points of a tensor cell, which are the nodes of its element of this degree. */
export function lobattoRule(dimension: number, degree: number): Rule {
  return product(new Array<Rule>(dimension).fill(gaussLobatto(degree + 1)));
}

/** With the nodes of the element as its points, which lumps a mass. On a simplex the degree is 1. */
export function nodalRule(shape: CellShape, degree: number): Rule {
  const { dimension, simplex, vertices } = referenceCells[shape];
  if (!simplex || dimension === 1) return lobattoRule(dimension, degree);
  return { points: vertices, weights: vertices.map(() => (dimension === 2 ? 1 / 6 : 1 / 24)) };
}

/** A rule on one facet, in the cell's coordinates, with the weights of the facet's own reference cell. */
export function facetRule(shape: CellShape, facet: number, ruleFor: (shape: CellShape) => Rule): Rule {
  const { facetShape, facets, vertices } = referenceCells[shape];
  const corners = facets[facet].map((vertex) => vertices[vertex]);
  if (!facetShape) return { points: corners, weights: [1] };
  const { points, weights } = ruleFor(facetShape);
  const embed = (point: readonly number[]): number[] =>
    corners[0].map((_, axis) => vertexWeights(facetShape, point).reduce((sum, w, k) => sum + w * corners[k][axis], 0));
  return { points: points.map(embed), weights };
}

/** The same points, moved a hair towards the center, so that data which jump at a cell's border are read from inside. */
export function fromInside(shape: CellShape, { points, weights }: Rule): Rule {
  const [center] = gaussRule(shape, 0).points;
  return { points: points.map((point) => point.map((x, axis) => x + 1e-10 * (center[axis] - x))), weights };
}
