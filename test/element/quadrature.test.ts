import { expect, test } from 'vitest';
import { gaussRule } from '../../solver/element/quadrature.js';
import { latticePoints } from '../../solver/mesh/lattice.js';
import { referenceCells } from '../../solver/mesh/shape.js';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

test.each(Object.keys(referenceCells))('the rules on the %s integrate their monomials exactly', (shape) => {
  const { simplex, dimension } = referenceCells[shape];
  for (let degree = 0; degree <= 9; degree++) {
    const { points, weights } = gaussRule(shape, degree);
    for (const powers of latticePoints(shape, degree)) {
      const sum = points.reduce((s, point, q) => s + weights[q] * point.reduce((p, x, a) => p * x ** powers[a], 1), 0);
      const exact = simplex
        ? powers.reduce((p, k) => p * factorial(k), 1) / factorial(powers.reduce((s, k) => s + k, dimension))
        : powers.reduce((p, k) => p / (k + 1), 1);
      expect(sum / exact).toBeCloseTo(1, 12);
    }
  }
});
