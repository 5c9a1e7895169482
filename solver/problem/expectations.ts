import { reshaped } from '../expression/tensor.js';
import { Depends } from '../expression/variable.js';
import type { Evaluator } from './evaluator.js';
import { FindingError } from './finding.js';
import { checkPlusMinus } from './lookalikes.js';
import { type Expectation, type Statistic, statistics } from './problem.js';
import type { ExpectStatement, Expression } from './spec.js';
import { mentionsOf } from './syntax.js';
import { asNumber, asShape, asTensor, mismatch, varying } from './value.js';

/** An `=` without a tolerance allows for rounding and no more. */
const rounding = 1e-12;

/** For a subject such as `rate(error)`. */
function statisticOf(subject: Expression): { statistic?: Statistic; rated?: Expression } {
  if (subject.kind !== 'call' || subject.callee.kind !== 'name' || subject.callee.binding) return {};
  const { name } = subject.callee;
  const statistic = statistics.find((each) => each === name);
  if (!statistic || subject.arguments.length === 1)
    return statistic ? { statistic, rated: subject.arguments[0].value } : {};
  throw new FindingError('shape', subject.span, `'${name}' takes one output.`);
}

export function expectationOf(evaluator: Evaluator, statement: ExpectStatement): Expectation {
  const { graph, spec } = evaluator;
  const { relation, span } = statement;
  checkPlusMinus(evaluator, statement);
  const { statistic, rated } = statisticOf(statement.subject);
  const expression = rated ?? statement.subject;
  const forbidden = varying & ~(Depends.measure | Depends.time);
  const given = evaluator.given(expression);
  const namesOutput = [...mentionsOf(spec, [expression]).declarations].some(
    (k) => spec.declarations[k].kind === 'output',
  );
  if (!namesOutput || graph.depends(asTensor(given).entries, forbidden)) {
    throw new FindingError('name', given.span, "The subject of 'expect' is an output, an entry of one, or its rate.");
  }
  if (rated && spec.sweeps.length === 0)
    throw new FindingError(
      'method',
      statement.subject.span,
      `A ${statistic === 'rate' ? 'rate' : 'statistic'} needs a 'sweep'.`,
    );
  const subject = relation === '=' && !rated ? asTensor(given) : reshaped(graph, asTensor(given), []);
  if (!subject) throw mismatch(given, 'a number');
  const value = asShape(graph, evaluator.without(statement.value, forbidden, 'An expected value'), subject.shape);
  let tolerance = relation === '=' ? rounding : 0;
  if (statement.tolerance) {
    tolerance = asNumber(graph, evaluator.given(statement.tolerance)) / (statement.percent ? 100 : 1);
    if (tolerance < 0) throw new FindingError('value', statement.tolerance.span, 'A tolerance cannot be negative.');
  }
  const relative = statement.percent || !statement.tolerance;
  return { span, subjectSpan: statement.subject.span, subject, statistic, relation, value, tolerance, relative };
}
