/** What `energy_corrected` asks of the mesh around each corner. */
import { Sampler } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { cornersOf, endsOfFacet, hasOnlyTriangles, type MeshCorner, symmetryOf, vertexAt } from '../../mesh/corners.js';
import { distance } from '../../mesh/geometry/curve.js';
import { reentrantCorners } from '../../mesh/grading.js';
import { type Finding, finding, FindingError, refuse, replacement } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import { sampledRange } from '../../problem/medium.js';
import { type Problem, scalarsOfMeasure, type Selection, usedMeasures } from '../../problem/problem.js';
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
import { givenParameters, toPlain } from './checks.js';
import { layersAround, type Variant } from './correction.js';
import { isCurvedCorner, neededSymmetry } from './patches.js';
import { conductivityOf, cornerMeant, isOnEdge, reachOf, sourceOf } from './setting.js';
import { exponentOf, parameterCount } from './singular.js';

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
