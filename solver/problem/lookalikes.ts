/** Text that is good grammar, but most likely means something else than its author did. */
import type { Span } from '../expression/span.js';
import { Depends, position } from '../expression/variable.js';
import { contains, dimensionOf } from '../mesh/domain.js';
import type { Evaluator } from './evaluator.js';
import { finding, FindingError, type Fix, replacement } from './finding.js';
import type { ExpectStatement, ExpressionOf } from './spec.js';
import { childrenOf } from './syntax.js';
import { describe, scalarsOf, type Given, type TensorValue } from './value.js';

function cut({ spec }: Evaluator, { start, end }: Span): string {
  return spec.text.slice(start, end);
}

/** An error where the text has no other meaning, and else a warning. */
function object(evaluator: Evaluator, hasMeaning: boolean, span: Span, message: string, fix: Fix): void {
  if (!hasMeaning) throw new FindingError('shape', span, message, { fixes: [fix] });
  evaluator.report(finding('warning', 'shape', span, message, { fixes: [fix] }));
}

/** A value that is called is taken at a point. But `A(1, 2)` is an entry in MATLAB, and `x(1 - x)` a product on paper. */
export function checkCallOfValue(
  evaluator: Evaluator,
  call: ExpressionOf<'call'>,
  { shape, entries }: TensorValue,
  point: readonly Given[],
): void {
  const { graph } = evaluator;
  const { callee, span } = call;
  const domain = evaluator.knownDomain();
  if (!domain || point.length === 0) return;
  const [head, parts] = [cut(evaluator, callee.span), point.map((given) => cut(evaluator, given.span))];
  const isPoint = point.flatMap(({ value }) => scalarsOf(value)).length === dimensionOf(domain);
  if (graph.depends(entries, Depends.unknown | Depends.stress | Depends.flux)) {
    const isBound = childrenOf(call)
      .slice(1)
      .some((part) => part.kind === 'name' && part.binding);
    const isRedundant = !isBound && /^(x,?)?(y,?)?(z,?)?[t0]?$/.test(parts.join());
    const isInitial = evaluator.spec.initials.some(
      ({ left }) => left.span.start <= span.start && span.end <= left.span.end,
    );
    if (!isRedundant || (parts.includes('0') && !isInitial)) return;
    return object(
      evaluator,
      false,
      span,
      `Write '${head}' without its arguments.`,
      replacement(`Change to ${head}`, span, head),
    );
  }
  const isUniform = !graph.depends(entries, position);
  const indices = childrenOf(call)
    .slice(1)
    .map((part) => (part.kind === 'number' ? part.value : NaN));
  if (
    indices.length === shape.length &&
    indices.every((index, k) => Number.isInteger(index) && index >= 1 && index <= shape[k])
  ) {
    const isInside = isPoint && contains(domain, indices);
    if (isInside && !isUniform) return;
    const entry = `${head}[${parts.join(', ')}]`;
    const hasMeaning = isPoint && !graph.depends(entries, Depends.measure);
    const message = `${hasMeaning ? 'This takes' : 'Round brackets take'} ${describe({ kind: 'tensor', shape, entries })} at a point. For its entry, write '${entry}'.`;
    return object(evaluator, hasMeaning, span, message, replacement(`Change to ${entry}`, span, entry));
  }
  const isFormula =
    callee.kind === 'name' ? !callee.binding : !isPoint || !['call', 'index', 'member'].includes(callee.kind);
  if (point.length > 1 || shape.length > 0 || scalarsOf(point[0].value).length !== 1) return;
  const varies = graph.depends(scalarsOf(point[0].value), position | Depends.time | Depends.unknown);
  if (!(isUniform || isFormula) || (isPoint && !varies)) return;
  const at = { start: callee.span.end, end: callee.span.end };
  const hasMeaning = isPoint && !isUniform;
  const complaint = hasMeaning ? `This takes '${head}' at another point.` : 'This is not a function.';
  object(
    evaluator,
    hasMeaning,
    span,
    `${complaint} To multiply, write '*' before the parenthesis.`,
    replacement('Insert *', at, '*'),
  );
}

/** `sin[x]` and `u[0.5, 0.5]`. */
export function checkIndexing(
  evaluator: Evaluator,
  { target, indices, span }: ExpressionOf<'index'>,
  { value }: Given,
): void {
  const isField =
    value.kind === 'tensor' &&
    value.shape.length === 0 &&
    evaluator.graph.depends(value.entries, position | Depends.unknown);
  if (value.kind !== 'library' && value.kind !== 'function' && !(isField && indices.length === evaluator.dimension()))
    return;
  const call = `${cut(evaluator, target.span)}(${indices.map((index) => cut(evaluator, index.span)).join(', ')})`;
  const message = `${isField ? 'The coordinates of a point' : 'The arguments of a function'} stand in round brackets.`;
  object(evaluator, false, span, message, replacement(`Change to ${call}`, span, call));
}

/** `0...1` is the range from 0 to 0.1. */
export function checkRangeDots(evaluator: Evaluator, { from, to }: ExpressionOf<'range'>): void {
  const span = { start: from.span.end, end: to.span.start + 1 };
  if (cut(evaluator, span) !== '...') return;
  const message = `A range has two dots, so the '...' here makes it end at 0${cut(evaluator, to.span)}.`;
  evaluator.report(finding('warning', 'value', span, message, { fixes: [replacement('Change to ..', span, '..')] }));
}

/** `1 +- 0.1` is 0.9. */
export function checkPlusMinus(evaluator: Evaluator, { value, tolerance }: ExpectStatement): void {
  const start = value.kind === 'sum' && !tolerance ? value.operands.at(-1)!.span.start - 1 : -1;
  const span = { start, end: start + 2 };
  if (start < 0 || cut(evaluator, span) !== '+-') return;
  const fixes = [
    replacement(
      'Change to within',
      span,
      `${/\s/.test(evaluator.spec.text[start - 1]) ? '' : ' '}within${/\s/.test(evaluator.spec.text[span.end]) ? '' : ' '}`,
    ),
  ];
  evaluator.report(finding('warning', 'value', span, "This subtracts. A tolerance follows 'within'.", { fixes }));
}
