/** The options of `hmm` that concern a law, and the cell that follows from them. */
import type { Scalar } from '../../../expression/graph.js';
import type { Parameter } from '../../../problem/entry.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption } from '../../../problem/selection.js';
import type { Cell } from '../../cell/cell.js';
import { firstCell } from '../adaptive/options.js';
import { centered, inCell } from '../cell.js';
import { collocated } from '../collocation.js';
import { type LinearFlux, linearFluxOf, mediumProblem } from './split.js';

export const lawOptions: readonly Parameter[] = [
  {
    name: 'nonlinear',
    summary: 'How a nonlinear flux is solved for.',
    default: 'newton',
    type: {
      kind: 'choice',
      values: {
        newton:
          "Newton's method on the mesh and in each cell. If the medium is only a factor of the flux, the cells are solved once.",
        linearized:
          'One linear problem in each cell and step, with the coefficient of the step before (Abdulle, Huber and Vilmart, 2015). ' +
          'It is several times as fast, for a mild nonlinearity and `backward_euler`.',
      },
    },
  },
  {
    name: 'start',
    summary: 'The first step of `nonlinear = linearized`.',
    default: 'nonlinear',
    type: {
      kind: 'choice',
      values: {
        nonlinear: "One by Newton's method, which gives the cells their state.",
        plain: 'A linearized one from cells without correctors. Its error bound has a term √step more.',
      },
    },
  },
];

/** Undefined where the cells are solved again and again. */
export function linearFluxFor(problem: Problem, selection: Selection): LinearFlux | undefined {
  return choiceOption(selection, 'nonlinear') === 'linearized' ? undefined : linearFluxOf(problem);
}

/** Its terms are the medium of a linear flux, and else only typical of the law. Means are over all of it, and it has no voids. */
export function lawCellOf(problem: Problem, selection: Selection): Cell {
  const cell = firstCell(mediumProblem(problem, linearFluxFor(problem, selection)?.terms), selection);
  return { ...cell, inner: false, solid: undefined };
}

/** Parts of the law, in the slow and the fast coordinates of the cell. */
export function seenBy(problem: Problem, selection: Selection, cell: Cell, scalars: readonly Scalar[]): Scalar[] {
  return collocated(problem, selection, cell.size, centered(problem, cell, inCell(problem, cell.size, scalars)));
}
