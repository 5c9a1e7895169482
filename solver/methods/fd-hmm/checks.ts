/** What `fd_hmm` asks of a problem. The paper states no bounds; these come from its experiments and from the explicit update. */
import { VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph } from '../../expression/graph.js';
import { derivativesBy } from '../../expression/tangent.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding, FindingError, replacement } from '../../problem/finding.js';
import { checkGrains, grainsOf } from '../../problem/grain.js';
import { geometricMean, LawSampler, spanning } from '../../problem/law-samples.js';
import { unknownAt } from '../../problem/law.js';
import { planMesh } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../problem/medium.js';
import { formsOf, type Problem, type Selection, timeOrder } from '../../problem/problem.js';
import { reachOf, timesFor } from '../../problem/reach.js';
import { methodEdit, optionFix, optionRemoval, optionSpan } from '../../problem/selection.js';
import { givenStep, schemeCall } from '../../problem/steps.js';
import { counted, figure, located } from '../../problem/words.js';
import type { Stability } from '../method.js';
import { cellsOf } from './options.js';
import { type Parts, partsOf } from './parts.js';

/** Of all cells, whose media are kept. */
const mostNodes = 50_000_000;

function requireSetting(problem: Problem, selection: Selection): Selection {
  const { equation, time } = problem;
  const refuse = (message: string, span = selection.span): never => {
    throw new FindingError('method', span, `'fd_hmm' ${message}`, {
      fixes: [{ title: 'Switch to fem', edits: [methodEdit(problem, selection, 'fem()')] }],
    });
  };
  const { simplices, isFullGrid, finest } = planMesh(problem.domain, problem.mesh);
  if (problem.components > 1 || problem.complex) refuse('solves for a real scalar.');
  if (!time || timeOrder(equation) !== 1)
    return refuse("steps in time, so it needs an equation with 'dt' and a 'time' line.");
  if (problem.domain.kind !== 'box' || !isFullGrid || finest || (simplices && problem.dimension > 1))
    refuse('needs a uniform grid(…) that fills a box.', problem.mesh.span);
  for (const boundary of problem.boundaries) {
    const isPeriodic = boundary.conditions.some(({ kind }) => kind === 'periodic');
    if (
      isPeriodic ||
      formsOf({ equation, boundaries: [boundary] })
        .slice(1)
        .some((form) => timeOrder(form) > 0)
    )
      refuse('takes a value, a flux or free drainage on each side.', boundary.conditionSpan);
  }
  if (time.name === 'euler' || time.name === 'backward_euler') return time;
  throw new FindingError('method', time.span, "'fd_hmm' takes steps of its own, of first order. Use euler.", {
    fixes: [replacement('Switch to euler', time.span, schemeCall(problem, time, 'euler'))],
  });
}

function checkCells(problem: Problem, selection: Selection): Finding[] {
  const mesh = planMesh(problem.domain, problem.mesh);
  const { sides, counts } = cellsOf(problem, selection);
  const [cell, micro] = [optionSpan(selection, 'cell'), optionSpan(selection, 'micro')];
  const usual = selection.spans.cell && {
    fixes: [
      Object.keys(selection.spans).length > 1
        ? { title: "Use the mesh's size", edits: [optionRemoval(problem, selection, 'cell')] }
        : replacement("Use the mesh's size", selection.span, 'fd_hmm()'),
    ],
  };
  const eight = { fixes: [optionFix(problem, selection, 'micro', 'grid(8)')] };
  if (sides.some((side, axis) => side > mesh.spacing[axis] * (1 + 1e-9)))
    throw new FindingError(
      'cell',
      cell,
      `A cell cannot be larger than the mesh's cells of ${figure(Math.min(...mesh.spacing))}.`,
      usual,
    );
  if (Math.min(...counts) < 3)
    throw new FindingError(
      'cell',
      micro,
      'The flux is a mean over the inside of a cell, which needs at least 3 intervals.',
      eight,
    );
  const nodes = counts.reduce((product, count) => product * (count + 1), problem.dimension * mesh.vertices);
  if (nodes > mostNodes)
    throw new FindingError(
      'size',
      micro,
      `The cells have ${counted(nodes)} nodes together; the most is ${counted(mostNodes)}.`,
    );
  const widths = sides.map((side, axis) => side / counts[axis]);
  const findings = checkGrains(grainsOf(problem, materialOf(problem.equation)), widths, "the cell's mesh", micro);
  const scale = oscillationOf(problem, materialOf(problem.equation))?.scale;
  if (scale && findings.length === 0 && 4 * Math.max(...widths) > scale.value * (1 + 1e-9)) {
    const message = `The nodes of a cell are ${figure(Math.max(...widths))} apart, and cannot resolve the scale ${scale.name}. Give a smaller 'cell', a finer 'micro', or use 'hmm'.`;
    findings.push(finding('warning', 'resolution', micro, message));
  }
  if (sides[0] < Math.min(...mesh.spacing) * (1 - 1e-9) && !(scale && scale.value <= sides[0] * (1 + 1e-9)))
    findings.push(
      finding(
        'hint',
        'cell',
        cell,
        "Cells that are smaller than the mesh's skip a part of the medium. At half the size, the error about doubles.",
        usual,
      ),
    );
  return findings;
}

function checkStates(problem: Problem, parts: Parts, spacing: readonly number[]): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, unknowns } = problem;
  const { certain, possible, inflow } = reachOf(problem);
  const slopes = derivativesBy(graph, parts.drifts, unknownAt({ component: 0, axis: VALUE }));
  const peclets = slopes.map((slope, axis) =>
    graph.divide(graph.times(spacing[axis], graph.subtract(slope, parts.velocities[axis])), parts.conductivities[axis]),
  );
  const drift = graph.apply('sqrt', graph.sum(parts.drifts.map((each) => graph.multiply(each, each))));
  const sampler = new LawSampler(problem, [
    parts.capacity,
    parts.conductivities[0],
    drift,
    ...peclets.map((each) => graph.apply('abs', each)),
  ]);
  for (const value of certain) {
    const [capacities] = sampler.at({ value });
    const p = capacities.findIndex((capacity) => !(capacity > 0));
    if (p < 0) continue;
    const where = capacities.length > 1 ? ` at ${located(sampler.pointAt(p))}` : '';
    const message = `'fd_hmm' finds ${unknowns[0].name} from what is stored, but that does not change at ${unknowns[0].name} = ${figure(value)}${where}, as in a saturated soil. Use negative heads, or 'fem'.`;
    throw new FindingError('value', (equation.origins.damping ?? equation).span, message, { data: { unknown: value } });
  }
  const findings: Finding[] = [];
  const [capacities, , carried] = sampler.at({ value: 1e6 * (1 + Math.abs(certain[1])) });
  const least = Math.min(...carried);
  if (capacities.every((capacity) => capacity === 0) && inflow >= least && least > 0) {
    const message = `The inflow reaches ${figure(inflow)}, and the saturated soil carries as little as ${figure(least)}. Water may pond, which 'fd_hmm' cannot hold.`;
    findings.push(
      finding('warning', 'boundary', problem.method.span, message, { data: { inflow, conductivity: least } }),
    );
  }
  const typical = spanning(possible, 17).map((value) => sampler.at({ value }).map(geometricMean));
  const conductivities = typical.map((row) => row[1]);
  const [contrast, peclet] = [
    Math.max(...conductivities) / Math.min(...conductivities),
    Math.max(0, ...typical.flatMap((row) => row.slice(3)).filter(Number.isFinite)),
  ];
  if (contrast > 1e3) {
    const message = `Across a front the conductivity changes ${figure(contrast, 2)} times, which a line between two nodes follows badly. Refine the mesh, or use 'fem'.`;
    findings.push(
      finding(contrast > 1e5 ? 'warning' : 'hint', 'resolution', problem.mesh.span, message, { data: { contrast } }),
    );
  }
  if (peclet > 2) {
    const message = `The Péclet number of gravity, H d(log K)/dh, reaches ${figure(peclet, 3)}. Above 2 the solution oscillates. Refine the mesh.`;
    findings.push(finding('warning', 'peclet', problem.mesh.span, message, { data: { peclet } }));
  }
  return findings;
}

/** By how well the changes of the conductivity along two axes go together. */
function checkLayers(problem: Problem, parts: Parts, widths: readonly number[]): Finding[] {
  const graph = Graph.of(problem.nodes);
  const [value] = reachOf(problem).certain;
  const sampler = new Sampler(
    graph,
    graph.substitute([parts.conductivities[0]], ({ kind }) => (kind === 'unknown' ? graph.constant(value) : undefined)),
  );
  sampler.strict = false;
  const points = scatteredPoints(problem.domain, 400);
  const logsAt = (axis: number, sign: number): Float64Array =>
    sampler
      .at(
        points.with(
          axis,
          points[axis].map((x) => x + (sign * Math.min(...widths)) / 4),
        ),
      )[0]
      .map(Math.log);
  const changes = widths.map((_, axis) => {
    const behind = logsAt(axis, -1);
    return logsAt(axis, 1).map((ahead, p) => ahead - behind[p] || 0);
  });
  const product = (a: number, b: number): number =>
    changes[a].reduce((sum, change, p) => sum + change * changes[b][p], 0) / points[0].length;
  const isOblique = widths.some((_, a) =>
    widths.some(
      (_, b) => a < b && Math.abs(product(a, b)) > Math.max(1e-4, 0.7 * Math.sqrt(product(a, a) * product(b, b))),
    ),
  );
  const message =
    "The layers of the medium are oblique to the grid, and 'fd_hmm' takes the effective tensor to be diagonal. 'hmm' finds all of it.";
  return isOblique ? [finding('warning', 'cell', problem.method.span, message)] : [];
}

export function checkFiniteDifferences(problem: Problem, selection: Selection): Finding[] {
  const time = requireSetting(problem, selection);
  const parts = partsOf(problem);
  const { sides, counts } = cellsOf(problem, selection);
  const explicit =
    "Only the cells of 'fd_hmm' step backward. Its coarse update is explicit, and so has a longest step.";
  return [
    ...checkCells(problem, selection),
    ...checkStates(problem, parts, planMesh(problem.domain, problem.mesh).spacing),
    ...checkLayers(
      problem,
      parts,
      sides.map((side, axis) => side / counts[axis]),
    ),
    ...(time.name === 'euler' ? [] : [finding('hint', 'scheme', time.span, explicit)]),
  ];
}

/** The step is at most C/Σ(2 kₐ/Hₐ²): the limit in the typical medium, and the safe step at the worst point. */
export function judgeStep(problem: Problem): { stability: Stability; findings: Finding[] } {
  const graph = Graph.of(problem.nodes);
  const time = problem.time as Selection;
  const { capacity, conductivities } = partsOf(problem);
  const { spacing } = planMesh(problem.domain, problem.mesh);
  const bound = graph.divide(
    capacity,
    graph.sum(conductivities.map((each, axis) => graph.times(2 / spacing[axis] ** 2, each))),
  );
  const sampler = new LawSampler(problem, [bound], 2000);
  const boundsOver = (range: readonly number[], pick: (bounds: Float64Array) => number): number =>
    Math.min(
      ...timesFor(problem, [bound], 5)
        .flatMap((t) =>
          spanning(range, 33).map((value) => pick(sampler.at({ value, time: t })[0].filter((each) => each > 0))),
        )
        .filter(Number.isFinite),
    );
  const { certain, possible } = reachOf(problem);
  const limit = boundsOver(certain, (bounds) => (bounds.length > 0 ? geometricMean(bounds) : NaN));
  const stability = {
    limit,
    safeStep: Math.min(
      limit,
      boundsOver(possible, (bounds) => Math.min(...bounds)),
    ),
  };
  const step = givenStep(time) ?? 0;
  if (step <= stability.safeStep * (1 + 1e-9)) return { stability, findings: [] };
  const fails = step > limit * (1 + 1e-9);
  const message = fails
    ? `The step ${figure(step)} is unstable: the coarse update of 'fd_hmm' is explicit, and its limit is ${figure(limit)}.`
    : `The step ${figure(step)} is below the limit ${figure(limit)} of the typical medium, but above ${figure(stability.safeStep)}, that of the worst place and state. It may be unstable there.`;
  const fixes = [optionFix(problem, time, 'step', 0.8 * stability.safeStep)];
  return {
    stability,
    findings: [
      finding(fails ? 'error' : 'warning', 'cfl', optionSpan(time, 'step'), message, {
        data: { step, ...stability },
        fixes,
      }),
    ],
  };
}
