/**
 * The solvers with one value U in each cell and one flux through each facet: Sections 6, 7 and 9 of Chen, 2009. They are
 * hybridized: a value λ on each facet makes the fluxes of two cells agree, and the system definite.
 */
import { inverted } from '../../../algebra/small-matrix.js';
import { lagrange } from '../../../element/lagrange.js';
import { gaussRule } from '../../../element/quadrature.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import { energyMatrix, type MacroElement, matrixFrom, matrixProduct, meanOf, type Point } from './element.js';

/** The unknowns are λ on each facet and then U. */
function cellCentered(shape: CellShape, exactness: number): Omit<MacroElement, 'on'> {
  const size = referenceCells[shape].facets.length + 1;
  const test = Array.from({ length: size }, (_, i) => Number(i === size - 1));
  return {
    shares: 'facets',
    size,
    field: lagrange(shape, 1),
    tensorRule: gaussRule(shape, 0),
    dataRule: (each) => gaussRule(each, exactness),
    test: () => test,
  };
}

function facetCenters(shape: CellShape): number[][] {
  const { facets, vertices } = referenceCells[shape];
  return facets.map((facet) => meanOf(facet.map((vertex) => vertices[vertex])));
}

/** The lowest Raviart-Thomas functions at a point of the reference cell, as columns. Each has a unit flux through its facet. */
function raviartThomas(shape: CellShape, point: Point): Float64Array {
  const { dimension: d, simplex, facets, vertices } = referenceCells[shape];
  return matrixFrom(d, facets.length, (axis, facet) => {
    if (simplex) return (point[axis] - vertices[facet][axis]) * (d === 3 ? 2 : 1);
    return axis === facet >> 1 ? point[axis] - 1 + (facet & 1) : 0;
  });
}

/** A point of a rule for (A⁻¹F, t), which may take the flux F and the test function t at different places. */
interface Pairing {
  readonly weight: number;
  readonly flux: Point;
  readonly test: Point;
}

/** The outward fluxes are M⁻¹(λ - U), with M from the pairings. */
function fluxElement(shape: CellShape, pairings: readonly Pairing[]): MacroElement {
  const common = cellCentered(shape, 4);
  const { size, field } = common;
  const [d, n] = [referenceCells[shape].dimension, size - 1];
  const drops = matrixFrom(n, size, (facet, j) => (j === n ? -1 : Number(j === facet)));
  const gather = matrixFrom(size, n, (i, facet) => drops[facet * size + i]);
  const value = matrixFrom(field.size, size, (_, j) => Number(j === n));
  const atNodes = field.nodes.map((node) => raviartThomas(shape, node));
  // M is linear in the pulled-back tensor: a row for each of its entries.
  const moments = new Float64Array(d * d * n * n);
  for (const { weight, flux, test } of pairings) {
    const [trials, tests] = [raviartThomas(shape, flux), raviartThomas(shape, test)];
    for (let k = 0; k < moments.length; k++) {
      const [ab, ij] = [Math.floor(k / (n * n)), k % (n * n)];
      moments[k] += weight * tests[Math.floor(ab / d) * n + Math.floor(ij / n)] * trials[(ab % d) * n + (ij % n)];
    }
  }
  return {
    ...common,
    on: ({ inverse, determinant, tensors: [tensor] }) => {
      // By Piola's map, F = J F̂ / |det J|.
      const jacobian = inverted(inverse, d);
      const toGradient = matrixProduct(inverted(tensor, d), jacobian, d).map((entry) => entry / determinant);
      const transpose = matrixFrom(d, d, (a, b) => jacobian[b * d + a]);
      const mass = matrixProduct(matrixProduct(transpose, toGradient, d), moments, d * d);
      const fluxes = matrixProduct(inverted(mass, n), drops, n);
      const gradient = new Float64Array(field.size * d * size);
      atNodes.forEach((basis, node) =>
        gradient.set(matrixProduct(matrixProduct(toGradient, basis, d), fluxes, n), node * d * size),
      );
      return { value, gradient, stiffness: matrixProduct(gather, fluxes, n) };
    },
  };
}

/** The rule is exact for the product of two fluxes, which is condition (6.2). */
export function mixed(shape: CellShape): MacroElement {
  const { points, weights } = gaussRule(shape, 2);
  return fluxElement(
    shape,
    points.map((point, q) => ({ weight: weights[q], flux: point, test: point })),
  );
}

/** On the part of the simplex between its center and a facet, the test function is its value at that facet's center. */
export function covolume(shape: CellShape): MacroElement {
  const { facets, vertices } = referenceCells[shape];
  const { points, weights } = gaussRule(shape, 0);
  return fluxElement(
    shape,
    facetCenters(shape).map((test, facet) => ({
      weight: weights[0] / facets.length,
      flux: meanOf([points[0], ...facets[facet].map((vertex) => vertices[vertex])]),
      test,
    })),
  );
}

/**
 * The gradient at each corner of a box is made of the differences from its center to the facets that meet there. For a
 * diagonal tensor this is the usual stencil; a full one adds the mean of the tangential differences beside a facet.
 */
export function finiteDifference(shape: CellShape): MacroElement {
  const common = cellCentered(shape, 0);
  const { size, field } = common;
  const d = referenceCells[shape].dimension;
  const centers = facetCenters(shape);
  const energy = energyMatrix(field, { points: field.nodes, weights: field.nodes.map(() => 1 / field.size) });
  const slopes = matrixFrom(field.size * d, size, (row, j) => {
    const end = field.nodes[Math.floor(row / d)][row % d];
    return (4 * end - 2) * (j === size - 1 ? -1 : Number(centers[j][row % d] === end));
  });
  // U, continued from the center with the central differences.
  const value = matrixFrom(field.size, size, (node, j) =>
    j === size - 1 ? 1 : centers[j].reduce((sum, x, axis) => sum + (2 * x - 1) * (field.nodes[node][axis] - 0.5), 0),
  );
  return {
    ...common,
    on: (cell) => {
      const gradient = slopes.map((slope, k) => slope * cell.inverse[(Math.floor(k / size) % d) * (d + 1)]);
      return { value, gradient, stiffness: energy(cell, gradient) };
    },
  };
}
