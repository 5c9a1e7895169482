/** One corrected function of a complex form or of edge elements, with its patch and its decay. */
import type { SparseMatrix } from '../../../algebra/sparse.js';
import { pick } from '../../../assembly/numbering.js';
import type { BasisView } from '../../discretization.js';
import { localized, nearestUnknown } from '../basis-view.js';
import { vectorTimes } from './coarse-problem.js';
import type { CorrectorProblem } from './correctors.js';

/** On each coarse cell, with the moduli of the diagonal coefficients, since the form itself need not be definite. */
function energiesOf({ form, nested }: CorrectorProblem, field: readonly Float64Array[]): Float64Array {
  const energies = new Float64Array(nested.children.length);
  for (const { points, terms } of form.flat()) {
    for (const samples of field.map((part) => points.evaluate(part)))
      for (const { test, values } of terms.filter(({ test, trial }) => test === trial))
        for (const { cell, start, batch } of points.pieces)
          for (let p = start; p < start + batch.size; p++)
            energies[nested.parents[cell]] +=
              points.weights[p] * Math.abs(values[p]) * samples[p * points.slots + test] ** 2;
  }
  return energies;
}

/** That of the unknown nearest to a point. `shown` takes a fine field to nodal values. */
export function generalBasisView(
  problem: CorrectorProblem,
  basis: readonly SparseMatrix[],
  shown: (field: Float64Array) => Float64Array,
  near: readonly number[],
): BasisView | undefined {
  const {
    nested: { coarse },
    unknownOf,
    neighborhood,
    layers,
  } = problem;
  const [size, dimension] = [unknownOf.filter((unknown) => unknown >= 0).length, coarse.mesh.dimension];
  if (size === 0) return undefined;
  const points = pick({ size, index: unknownOf, tied: false }, coarse.points, dimension);
  const { unknown, point } = nearestUnknown({ dimension, points }, near);
  const amplitudes = new Float64Array(size).fill(1, unknown, unknown + 1);
  const field = vectorTimes(basis, [amplitudes]);
  const own = [...coarse.bases.keys()].filter((cell) => coarse.functionsOn(cell).some((k) => unknownOf[k] === unknown));
  const [energies, [nodal, imaginary]] = [energiesOf(problem, field), field.map(shown)];
  return {
    point,
    nodal,
    imaginary,
    ...localized(coarse.geometry, neighborhood.rings(own, layers), (cell) => energies[cell]),
  };
}
