/** Findings for cells that cannot be solved. */
import { type Finding, finding } from '../../problem/finding.js';
import { macroSlots } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { optionEdit, optionSpan } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { OpenRim } from './cell-problem.js';
import { CellFallsApart, CellNotCoercive } from './cell.js';

function fallsApart(problem: Problem, { point, direction }: CellFallsApart): Finding {
  const sign = Math.sign(direction.find((entry) => Math.abs(entry) > 0.01) ?? 1);
  const rounded = direction.map((entry) => Math.round(100 * sign * entry) / 100 + 0);
  const slot = macroSlots(problem).find((_, k) => rounded[k] === 1);
  const strain =
    slot &&
    (slot.component === slot.axis
      ? `a stretch along ${'xyz'[slot.axis]}`
      : `a shear in ${'xyz'[slot.component]}${'xyz'[slot.axis]}`);
  const lack =
    problem.components === 1
      ? `conducts nothing along ${slot ? 'xyz'[slot.axis] : located(rounded)}`
      : `does not resist ${strain ?? `the strain ${located(rounded)}`}`;
  const message =
    `The cell at ${located(point)} ${lack}, since its holes or voids keep the solid from percolating. The effective ` +
    "tensor is singular, so the part has no unique solution. Give the voids a small coefficient; 'homogenize' shows the tensor as it is.";
  return finding('error', 'singular', problem.equation.origins.flux.span, message, {
    data: { point, direction: rounded },
  });
}

/** Undefined for an error that is not a cell's. */
export function explainCell(error: unknown, problem: Problem): Finding | undefined {
  const { method, equation } = problem;
  if (error instanceof CellFallsApart) return fallsApart(problem, error);
  if (error instanceof OpenRim) {
    const message = 'A hole or a void cuts the rim of the cell, so no uniform flux can enter it.';
    const fixes = [
      { title: 'Set the coupling to dirichlet', edits: [optionEdit(problem, method, 'coupling', 'dirichlet')] },
    ];
    return finding('error', 'boundary', optionSpan(method, 'coupling'), message, { fixes });
  }
  if (!(error instanceof CellNotCoercive)) return undefined;
  const message = `The coefficient is not positive definite in the cell at ${located(error.point)}.`;
  return finding('error', 'coercivity', equation.origins.flux.span, message, { data: { point: error.point } });
}
