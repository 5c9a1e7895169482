/** The range and the contrast of each coefficient, for the editor to show. */
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends, position } from '../expression/variable.js';
import type { Note } from '../problem/finding.js';
import type { Coefficient, Problem } from '../problem/problem.js';
import { figure } from '../problem/words.js';
import { type Range, rangeOf } from './bounds/branch-and-bound.js';
import { sampledLowest } from './bounds/definite.js';
import { budgetOf, type Effort } from './effort.js';

/** The least and the greatest eigenvalue of the symmetric part, where they have a formula. */
function extremeEigenvalues(graph: Graph, entries: readonly Scalar[]): Scalar[] | undefined {
  const n = Math.sqrt(entries.length);
  const diagonal = [...new Set(entries.filter((_, k) => k % (n + 1) === 0))];
  if (entries.every((entry, k) => k % (n + 1) === 0 || entry === graph.zero)) {
    return (['min', 'max'] as const).map((extreme) => diagonal.reduce((a, b) => graph.apply(extreme, a, b)));
  }
  if (n > 2) return undefined;
  const [a, b, c, d] = entries;
  const radius = graph.apply(
    'sqrt',
    graph.sum([graph.subtract(a, d), graph.add(b, c)].map((part) => graph.multiply(part, part))),
  );
  return [graph.subtract(graph.add(a, d), radius), graph.add(graph.add(a, d), radius)].map((twice) =>
    graph.times(0.5, twice),
  );
}

function noteOf({ name, span, shape }: Coefficient, { lower, upper, least, most }: Range): Note {
  const size = Math.max(-least, most);
  const isSharp =
    least - lower <= 0.01 * Math.abs(least) + 1e-9 * size && upper - most <= 0.01 * Math.abs(most) + 1e-9 * size;
  const [from, to] = (isSharp ? [lower, upper] : [least, most]).map((end) =>
    least <= 0 && Math.abs(end) < 1e-9 * size ? 0 : end,
  );
  const contrast = from > 0 ? `, contrast ${figure(to / from, 3)}` : '';
  const subject = shape.length === 0 ? 'Its range' : 'The range of its eigenvalues';
  const proof = Number.isFinite(upper - lower)
    ? `It is proved to lie from ${figure(lower)} to ${figure(upper)}.`
    : 'That is from samples, and no proof.';
  return {
    name,
    span,
    label: `${isSharp ? '' : 'about '}${figure(from, 3)} to ${figure(to, 3)}${contrast}`,
    detail: `${subject} is ${isSharp ? 'proved to be' : 'about'} ${figure(from)} to ${figure(to)}${contrast}.${isSharp ? '' : ` ${proof}`}`,
  };
}

export function rangeNotes(problem: Problem, effort: Effort): Note[] {
  const graph = Graph.of(problem.nodes);
  const shown = problem.coefficients.filter(({ shape, entries }) => {
    const isPlain = shape[0] === shape[1] && !graph.depends(entries, ~(position | Depends.scale));
    return isPlain && (shape.length > 0 || graph.depends(entries, position));
  });
  return shown.slice(0, 20).flatMap((coefficient) => {
    const { entries } = coefficient;
    const extremes = extremeEigenvalues(graph, entries);
    const sampled = (sign: number): number =>
      sign *
      (sampledLowest(
        problem,
        entries.map((entry) => graph.times(sign, entry)),
        effort,
      )?.value ?? NaN);
    const range = extremes
      ? rangeOf(problem, budgetOf(effort) / Math.max(3, shown.length), extremes[0], extremes[1])
      : { lower: -Infinity, upper: Infinity, least: sampled(1), most: sampled(-1) };
    return Number.isFinite(range.most - range.least) ? noteOf(coefficient, range) : [];
  });
}
