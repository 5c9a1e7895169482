import { coefficientsOf, isDiffusion, isReaction, VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { frameOf } from '../../mesh/geometry/shapes.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding, FindingError, type Fix } from '../../problem/finding.js';
import { checkGrains, grainsOf } from '../../problem/grain.js';
import { planMesh } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../problem/medium.js';
import { type Problem, type Selection, timeOrder, usedMeasures } from '../../problem/problem.js';
import { fieldOption, numberOption, optionFix, optionSpan } from '../../problem/selection.js';
import { counted, figure, located } from '../../problem/words.js';
import { checkResolution } from '../fem/resolution.js';
import { checkScales, requireSolvable } from '../hmm/checks.js';
import { checkFit } from '../hmm/fit-checks.js';
import { combinations, unitedVolume, volumeOf, widened } from './boxes.js';
import { type Layout, withFine } from './layout.js';
import type { Background } from './medium.js';
import { planOf } from './meshes.js';
import { leastEigenvalue, squaredNorm, traceConstant } from './penalty.js';
import { isOnRim, type Place } from './places.js';
import { checkNesting, penaltyForRoughness, roughnessOf } from './roughness.js';

const nodesPerPeriod = 5;
const slack = 1 + 1e-9;
export const cellOptions: readonly string[] = ['micro', 'cell', 'coupling', 'micro_degree', 'tensor'];

/** Throws what `hybrid` cannot solve, or what its options contradict. */
export function requireTreatable(problem: Problem, selection: Selection): void {
  const { equation, dimension: d } = problem;
  const refuse = (what: string, span = selection.span): never => {
    throw new FindingError('method', span, `'hybrid' cannot solve ${what}.`);
  };
  if (timeOrder(equation) > 0) refuse('equations in time');
  if (problem.complex) refuse('complex problems');
  if (problem.components > 1) refuse('for a vector');
  if (
    equation.stiffness.some((t) => !isDiffusion(t) && !isReaction(t)) ||
    equation.load.some((t) => t.test.axis !== VALUE)
  )
    refuse('with a term that has just one derivative', (equation.origins.advection ?? equation.origins.flux).span);
  const shapes = { effective: ['', `${d},${d}`], weight: [''] };
  for (const [name, allowed] of Object.entries(shapes)) {
    if (allowed.includes(fieldOption(selection, name)?.shape.join() ?? '')) continue;
    const message = `'${name}' is a number${allowed.length > 1 ? `, or a ${d} by ${d} matrix` : ''}.`;
    throw new FindingError('shape', optionSpan(selection, name), message);
  }
  const exclude = (given: boolean, names: readonly string[], reason: string): void => {
    const name = given && names.find((each) => each in selection.spans);
    if (name)
      throw new FindingError('method', optionSpan(selection, name), `'${name}' has no effect, since ${reason}.`);
  };
  exclude('effective' in selection.spans, cellOptions, "'effective' gives the tensor and no cell is solved");
  exclude('weight' in selection.spans, ['transition'], "'weight' gives the transition");
  exclude(selection.options.interface === 'conforming', ['penalty'], 'a conforming mesh has no interface');
}

function valuesAt(problem: Problem, scalars: readonly Scalar[], points: readonly (readonly number[])[]): number[][] {
  const coordinates = points[0].map((_, axis) => Float64Array.from(points, (point) => point[axis]));
  const samples = new Sampler(Graph.of(problem.nodes), scalars).at(coordinates);
  return points.map((_, p) => samples.map((values) => values[p]));
}

/** The points of a lattice on each piece of a patch, and whether each is on the patch's rim. */
function latticeOn(place: Place, n: number): { point: number[]; isOnRim: boolean }[] {
  return place.pieces.flatMap(({ lower, upper }) =>
    combinations(lower.map(() => Array.from({ length: n + 1 }, (_, k) => k))).map((indices) => {
      const point = indices.map((k, axis) => lower[axis] + ((upper[axis] - lower[axis]) * k) / n);
      return { point, isOnRim: indices.some((k) => k % n === 0) && isOnRim(place, point) };
    }),
  );
}

function checkWeight(problem: Problem, selection: Selection, { patches }: Layout): Finding[] {
  const [weight, defect] = ['weight', 'defect'].map((name) => fieldOption(selection, name)?.entries[0]);
  if (weight === undefined || defect === undefined) return [];
  const lattice = patches.flatMap((patch) => latticeOn(patch, problem.dimension === 3 ? 16 : 64));
  const values = valuesAt(
    problem,
    [weight, defect],
    lattice.map(({ point }) => point),
  );
  for (const [p, [rho, isInDefect]] of values.entries()) {
    const { point, isOnRim } = lattice[p];
    const wanted = isOnRim ? 0 : isInDefect ? 1 : Math.max(0, Math.min(1, rho));
    if (Math.abs(rho - wanted) <= 1e-6) continue;
    const rule = isOnRim ? '0 on the rim of the buffer' : isInDefect ? '1 in the defect' : 'between 0 and 1';
    const span = optionSpan(selection, 'weight');
    const label = /weight\s*=\s*$/.exec(problem.text.slice(selection.span.start, span.start));
    const edits = label && [
      { span: { start: span.start - label[0].length, end: span.end }, text: 'transition = linear' },
    ];
    const fixes = edits ? [{ title: 'Use the linear transition', edits }] : [];
    const message = `The weight is ${figure(rho)} at ${located(point)}, and must be ${rule}.`;
    return [finding('error', 'value', span, message, { data: { point }, fixes })];
  }
  return [];
}

function checkBackground(whole: Problem, selection: Selection, { problem, cell, entries }: Background): Finding[] {
  const coarse = planMesh(problem.domain, problem.mesh);
  const degree = numberOption(selection, 'degree');
  if (cell) {
    requireSolvable(problem, selection, cell);
    return [...checkFit(problem, selection, coarse), ...checkScales(problem, selection, cell, coarse)];
  }
  const graph = Graph.of(problem.nodes);
  const pointless = usedMeasures(whole).find((measure) => measure.kind === 'effective' && !measure.point);
  if (pointless && graph.depends(entries, Depends.coordinate | Depends.center)) {
    const message = 'The effective tensor varies over the domain. Give a point, as in effective(0.5, 0.5).';
    return [finding('error', 'value', pointless.span, message)];
  }
  const unused = cellOptions.find((name) => name in selection.spans);
  if (unused) {
    const message = `No cell is solved, since the medium around the defects has no fine scale. To sample it all the same, give 'cell'.`;
    return [finding('warning', 'cell', optionSpan(selection, unused), message)];
  }
  const scattered = scatteredPoints(problem.domain, 2000);
  const points = Array.from(scattered[0], (_, p) => scattered.map((axis) => axis[p]));
  const given = 'effective' in selection.spans;
  const point =
    given && points[valuesAt(problem, entries, points).findIndex((b) => !(leastEigenvalue(b, problem.dimension) > 0))];
  if (point) {
    const message = `The effective tensor is not positive definite at ${located(point)}.`;
    return [finding('error', 'coercivity', optionSpan(selection, 'effective'), message, { data: { point } })];
  }
  const { equation } = problem;
  const stiffness = equation.stiffness.filter(isReaction);
  const slot = { component: 0, axis: VALUE };
  const asSolved = [...stiffness, ...entries.map((coefficient) => ({ test: slot, trial: slot, coefficient }))];
  return checkResolution({ ...problem, equation: { ...equation, stiffness: asSolved } }, selection, coarse, degree);
}

function checkSizes(problem: Problem, selection: Selection, layout: Layout): Finding[] {
  const { fine, buffer, coarse } = layout;
  const degree = numberOption(selection, 'degree');
  const span = optionSpan(selection, 'fine');
  const refine = (size: number): { fixes: Fix[] } => {
    const parts = Math.ceil(1 / size - 1e-9);
    const text = size < 0.1 ? `1/${parts}` : size * 0.99;
    const unknowns = planOf(withFine(layout, size)).vertices * degree ** problem.dimension;
    const { title, edits } = optionFix(problem, selection, 'fine', text);
    return { fixes: [{ title: `${title} (about ${counted(Number(unknowns.toPrecision(2)))} unknowns)`, edits }] };
  };
  const data = [...materialOf(problem.equation), ...coefficientsOf(problem.equation.load)];
  const findings = checkGrains(
    grainsOf(problem, data),
    coarse.map(() => fine / degree),
    'the fine grid',
    span,
  );
  const scale = oscillationOf(problem, data)?.scale;
  const least = Math.min(...coarse);
  if (scale && fine * nodesPerPeriod > scale.value * degree * slack) {
    const message = `The fine grid has ${figure((scale.value * degree) / fine, 2)} nodes to a period of ${scale.name}, and needs at least ${nodesPerPeriod}.`;
    findings.push(finding('warning', 'resolution', span, message, refine((scale.value * degree) / nodesPerPeriod)));
  } else if (fine > least * slack) {
    const message = `The fine cells, of ${figure(fine)}, are larger than the coarse ones, of ${figure(least)}.`;
    findings.push(finding('warning', 'resolution', span, message, refine(least / 2)));
  } else if (fine * 16 > buffer * slack) {
    const isLost = fine > buffer * slack;
    const message = isLost
      ? `The buffer, of ${figure(buffer)}, is narrower than a fine cell. Refine, or widen it.`
      : `The buffer is ${figure(buffer / fine, 2)} fine cells wide. The bound on the error in the defect is proved from 16 on; fewer often do.`;
    const wider = layout.fits(16.1 * fine) ? [optionFix(problem, selection, 'buffer', 16.1 * fine)] : [];
    const fixes = [...refine(buffer / 16).fixes, ...wider];
    findings.push(finding(isLost ? 'warning' : 'hint', 'resolution', span, message, { fixes }));
  }
  return findings;
}

function checkShare(problem: Problem, selection: Selection, layout: Layout): Finding[] {
  const { fine, buffer, coarse, patches, domain } = layout;
  const shareWith = (width: number): number =>
    patches.reduce((sum, { pieces }) => sum + unitedVolume(pieces.map(({ core }) => widened(core, width))), 0) /
    volumeOf(frameOf(domain));
  const share = shareWith(buffer);
  if (share <= 0.25 * slack) return [];
  const narrower = [buffer / 2, buffer / 4].find((width) => width >= fine && shareWith(width) < 0.24);
  const fixes = narrower ? [optionFix(problem, selection, 'buffer', narrower)] : [];
  if (selection === problem.method && !usedMeasures(problem).some(({ kind }) => kind === 'effective')) {
    const degree = numberOption(selection, 'degree');
    const text = `fem(${degree > 1 ? `degree = ${degree}, ` : ''}refine = ${Math.ceil(Math.max(...coarse) / fine - 1e-9)})`;
    fixes.push({ title: `Solve with ${text}`, edits: [{ span: selection.span, text }] });
  }
  const message = `The patches cover ${figure(100 * share, 2)}% of the domain's box, and the error outside them grows with their size. Shrink them, or solve with 'fem'.`;
  return [finding('hint', 'method', optionSpan(selection, 'defect'), message, { fixes })];
}

function checkPenalty(problem: Problem, selection: Selection, layout: Layout, background: Background): Finding[] {
  const penalty = numberOption(selection, 'penalty');
  if (Number.isNaN(penalty)) return [];
  const d = problem.dimension;
  const span = optionSpan(selection, 'penalty');
  // Each point may cost a cell problem.
  const points = layout.patches.flatMap((patch) => {
    const rim = latticeOn(patch, d === 3 ? 1 : 2).flatMap(({ point, isOnRim }) => (isOnRim ? [point] : []));
    return d === 3 ? [rim[0], rim[rim.length - 1]] : rim.filter((_, k) => k % Math.ceil(rim.length / 8) === 0);
  });
  const contrasts = points.map(background.tensorAt).map((b) => squaredNorm(b, d) / leastEigenvalue(b, d));
  const safe = traceConstant(layout, numberOption(selection, 'degree')) * Math.max(...contrasts);
  const forRoughness = penaltyForRoughness(layout, background);
  if (penalty > Math.max(safe, forRoughness)) return [];
  const details = {
    data: { safe },
    fixes: [optionFix(problem, selection, 'penalty', 2 * Math.max(safe, forRoughness))],
  };
  if (penalty <= 0)
    return [
      finding('error', 'coercivity', span, 'The penalty must be positive. Left out, it is chosen safely.', details),
    ];
  const message =
    penalty <= safe
      ? `The method is proved stable only for a penalty above about ${figure(safe, 3)}, which grows with the coefficient. Left out, it is chosen safely.`
      : `With ${roughnessOf(layout, background)}, the error is bounded only for a penalty above (H + h)/h = ${figure(forRoughness, 3)}.`;
  return [finding('warning', 'coercivity', span, message, details)];
}

export function checkHybrid(problem: Problem, selection: Selection, layout: Layout, background: Background): Finding[] {
  const findings = [...checkWeight(problem, selection, layout), ...checkBackground(problem, selection, background)];
  if (findings.some(({ severity }) => severity === 'error')) return findings;
  return [
    ...findings,
    ...checkSizes(problem, selection, layout),
    ...checkShare(problem, selection, layout),
    ...checkPenalty(problem, selection, layout, background),
    ...checkNesting(problem, selection, layout, background),
  ];
}
