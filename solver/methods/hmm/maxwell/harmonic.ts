/** `hmm` with edge elements for one equation: both tensors at each point of the macro rule. */
import { inverted } from '../../../algebra/small-matrix.js';
import { type FormTerm, isDiffusion, isReaction } from '../../../assembly/form.js';
import { Points } from '../../../assembly/points.js';
import { hierarchicalSpace } from '../../../element/hierarchical/space.js';
import { Graph } from '../../../expression/graph.js';
import type { Mesh } from '../../../mesh/mesh.js';
import { fieldSlots, mirrored } from '../../../problem/maxwell/curl.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { numberOption, selectionOption } from '../../../problem/selection.js';
import { type Context, preparedWork } from '../../context.js';
import type { MediumView } from '../../discretization.js';
import { EdgeGalerkin } from '../../edge/galerkin.js';
import { cellTask, type CellWork } from '../cell-task.js';
import { Interpolator } from '../interpolated.js';
import { Tabulator } from '../tabulate.js';
import { curlCellOf, fieldCellOf, fieldTensorOf } from './cells.js';
import { macroRule } from './rule.js';

export async function homogenizedEdges(
  problem: Problem,
  selection: Selection,
  mesh: Mesh,
  view: MediumView,
  context: Context,
): Promise<EdgeGalerkin> {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const degree = numberOption(selection, 'degree');
  const points = new Points(hierarchicalSpace(mesh, degree, ['edge']), macroRule(selection));
  const { derivatives, values } = fieldSlots(problem);
  const [n, d] = [derivatives.length, values.length];
  const [cell, { term, sign }] = [fieldCellOf(problem, selection), fieldTensorOf(problem)];
  const { isInverse, ...ofCurl } = curlCellOf(problem, selection, cell);
  const works: CellWork[] = [ofCurl, { cell }];
  const tabulators = works.map((work, k) => new Tabulator(work, [n * n, d * d][k], context));
  const tensor = selectionOption(selection, 'tensor');
  const atPoints: Float64Array[] = [];
  for (const each of tabulators)
    atPoints.push(
      ...(await (
        tensor?.name === 'interpolated'
          ? new Interpolator(each, problem.domain, numberOption(tensor, 'tolerance'))
          : each
      ).at(points.coordinates())),
    );
  for (let p = 0; isInverse && p < points.count; p++)
    inverted(
      atPoints.slice(0, n * n).map((column) => column[p]),
      n,
    ).forEach((entry, k) => (atPoints[k][p] = entry));

  const entry = (offset: number, size: number, i: number, j: number): number =>
    graph.variable({ kind: 'table', column: offset + Math.min(i, j) * size + Math.max(i, j) });
  const signed = derivatives.flatMap((slot, k) => [[slot, k, 1] as const, [mirrored(slot), k, -1] as const]);
  const curls = signed.flatMap(([test, i, p]) =>
    signed.map(([trial, j, q]): FormTerm => ({ test, trial, coefficient: graph.times(p * q, entry(0, n, i, j)) })),
  );
  const field = values.flatMap((test, i) =>
    values.map((trial, j): FormTerm => ({ test, trial, coefficient: graph.times(sign, entry(n * n, d, i, j)) })),
  );
  const others = equation.stiffness.filter((each) => !isDiffusion(each) && !(term === 'reaction' && isReaction(each)));
  const form = {
    ...equation,
    stiffness: [...curls, ...others, ...(term === 'reaction' ? field : [])],
    ...(term !== 'reaction' && { [term]: field }),
  };
  const tensorAt = (k: number, point: readonly number[]): Float64Array =>
    preparedWork(cellTask, works[k])(Float64Array.from(point));
  context.progress('Assembling');
  return new EdgeGalerkin(problem, points.space, {
    form,
    points,
    atPoints,
    tables: atPoints.map((column) => points.meansOf(column)),
    stats: { cellProblems: tabulators.reduce((sum, { solved }) => sum + solved, 0) },
    view: {
      ...view,
      cellAt: () => cell,
      effective: (point) => (isInverse ? inverted(tensorAt(0, point), n) : tensorAt(0, point)),
      term: (wanted, point) => (wanted === term ? tensorAt(1, point).map((value) => sign * value) : undefined),
      effectiveField: {
        shape: n > 1 ? [n, n] : [],
        entries: derivatives.flatMap((_, i) => derivatives.map((_, j) => entry(0, n, i, j))),
      },
    },
  });
}
