/** The option `collocation` of `hmm`: a(x_K, x/ε) in the cell at x_K, or a(x, x/ε). */
import { coefficientsOf, withCoefficients } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import type { Parameter } from '../../problem/entry.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import type { Cell } from '../cell/cell-solver.js';
import { samplingOf } from './cell.js';

export const collocationOption: Parameter = {
  name: 'collocation',
  summary: 'Whether the slow coordinates are frozen within a cell, where the medium has slow and fast ones.',
  default: 'on',
  type: {
    kind: 'choice',
    values: {
      on: "They are those of the cell's center.",
      off: 'They vary over the cell, which adds an error of the order of its side. Cells no longer differ by a mere factor.',
    },
  },
};

/** Whether a cell sees the slow coordinates of one point only. */
export function isCollocated(problem: Problem, selection: Selection): boolean {
  return samplingOf(problem) === 'frozen' && choiceOption(selection, 'collocation') !== 'off';
}

/** Expressions with frozen slow coordinates, as the option wants them. */
export function collocated(problem: Problem, selection: Selection, size: number, scalars: readonly Scalar[]): Scalar[] {
  if (choiceOption(selection, 'collocation') !== 'off' || samplingOf(problem) !== 'frozen') return [...scalars];
  const graph = Graph.of(problem.nodes);
  return graph.substitute(scalars, (variable) => {
    if (variable.kind !== 'coordinate') return undefined;
    const offset = graph.subtract(graph.variable({ kind: 'fast', axis: variable.axis }), graph.constant(size / 2));
    return graph.add(graph.variable(variable), offset);
  });
}

export function collocatedCell(problem: Problem, selection: Selection, cell: Cell): Cell {
  const { terms, size } = cell;
  return { ...cell, terms: withCoefficients(terms, collocated(problem, selection, size, coefficientsOf(terms))) };
}
