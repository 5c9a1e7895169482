/** What `energy_corrected` asks of a problem, and of its mesh. */
import { evaluate } from '../../expression/compile.js';
import { Graph } from '../../expression/graph.js';
import { cornersOf, hasOnlyTriangles } from '../../mesh/corners.js';
import { reentrantCorners } from '../../mesh/grading.js';
import { type Finding, finding, type Fix, refuse, replacement } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import {
  type Measure,
  measuresUnder,
  type Problem,
  scalarsOfMeasure,
  type Selection,
  usedMeasures,
} from '../../problem/problem.js';
import { methodEdit, numberOption, optionRemoval, optionSpan } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { isCurvedCorner } from './patches.js';
import { conductivityOf } from './setting.js';
import { exponentOf } from './singular.js';

export function toPlain(problem: Problem, selection: Selection): Fix {
  const degree = numberOption(selection, 'degree');
  return {
    title: 'Switch to fem',
    edits: [methodEdit(problem, selection, degree > 1 ? `fem(degree = ${degree})` : 'fem()')],
  };
}

export function givenParameters(selection: Selection): readonly number[] | undefined {
  const gamma = selection.options.gamma as number | readonly number[] | undefined;
  return typeof gamma === 'number' ? [gamma] : gamma;
}

export function checkSetting(problem: Problem, selection: Selection): Finding[] {
  const { domain, mesh } = problem;
  const plain = toPlain(problem, selection);
  if (conductivityOf(problem) === undefined)
    refuse(
      selection.span,
      "'energy_corrected' solves -div(a*grad(u)) = f in 2D, for a real, constant number a. For other equations, grade the mesh.",
      plain,
    );
  if (domain.kind === 'imported' ? !hasOnlyTriangles(domain.mesh) : !planMesh(domain, mesh).simplices)
    refuse(
      mesh.span,
      "'energy_corrected' needs a mesh of triangles.",
      mesh.name === 'grid'
        ? replacement('Use a simplex mesh', { ...mesh.span, end: mesh.span.start + 4 }, 'simplex')
        : plain,
    );
  const corners = domain.kind === 'imported' ? cornersOf(domain, domain.mesh) : reentrantCorners(domain);
  if (corners.length === 0)
    refuse(selection.span, 'This domain has no re-entrant corner or slit, so there is nothing to correct.', plain);
  const curved = reentrantCorners(domain).find(isCurvedCorner);
  if (curved)
    refuse(
      selection.span,
      `The corner at ${located(curved.point)} has a curved edge, and cannot be corrected. Grade the mesh.`,
      plain,
    );
  if (numberOption(mesh, 'grading') < 1)
    refuse(
      optionSpan(mesh, 'grading'),
      'The correction is for a uniform mesh, and a graded one needs none.',
      { title: 'Remove the grading', edits: [optionRemoval(problem, mesh, 'grading')] },
      plain,
    );
  const several = `There are ${corners.length} re-entrant corners, and each gets parameters of its own. The theory has one.`;
  return corners.length > 1 ? [finding('info', 'corner', selection.span, several)] : [];
}

/** An error that an output measures in the plain norm falls more slowly than users may expect. */
export function checkPlainNorms(problem: Problem): Finding[] {
  const { method, domain, expectations } = problem;
  const [corner] = reentrantCorners(domain).sort((a, b) => b.angle - a.angle);
  const graph = Graph.of(problem.nodes);
  const [degree, exponent] = [numberOption(method, 'degree'), corner && exponentOf(corner, 1)];
  const isRestored = usedMeasures(problem).some((each) =>
    graph.variables(scalarsOfMeasure(each)).some((v) => v.kind === 'unknown' && v.fine),
  );
  const isWeighted = /\^/.test(
    usedMeasures(problem)
      .map(({ span }) => problem.text.slice(span.start, span.end))
      .join(),
  );
  const hopeful = expectations.find(
    ({ statistic, value }) => statistic === 'rate' && (graph.value(value.entries[0]) ?? 0) > degree + 0.9,
  );
  if (!corner || !hopeful || isRestored || isWeighted) return [];
  const reachesCorner = (measure: Measure): boolean => {
    if (!('place' in measure)) return false;
    const { place, window } = measure;
    if (window) return corner.point.every((x, axis) => window.lower[axis] <= x && x <= window.upper[axis]);
    return evaluate(graph, [place], (v) => ('axis' in v ? corner.point[v.axis] : 1))[0] !== 0;
  };
  if (!measuresUnder(graph, problem.measures, hopeful.subject.entries).some(reachesCorner)) return [];
  const message = `In the plain L2 norm the order is ${figure(1 + exponent, 3)}. It is ${degree + 1} with the weight r^${figure(degree - exponent, 3)}, away from the corner, and for fine(u).`;
  return [finding('hint', 'corner', hopeful.subjectSpan, message)];
}
