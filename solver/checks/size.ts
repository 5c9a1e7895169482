import { methodOf } from '../methods/index.js';
import { type Finding, finding } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { numberOption, optionSpan } from '../problem/selection.js';
import { counted } from '../problem/words.js';

const unknownLimit = 30_000_000;
/** Of the matrix before boundary conditions, at 12 bytes each. */
const entryLimit = 400_000_000;

/** Judges the size from the plan alone, before anything is allocated. */
export function checkSize(problem: Problem): Finding[] {
  const { dimension, components, method } = problem;
  const { mesh, degree } = methodOf(method).plan(problem, method);
  const unknowns = mesh.vertices * degree ** dimension * components;
  const width = components * (degree + 2) ** dimension * (mesh.simplices ? 0.6 : 1);
  if (unknowns <= unknownLimit && unknowns * width <= entryLimit) return [];
  const limit = Math.min(unknownLimit, entryLimit / width);
  const message = `That makes ${unknowns < Infinity ? `about ${counted(unknowns)}` : 'countless'} unknowns; with these elements the most is ${counted(Number(limit.toPrecision(2)))}.`;
  return [
    finding(
      'error',
      'size',
      numberOption(method, 'refine') > 1 ? optionSpan(method, 'refine') : (method.spans.fine ?? problem.mesh.span),
      message,
      {
        data: { unknowns },
      },
    ),
  ];
}
