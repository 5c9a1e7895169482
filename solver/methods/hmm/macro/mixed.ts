/**
 * The solvers for a flux and a `u` of their own: Sections 6 and 7 of Chen, 2009. They are hybridized: a polynomial λ on
 * each facet makes the fluxes of two cells agree, and the system definite. The unknowns are those of λ, and then of U.
 */
import { inverted, isPositiveDefinite } from '../../../algebra/small-matrix.js';
import { referenceNormal } from '../../../assembly/batch.js';
import { lagrange, tabulate } from '../../../element/lagrange.js';
import { facetRule, gaussRule, type Rule } from '../../../element/quadrature.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import {
  facetCenters,
  type MacroElement,
  matrixFrom,
  matrixProduct,
  meanOf,
  type Point,
  projectionOn,
  transpose,
} from './element.js';
import { type Family, MixedSpaces } from './polynomials.js';

/** ⟨λ, t · n⟩ - (U, div t), with a row for each flux t. Piola's map leaves it the same on all cells. */
function dropsOf(spaces: MixedSpaces, size: number): Float64Array {
  const { shape, scalars, trace, degree } = spaces;
  const drops = new Float64Array(spaces.size * size);
  const add = (first: number, weight: number, fluxes: ArrayLike<number>, basis: readonly number[]): void => {
    for (let i = 0; i < spaces.size; i++)
      basis.forEach((value, j) => (drops[i * size + first + j] += weight * fluxes[i] * value));
  };
  referenceCells[shape].facets.forEach((_, facet) => {
    const normal = Float64Array.from(referenceNormal(shape, facet));
    const { points, weights } = facetRule(shape, facet, (each) => gaussRule(each, 2 * degree));
    points.forEach((point, q) => {
      const outflows = matrixProduct(normal, spaces.at(point), normal.length);
      add(facet * trace.size, weights[q], outflows, trace.at(facet, point));
    });
  });
  const { points, weights } = gaussRule(shape, 2 * degree);
  points.forEach((point, q) => add(size - scalars.size, -weights[q], spaces.divergencesAt(point), scalars.at(point)));
  return drops;
}

/** A⁻¹, which is worked out again only where the tensor changes. */
function inverter(d: number): (tensor: Float64Array) => Float64Array {
  const last = new Float64Array(d * d).fill(NaN);
  let inverse: Float64Array = last;
  return (tensor) => {
    if (tensor.some((entry, k) => entry !== last[k])) inverse = inverted(tensor, d);
    last.set(tensor);
    return inverse;
  };
}

/** The flux is M⁻¹ times the drops, for M = (A⁻¹F, t) by the rule. With `testPoints`, t is taken there instead. */
function fluxElement(spaces: MixedSpaces, rule: Rule, testPoints?: readonly Point[]): MacroElement {
  const { shape, scalars, trace, size: n } = spaces;
  const { dimension: d, facets } = referenceCells[shape];
  const size = facets.length * trace.size + scalars.size;
  const field = lagrange(shape, spaces.degree);
  const test = (point: Point): number[] => [...new Array<number>(size - scalars.size).fill(0), ...scalars.at(point)];
  const value = Float64Array.from(field.nodes.flatMap(test));
  const drops = dropsOf(spaces, size);
  const gather = transpose(drops, size);
  const toNodes = projectionOn(tabulate(field, rule).values, rule.weights);
  const [own, others] = [rule.points, testPoints].map((points) => points?.map((point) => spaces.at(point))) as [
    Float64Array[],
    Float64Array[]?,
  ];
  const weighted = (tests: readonly Float64Array[]): Float64Array =>
    matrixFrom(n, tests.length * d, (i, k) => {
      const q = Math.floor(k / d);
      return rule.weights[q] * tests[q][(k % d) * n + i];
    });
  const [ownTests, otherTests] = [weighted(own), others && weighted(others)];
  const [invert, invertMap] = [inverter(d), inverter(d)];
  /** Each matrix times the fluxes at its point, one below another. */
  const applied = (matrices: readonly Float64Array[], fluxes: readonly Float64Array[]): Float64Array => {
    const stack = new Float64Array(fluxes.length * d * n);
    fluxes.forEach((flux, q) => matrixProduct(matrices[q], flux, d, stack.subarray(q * d * n)));
    return stack;
  };
  return {
    shares: 'facets',
    trace,
    size,
    field,
    tensorRule: rule,
    tensorDegree: scalars.degree,
    dataRule: (each) => gaussRule(each, 2 * spaces.degree + 2),
    test,
    on: ({ inverse, determinant, tensors }) => {
      // By Piola's map, F = J F̂ / |det J|.
      const jacobian = invertMap(inverse);
      const [piola, back] = [jacobian.map((entry) => entry / determinant), transpose(jacobian, d)];
      const toGradient = tensors.map((tensor) => matrixProduct(invert(tensor), piola, d));
      const pulled = toGradient.map((matrix) => matrixProduct(back, matrix, d));
      const [trials, inner] = [applied(pulled, own), own.length * d];
      let mass = matrixProduct(ownTests, trials, inner);
      if (others && otherTests) {
        // The mean with F and t swapped is the same for a constant tensor, and symmetric for one that varies.
        const swapped = matrixProduct(ownTests, applied(pulled, others), inner);
        const moved = matrixProduct(otherTests, trials, inner).map((entry, k) => (entry + swapped[k]) / 2);
        // Condition (7.2), which a jump within the cell can break.
        const margin = moved.map((entry, k) => entry - mass[k] / 2);
        if (isPositiveDefinite(margin, n)) mass = moved;
      }
      const fluxes = matrixProduct(inverted(mass, n), drops, n);
      const gradients = matrixProduct(toNodes, applied(toGradient, own), own.length);
      return { value, gradient: matrixProduct(gradients, fluxes, n), stiffness: matrixProduct(gather, fluxes, n) };
    },
  };
}

/** The rule is exact for the product of two fluxes, which is condition (6.2). */
export function mixed(shape: CellShape, degree: number, family: Family): MacroElement {
  const spaces = new MixedSpaces(shape, family, Math.max(1, degree));
  const edgeMidpoints = { points: facetCenters(shape), weights: [1 / 6, 1 / 6, 1 / 6] };
  return fluxElement(spaces, shape === 'triangle' && degree <= 1 ? edgeMidpoints : gaussRule(shape, 2 * spaces.degree));
}

/** On the part of the simplex between its center and a facet, the test function is its value at that facet's center. */
export function covolume(shape: CellShape): MacroElement {
  const { facets, vertices } = referenceCells[shape];
  const { points, weights } = gaussRule(shape, 0);
  const centroids = {
    points: facets.map((facet) => meanOf([points[0], ...facet.map((vertex) => vertices[vertex])])),
    weights: facets.map(() => weights[0] / facets.length),
  };
  return fluxElement(new MixedSpaces(shape, 'raviart_thomas', 1), centroids, facetCenters(shape));
}
