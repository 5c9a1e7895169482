/** Turns what the numerics throw into findings. */
import { NotPositiveDefinite, OutOfMemory } from '../algebra/cholesky.js';
import { NotConverged } from '../algebra/krylov/iteration.js';
import { EigenvaluesNotConverged } from '../algebra/lowest-eigenvalues.js';
import { Singular } from '../algebra/pivoted.js';
import { NotFinite } from '../assembly/sampler.js';
import { NotReal } from '../expression/complex.js';
import { GraphTooLarge } from '../expression/graph.js';
import { explainCell } from '../methods/cell/failure.js';
import { type Finding, finding, FindingError } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { optionSpan } from '../problem/selection.js';
import { figure, located } from '../problem/words.js';

function notFinite({ origin, point, value, time }: NotFinite, { equation }: Problem): Finding {
  const where = [point.length > 0 ? located(point) : '', time === undefined ? '' : `t = ${figure(time)}`].filter(
    Boolean,
  );
  const what = Number.isNaN(value) ? 'undefined' : 'infinite';
  const message = `This is ${what}${where.length > 0 ? ` at ${where.join(' and ')}` : ''}.`;
  return finding('error', 'value', origin ?? equation.span, message, { data: { point, time } });
}

/** Throws again what is no fault of the spec or its size. */
export function explain(error: unknown, problem: Problem): Finding {
  const { equation, mesh } = problem;
  if (error instanceof FindingError) return error.finding;
  if (error instanceof NotFinite) return notFinite(error, problem);
  if (error instanceof NotReal) return finding('error', 'shape', error.origin ?? equation.span, error.message);
  if (error instanceof GraphTooLarge) return finding('error', 'size', equation.span, error.message);
  const ofCell = explainCell(error, problem);
  if (ofCell) return ofCell;
  if (error instanceof NotPositiveDefinite) {
    return finding(
      'error',
      'coercivity',
      (equation.origins.mass ?? equation).span,
      'The matrix of a time step is not positive definite on this mesh.',
    );
  }
  if (error instanceof Singular) {
    const { reaction, flux } = equation.origins;
    const cause = reaction
      ? 'The reaction term hits an eigenvalue of the flux term: the problem is at a resonance.'
      : 'A part of the domain is not held by any condition, or the contrast of the medium is beyond double precision.';
    return finding('error', 'singular', (reaction ?? flux).span, `The equations have no unique solution. ${cause}`);
  }
  if (error instanceof EigenvaluesNotConverged) {
    const { span } = problem.measures.find(({ kind }) => kind === 'eigenvalues') ?? equation;
    return finding('error', 'solver', span, error.message);
  }
  if (error instanceof NotConverged) {
    const { iterations, residual, reason } = error;
    const cause =
      reason === 'indefinite'
        ? 'The equations are not positive definite'
        : `The residual was still ${figure(residual, 2)} after ${iterations} iterations`;
    const message = `The iterative solver did not converge. ${cause}. Try solver = direct.`;
    return finding('error', 'solver', optionSpan(problem.method, 'solver'), message, {
      data: { iterations, residual, reason },
    });
  }
  if (error instanceof OutOfMemory || (error instanceof RangeError && /allocat|array length/i.test(error.message))) {
    return finding('error', 'size', mesh.span, 'There is not enough memory for a mesh this fine.');
  }
  throw error;
}

/** Does a check, and gives as its finding what it throws. */
export function guarded(problem: Problem, check: () => readonly Finding[] | void): readonly Finding[] {
  try {
    return check() ?? [];
  } catch (error) {
    return [explain(error, problem)];
  }
}
