import { lowestEigenvalues } from '../algebra/lowest-eigenvalues.js';
import type { SparseMatrix } from '../algebra/sparse.js';
import type { Discretization } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import { type Problem, timeOrder, usedMeasures } from '../problem/problem.js';

export interface Spectrum {
  readonly values: readonly number[];
  readonly vectors: readonly Float64Array[];
}

/** As many eigenvalues as any output asks for. */
export function spectrumOf(problem: Problem, system: Discretization): Spectrum {
  const [measure] = usedMeasures(problem)
    .filter(({ kind }) => kind === 'eigenvalues')
    .sort((a, b) => b.size - a.size);
  if (!measure) return { values: [], vectors: [] };
  if (measure.size > system.size) {
    throw new FindingError(
      'value',
      measure.span,
      `This mesh has ${system.size} unknowns, and no more eigenvalues than that.`,
    );
  }
  const order = timeOrder(problem.equation);
  const mass = order === 0 ? system.unitMass() : ((order === 2 ? system.mass : system.damping) as SparseMatrix);
  if (!system.lowestModes) return lowestEigenvalues(system.stiffness, mass, measure.size, system.structure.positions);
  const modes = system.lowestModes(mass, measure.size);
  if (modes) return modes;
  throw new FindingError('value', measure.span, 'This mesh has fewer modes with a curl than that.');
}
