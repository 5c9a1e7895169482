/** Whether a grid can follow the boundary of a domain, and what to do if not. */
import { missedPlane, obliqueEdge, shutSlit } from '../../mesh/carve.js';
import { type DrawnDomain, extentsOf } from '../../mesh/domain.js';
import { pointOn } from '../../mesh/geometry/curve.js';
import { frameOf } from '../../mesh/geometry/shapes.js';
import { FindingError, type Fix, replacement } from '../finding.js';
import type { Selection } from '../problem.js';
import { numberOption, optionSpan } from '../selection.js';
import { figure, listed, located } from '../words.js';

const greatestCount = 10_000;

/** The least count that fits along all these axes. The others that fit are its multiples. */
function leastCount(domain: DrawnDomain, axes: readonly number[]): number | undefined {
  for (let count = 1; count <= greatestCount; count++) {
    if (axes.every((axis) => missedPlane(domain, axis, count) === undefined)) return count;
  }
  return undefined;
}

/** Throws a FindingError unless it can. `given` has one count for all axes, or one for each. */
export function requireFit(domain: DrawnDomain, selection: Selection, given: readonly number[]): void {
  const counts = frameOf(domain).lower.map((_, axis) => given[axis] ?? given[0]);
  const spacing = extentsOf(frameOf(domain)).map((extent, axis) => extent / counts[axis]);
  const grading = numberOption(selection, 'grading', 1);
  const call = `delaunay(size = ${figure(Math.min(...spacing), 2)}${grading < 1 ? `, grading = ${grading}` : ''})`;
  const toDelaunay: Fix[] = counts.length < 3 ? [replacement('Switch to delaunay', selection.span, call)] : [];

  const oblique = obliqueEdge(domain);
  if (oblique) {
    const edge = `${oblique.circle ? 'curved' : 'slanted'} edge at ${located(pointOn(oblique, 0.5))}`;
    const message = `'${selection.name}' cannot follow the ${edge}. Use 'delaunay'.`;
    throw new FindingError('method', selection.span, message, { fixes: toDelaunay });
  }

  const span = optionSpan(selection, 'n');
  const missed = counts.map((count, axis) => missedPlane(domain, axis, count));
  const axis = missed.findIndex((plane) => plane !== undefined);
  if (axis >= 0) {
    const complaint = `The domain is cut at ${'xyz'[axis]} = ${figure(missed[axis] as number, 10)}, between the lines of this grid.`;
    const steps = given.map((_, k) => leastCount(domain, given.length === 1 ? [...counts.keys()] : [k]));
    if (!steps.every((step) => step !== undefined)) {
      const advice = toDelaunay.length > 0 ? "Use 'delaunay'." : 'Move the cut.';
      throw new FindingError('value', span, `${complaint} No count up to ${greatestCount} fits. ${advice}`, {
        fixes: toDelaunay,
      });
    }
    const fitting = steps.map((step, k) => step * Math.ceil(given[k] / step)).join(', ');
    const multiples = listed(
      steps.map((step, k) => (given.length === 1 ? `${step}` : `${step} along ${'xyz'[k]}`)),
      'and',
    );
    throw new FindingError('value', span, `${complaint} The counts that fit are the multiples of ${multiples}.`, {
      data: { multiples: steps },
      fixes: [replacement(`Change to ${selection.name}(${fitting})`, span, fitting), ...toDelaunay],
    });
  }

  const shut = shutSlit(domain, spacing);
  if (!shut) return;
  const doubled = given.map((count) => 2 * count).join(', ');
  const message = `The slit at ${located(pointOn(shut, 0.5))} is only one cell long, so it cannot open. It needs two.`;
  throw new FindingError('value', span, message, {
    fixes: [replacement(`Change to ${selection.name}(${doubled})`, span, doubled)],
  });
}
