import { coefficientsOf, VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { hasPeriod } from '../../expression/periodicity.js';
import { Depends } from '../../expression/variable.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding, FindingError } from '../../problem/finding.js';
import { checkGrains, grainsOf } from '../../problem/grain.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { borderDataOf, hasCellProblem, materialOf, oscillationOf } from '../../problem/medium.js';
import { type Problem, type Selection, usedMeasures } from '../../problem/problem.js';
import { optionEdit, optionSpan } from '../../problem/selection.js';
import { counted, figure, written } from '../../problem/words.js';
import { type Cell, mostUnknowns, unknownsOf } from '../cell/cell.js';
import { correlationLength, inCell, isUniform, randomCellLengths, samplingOf } from './cell.js';
import { averagableSource } from './effective-medium.js';
import { checkElasticity } from './elasticity-checks.js';
import { setting } from './fixes.js';
import { variesInCell } from './flux-sources.js';
import { checkMicro } from './micro-checks.js';
import { requirePercolation, requirePorousCell } from './porous-checks.js';
import { firstOrderOf } from './porous.js';
import { requireSymmetricStiffness, unsymmetricHint } from './symmetry.js';

/** Of a cell that is not periodic. */
const leastPeriods = 4;

/** Throws what `hmm` cannot solve. */
export function requireSolvable(problem: Problem, selection: Selection, cell: Cell): void {
  const graph = Graph.of(problem.nodes);
  const { origins } = problem.equation;
  const refuse = (what: string, span = selection.span): never => {
    throw new FindingError(
      'method',
      span,
      `'${selection.name}' cannot solve ${what}. Use 'fem' on a mesh that resolves the medium.`,
    );
  };

  requireSymmetricStiffness(problem);
  if (!hasCellProblem(problem)) refuse('for a vector other than a displacement with a symmetric stiffness');
  if (variesInCell(problem, cell, firstOrderOf(problem))) {
    refuse('with an oscillating term that has just one derivative', (origins.advection ?? origins.flux).span);
  }
  const nodes = unknownsOf(cell);
  if (nodes > mostUnknowns) {
    const message = `Each cell would have ${counted(nodes)} unknowns; the most is ${counted(mostUnknowns)}.`;
    throw new FindingError('size', optionSpan(selection, 'micro'), message);
  }
  if (cell.inner && Math.min(...cell.counts) < 4)
    throw new FindingError(
      'method',
      optionSpan(selection, 'micro'),
      'An inner average needs at least 4 cells along each side.',
    );
  const varies = graph.depends(coefficientsOf(cell.terms), Depends.coordinate);
  const pointless = usedMeasures(problem).find((measure) => measure.kind === 'effective' && !measure.point);
  if (varies && pointless) {
    throw new FindingError(
      'value',
      pointless.span,
      'The effective tensor varies over the domain. Give a point, as in effective(0.5, 0.5).',
    );
  }
  requireWholePeriod(problem, selection, cell);
}

function requireWholePeriod(problem: Problem, selection: Selection, { size }: Cell): void {
  const { scale } = (samplingOf(problem) === 'frozen' && oscillationOf(problem, materialOf(problem.equation))) || {};
  if (!scale || size >= scale.value * (1 - 1e-9) || isPeriodic(problem, size)) return;
  const name = written(scale.name);
  const message = `A cell of ${figure(size / scale.value)} times ${name} holds only a part of the medium's period.`;
  throw new FindingError('cell', optionSpan(selection, 'cell'), message, {
    fixes: [setting(problem, selection, { cell: name })],
  });
}

/** Whether shifting the fast coordinates by the cell's side leaves the medium as it is. */
function repeats(problem: Problem, scalars: readonly Scalar[], size: number): boolean {
  const graph = Graph.of(problem.nodes);
  const { dimension, domain } = problem;
  const slow = scatteredPoints(domain, 3);
  const fast = scatteredPoints({ kind: 'box', lower: slow.map(() => 0), upper: slow.map(() => size) }, 200);
  const shifted = (p: number, along: number): Scalar[] =>
    graph.substitute(scalars, (v) => {
      if (v.kind === 'coordinate') return graph.constant(slow[v.axis][p]);
      return v.kind === 'fast'
        ? graph.add(graph.variable({ kind: 'coordinate', axis: v.axis }), graph.constant(v.axis === along ? size : 0))
        : undefined;
    });
  return slow[0].every((_, p) => {
    const [here, ...others] = Array.from({ length: dimension + 1 }, (_, k) => {
      const sampler = new Sampler(graph, shifted(p, k - 1));
      sampler.strict = false;
      return sampler.at(fast);
    });
    const differs = (values: Float64Array, k: number): boolean => {
      const scale = Math.max(...here[k].map(Math.abs));
      return values.some((value, q) => Math.abs(value - here[k][q]) > 1e-6 * scale);
    };
    return !others.some((samples) => samples.some(differs));
  });
}

export function isPeriodic(problem: Problem, size: number): boolean {
  if (samplingOf(problem) !== 'frozen') return false;
  const scalars = inCell(problem, size, materialOf(problem.equation));
  return scalars.every((scalar) => hasPeriod(Graph.of(problem.nodes), scalar, size)) || repeats(problem, scalars, size);
}

function checkRandomCell(problem: Problem, selection: Selection, cell: Cell, length: number): Finding[] {
  if (cell.size >= leastPeriods * length * (1 - 1e-9)) return [];
  const message = `The cell is ${figure(cell.size / length, 2)} correlation lengths wide, and needs at least ${leastPeriods} to stand for the random medium.`;
  const fixes = [
    { title: 'Enlarge the cell', edits: [optionEdit(problem, selection, 'cell', figure(randomCellLengths * length))] },
  ];
  return [finding('warning', 'cell', optionSpan(selection, 'cell'), message, { fixes })];
}

function checkCell(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const material = materialOf(problem.equation);
  const length = correlationLength(problem);
  if (length) return checkRandomCell(problem, selection, cell, length);
  if (isUniform(problem)) return [];
  const sampling = samplingOf(problem);
  const oscillation = oscillationOf(problem, material);
  if (sampling !== 'frozen' || !oscillation) {
    const reason =
      sampling === 'no split'
        ? 'does not split into slow and fast coordinates'
        : 'has no fast coordinate, such as x/eps';
    const message = `The medium ${reason}, so each cell samples it as it is around its point.`;
    return [finding(sampling === 'no split' ? 'warning' : 'info', 'cell', selection.span, message)];
  }
  const { scale } = oscillation;
  const periods = cell.size / scale.value;
  if (cell.coupling !== 'periodic' && periods < leastPeriods - 1e-9) {
    const message =
      `A cell of ${figure(periods)} times ${scale.name} with ${cell.coupling} coupling makes the tensor too ` +
      `${cell.coupling === 'dirichlet' ? 'large' : 'small'}, often by 10% or more. The error falls as ${scale.name} over the side.`;
    const fixes = [
      { title: 'Use periodic coupling', edits: [optionEdit(problem, selection, 'coupling', 'periodic')] },
      {
        title: 'Enlarge the cell',
        edits: [optionEdit(problem, selection, 'cell', `${leastPeriods}*${written(scale.name)}`)],
      },
    ];
    return [finding('warning', 'cell', optionSpan(selection, 'coupling'), message, { fixes })];
  }
  if (cell.coupling === 'periodic' && !isPeriodic(problem, cell.size)) {
    const whole = Math.max(1, Math.round(periods));
    const text = whole === 1 ? written(scale.name) : `${whole}*${written(scale.name)}`;
    const mends = repeats(problem, inCell(problem, cell.size, material), whole * scale.value);
    const message =
      `The medium does not repeat after the cell's side, ${figure(cell.size)}, so periodic cells give a wrong tensor. ` +
      (mends
        ? 'Make the side a whole number of periods.'
        : `Note that sin(2*pi*x/eps) has the period eps, and sin(x/eps) has 2*pi*eps.`);
    const fixes = mends
      ? [{ title: `Set the cell to ${text}`, edits: [optionEdit(problem, selection, 'cell', text)] }]
      : [
          setting(problem, selection, {
            coupling: 'dirichlet',
            cell: `${Math.max(whole, leastPeriods)}*${written(scale.name)}`,
          }),
        ];
    return [finding('warning', 'cell', optionSpan(selection, 'cell'), message, { fixes })];
  }
  const micro = checkMicro(problem, selection, cell, oscillation, mesh);
  if (cell.coupling === 'periodic' || selection.spans.adapt || cell.mesh || !isPeriodic(problem, scale.value))
    return micro;
  const message = `With ${cell.coupling} coupling the tensor is off by about ${scale.name} over the cell's side. The medium is periodic, so periodic cells of one period have no such error.`;
  const fixes = [setting(problem, selection, { coupling: 'periodic', cell: written(scale.name) })];
  return [...micro, finding('hint', 'cell', optionSpan(selection, 'coupling'), message, { fixes })];
}

export function checkScales(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  requirePorousCell(problem, selection, cell);
  const ofCell = checkCell(problem, selection, cell, mesh);
  const findings = [
    ...(cell.symmetric ? [] : [unsymmetricHint(problem)]),
    ...checkElasticity(problem, selection, cell, mesh),
  ];
  const spacing = Math.max(...mesh.spacing);
  if (cell.size > spacing * (1 + 1e-9)) {
    const message =
      `A cell, of side ${figure(cell.size)}, is larger than the mesh's cells of ${figure(spacing)}. ` +
      `Refining further does not bring '${selection.name}' closer to the true solution; 'fem' may resolve it.`;
    findings.push(finding('warning', 'cell', selection.span, message));
  }
  const grains = grainsOf(problem, materialOf(problem.equation));
  const [within, across] = [true, false].map((isFine) => grains.filter(({ length }) => length < cell.size === isFine));
  const microSpacing = cell.counts.map((count) => cell.size / (count * cell.degree));
  const missed = checkGrains(within, microSpacing, "the cell's mesh", optionSpan(selection, 'micro'));
  if (missed.length === 0) requirePercolation(problem, cell);
  // A mesh that misses the features of the data needs no further word on how well it resolves them.
  findings.unshift(...ofCell.filter(({ code }) => missed.length === 0 || code !== 'resolution'));
  findings.push(...missed, ...checkGrains(across, mesh.spacing, 'the mesh', problem.mesh.span));
  const sources = coefficientsOf(problem.equation.load.filter(({ test }) => test.axis === VALUE)).filter(
    (source) => !averagableSource(graph, source),
  );
  const aliased = oscillationOf(problem, [...sources, ...borderDataOf(problem)]);
  if (aliased && aliased.scale.value < 4 * spacing) {
    const message = `A source, boundary or initial datum varies on the scale ${aliased.scale.name} in a way that '${selection.name}' cannot average, and the mesh does not resolve it.`;
    findings.push(finding('warning', 'resolution', problem.mesh.span, message));
  }
  return findings;
}
