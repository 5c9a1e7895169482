/** What can be said only once the correctors are there. */
import type { SparseMatrix } from '../../algebra/sparse.js';
import { isCurved } from '../../mesh/mesh.js';
import { type Finding, finding, FindingError } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { optionFix, optionSpan } from '../../problem/selection.js';
import { figure } from '../../problem/words.js';
import type { MultiscaleSpace } from './space.js';

/** Throws a FindingError for a lumped mass that is not positive. */
export function judgeSpace(
  problem: Problem,
  selection: Selection,
  { design, coarse, choice }: MultiscaleSpace,
  inertia?: SparseMatrix,
): Finding[] {
  if (design.isLumped && inertia?.values.some((mass) => !(mass > 0))) {
    throw new FindingError('method', optionSpan(selection, 'mass'), 'Lumping gives a mass that is not positive here.', {
      fixes: [optionFix(problem, selection, 'mass', 'corrected')],
    });
  }
  const findings: Finding[] = [];
  if (choice && choice.change > choice.tolerance) {
    const { layers, change, tolerance } = choice;
    const message =
      `The correctors decay slowly: beyond ${layers} layers they still change by ${figure(100 * change, 2)}%, where this mesh ` +
      `calls for ${figure(100 * tolerance, 2)}%. More layers would cost much more, so give 'layers' to have them.`;
    findings.push(finding('warning', 'layers', selection.span, message, { data: { layers, change } }));
  }
  if (coarse.isCutOff && !isCurved(coarse.nesting.coarse.mesh)) {
    const message =
      'A side with a prescribed value ends inside a coarse cell. The method is most accurate if it ends at a vertex.';
    findings.push(finding('hint', 'boundary', problem.mesh.span, message));
  }
  return findings;
}
