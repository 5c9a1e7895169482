/** Matches the arguments of a call with the parameters of its catalog entry. */
import type { Graph } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import { type Entry, type Parameter, parameterFor, type ParameterType, signature } from './entry.js';
import { FindingError, replacement } from './finding.js';
import { Skipped } from './skipped.js';
import type { Argument, Expression, Name } from './spec.js';
import { asNumber, type Given } from './value.js';
import { figure, listed, nearest, written } from './words.js';

/** The error for a name that is none of the candidates: it offers the nearest, or else says `otherwise`. */
export function unknownName(name: Name, complaint: string, candidates: Iterable<string>, otherwise = ''): FindingError {
  const suggestion = nearest(name.text, candidates);
  if (suggestion === undefined) return new FindingError('name', name.span, `${complaint} ${otherwise}`.trim());
  return suggesting(name, complaint, suggestion);
}

function suggesting(name: Name, complaint: string, suggestion: string): FindingError {
  return new FindingError('name', name.span, `${complaint} Did you mean '${suggestion}'?`, {
    data: { suggestion },
    fixes: [replacement(`Change to '${suggestion}'`, name.span, written(suggestion))],
  });
}

/** What other programs call our options. */
const aliases: Readonly<Record<string, RegExp>> = {
  degree: /^(order|p|deg)$/,
  step: /^(dt|tau|Δt|time_?step)$/,
  end: /^(T|tf|t_?(end|max|final)|final|until|stop)$/,
  size: /^h(_?max)?$/,
};

function unmatched(entry: Entry, { label, value }: Argument): FindingError {
  const options = (entry.parameters ?? []).filter((parameter) => !parameter.positional).map(({ name }) => name);
  if (label) {
    const others = options.length > 0 ? `Its options are ${listed(options, 'and')}.` : `Write ${signature(entry)}.`;
    const complaint = `'${entry.name}' has no option '${label.text}'.`;
    const meant = options.find((option) => aliases[option]?.test(label.text));
    return meant ? suggesting(label, complaint, meant) : unknownName(label, complaint, options, others);
  }
  const owners = (entry.parameters ?? []).filter(
    ({ type }) => type.kind === 'choice' && value.kind === 'name' && Object.hasOwn(type.values, value.name),
  );
  if (owners.length === 1) {
    const [{ name }, at] = [owners[0], { start: value.span.start, end: value.span.start }];
    const fixes = [replacement(`Insert ${name} =`, at, `${name} = `)];
    return new FindingError(
      'shape',
      value.span,
      `The options of '${entry.name}' need their labels, and this is a value of '${name}'.`,
      { fixes },
    );
  }
  const message =
    options.length > 0 && options.length === entry.parameters?.length
      ? `The options of '${entry.name}' need their labels, as in ${signature(entry)}.`
      : `This is one argument too many for ${signature(entry)}.`;
  return new FindingError('shape', value.span, message);
}

/** The expressions for each parameter that was given. One that is `inherited` need not be. */
export function bindArguments(
  entry: Entry,
  given: readonly Argument[],
  span: Span,
  inherited: readonly string[] = [],
): Map<Parameter, Expression[]> {
  const bound = new Map<Parameter, Expression[]>();
  let position = 0;
  for (const argument of given) {
    const parameter = parameterFor(entry, argument.label?.text, argument.label ? 0 : position++);
    if (!parameter) throw unmatched(entry, argument);
    if (bound.has(parameter) && !parameter.repeated) {
      throw new FindingError('name', (argument.label ?? argument.value).span, `'${parameter.name}' is given twice.`);
    }
    bound.set(parameter, [...(bound.get(parameter) ?? []), argument.value]);
  }
  const missing = entry.parameters?.find(
    (parameter) => parameter.required && !bound.has(parameter) && !inherited.includes(parameter.name),
  );
  if (missing) {
    const message = `'${entry.name}' needs '${missing.name}', as in ${entry.example ?? signature(entry)}.`;
    throw new FindingError(missing.positional ? 'shape' : 'method', span, message);
  }
  return bound;
}

/** The value of a numeric parameter, within its bounds. */
export function numberFor(graph: Graph, name: string, type: ParameterType & { kind: 'number' }, given: Given): number {
  const exact = asNumber(graph, given);
  // A count such as 4/eps is whole only to within rounding.
  const isWhole = Math.abs(exact - Math.round(exact)) <= 1e-9 * Math.abs(exact);
  const value = type.integer && isWhole ? Math.round(exact) : exact;
  const { minimum = -Infinity, above = -Infinity, maximum = Infinity } = type;
  const refuse = (rule: string): FindingError =>
    new FindingError('value', given.span, `'${name}' must be ${rule}, and this is ${figure(exact, 10)}.`);
  if (type.integer && !isWhole) throw refuse('a whole number');
  if (value <= above) throw refuse(above === 0 ? 'positive' : `above ${above}`);
  if (value >= minimum && value <= maximum) return value;
  if (minimum === maximum) throw refuse(String(minimum));
  throw refuse(value < minimum ? `at least ${minimum}` : `at most ${maximum}`);
}

/** The listed value that an option is given. */
export function choiceFor(name: string, type: ParameterType & { kind: 'choice' }, expression: Expression): string {
  const values = Object.keys(type.values);
  const choices = `It is ${listed(values)}.`;
  if (expression.kind === 'missing') throw new Skipped();
  if (expression.kind === 'string' && values.includes(expression.value)) {
    const fixes = [replacement('Remove the quotes', expression.span, expression.value)];
    throw new FindingError('value', expression.span, `'${name}' takes a word, without quotes.`, { fixes });
  }
  if (expression.kind !== 'name')
    throw new FindingError('value', expression.span, `'${name}' takes a word. ${choices}`);
  if (values.includes(expression.name)) return expression.name;
  const complaint = `'${expression.name}' is not a value of '${name}'.`;
  throw unknownName({ text: expression.name, span: expression.span }, complaint, values, choices);
}
