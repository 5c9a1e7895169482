/** What `hmm` asks of a problem with a curl. */
import { coefficientsOf, isDiffusion, isReaction } from '../../../assembly/form.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { Depends } from '../../../expression/variable.js';
import type { Parameter } from '../../../problem/entry.js';
import { type Finding, finding, FindingError, refuse } from '../../../problem/finding.js';
import { leavesHalfPlane } from '../../../problem/half-plane.js';
import { idleOptions } from '../../../problem/idle.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { isSymmetric, materialOf, oscillationOf, sampledRange } from '../../../problem/medium.js';
import {
  type MaxwellSystem,
  type Problem,
  scalarsOfMeasure,
  type Selection,
  usedMeasures,
} from '../../../problem/problem.js';
import {
  choiceOption,
  methodEdit,
  numberOption,
  optionFix,
  optionSpan,
  selectionOption,
} from '../../../problem/selection.js';
import { givenStep } from '../../../problem/steps.js';
import { stiffnessExtremes } from '../../../problem/waves.js';
import { figure, located } from '../../../problem/words.js';
import type { Cell } from '../../cell/cell.js';
import { checkEdgeOptions } from '../../edge/fem.js';
import { inCell, samplingOf } from '../cell.js';
import { checkScales, isPeriodic, requireSolvable } from '../checks.js';
import { withHoles } from '../meshed-cell.js';
import { fieldCellOf, fieldTensorOf, groupsOf, harmonicOptions, memoryOptions, scalarProblemOf } from './cells.js';
import { checkRule } from './rule.js';

function namesOf(options: readonly Parameter[]): string[] {
  return options.map(({ name }) => name);
}

/** For a problem that has no curl. */
export function checkIdleCurlOptions(selection: Selection): Finding[] {
  return idleOptions(selection, namesOf([...harmonicOptions, ...memoryOptions]), 'The equation has no curl');
}

function requireOptions(problem: Problem, selection: Selection): void {
  const tensor = selectionOption(selection, 'tensor')?.name;
  const unfit: [string, boolean, string][] = [
    ['macro', choiceOption(selection, 'macro') !== 'conforming', 'conforming'],
    ['coupling', choiceOption(selection, 'coupling') !== 'periodic', 'periodic'],
    ['average', choiceOption(selection, 'average') === 'inner', 'whole'],
    ['micro_degree', numberOption(selection, 'micro_degree') > 2, '2'],
    [
      'tensor',
      tensor === 'least_squares' ||
        (tensor === 'interpolated' &&
          (problem.equation.system !== undefined || choiceOption(selection, 'mass') === 'lumped')),
      'direct',
    ],
  ];
  for (const [name, isUnfit, instead] of unfit)
    if (isUnfit)
      refuse(
        optionSpan(selection, name),
        `With edge elements, 'hmm' cannot take this '${name}'.`,
        optionFix(problem, selection, name, instead),
      );
  if (selection.options.adapt)
    refuse(optionSpan(selection, 'adapt'), "With edge elements, 'hmm' cannot adapt the mesh.");
}

function requireEquation(problem: Problem, selection: Selection): void {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const { origins, stiffness, mass, damping } = equation;
  if (graph.depends(materialOf(equation), Depends.imaginary))
    refuse(selection.span, "With a curl, 'hmm' takes real, lossless tensors.", {
      title: 'Switch to lod',
      edits: [methodEdit(problem, selection, 'lod()')],
    });
  if (![stiffness, mass, damping].every((terms) => isSymmetric(problem, terms)))
    refuse(origins.flux.span, "With a curl, 'hmm' takes symmetric tensors.");
  const medium = materialOf(equation);
  if (withHoles(graph, medium).some((scalar, k) => scalar !== medium[k]))
    refuse(selection.span, "With a curl, 'hmm' cannot solve a cell with holes.");
  if (equation.system) return;
  const atPoints = [mass, damping, stiffness.filter(isReaction)].filter(({ length }) => length > 0);
  if (atPoints.length === 0)
    refuse(origins.flux.span, "With a curl, 'hmm' needs a term such as -omega^2*epsilon*E, or one with dtt.");
  const others = [
    ...(atPoints.length > 1 ? atPoints.flat() : []),
    ...stiffness.filter((term) => !isDiffusion(term) && !isReaction(term)),
  ];
  if (oscillationOf(problem, coefficientsOf(others)))
    refuse(
      (origins.damping ?? origins.advection ?? equation).span,
      'With these terms the effective medium has a memory. Write it as a system: epsilon*dt(E) + sigma*E - curl(H) = 0 and mu*dt(H) + curl(E) = 0.',
    );
  const witness = leavesHalfPlane(problem, [fieldTensorOf(problem).matrix]);
  if (witness) {
    const message = `For its cell problem, the tensor of this term must be definite and of one sign, but at ${located(witness.point)} it is not.`;
    throw new FindingError('coercivity', (origins.reaction ?? equation).span, message, {
      data: { point: witness.point },
    });
  }
}

function checkMemory(problem: Problem, selection: Selection, system: MaxwellSystem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { size: n, mass, reaction, electric, magnetic, sources, spans } = system;
  const fields = [...electric, ...magnetic];
  const driven = sources.findIndex((source, k) => !fields.includes(k) && source !== graph.zero);
  if (driven >= 0) refuse(spans[driven], "In 'hmm', only the two fields have sources.");
  const started = problem.initials.find(({ component, value }) => !fields.includes(component) && value !== graph.zero);
  if (started) refuse(started.span, "In 'hmm', the polarization starts from 0.");
  if (graph.value(system.unit) === undefined)
    refuse(problem.equation.span, "'hmm' needs the magnetic field itself under the curl, as in curl(H).");
  const rates = [...spans.keys()].map((k) => graph.divide(reaction[k * (n + 1)], mass[k * (n + 1)]));
  const isProportional =
    n === fields.length &&
    rates.every(
      (rate) =>
        sampledRange(problem, rate)[1] - sampledRange(problem, rate)[0] < 1e-12 * (1 + sampledRange(problem, rate)[1]),
    );
  const hasMemory = !isProportional && oscillationOf(problem, [...mass, ...reaction]) !== undefined;
  const findings: Finding[] = [];
  const warn = (name: string, message: string): number =>
    findings.push(
      finding('warning', 'cell', optionSpan(selection, name), message, {
        fixes: [optionFix(problem, selection, name, 'on')],
      }),
    );
  if (hasMemory && choiceOption(selection, 'memory') === 'off')
    warn(
      'memory',
      'The parts of this medium relax at different rates, so it has a memory, and the field is wrong without it.',
    );
  else if (hasMemory && choiceOption(selection, 'initial_layer') === 'off' && problem.initials.length > 0)
    warn(
      'initial_layer',
      'This is right only if the true initial field has the static corrector of the medium already.',
    );
  const time = problem.time;
  const fastest = Math.max(...rates.map((rate) => sampledRange(problem, rate)[1]));
  if (time && (givenStep(time) ?? 0) * fastest > 1) {
    const message = `The medium relaxes within ${figure(1 / fastest, 2)}, which the step does not resolve. The run is stable all the same.`;
    findings.push(
      finding('hint', 'scheme', optionSpan(time, 'step'), message, {
        fixes: [optionFix(problem, time, 'step', 0.5 / fastest)],
      }),
    );
  }
  return findings;
}

function checkPolarization(problem: Problem, selection: Selection, system: MaxwellSystem): Finding[] {
  const { size: n, electric, magnetic, reaction, weights, spans } = system;
  const counts = [electric.length, magnetic.length];
  const groups = groupsOf(system).map((group, g) => group.slice(counts[g]));
  const others = groups.flat();
  if (others.length === 0) return idleOptions(selection, ['polarization'], 'The medium has no unknowns of its own');
  if (choiceOption(selection, 'polarization') === 'full') return [];
  const [span, fix] = [optionSpan(selection, 'polarization'), optionFix(problem, selection, 'polarization', 'full')];
  const isOfVectors = (group: readonly number[], g: number): boolean =>
    group.length % counts[g] === 0 && group.every((k, i) => spans[k] === spans[group[i - (i % counts[g])]]);
  if (!groups.every(isOfVectors)) refuse(span, 'Only an unknown of the shape of its field can be a gradient.', fix);
  if (others.some((k) => !(sampledRange(problem, weights[k])[0] > 0)))
    refuse(span, 'Gradients serve only where the field drives the polarization throughout the cell.', fix);
  const data = others.flatMap((k) => [weights[k], ...reaction.slice(k * n, (k + 1) * n)]);
  const message =
    'The data of the polarization oscillate, and it is then no gradient. The medium may conduct though its parts do not.';
  return oscillationOf(problem, data) ? [finding('warning', 'cell', span, message, { fixes: [fix] })] : [];
}

/** The wave must be long against the mesh and against the period. */
function checkWave(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const { term, sign, matrix } = fieldTensorOf(problem);
  if (term !== 'reaction' || sign > 0) return [];
  const meanOf = (scalar: Scalar): number => sampledRange(problem, scalar).reduce((a, b) => Math.sqrt(a * b));
  const k = Math.sqrt(meanOf(matrix[0]) / meanOf(stiffnessExtremes(problem)[0]));
  const width = Math.max(...mesh.spacing) / numberOption(selection, 'degree');
  const data = { waveNumber: k };
  if (k * cell.size > 0.5)
    return [
      finding(
        'warning',
        'cell',
        selection.span,
        `The wave number times the period is ${figure(k * cell.size, 2)}. Homogenization needs it well below 1; use 'fem' or 'lod'.`,
        { data },
      ),
    ];
  return k * width > 1
    ? [
        finding(
          'warning',
          'resolution',
          problem.mesh.span,
          `The wave number times the mesh's size is ${figure(k * width, 2)}, and should be at most 1. Refine the mesh.`,
          { data },
        ),
      ]
    : [];
}

export function checkHomogenizedEdges(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  requireOptions(problem, selection);
  requireEquation(problem, selection);
  const [cell, scalar] = [fieldCellOf(problem, selection), { ...scalarProblemOf(problem), complex: false }];
  requireSolvable(scalar, selection, cell);
  const { system, load } = problem.equation;
  const isSlowlyVarying = graph.depends(
    inCell(scalar, cell.size, coefficientsOf(scalar.equation.mass)),
    Depends.coordinate,
  );
  const pointless =
    isSlowlyVarying && usedMeasures(problem).find((measure) => measure.kind === 'effective' && !measure.point);
  if (pointless)
    throw new FindingError(
      'value',
      pointless.span,
      'The effective tensors vary over the domain. Give a point, as in effective(0.5, 0.5).',
    );
  const steep = usedMeasures(problem).find((measure) =>
    graph.variables(scalarsOfMeasure(measure)).some((v) => v.kind === 'unknown' && v.fine && v.axes.length > 0),
  );
  if (steep) refuse(steep.span, 'The fine view of a field with a curl has no derivatives.');
  if (samplingOf(scalar) === 'frozen' && !isPeriodic(scalar, cell.size))
    return checkScales(scalar, selection, cell, mesh).map((found) =>
      found.code === 'cell' && found.severity === 'warning' ? { ...found, severity: 'error' } : found,
    );
  const aliased = oscillationOf(problem, system?.sources ?? coefficientsOf(load));
  const message =
    "The source varies on the fine scale, and with edge elements 'hmm' takes it as it is at the points of the mesh.";
  const ofCells = checkScales(scalar, selection, cell, mesh);
  return [
    ...checkEdgeOptions(problem, selection, mesh),
    ...ofCells,
    ...(aliased && aliased.scale.value < 4 * Math.max(...mesh.spacing)
      ? [finding('warning', 'resolution', (problem.equation.origins.source ?? problem.equation).span, message)]
      : []),
    ...(system
      ? [...checkMemory(problem, selection, system), ...checkPolarization(problem, selection, system)]
      : [...checkWave(problem, selection, cell, mesh), ...checkRule(problem, selection, mesh)]),
    ...(system
      ? idleOptions(selection, namesOf(harmonicOptions), "These are Maxwell's equations in time")
      : idleOptions(selection, namesOf(memoryOptions), 'There is one unknown')),
  ];
}
