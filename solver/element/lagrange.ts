import { inverted } from '../algebra/small-matrix.js';
import { latticePoints, vertexWeights } from '../mesh/lattice.js';
import { type CellShape, referenceCells } from '../mesh/shape.js';
import { lobattoRule, type Rule } from './quadrature.js';

/** Writes each basis function's value, and its reference gradient at `gradients[function * dimension + axis]`. */
type Basis = (point: ArrayLike<number>, values: Float64Array, gradients: Float64Array) => void;

/** A Lagrange element. Its nodes are in the order of `latticePoints`, and on edges they are Gauss-Lobatto points. */
export interface Element {
  readonly shape: CellShape;
  readonly degree: number;
  readonly size: number;
  readonly nodes: readonly (readonly number[])[];
  readonly evaluate: Basis;
}

/** The basis at the points of a rule, one point after another. */
export interface Tabulation {
  readonly values: Float64Array;
  readonly gradients: Float64Array;
}

/** Functions that are products of one polynomial in each variable: Π (s - r)/(top - r) over the `roots` of a factor. */
function products(factors: readonly { top: number; roots: number[] }[], choices: readonly number[][]): Basis {
  const variables = choices[0].length;
  const value = new Float64Array(variables * factors.length);
  const slope = new Float64Array(variables * factors.length);
  return (point, values, gradients) => {
    for (let v = 0, at = 0; v < variables; v++) {
      for (const { top, roots } of factors) {
        let f = 1;
        let df = 0;
        for (const root of roots) {
          df = (df * (point[v] - root) + f) / (top - root);
          f *= (point[v] - root) / (top - root);
        }
        value[at] = f;
        slope[at++] = df;
      }
    }
    for (let i = 0; i < choices.length; i++) {
      values[i] = 1;
      gradients.fill(1, i * variables, (i + 1) * variables);
      for (let v = 0; v < variables; v++) {
        const at = v * factors.length + choices[i][v];
        values[i] *= value[at];
        for (let by = 0; by < variables; by++) gradients[i * variables + by] *= by === v ? slope[at] : value[at];
      }
    }
  };
}

/** Silvester's basis for equally spaced nodes, in barycentric coordinates. */
function equispacedOnSimplex(shape: CellShape, degree: number): Basis {
  const { dimension } = referenceCells[shape];
  const levels = Array.from({ length: degree + 1 }, (_, k) => k / degree);
  const choices = latticePoints(shape, degree).map((point) => vertexWeights(shape, point, degree));
  const basis = products(
    levels.map((top, k) => ({ top, roots: levels.slice(0, k) })),
    choices,
  );
  const barycentric = new Float64Array(dimension + 1);
  const slopes = new Float64Array(choices.length * (dimension + 1));
  return (point, values, gradients) => {
    barycentric[0] = 1;
    for (let axis = 0; axis < dimension; axis++) barycentric[0] -= barycentric[axis + 1] = point[axis];
    basis(barycentric, values, slopes);
    for (let i = 0; i < choices.length; i++) {
      const at = i * (dimension + 1);
      for (let axis = 0; axis < dimension; axis++) gradients[i * dimension + axis] = slopes[at + axis + 1] - slopes[at];
    }
  };
}

/** The combination of a basis that is nodal at other nodes. */
function renodalized(basis: Basis, nodes: readonly number[][]): Basis {
  const [n, dimension] = [nodes.length, nodes[0].length];
  const [value, slope, vandermonde] = [new Float64Array(n), new Float64Array(n * dimension), new Float64Array(n * n)];
  nodes.forEach((node, k) => basis(node, vandermonde.subarray(k * n), slope));
  const change = inverted(vandermonde, n);
  return (point, values, gradients) => {
    basis(point, value, slope);
    values.fill(0, 0, n);
    gradients.fill(0, 0, n * dimension);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        const factor = change[j * n + i];
        values[i] += factor * value[j];
        for (let axis = 0; axis < dimension; axis++)
          gradients[i * dimension + axis] += factor * slope[j * dimension + axis];
      }
    }
  };
}

function build(shape: CellShape, degree: number): Element {
  const { dimension, simplex } = referenceCells[shape];
  const line = lobattoRule(1, degree).points.map(([x]) => x);
  const lattice = latticePoints(shape, degree);
  const common = { shape, degree, size: lattice.length };
  if (!simplex || dimension === 1) {
    const factors = line.map((top) => ({ top, roots: line.filter((root) => root !== top) }));
    return {
      ...common,
      nodes: lattice.map((point) => point.map((k) => line[k])),
      evaluate: products(factors, lattice),
    };
  }
  // The Blyth-Pozrikidis grid, so that simplices and tensor cells agree on a shared edge.
  const nodes = lattice.map((point) => {
    const used = vertexWeights(shape, point, degree).filter((k) => k > 0);
    const spare = (1 - used.reduce((sum, k) => sum + line[k], 0)) / used.length;
    return point.map((k) => (k > 0 ? line[k] + spare : 0));
  });
  const basis = equispacedOnSimplex(shape, degree);
  return { ...common, nodes, evaluate: degree > 2 ? renodalized(basis, nodes) : basis };
}

const elements = new Map<string, Element>();

export function lagrange(shape: CellShape, degree: number): Element {
  const element = elements.get(`${shape} ${degree}`) ?? build(shape, degree);
  elements.set(`${shape} ${degree}`, element);
  return element;
}

export function tabulate({ size, shape, evaluate }: Element, { points }: Rule): Tabulation {
  const { dimension } = referenceCells[shape];
  const values = new Float64Array(points.length * size);
  const gradients = new Float64Array(points.length * size * dimension);
  points.forEach((point, q) => evaluate(point, values.subarray(q * size), gradients.subarray(q * size * dimension)));
  return { values, gradients };
}
