/** What `energy_corrected` asks of a problem, and of its mesh. */
import { Sampler } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import { evaluate } from '../../expression/compile.js';
import { Graph } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import { Depends } from '../../expression/variable.js';
import { cornersOf, endsOfFacet, hasOnlyTriangles, type MeshCorner, symmetryOf, vertexAt } from '../../mesh/corners.js';
import { distance } from '../../mesh/geometry/curve.js';
import { reentrantCorners } from '../../mesh/grading.js';
import { type Finding, finding, FindingError, type Fix, replacement } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import { sampledRange } from '../../problem/medium.js';
import {
  type Measure,
  measuresUnder,
  type Problem,
  scalarsOfMeasure,
  type Selection,
  usedMeasures,
} from '../../problem/problem.js';
import {
  choiceOption,
  methodEdit,
  numberOption,
  optionFix,
  optionRemoval,
  optionSpan,
} from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { facetsWith, type PlacedCondition } from '../galerkin/sides.js';
import { parametersOf } from './calibration.js';
import { layersAround, type Variant } from './correction.js';
import { isCurvedCorner, neededSymmetry } from './patches.js';
import { conductivityOf, cornerMeant, isOnEdge, reachOf, sourceOf } from './setting.js';
import { exponentOf, parameterCount } from './singular.js';

function refuse(span: Span, message: string, ...fixes: Fix[]): never {
  throw new FindingError('method', span, message, { fixes });
}

function toPlain(problem: Problem, selection: Selection): Fix {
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

function checkGiven(problem: Problem, selection: Selection, corner: MeshCorner, gamma: readonly number[]): Finding[] {
  const [degree, variant] = [numberOption(selection, 'degree'), choiceOption(selection, 'variant') as Variant];
  const [span, count] = [optionSpan(selection, 'gamma'), parameterCount(corner, degree)];
  const removal =
    Object.keys(selection.spans).length > 1
      ? optionRemoval(problem, selection, 'gamma')
      : methodEdit(problem, selection, 'energy_corrected()');
  const fixes = [{ title: 'Let them be computed', edits: [removal] }];
  if (gamma.length !== count)
    return [
      finding(
        'error',
        'shape',
        span,
        `At this degree, the corner at ${located(corner.point)} takes ${count} of these.`,
        { fixes },
      ),
    ];
  const shares =
    variant === 'layer'
      ? gamma
      : Array.from({ length: 101 }, (_, k) => gamma.reduce((sum, value, j) => sum + value * (k / 100) ** j, 0));
  if (Math.max(...shares) >= 1)
    return [
      finding('error', 'coercivity', span, 'This takes away all the stiffness of some cells at the corner, or more.', {
        fixes,
      }),
    ];
  const own = parametersOf(corner, degree, variant) ?? gamma;
  if (gamma.every((value, j) => Math.abs(value - own[j]) <= 1e-3 * Math.hypot(...own))) return [];
  const message = `These are not the parameters of the patch at ${located(corner.point)}, which are ${own.map((value) => figure(value, 6)).join(', ')}. Some pollution remains.`;
  return [finding('warning', 'corner', span, message, { fixes })];
}

function checkPatch(problem: Problem, selection: Selection, corner: MeshCorner): Finding[] {
  const { domain, mesh } = problem;
  const [degree, refine] = [numberOption(selection, 'degree'), numberOption(selection, 'refine')];
  const isOwn = choiceOption(selection, 'patch') === 'own';
  if (symmetryOf(corner) < neededSymmetry(corner, degree)) {
    const width = figure(Math.min(...planMesh(domain, mesh).spacing), 3);
    const fixes = isOwn
      ? [optionFix(problem, selection, 'patch', 'automatic')]
      : [replacement('Use a Delaunay mesh, which gets a fan', mesh.span, `delaunay(size = ${width})`)];
    const need = neededSymmetry(corner, degree) > 1 ? 'copies of one triangle' : 'symmetric about its bisector';
    const message = `The cells at the corner ${located(corner.point)} are not ${need}, so the correction restores only a part of the order.`;
    return [finding('warning', 'corner', selection.span, message, { fixes: domain.kind === 'imported' ? [] : fixes })];
  }
  // Only the refinements of a coarse cell are known to be like those of the patch on which the parameters are found.
  const least = 2 * (choiceOption(selection, 'variant') === 'layer' ? parameterCount(corner, degree) : 1);
  if (refine >= least || mesh.name === 'simplex' || (mesh.name === 'delaunay' && !isOwn)) return [];
  const message = `The parameters hold for a uniform refinement of the cells at ${located(corner.point)}. Take a coarse mesh, and a 'refine' of at least ${least}.`;
  return [
    finding('warning', 'corner', optionSpan(selection, 'refine'), message, {
      fixes: [optionFix(problem, selection, 'refine', least)],
    }),
  ];
}

/** Whether the values on the edges of a corner differ from the one at it, near it. */
function isUneven(
  problem: Problem,
  { mesh }: Space,
  conditions: readonly PlacedCondition[],
  corner: MeshCorner,
  reach: number,
): boolean {
  const graph = Graph.of(problem.nodes);
  let size = 0;
  const values = conditions.flatMap(({ condition, facets }) => {
    if (condition.kind !== 'value') return [];
    if (graph.depends(condition.value, Depends.normal | Depends.side)) return NaN;
    const pairs = Array.from(facets, (facet) => endsOfFacet(mesh, facet).map((vertex) => vertexAt(mesh, vertex)));
    const sampler = new Sampler(graph, [condition.value]);
    sampler.strict = false;
    const [all] = sampler.at(
      [0, 1].map((axis) => Float64Array.from(pairs, ([from, to]) => (from[axis] + to[axis]) / 2)),
    );
    size = pairs.reduce((most, _, k) => Math.max(most, Math.abs(all[k]) || 0), size);
    return pairs.flatMap((ends, k) =>
      isOnEdge(corner, ends) && ends.some((end) => distance(end, corner.point) < reach) ? all[k] : [],
    );
  });
  return !values.every((value) => Math.abs(value - values[0]) <= 1e-9 * size);
}

/** The power of the distance with which the source falls toward a corner. */
function decayOf(problem: Problem, { point, spokes }: MeshCorner, reach: number): number {
  const sampler = new Sampler(Graph.of(problem.nodes), [sourceOf(problem)]);
  sampler.strict = false;
  const arms = spokes.slice(1).map((spoke, k) => spoke.map((x, axis) => 0.37 * x + 0.63 * spokes[k][axis]));
  const [far, near] = [1e-2, 1e-3].map((share) => {
    const [values] = sampler.at(
      [0, 1].map((axis) =>
        Float64Array.from(arms, (arm) => point[axis] + (share * reach * arm[axis]) / Math.hypot(...arm)),
      ),
    );
    return Math.max(...values.subarray(0, arms.length).map(Math.abs));
  });
  const [least, most] = sampledRange(problem, sourceOf(problem));
  // The source of a harmonic function that is written out is 0 only to rounding.
  return near <= 1e-9 * Math.max(-least, most) || Math.max(-least, most) * reach ** 2 < 1e-10
    ? Infinity
    : Math.log10(far / near);
}

export function checkCorners(problem: Problem, space: Space, conditions: readonly PlacedCondition[]): Finding[] {
  const { method: selection, equation } = problem;
  const { mesh } = space;
  if (
    conductivityOf(problem) === undefined ||
    !hasOnlyTriangles(mesh) ||
    reentrantCorners(problem.domain).some(isCurvedCorner) ||
    numberOption(problem.mesh, 'grading') < 1
  )
    return [];
  const [degree, variant] = [numberOption(selection, 'degree'), choiceOption(selection, 'variant')];
  const [corners, held] = [cornersOf(problem.domain, mesh), new Set(facetsWith(conditions, 0, 'value'))];
  const taken = new Set<number>();
  const measures = usedMeasures(problem);
  const graph = Graph.of(problem.nodes);
  const restored = [
    ...measures.map((each) => ({ span: each.span, entries: scalarsOfMeasure(each) })),
    ...problem.derived,
  ].find(({ entries }) => graph.variables(entries).some((v) => v.kind === 'unknown' && v.fine && v.solution === 0));
  return corners.flatMap((corner) => {
    const place = `the corner at ${located(corner.point)}`;
    const reach = reachOf(mesh, corner, corners, held);
    if (reach === 0)
      refuse(
        selection.span,
        `Both edges of ${place} need a prescribed value. With other conditions, grade the mesh.`,
        toPlain(problem, selection),
      );
    const cells = layersAround(mesh, corner.vertex, variant === 'layer' ? parameterCount(corner, degree) : 1).flat();
    if (cells.some((cell) => taken.has(cell)))
      throw new FindingError(
        'resolution',
        problem.mesh.span,
        `The corrected cells of ${place} meet those of another. Refine the mesh.`,
      );
    for (const cell of cells) taken.add(cell);
    const [uneven, decay] = [isUneven(problem, space, conditions, corner, reach), decayOf(problem, corner, reach)];
    if (uneven && restored)
      refuse(restored.span, `The singular part is restored only if the value is constant on the edges of ${place}.`);
    for (const measure of measures) {
      if (measure.kind !== 'corner' || cornerMeant(corners, measure) !== corner) continue;
      const { span, point, order, quantity } = measure;
      const fault = (message: string): FindingError => new FindingError('value', span, message);
      if (point ? distance(point, corner.point) > reach / 10 : corners.length > 1)
        throw fault(`Give a re-entrant corner, as in corner = [${corner.point.map((x) => figure(x, 6)).join(', ')}].`);
      if (quantity === 'correction' && order > parameterCount(corner, degree))
        throw fault(`At this degree, ${place} has only ${parameterCount(corner, degree)} of these.`);
      if (quantity === 'intensity' && uneven)
        refuse(span, `This needs a value that is constant on the edges of ${place}.`);
      if (quantity === 'intensity' && exponentOf(corner, order) > decay + 1.95)
        throw fault(`This factor exists only if the source falls faster toward ${place}.`);
    }
    const gamma = givenParameters(selection);
    const findings = [
      ...checkPatch(problem, selection, corner),
      ...(gamma ? checkGiven(problem, selection, corner, gamma) : []),
    ];
    const outermost = Math.max(
      ...cells.flatMap((cell) =>
        Array.from(mesh.blocks[0].vertices.subarray(3 * cell, 3 * cell + 3), (vertex) =>
          distance(vertexAt(mesh, vertex), corner.point),
        ),
      ),
    );
    if (outermost > 1.5 * reach)
      findings.push(
        finding(
          'warning',
          'resolution',
          problem.mesh.span,
          `The corrected cells of ${place} reach the rest of the boundary. Refine the mesh, or use variant = function.`,
        ),
      );
    if (uneven)
      findings.push(
        finding(
          'warning',
          'corner',
          selection.span,
          `The value varies along the edges of ${place}, which limits the order. Subtract a smooth function that has these values.`,
        ),
      );
    const needed = degree - 1 - exponentOf(corner, 1);
    if (decay < needed + 1e-3)
      findings.push(
        finding(
          'hint',
          'corner',
          (equation.origins.source ?? equation).span,
          `The full order is proved only for a source that falls toward ${place} faster than the distance to the power ${figure(needed, 3)}.`,
        ),
      );
    return findings;
  });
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
