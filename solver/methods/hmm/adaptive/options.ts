/** The values of the option `adapt` of `hmm`. */
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import type { Entry, Parameter } from '../../../problem/entry.js';
import { planMesh } from '../../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../../problem/medium.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption, selectionOption } from '../../../problem/selection.js';
import type { Cell } from '../../cell/cell-solver.js';
import { cellOf, samplingOf } from '../cell.js';
import { collocatedCell } from '../collocation.js';

export const cellsPerPeriod = 8;

const loopOptions: readonly Parameter[] = [
  {
    name: 'max_cells',
    summary: 'The most cells that the macro mesh may get.',
    otherwise: '10,000, or four times those of the first mesh if that is more',
    type: { kind: 'number', integer: true, minimum: 1, maximum: 5_000_000 },
  },
  {
    name: 'tolerance',
    summary: 'Stops once the estimate is this small. The estimate follows the error in `h1`, but is no bound on it.',
    otherwise: 'only the other limits stop it',
    type: { kind: 'number', above: 0 },
  },
  {
    name: 'max_steps',
    summary: 'The most refinements.',
    default: 200,
    type: { kind: 'number', integer: true, minimum: 0 },
  },
  {
    name: 'micro',
    summary: 'How the mesh of a cell problem follows the size H of its macro cell.',
    default: 'growing',
    type: {
      kind: 'choice',
      values: {
        growing: 'The counts of the `micro` of `hmm` times ⌈√(H₀/H)⌉, for the widest cell H₀ of the first mesh.',
        fixed: 'It stays as it is, and the error stalls at that of the cell problems.',
      },
    },
  },
  {
    name: 'max_micro',
    summary: 'The most that a count of a growing mesh may reach.',
    otherwise: '64, or twice the first count if that is more',
    type: { kind: 'number', integer: true, minimum: 1 },
  },
];

const paper = {
  authors: 'A. Abdulle and A. Nonnenmacher',
  title: 'Adaptive finite element heterogeneous multiscale method for homogenization problems',
  year: 2011,
};

export const adaptEntries: readonly Entry[] = [
  {
    name: 'doerfler',
    category: 'refinement',
    summary:
      'Solves, estimates the error of each macro cell from the residual, and bisects the cells with the largest, ' +
      'until a limit is reached.',
    example: 'doerfler(fraction = 0.3, max_cells = 5000)',
    paper,
    parameters: [
      {
        name: 'fraction',
        summary: 'The share of the squared estimate that the bisected cells hold: above 0, and at most 1.',
        default: 0.3,
        type: { kind: 'number' },
      },
      ...loopOptions,
    ],
  },
  {
    name: 'uniform',
    category: 'refinement',
    summary: 'The same loop with every cell halved in width at each step, to compare with.',
    example: 'uniform(max_steps = 3)',
    paper,
    parameters: loopOptions,
  },
];

/** How many periods of the medium a cell holds, if the medium has a period. */
export function periodsIn(problem: Problem, { size }: Cell): number | undefined {
  const oscillation = samplingOf(problem) === 'frozen' && oscillationOf(problem, materialOf(problem.equation));
  return oscillation ? size / oscillation.scale.value : undefined;
}

/** The cell problem of the widest macro cells. Since its mesh grows, it starts coarser than without `adapt`. */
export function firstCell(problem: Problem, selection: Selection): Cell {
  const adapt = selectionOption(selection, 'adapt');
  const cell = collocatedCell(problem, selection, cellOf(problem, selection));
  const periods = periodsIn(problem, cell);
  if (!adapt || selection.options.micro || !periods || choiceOption(adapt, 'micro') === 'fixed') return cell;
  // The paper starts with about 8 macro cells across. A finer first mesh gets what the growth would have given it.
  const across =
    Math.max(...extentsOf(boundsOf(problem.domain))) / Math.max(...planMesh(problem.domain, problem.mesh).spacing);
  const growth = Math.min(4, Math.max(1, Math.round(Math.sqrt(across / 8))));
  return { ...cell, counts: cell.counts.map(() => growth * cellsPerPeriod * Math.ceil(periods - 1e-9)) };
}

/** The greatest factor on the counts of the first cell. Whole factors keep its mesh on the jumps of the medium. */
export function mostGrowth(adapt: Selection, { counts }: Cell): number {
  if (choiceOption(adapt, 'micro') === 'fixed') return 1;
  const first = Math.max(...counts);
  return Math.max(1, Math.floor(numberOption(adapt, 'max_micro', Math.max(64, 2 * first)) / first));
}

/** The finest cell problem that a run may come to. */
export function finestCell(problem: Problem, selection: Selection): Cell {
  const [cell, adapt] = [firstCell(problem, selection), selectionOption(selection, 'adapt')];
  return adapt ? { ...cell, counts: cell.counts.map((count) => count * mostGrowth(adapt, cell)) } : cell;
}
