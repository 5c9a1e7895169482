import { coefficientsOf, isDiffusion, isReaction, VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { centerOf } from '../../mesh/geometry/bricks.js';
import { frameOf } from '../../mesh/geometry/shapes.js';
import { reentrantCorners } from '../../mesh/grading.js';
import type { Box } from '../../mesh/mesh.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding, FindingError, type Fix } from '../../problem/finding.js';
import { checkGrains, grainsOf } from '../../problem/grain.js';
import { planMesh } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../problem/medium.js';
import { type Problem, type Selection, timeOrder, usedMeasures } from '../../problem/problem.js';
import { fieldOption, numberOption, optionSpan } from '../../problem/selection.js';
import { counted, figure, located } from '../../problem/words.js';
import { checkResolution } from '../fem/resolution.js';
import { checkScales, requireSolvable } from '../hmm/checks.js';
import { checkFit } from '../hmm/tensor-options.js';
import { combinations } from './defects.js';
import { type Layout, optionFix, withFine } from './layout.js';
import type { Background } from './medium.js';
import { holds, planOf, volumeOf } from './meshes.js';
import { leastEigenvalue, squaredNorm, traceConstant } from './penalty.js';

const nodesPerPeriod = 5;
const slack = 1 + 1e-9;
export const cellOptions: readonly string[] = ['micro', 'cell', 'coupling', 'micro_degree', 'tensor'];

/** Throws what `hybrid` cannot solve, or what its options contradict. */
export function requireTreatable(problem: Problem, selection: Selection): void {
  const { equation, dimension: d } = problem;
  const refuse = (what: string, span = selection.span): never => {
    throw new FindingError('method', span, `'hybrid' cannot solve ${what}. Use 'fem' or 'hmm'.`);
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

/** The points of a lattice on a box, and whether each is on its rim. */
function latticeOn({ lower, upper }: Box, n: number): { point: number[]; isOnRim: boolean }[] {
  return combinations(lower.map(() => Array.from({ length: n + 1 }, (_, k) => k))).map((indices) => ({
    point: indices.map((k, axis) => lower[axis] + ((upper[axis] - lower[axis]) * k) / n),
    isOnRim: indices.some((k) => k % n === 0),
  }));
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
  const { fine, buffer, coarse, patches, domain } = layout;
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
    findings.push(finding(isLost ? 'warning' : 'hint', 'resolution', span, message, refine(buffer / 16)));
  }
  const share = patches.reduce((sum, patch) => sum + volumeOf(patch), 0) / volumeOf(frameOf(domain));
  if (share > 0.25 * slack) {
    const message = `The patches cover ${figure(100 * share, 2)}% of the domain's box, and the error outside them grows with their size. Shrink them, or solve with 'fem'.`;
    findings.push(finding('hint', 'method', optionSpan(selection, 'defect'), message));
  }
  return findings;
}

/** Corollary 2 of the paper: a solution that is singular at a corner of the domain needs γ > (H + h)/h. */
export function penaltyForCorners({ domain, coarse, fine }: Layout): number {
  return coarse.length === 2 && reentrantCorners(domain).length > 0 ? (Math.max(...coarse) + fine) / fine : 0;
}

function checkPenalty(problem: Problem, selection: Selection, layout: Layout, background: Background): Finding[] {
  const penalty = numberOption(selection, 'penalty');
  if (Number.isNaN(penalty)) return [];
  const d = problem.dimension;
  const span = optionSpan(selection, 'penalty');
  // Each point may cost a cell problem.
  const points = layout.patches.flatMap((patch) =>
    d === 3
      ? [patch.lower, patch.upper]
      : latticeOn(patch, 2).flatMap(({ point, isOnRim }) => (isOnRim ? [point] : [])),
  );
  const contrasts = points.map(background.tensorAt).map((b) => squaredNorm(b, d) / leastEigenvalue(b, d));
  const safe = traceConstant(layout, numberOption(selection, 'degree')) * Math.max(...contrasts);
  const forCorners = penaltyForCorners(layout);
  if (penalty > Math.max(safe, forCorners)) return [];
  const details = { data: { safe }, fixes: [optionFix(problem, selection, 'penalty', 2 * Math.max(safe, forCorners))] };
  if (penalty <= 0)
    return [
      finding('error', 'coercivity', span, 'The penalty must be positive. Left out, it is chosen safely.', details),
    ];
  const message =
    penalty <= safe
      ? `The method is proved stable only for a penalty above about ${figure(safe, 3)}, which grows with the coefficient. Left out, it is chosen safely.`
      : `With a re-entrant corner, the error is bounded only for a penalty above (H + h)/h = ${figure(forCorners, 3)}.`;
  return [finding('warning', 'coercivity', span, message, details)];
}

/** Assumption B of the paper, which its bound for singular solutions rests on. */
function checkNesting(selection: Selection, layout: Layout): Finding[] {
  if (layout.conforming || penaltyForCorners(layout) === 0) return [];
  const linesOf = (segments: Layout['ruling'][number]): number[] =>
    segments.flatMap(({ from, to, count }) =>
      Array.from({ length: count }, (_, k) => from + ((to - from) * k) / count),
    );
  const loose = layout.patches.find((patch) =>
    layout.ruling.some((segments, axis) => {
      const fine = [...linesOf(patch.ruling[axis]), patch.upper[axis]];
      const along = linesOf(segments).filter((x) => holds(patch, patch.lower.with(axis, x)));
      return along.some((x) => !fine.some((line) => Math.abs(line - x) < 1e-6 * layout.fine));
    }),
  );
  if (!loose) return [];
  const message = `With a re-entrant corner, the error bound asks for fine edges that subdivide the coarse ones, and around ${located(centerOf(loose))} they do not. Make the patch a whole number of coarse cells wide, and those a whole number of fine ones.`;
  return [finding('hint', 'resolution', optionSpan(selection, 'fine'), message)];
}

export function checkHybrid(problem: Problem, selection: Selection, layout: Layout, background: Background): Finding[] {
  const findings = [...checkWeight(problem, selection, layout), ...checkBackground(problem, selection, background)];
  if (findings.some(({ severity }) => severity === 'error')) return findings;
  return [
    ...findings,
    ...checkSizes(problem, selection, layout),
    ...checkPenalty(problem, selection, layout, background),
    ...checkNesting(selection, layout),
  ];
}
