/** A proved step for explicit schemes on C u′ + K u = f where K is not symmetric. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { combine, type SparseMatrix, transposed } from '../../algebra/sparse.js';
import { widened } from '../../assembly/pattern.js';
import type { Discretization } from '../../methods/discretization.js';
import { inertiaOf } from '../../time/operators.js';

function isDefinite(cholesky: Cholesky, values: Float64Array): boolean {
  try {
    cholesky.factor(values);
    return true;
  } catch (error) {
    if (error instanceof NotPositiveDefinite) return false;
    throw error;
  }
}

/**
 * The longest step, up to `longest`, at which Euler's scheme lets the norm grow no faster than e^(ωt):
 *   τ KᵀC⁻¹K ≤ K + Kᵀ + 2ωC,  that is,  [(K + Kᵀ + 2ωC)/τ, Kᵀ; K, C] is positive definite.
 * The rate ω is negligible over the run, unless the equation itself needs more.
 */
export function contractiveStep(system: Discretization, symmetric: SparseMatrix, longest: number, end: number): number {
  const inertia = inertiaOf(system);
  const [stiffness, mass] = [combine(1, system.stiffness, 0, inertia), combine(0, system.stiffness, 1, inertia)];
  const mirrored = transposed(stiffness);
  const shifted = (rate: number): Float64Array => combine(1, symmetric, rate, inertia).values;
  const { positions } = system.structure;
  const single = new Cholesky(mass, positions);
  let rate = Math.max(0.01 / end, 1e-9 / longest);
  while (!isDefinite(single, shifted(rate / 2))) rate *= 4;

  const pattern = widened(mass, 2);
  const points =
    positions &&
    new Float64Array(2 * positions.points.length).map(
      (_, k) => positions.points[Math.floor(k / (2 * system.dimension)) * system.dimension + (k % system.dimension)],
    );
  const cholesky = new Cholesky(pattern, points && { dimension: system.dimension, points });
  const [values, dissipation] = [new Float64Array(pattern.columns.length), shifted(rate)];
  const contracts = (step: number): boolean => {
    for (let row = 0; row < mass.size; row++) {
      for (
        let k = mass.rowStart[row], top = pattern.rowStart[2 * row], bottom = pattern.rowStart[2 * row + 1];
        k < mass.rowStart[row + 1];
        k++
      ) {
        values[top++] = (2 * dissipation[k]) / step;
        values[top++] = mirrored.values[k];
        values[bottom++] = stiffness.values[k];
        values[bottom++] = mass.values[k];
      }
    }
    return isDefinite(cholesky, values);
  };
  let [safe, beyond] = [0.99 * longest, longest];
  while (!contracts(safe) && safe > 1e-30 * longest) [safe, beyond] = [safe / 4, safe];
  while (beyond > 1.011 * safe) {
    const middle = Math.sqrt(safe * beyond);
    if (contracts(middle)) safe = middle;
    else beyond = middle;
  }
  return safe;
}
