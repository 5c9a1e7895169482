/** The solvers whose `u` is linear on each simplex: Sections 4 and 5 of Chen, 2009. */
import { lagrange } from '../../../element/lagrange.js';
import { gaussRule, type Rule } from '../../../element/quadrature.js';
import { vertexWeights } from '../../../mesh/lattice.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import { energyMatrix, type MacroElement, matrixFrom, meanOf, type Point } from './element.js';
import { Trace } from './polynomials.js';

/** For the basis offset + factor · λ, in the barycentric coordinates λ. */
function linearElement(
  shape: CellShape,
  offset: number,
  factor: number,
): Omit<MacroElement, 'shares' | 'dataRule' | 'test'> {
  const d = referenceCells[shape].dimension;
  const [field, tensorRule, size] = [lagrange(shape, 1), gaussRule(shape, 0), d + 1];
  const value = matrixFrom(size, size, (node, i) => offset + factor * Number(node === i));
  const energy = energyMatrix(field, tensorRule);
  return {
    size,
    field,
    trace: new Trace(shape),
    tensorRule,
    tensorDegree: 0,
    on: (cell) => {
      const gradient = matrixFrom(size * d, size, (row, i) => {
        let slope = 0;
        for (let b = 0; b < d; b++) slope += (i === 0 ? -1 : Number(b === i - 1)) * cell.inverse[b * d + (row % d)];
        return factor * slope;
      });
      return { value, gradient, stiffness: energy(cell, gradient) };
    },
  };
}

export function crouzeixRaviart(shape: CellShape): MacroElement {
  const d = referenceCells[shape].dimension;
  return {
    ...linearElement(shape, 1, -d),
    shares: 'facets',
    dataRule: (each) => gaussRule(each, 4),
    test: (point) => vertexWeights(shape, point).map((weight) => 1 - d * weight),
  };
}

function orderings(points: readonly Point[]): Point[][] {
  if (points.length === 0) return [[]];
  return points.flatMap((first) => orderings(points.filter((p) => p !== first)).map((rest) => [first, ...rest]));
}

/** A Gauss rule on each simplex of the barycentric subdivision, none of which crosses a control volume. */
function dualRule(shape: CellShape): Rule {
  const { points, weights } = gaussRule(shape, 2);
  const parts = orderings(referenceCells[shape].vertices).map((path) =>
    path.map((_, k) => meanOf(path.slice(0, k + 1))),
  );
  const embed = (corners: readonly Point[], point: Point): number[] =>
    point.map((_, axis) => vertexWeights(shape, point).reduce((sum, w, k) => sum + w * corners[k][axis], 0));
  return {
    points: parts.flatMap((corners) => points.map((point) => embed(corners, point))),
    weights: parts.flatMap(() => weights.map((weight) => weight / parts.length)),
  };
}

/** With a tensor that is constant on each cell, the fluxes out of the median dual are the conforming stiffness. */
export function controlVolume(shape: CellShape): MacroElement {
  return {
    ...linearElement(shape, 0, 1),
    shares: 'vertices',
    dataRule: dualRule,
    test: (point) => {
      const weights = vertexWeights(shape, point);
      const nearest = weights.indexOf(Math.max(...weights));
      return weights.map((_, vertex) => Number(vertex === nearest));
    },
  };
}
