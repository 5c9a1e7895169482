/** The effective medium of a complex Helmholtz equation, whose inclusions may resonate. */
import { coefficientsOf, type FormTerm, isDiffusion, isReaction, VALUE } from '../../../assembly/form.js';
import { Probe } from '../../../element/probe.js';
import { lagrangeSpace, type Space } from '../../../element/space.js';
import { splitComplex } from '../../../expression/complex.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { Depends } from '../../../expression/variable.js';
import { gradientSlots } from '../../../problem/medium.js';
import type { Problem, Selection, WeakForm } from '../../../problem/problem.js';
import { CellSolver, spaceOf } from '../../cell/cell-solver.js';
import type { Cell } from '../../cell/cell.js';
import { classifyCells } from '../../cell/distinct-cells.js';
import { InclusionCell, type Response, type SolverOn } from '../../cell/inclusion-cell.js';
import type { Context } from '../../context.js';
import type { MediumView } from '../../discretization.js';
import type { FineScale } from '../../method.js';
import { closeUpOf } from '../close-up.js';
import { gaussPoints } from '../design.js';
import { seenBy } from '../law/options.js';
import { fineScaleOn, reconstructionOn } from '../reconstruction.js';
import { Tabulator } from '../tabulate.js';
import { inclusionsOf, matrixCellOf, realProblemOf } from './inclusions.js';

export interface ResonantMedium {
  readonly form: WeakForm;
  /** The form of Section 3.4 of the paper, in which the cells are left out of the correctors. */
  readonly decoupled: WeakForm;
  readonly tables: readonly Float64Array[];
  readonly view: MediumView;
  readonly cellProblems: number;
}

export function reactionOf(problem: Problem): Scalar {
  return Graph.of(problem.nodes).sum(coefficientsOf(problem.equation.stiffness.filter(isReaction)));
}

export function inclusionCellOf(
  problem: Problem,
  selection: Selection,
  cell: Cell,
  solverOn?: SolverOn,
): { solver: InclusionCell; scalars: Scalar[] } {
  const { zero } = Graph.of(problem.nodes);
  const { inside = zero, coefficient = zero } = inclusionsOf(problem) ?? {};
  const scalars = [inside, coefficient, ...seenBy(realProblemOf(problem), selection, cell, [reactionOf(problem)])];
  return { solver: new InclusionCell(cell, scalars[0], scalars[1], scalars[2], solverOn), scalars };
}

/** For each cell of a space, the response of its inclusions. Those that are equal are solved once. */
function responsesOn(
  problem: Problem,
  selection: Selection,
  cell: Cell,
  space: Space,
  solverOn?: SolverOn,
): {
  solver: InclusionCell;
  count: number;
  classes: Int32Array;
  at(cell: number): Response;
  cellLike(point: readonly number[]): number | undefined;
} {
  const graph = Graph.of(problem.nodes);
  const { solver, scalars } = inclusionCellOf(problem, selection, cell, solverOn);
  const centers = gaussPoints(space, 0).points;
  const parts = splitComplex(graph, scalars).flat();
  const { representatives, classes } = classifyCells(graph, parts, centers, false);
  const known: Response[] = [];
  return {
    solver,
    classes,
    count: representatives.length,
    at: (k) => (known[classes[k]] ??= solver.responseAt(centers.map((axis) => axis[k]))),
    cellLike: (point) => {
      const points = centers.map((axis, a) => Float64Array.from([...representatives.map((k) => axis[k]), point[a]]));
      return representatives[classifyCells(graph, parts, points, false).classes[representatives.length]];
    },
  };
}

/** With one cell problem at the center of each cell of the space. */
export async function resonantMedium(
  problem: Problem,
  selection: Selection,
  space: Space,
  context: Context,
  solverOn?: SolverOn,
): Promise<ResonantMedium> {
  const graph = Graph.of(problem.nodes);
  const { equation, dimension: d } = problem;
  const cell = matrixCellOf(problem, selection);
  const centers = gaussPoints(space, 0).points;
  const tabulator = new Tabulator({ cell }, d * d, context);
  const responses = responsesOn(problem, selection, cell, space, solverOn);
  const tensorAt = (point: readonly number[]): number[] =>
    responses.solver.tensorAt(point) ?? CellSolver.of(cell).tensorAt(point);
  const known: number[][] = [];
  const tensorOn = (c: number): number[] => (known[responses.classes[c]] ??= tensorAt(centers.map((axis) => axis[c])));
  const tensors = solverOn
    ? Array.from({ length: d * d }, (_, k) => centers[0].map((_, c) => tensorOn(c)[k]))
    : await tabulator.at(centers);
  const [plain] = await new Tabulator({ cell, averaged: [cell.terms[0].coefficient] }, 1, context).at(centers);
  const columns = [0, 1, 2, 3].map((k) =>
    centers[0].map((_, c) => responses.at(c)[k < 2 ? 'reaction' : 'gain'][k % 2]),
  );
  const table = (column: number): Scalar => graph.variable({ kind: 'table', column });
  const complex = (column: number): Scalar =>
    problem.complex
      ? graph.add(table(column), graph.multiply(graph.imaginaryUnit(), table(column + 1)))
      : table(column);
  const slots = gradientSlots(problem);
  const entries = slots.flatMap((_, i) =>
    slots.map((_, j) => table(cell.symmetric ? Math.min(i, j) * d + Math.max(i, j) : i * d + j)),
  );
  const value = { component: 0, axis: VALUE };
  const others = equation.stiffness.filter((term) => !isDiffusion(term) && !isReaction(term));
  const formWith = (tensor: readonly Scalar[], reaction: Scalar): WeakForm => ({
    ...equation,
    stiffness: [
      ...slots.flatMap((test, i) =>
        slots.map((trial, j): FormTerm => ({ test, trial, coefficient: tensor[i * d + j] })),
      ),
      { test: value, trial: value, coefficient: reaction },
      ...others,
    ],
    load: equation.load.map((term) =>
      term.test.axis === VALUE ? { ...term, coefficient: graph.multiply(complex(d * d + 2), term.coefficient) } : term,
    ),
  });
  const oscillates = graph.depends(
    seenBy(realProblemOf(problem), selection, cell, [reactionOf(problem)]),
    Depends.fast,
  );
  return {
    form: formWith(entries, inclusionsOf(problem) || oscillates ? complex(d * d) : reactionOf(problem)),
    decoupled: formWith(
      entries.map((_, k) => (k % (d + 1) === 0 ? table(d * d + 4) : graph.zero)),
      oscillates ? complex(d * d) : reactionOf(problem),
    ),
    tables: [...tensors, ...columns, plain],
    cellProblems: tabulator.solved + known.length + responses.count,
    view: {
      cellAt: () => cell,
      closeUp: closeUpOf(realProblemOf(problem), cell.size),
      effective: (point) => {
        const like = responses.cellLike(point);
        return like === undefined ? tensorAt(point) : tensorOn(like);
      },
      term: (term, point) => {
        if (term !== 'reaction') return undefined;
        const like = responses.cellLike(point);
        const { reaction } = like === undefined ? responses.solver.responseAt(point) : responses.at(like);
        return reaction.slice(0, problem.complex ? 2 : 1);
      },
      effectiveField: { shape: [d, d], entries },
    },
  };
}

/** u (1 + w(x/δ)), and the correctors of the medium around the inclusions. */
export function twoScaleFieldOf(problem: Problem, selection: Selection): FineScale {
  const cell = matrixCellOf(problem, selection);
  return fineScaleOn(cell, (space) => {
    const [around, responses] = [reconstructionOn(problem, cell, space), responsesOn(problem, selection, cell, space)];
    const micro = new Probe(lagrangeSpace(spaceOf(cell).mesh, 1));
    return (point, macro, nodal, component, axis, partner) => {
      micro.moveTo(Array.from(point, (x) => x / cell.size - Math.floor(x / cell.size)));
      const times = (field: Float64Array, w: Float64Array): number =>
        macro.value(field, 1, 0, axis) * micro.value(w, 1, 0, VALUE) +
        (axis === VALUE ? 0 : (macro.value(field, 1, 0, VALUE) * micro.value(w, 1, 0, axis)) / cell.size);
      const [re, im] = responses.at(macro.cell).field;
      return (
        around(point, macro, nodal, component, axis) +
        times(nodal, re) +
        (partner ? partner.sign * times(partner.nodal, im) : 0)
      );
    };
  });
}
