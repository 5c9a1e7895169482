/** What a re-entrant corner costs plain elements on a uniform mesh. */
import { cornersOf, hasOnlyTriangles } from '../mesh/corners.js';
import { reentrantCorners } from '../mesh/grading.js';
import { cellCount } from '../mesh/mesh.js';
import { isCurvedCorner } from '../methods/corner/patches.js';
import { conductivityOf } from '../methods/corner/setting.js';
import { type Finding, finding, type Fix } from '../problem/finding.js';
import { type Problem, timeOrder } from '../problem/problem.js';
import { methodEdit, numberOption, optionEdit } from '../problem/selection.js';
import { figure, located } from '../problem/words.js';

/** A larger mesh from a file is not searched, since its maker has likely graded it. */
const mostSearched = 50_000;

export function checkReentrantCorners(problem: Problem): Finding[] {
  const { domain, mesh, method, equation, boundaries, text } = problem;
  if (
    method.name !== 'fem' ||
    problem.components > 1 ||
    equation.law ||
    timeOrder(equation) > 0 ||
    numberOption(mesh, 'grading') < 1
  )
    return [];
  const isSearched =
    domain.kind === 'imported' && hasOnlyTriangles(domain.mesh) && cellCount(domain.mesh) <= mostSearched;
  const corners = isSearched ? cornersOf(domain, domain.mesh) : reentrantCorners(domain);
  const [corner] = corners.toSorted((a, b) => b.angle - a.angle);
  const degree = numberOption(method, 'degree');
  const exponent = Math.PI / corner?.angle;
  if (!(exponent < 0.95 * Math.min(1, degree))) return [];
  const toTriangles =
    mesh.name === 'grid' ? [{ span: { ...mesh.span, end: mesh.span.start + 4 }, text: 'simplex' }] : [];
  const options = ['degree', 'refine'].flatMap((name) =>
    method.spans[name] ? `${name} = ${text.slice(method.spans[name].start, method.spans[name].end)}` : [],
  );
  const isHeld =
    boundaries.some(({ sides }) => sides.some(({ all }) => all)) &&
    boundaries.every(({ conditions }) => conditions[0].kind === 'value');
  const isCorrectable =
    isHeld && conductivityOf(problem) !== undefined && !reentrantCorners(domain).some(isCurvedCorner);
  const grading = figure(Math.max(0.1, (0.9 * exponent) / degree), 2);
  const fixes: Fix[] = [
    ...(isCorrectable
      ? [
          {
            title: 'Switch to energy_corrected',
            edits: [...toTriangles, methodEdit(problem, method, `energy_corrected(${options.join(', ')})`)],
          },
        ]
      : []),
    ...(isSearched
      ? []
      : [{ title: 'Grade the mesh', edits: [...toTriangles, optionEdit(problem, mesh, 'grading', grading)] }]),
  ];
  const message =
    `The solution is in general singular at the corner ${located(corner.point)}. On a uniform mesh the error then falls with the order ` +
    `${figure(2 * exponent, 3)} and not ${degree + 1}, even far from it. A graded mesh${isCorrectable ? " or 'energy_corrected'" : ''} keeps the order.`;
  return [
    finding('hint', 'corner', method.written ? method.span : mesh.span, message, {
      data: { point: corner.point, order: 2 * exponent },
      fixes,
    }),
  ];
}
