/** What adaptive `hmm` cannot solve, and what spoils its order. */
import { VALUE } from '../../../assembly/form.js';
import { reentrantCorners } from '../../../mesh/grading.js';
import { referenceCells } from '../../../mesh/shape.js';
import { type Finding, finding, FindingError, refuse, replacement } from '../../../problem/finding.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../../problem/medium.js';
import { type Problem, type Selection, timeOrder } from '../../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan, selectionOption } from '../../../problem/selection.js';
import { counted, figure, written } from '../../../problem/words.js';
import type { Cell } from '../../cell/cell-solver.js';
import { requireSolvable } from '../checks.js';
import { setting } from '../fixes.js';
import { checkJumps } from './jumps.js';
import { cellsPerPeriod, finestCell, mostGrowth, periodsIn } from './options.js';

function requireBisectable({ domain, dimension, mesh, text }: Problem, adapt: Selection, plan: MeshPlan): void {
  if (dimension === 3) throw new FindingError('method', adapt.span, "'adapt' refines only meshes in 1D and 2D.");
  if (domain.kind === 'imported') {
    const { blocks } = domain.mesh;
    if (blocks.length === 1 && referenceCells[blocks[0].shape].simplex && !blocks[0].bends) return;
    throw new FindingError(
      'method',
      adapt.span,
      "'adapt' bisects only straight triangles, and this mesh has other cells.",
    );
  }
  if (dimension === 1 || plan.simplices) return;
  const call = text.slice(mesh.span.start, mesh.span.end).replace('grid', 'simplex');
  throw new FindingError('method', mesh.span, "'adapt' bisects only triangles.", {
    fixes: [replacement('Switch to simplex', mesh.span, call)],
  });
}

/** Throws what the indicators are not derived for. */
export function requireAdaptable(
  problem: Problem,
  selection: Selection,
  adapt: Selection,
  cell: Cell,
  plan: MeshPlan,
): void {
  const { equation, boundaries } = problem;

  const only = (name: string, value: string, given: unknown, reason: string): void => {
    if (String(given) !== value)
      refuse(
        optionSpan(selection, name),
        `'adapt' needs ${name} = ${value}: ${reason}.`,
        setting(problem, selection, { [name]: value }),
      );
  };
  if (timeOrder(equation) > 0) refuse(adapt.span, "'adapt' solves only steady problems, without dt or dtt.");
  requireBisectable(problem, adapt, plan);
  only('degree', '1', numberOption(selection, 'degree'), 'its indicators are derived for linear elements');
  only('macro', 'conforming', choiceOption(selection, 'macro'), 'its indicators are derived for continuous elements');
  only(
    'tensor',
    'direct',
    selectionOption(selection, 'tensor')?.name ?? 'direct',
    'each macro cell has a cell problem of its own',
  );
  const periodic = boundaries.find(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic'));
  if (periodic) refuse(periodic.conditionSpan, "'adapt' cannot keep the meshes of periodic sides alike.");
  const others = [...equation.stiffness.filter(({ trial }) => trial.axis === VALUE), ...equation.load];
  if (others.some(({ test }) => test.axis !== VALUE))
    refuse(
      equation.origins.flux.span,
      "'adapt' needs a flux that is a tensor times the gradient, with no other term under div.",
    );
  const fraction = numberOption(adapt, 'fraction');
  if (fraction <= 0 || fraction > 1) {
    throw new FindingError('value', optionSpan(adapt, 'fraction'), "'fraction' must be above 0 and at most 1.", {
      fixes: [setting(problem, adapt, { fraction: '0.3' })],
    });
  }
  const first = Math.max(...cell.counts);
  if (numberOption(adapt, 'max_micro') < first) {
    throw new FindingError(
      'value',
      optionSpan(adapt, 'max_micro'),
      `The mesh of a cell starts with a count of ${first}, which is more.`,
      {
        fixes: [setting(problem, adapt, { max_micro: String(Math.max(64, 2 * first)) })],
      },
    );
  }
  const micro = adapt.spans.max_micro ?? optionSpan(selection, 'micro');
  requireSolvable(problem, { ...selection, spans: { ...selection.spans, micro } }, finestCell(problem, selection));
}

function checkBudget(problem: Problem, adapt: Selection, { cells, isFullGrid }: MeshPlan): Finding[] {
  if (!(numberOption(adapt, 'max_cells') < cells)) return [];
  const isExact = isFullGrid || problem.domain.kind === 'imported';
  const message = `The first mesh already has ${isExact ? '' : 'about '}${counted(cells)} cells, and 'adapt' never coarsens.`;
  const fixes = [setting(problem, adapt, { max_cells: String(4 * cells) })];
  return [finding(isExact ? 'error' : 'warning', 'value', optionSpan(adapt, 'max_cells'), message, { fixes })];
}

function checkGrowth(problem: Problem, adapt: Selection, cell: Cell): Finding[] {
  if (mostGrowth(adapt, cell) > 1 || numberOption(adapt, 'max_steps') === 0) return [];
  const message =
    'The mesh of the cell problems does not grow, so the error stalls at theirs, which the estimate does not see.';
  const [name, value] =
    choiceOption(adapt, 'micro') === 'fixed'
      ? ['micro', 'growing']
      : ['max_micro', String(Math.max(64, 2 * Math.max(...cell.counts)))];
  return [
    finding('warning', 'cell', optionSpan(adapt, name), message, {
      fixes: [setting(problem, adapt, { [name]: value })],
    }),
  ];
}

function checkPeriods(problem: Problem, selection: Selection, cell: Cell): Finding[] {
  const periods = periodsIn(problem, cell);
  const oscillation = oscillationOf(problem, materialOf(problem.equation));
  if (!periods || !oscillation) return [];
  const scale = written(oscillation.scale.name);
  const findings: Finding[] = [];
  const shape = cell.cells === 'tensor' ? 'grid' : 'simplex';
  const nodes = (Math.min(...oscillation.axes.map((axis) => cell.counts[axis])) * cell.degree) / periods;
  if (nodes < cellsPerPeriod - 1e-9) {
    const message = `The first mesh of a cell has ${figure(nodes, 2)} nodes to a period of ${scale}. The estimate does not see its error, so give it at least ${cellsPerPeriod}, and more at a high contrast.`;
    const fix = setting(problem, selection, { micro: `${shape}(${cellsPerPeriod * Math.ceil(periods - 1e-9)})` });
    findings.push(finding('warning', 'resolution', optionSpan(selection, 'micro'), message, { fixes: [fix] }));
  }
  if (cell.coupling !== 'periodic') {
    const message = `With ${cell.coupling} coupling the tensor is off by about ${scale} over the cell's side, which refinement does not lessen and the estimate does not see.`;
    const edits = [optionEdit(problem, selection, 'cell', `${figure(2 * periods, 12)}*${scale}`)];
    if (selection.spans.micro)
      edits.push(optionEdit(problem, selection, 'micro', `${shape}(${cell.counts.map((n) => 2 * n).join(', ')})`));
    const fixes = [{ title: 'Double the cell at the same mesh width', edits }];
    findings.push(finding('hint', 'cell', optionSpan(selection, 'coupling'), message, { fixes }));
  }
  return findings;
}

function checkCorners({ domain, mesh, text }: Problem, adapt: Selection): Finding[] {
  const angle = reentrantCorners(domain).reduce((widest, corner) => Math.max(widest, corner.angle), 0);
  if (adapt.name !== 'uniform' || angle === 0 || numberOption(mesh, 'grading', 1) < 1) return [];
  const message = `At a corner of ${figure((180 * angle) / Math.PI, 3)}°, uniform refinement has the order ${figure(Math.PI / angle, 2)} in h1, where 'doerfler' keeps that of a smooth solution.`;
  const call = text.slice(adapt.span.start, adapt.span.end).replace('uniform', 'doerfler');
  return [
    finding('hint', 'resolution', adapt.span, message, {
      fixes: [replacement('Switch to doerfler', adapt.span, call)],
    }),
  ];
}

export function checkAdaptive(
  problem: Problem,
  selection: Selection,
  adapt: Selection,
  cell: Cell,
  plan: MeshPlan,
): Finding[] {
  return [
    ...checkBudget(problem, adapt, plan),
    ...checkGrowth(problem, adapt, cell),
    ...checkPeriods(problem, selection, cell),
    ...checkJumps(problem, selection, cell, plan),
    ...checkCorners(problem, adapt),
  ];
}
