import { coefficientsOf, isDiffusion, isReaction, VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { canJump, Graph, type Scalar } from '../../expression/graph.js';
import { hasPeriod } from '../../expression/periodicity.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding, FindingError } from '../../problem/finding.js';
import { checkGrains, grainsOf } from '../../problem/grain.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { borderDataOf, hasCellProblem, materialOf, oscillationOf } from '../../problem/medium.js';
import { type Problem, type Selection, usedMeasures } from '../../problem/problem.js';
import { numberOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { counted, figure, written } from '../../problem/words.js';
import type { Cell } from '../cell/cell-solver.js';
import { correlationLength, inCell, randomCellLengths, samplingOf } from './cell.js';
import { averagableSource } from './effective-medium.js';

const cellNodeLimit = 2_000_000;
/** Of a cell that is not periodic. */
const leastPeriods = 4;

/** Throws what `hmm` cannot solve. */
export function requireSolvable(problem: Problem, selection: Selection, cell: Cell): void {
  const graph = Graph.of(problem.nodes);
  const { stiffness, load, origins } = problem.equation;
  const refuse = (what: string, span = selection.span): never => {
    throw new FindingError(
      'method',
      span,
      `'${selection.name}' cannot solve ${what}. Use 'fem' on a mesh that resolves the medium.`,
    );
  };
  if (problem.complex) refuse('complex problems');
  if (!hasCellProblem(problem)) refuse('for a vector other than a displacement with a symmetric stiffness');
  const firstOrder = [
    ...stiffness.filter((term) => !isDiffusion(term) && !isReaction(term)),
    ...load.filter(({ test }) => test.axis !== VALUE),
  ];
  if (oscillationOf(problem, coefficientsOf(firstOrder))) {
    refuse('with an oscillating term that has just one derivative', (origins.advection ?? origins.flux).span);
  }
  const nodes = cell.counts.reduce((product, n) => product * (n * cell.degree + 1), problem.components);
  if (nodes > cellNodeLimit) {
    const message = `Each cell would have ${counted(nodes)} unknowns; the most is ${counted(cellNodeLimit)}.`;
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

/** The micro error (h/ε)^2q should not exceed the macro error H^k in h1. A medium with jumps follows no such law. */
function checkBalance(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  const oscillation = oscillationOf(problem, materialOf(problem.equation));
  if (
    !oscillation ||
    selection.spans.adapt ||
    graph.reachable(coefficientsOf(cell.terms)).some((s) => canJump(graph.nodes[s]))
  )
    return [];
  const across = Math.max(...extentsOf(boundsOf(problem.domain))) / Math.max(...mesh.spacing);
  const perPeriod = across ** (numberOption(selection, 'degree') / (2 * cell.degree));
  const needed = Math.ceil((perPeriod * cell.size) / oscillation.scale.value - 1e-9);
  if (oscillation.axes.every((axis) => cell.counts[axis] >= needed)) return [];
  const message = `The error of the cells may exceed that of the mesh. They balance from ${needed} cells along a side, or with a higher micro_degree.`;
  const fixes =
    cell.degree < 4
      ? [
          {
            title: 'Raise micro_degree',
            edits: [optionEdit(problem, selection, 'micro_degree', String(cell.degree + 1))],
          },
        ]
      : [];
  return [finding('warning', 'resolution', optionSpan(selection, 'micro'), message, { fixes })];
}

function checkCell(problem: Problem, selection: Selection, cell: Cell): Finding[] {
  const material = materialOf(problem.equation);
  const length = correlationLength(problem);
  if (length) return checkRandomCell(problem, selection, cell, length);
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
  const { scale, axes } = oscillation;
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
      : [];
    return [finding('warning', 'cell', optionSpan(selection, 'cell'), message, { fixes })];
  }
  const nodes = (Math.min(...axes.map((axis) => cell.counts[axis])) * cell.degree) / periods;
  if (nodes >= 4 - 1e-9) return [];
  const message = `The cell's mesh has ${figure(nodes, 2)} nodes to a period of ${scale.name}, and needs at least 4.`;
  return [finding('warning', 'resolution', optionSpan(selection, 'micro'), message)];
}

export function checkScales(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  const findings = checkCell(problem, selection, cell);
  if (findings.length === 0 && samplingOf(problem) === 'frozen')
    findings.push(...checkBalance(problem, selection, cell, mesh));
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
  findings.push(
    ...checkGrains(within, microSpacing, "the cell's mesh", optionSpan(selection, 'micro')),
    ...checkGrains(across, mesh.spacing, 'the mesh', problem.mesh.span),
  );
  const sources = coefficientsOf(problem.equation.load).filter((source) => !averagableSource(graph, source));
  const aliased = oscillationOf(problem, [...sources, ...borderDataOf(problem)]);
  if (aliased && aliased.scale.value < 4 * spacing) {
    const message = `A source, boundary or initial datum varies on the scale ${aliased.scale.name} in a way that '${selection.name}' cannot average, and the mesh does not resolve it.`;
    findings.push(finding('warning', 'resolution', problem.mesh.span, message));
  }
  return findings;
}
