import type { Parameter } from '../../problem/entry.js';
import { FindingError } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numberOption, numbersOption, optionFix, selectionOption } from '../../problem/selection.js';
import { sampleOption } from '../method.js';

export const cellOptions: readonly Parameter[] = [
  { name: 'micro', summary: 'The grid of a cell.', otherwise: 'grid(8)', type: { kind: 'entry', category: 'mesh' } },
  {
    name: 'coupling',
    summary: "How a cell is tied to the line between its edge's ends.",
    default: 'dirichlet',
    type: {
      kind: 'choice',
      values: {
        dirichlet: 'It equals that line on its rim.',
        periodic: 'It differs from that line by something periodic.',
      },
    },
  },
  {
    name: 'cell',
    summary: 'The side of a cell.',
    otherwise: "that of the mesh's cells",
    type: { kind: 'number', above: 0 },
  },
  {
    ...sampleOption,
    summary: 'The medium is read at the nodes of a cell, which are the centers of its volumes, so both are the same.',
  },
];

/** Along each axis: the side of a cell, and its intervals. */
export function cellsOf(problem: Problem, selection: Selection): { sides: number[]; counts: number[] } {
  const micro = selectionOption(selection, 'micro');
  if (micro && !(micro.name === 'grid' && Object.keys(micro.spans).length === 1))
    throw new FindingError('method', micro.span, "The mesh of a cell of 'fd_hmm' is a plain grid(m).", {
      fixes: [optionFix(problem, selection, 'micro', 'grid(8)')],
    });
  if (micro) planMesh(problem.domain, micro);
  const given = micro ? numbersOption(micro, 'n') : [8];
  const { spacing } = planMesh(problem.domain, problem.mesh);
  return {
    sides: spacing.map((width) => numberOption(selection, 'cell', width)),
    counts: spacing.map((_, axis) => given[axis] ?? given[0]),
  };
}
