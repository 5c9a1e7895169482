/** `fine(E)`: E + Σ Eⱼ ∇χⱼ(x/δ), with the correctors χ of the field's tensor. Theorem 7 of Ciarlet, Fliss and Stohrer, 2017. */
import { VALUE } from '../../../assembly/form.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import type { FineScale } from '../../method.js';
import { samplingOf } from '../cell.js';
import { correctorsOn, fineScaleOn } from '../reconstruction.js';
import { fieldCellOf, scalarProblemOf } from './cells.js';

export function fineFieldOf(problem: Problem, selection: Selection): FineScale | string {
  if (problem.equation.system) return 'of a field with a memory is not kept';
  if (samplingOf(scalarProblemOf(problem)) !== 'frozen') return 'needs a medium with fast coordinates, such as x/eps';
  const cell = fieldCellOf(problem, selection);
  return fineScaleOn(cell, (space) => {
    const { micro, at } = correctorsOn(cell, space);
    return (point, macro, nodal, component) =>
      (at(point, macro.cell) ?? []).reduce(
        (sum, corrector, j) =>
          sum + macro.value(nodal, problem.components, j, VALUE) * micro.value(corrector, 1, 0, component),
        0,
      );
  });
}
