/** The local discontinuous Galerkin method on intervals, with U from the left and the flux from the right: Section 8 of Chen, 2009. */
import { lagrange, tabulate } from '../../../element/lagrange.js';
import { gaussRule, radauRule } from '../../../element/quadrature.js';
import { energyMatrix, type MacroElement, type Point } from './element.js';
import { Trace } from './polynomials.js';

/** On [0, 1]. */
function legendre(degree: number, x: number): number {
  let [before, value] = [0, 1];
  for (let k = 0; k < degree; k++)
    [before, value] = [value, ((2 * k + 1) * (2 * x - 1) * value - k * before) / (k + 1)];
  return value;
}

/**
 * Take the continuous V of degree r + 1 that has the values U⁻ at the nodes, and the moments of U below degree r. The
 * first equation, (W, v) + (U, v′) = [U⁻ v], then says W = V′, and U is the Radau projection of V. So the unknowns are
 * those of V. The volume term has the effective tensor: the oscillating one would tend to its arithmetic mean.
 */
export function localDiscontinuous(r: number): MacroElement {
  const [lifted, field] = [lagrange('interval', r + 1), lagrange('interval', Math.max(1, r))];
  const { size } = lifted;
  // The first facet of an interval is its right end.
  const ends = [1, 0].map((end) => lifted.nodes.findIndex(([x]) => x === end));
  const order = [...ends, ...lifted.nodes.map((_, i) => i).filter((i) => !ends.includes(i))];
  const basisAt = (point: Point, part: 'values' | 'gradients'): number[] => {
    const table = tabulate(lifted, { points: [point], weights: [] })[part];
    return order.map((i) => table[i]);
  };
  const { points, weights } = gaussRule('interval', 2 * r + 2);
  const leading = order.map((_, i) =>
    points.reduce((sum, p, q) => sum + (2 * r + 3) * weights[q] * basisAt(p, 'values')[i] * legendre(r + 1, p[0]), 0),
  );
  const test = (point: Point): number[] =>
    basisAt(point, 'values').map((v, i) => v - leading[i] * (legendre(r + 1, point[0]) - legendre(r, point[0])));
  const value = Float64Array.from(field.nodes.flatMap(test));
  const slopes = Float64Array.from(field.nodes.flatMap((node) => basisAt(node, 'gradients')));
  // With the left end among its points, the flux there is that of the cell problem at the node, from the right.
  const tensorRule = radauRule(r + 1);
  const energy = energyMatrix(field, tensorRule);
  return {
    shares: 'facets',
    size,
    field,
    trace: new Trace('interval'),
    tensorRule,
    tensorDegree: r,
    dataRule: (shape) => gaussRule(shape, 2 * r + 4),
    test,
    on: (cell) => {
      const gradient = slopes.map((slope) => slope * cell.inverse[0]);
      return { value, gradient, stiffness: energy(cell, gradient) };
    },
  };
}
