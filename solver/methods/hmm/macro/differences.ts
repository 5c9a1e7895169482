/** Block-centered differences, Section 9 of Chen, 2009. The unknowns are a value on each facet, and then U at the center. */
import { lagrange } from '../../../element/lagrange.js';
import { gaussRule } from '../../../element/quadrature.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import { energyMatrix, facetCenters, type MacroElement, matrixFrom } from './element.js';
import { Trace } from './polynomials.js';

/**
 * From the tensors on the facets that meet at a corner, by axis. Each gives its normal entry, and the others come from
 * the mean of the tensors scaled to a unit diagonal, which keeps the result positive.
 */
function cornerTensor(tensors: readonly Float64Array[]): Float64Array {
  const d = tensors.length;
  const scale = (tensor: Float64Array, a: number): number => Math.sqrt(tensors[a][a * (d + 1)] / tensor[a * (d + 1)]);
  return matrixFrom(d, d, (a, b) =>
    tensors.reduce((sum, tensor) => sum + (scale(tensor, a) * tensor[a * d + b] * scale(tensor, b)) / d, 0),
  );
}

/**
 * The gradient at each corner of a box is made of the differences from its center to the facets that meet there. For a
 * diagonal tensor this is the usual stencil; a full one adds the mean of the tangential differences beside a facet.
 */
export function finiteDifference(shape: CellShape): MacroElement {
  const [field, centers] = [lagrange(shape, 1), facetCenters(shape)];
  const [d, size] = [referenceCells[shape].dimension, centers.length + 1];
  const test = Array.from({ length: size }, (_, i) => Number(i === size - 1));
  const energy = energyMatrix(field, { points: field.nodes, weights: field.nodes.map(() => 1 / field.size) });
  const meeting = field.nodes.map((node) => node.map((end, a) => centers.findIndex((center) => center[a] === end)));
  const slopes = matrixFrom(field.size * d, size, (row, j) => {
    const end = field.nodes[Math.floor(row / d)][row % d];
    return (4 * end - 2) * (j === size - 1 ? -1 : Number(centers[j][row % d] === end));
  });
  // U, continued from the center with the central differences.
  const value = matrixFrom(field.size, size, (node, j) =>
    j === size - 1 ? 1 : centers[j].reduce((sum, x, axis) => sum + (2 * x - 1) * (field.nodes[node][axis] - 0.5), 0),
  );
  return {
    shares: 'facets',
    trace: new Trace(shape),
    size,
    field,
    tensorRule: { points: centers, weights: centers.map(() => 1 / centers.length) },
    tensorDegree: 0,
    dataRule: (each) => gaussRule(each, 0),
    test: () => test,
    on: (cell) => {
      const gradient = slopes.map((slope, k) => slope * cell.inverse[(Math.floor(k / size) % d) * (d + 1)]);
      const tensors = meeting.map((facets) => cornerTensor(facets.map((facet) => cell.tensors[facet])));
      return { value, gradient, stiffness: energy({ ...cell, tensors }, gradient) };
    },
  };
}
