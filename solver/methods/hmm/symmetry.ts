/** What to say of a medium whose tensor is not symmetric. */
import { isDiffusion } from '../../assembly/form.js';
import type { Span } from '../../expression/span.js';
import { type Edit, type Finding, finding, FindingError, type Fix } from '../../problem/finding.js';
import { agree, isSymmetric, seesOnlyStrain } from '../../problem/medium.js';
import type { Coefficient, Problem } from '../../problem/problem.js';

/** The entries of a list that is written out, as in [a, f(b, c)]. */
function entriesIn(text: string, { start, end }: Span): Span[] {
  const entries: Span[] = [];
  for (let at = start, from = start + 1, depth = 0; text[start] === '[' && at < end; at++) {
    depth += Number('[('.includes(text[at])) - Number('])'.includes(text[at]));
    if (depth === 0 && at < end - 1) return [];
    if (depth > 1 || (depth === 1 && text[at] !== ',')) continue;
    const part = text.slice(from, at);
    entries.push({ start: at - part.trimStart().length, end: from + part.trimEnd().length });
    from = at + 1;
  }
  return entries;
}

/** Only for a matrix that is written entry by entry, without comments. */
function mirrored({ text }: Problem, { span, shape: [n] }: Coefficient): Fix[] {
  const rows = entriesIn(text, span).map((row) => entriesIn(text, row));
  if (/\/[/*]/.test(text.slice(span.start, span.end)) || rows.length !== n || rows.some((row) => row.length !== n))
    return [];
  const edits = rows.flatMap((row, i) =>
    row.slice(0, i).map((entry, j): Edit => ({ span: entry, text: text.slice(rows[j][i].start, rows[j][i].end) })),
  );
  return [{ title: 'Mirror the upper triangle', edits }];
}

function unsymmetricCoefficient(problem: Problem): Coefficient | undefined {
  return problem.equation.origins.flux.coefficients
    .map((index) => problem.coefficients[index])
    .find(
      ({ shape: [n, m], entries }) =>
        n > 1 &&
        n === m &&
        !agree(
          problem,
          entries,
          entries.map((_, k) => entries[(k % n) * n + Math.floor(k / n)]),
        ),
    );
}

/** Throws for a stiffness that is not symmetric. */
export function requireSymmetricStiffness(problem: Problem): void {
  const { stiffness, origins } = problem.equation;
  if (!seesOnlyStrain(problem) || isSymmetric(problem, stiffness.filter(isDiffusion))) return;
  const culprit = unsymmetricCoefficient(problem);
  const message = `The stiffness${culprit ? ` '${culprit.name}'` : ''} is not symmetric, so it has no elastic energy and no cell problem.`;
  throw new FindingError('method', (culprit ?? origins.flux).span, message, {
    fixes: culprit ? mirrored(problem, culprit) : [],
  });
}

export function unsymmetricHint(problem: Problem): Finding {
  const culprit = unsymmetricCoefficient(problem);
  const message =
    'The medium is not symmetric, and the effective tensor will not be either. It is solved all the same, at about twice the cost, but most error bounds of HMM assume symmetry.';
  return finding('hint', 'cell', (culprit ?? problem.equation.origins.flux).span, message, {
    fixes: culprit ? mirrored(problem, culprit) : [],
  });
}
