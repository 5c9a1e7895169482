/** Reads the call after `mesh`, `method`, `time` or `reference`, whose names belong to the catalog alone. */
import type { Span } from '../expression/span.js';
import { Depends, position } from '../expression/variable.js';
import { bindArguments, choiceFor, numberFor, unknownName } from './arguments.js';
import type { Category, Entry, Parameter } from './entry.js';
import type { Evaluator } from './evaluator.js';
import { enclosure, FindingError, replacement } from './finding.js';
import type { OptionValue, Selection } from './problem.js';
import { Skipped } from './skipped.js';
import type { Expression } from './spec.js';
import { asCondition, asNumbers, asTensor, varying } from './value.js';
import { listed } from './words.js';

type Options = Selection['options'];

function optionValue(
  evaluator: Evaluator,
  { name, type }: Parameter,
  expression: Expression,
  inherited: Options,
): OptionValue {
  if (type.kind === 'entry') return select(evaluator, type.category, expression, inherited);
  if (type.kind === 'number') return numberFor(evaluator.graph, name, type, evaluator.given(expression));
  if (type.kind === 'choice') return choiceFor(name, type, expression);
  if (type.kind === 'place') {
    const given = evaluator.without(evaluator.asPlace(expression), varying & ~position, `The region '${name}'`);
    return { shape: [], entries: [asCondition(given)] };
  }
  if (type.kind === 'expression') {
    const { shape, entries } = asTensor(evaluator.without(expression, varying & ~position, `'${name}'`));
    if (evaluator.graph.depends(entries, Depends.imaginary))
      throw new FindingError('value', expression.span, 'This must be real.');
    return { shape, entries };
  }
  return asNumbers(evaluator.graph, evaluator.given(expression));
}

/** The entry with every option at its default. */
export function defaultSelection(entry: Entry, span: Span): Selection {
  const defaults = (entry.parameters ?? []).filter((p) => p.default !== undefined).map((p) => [p.name, p.default]);
  return { name: entry.name, span, written: false, options: Object.fromEntries(defaults), spans: {} };
}

/** `inherited` holds values for required options that are left out, here or in a call among the options. */
export function select(
  evaluator: Evaluator,
  category: Category,
  expression: Expression,
  inherited: Options = {},
): Selection {
  const head = expression.kind === 'call' ? expression.callee : expression;
  if (head.kind === 'missing') throw new Skipped();
  const names = evaluator.catalog.of(category).map(({ name }) => name);
  const choices = `Choose ${listed(names)}.`;
  if (head.kind !== 'name') {
    const isCount = category === 'mesh' && head.kind === 'number' && Number.isInteger(head.value);
    const fixes = isCount ? [enclosure('Make it a grid', head.span, 'grid(', ')')] : [];
    if (head.kind === 'string' && names.includes(head.value))
      fixes.push(replacement('Remove the quotes', head.span, head.value));
    throw new FindingError(
      'method',
      head.span,
      `This is not a ${category}. ${choices}`,
      fixes.length > 0 ? { fixes } : {},
    );
  }
  const entry = evaluator.catalog.find(head.name, category);
  if (!entry) {
    throw unknownName({ text: head.name, span: head.span }, `There is no ${category} '${head.name}'.`, names, choices);
  }
  const options = { ...defaultSelection(entry, expression.span).options };
  for (const { name } of entry.parameters ?? []) if (name in inherited) options[name] = inherited[name];
  const spans: Record<string, Span> = {};
  const given = expression.kind === 'call' ? expression.arguments : [];
  for (const [parameter, expressions] of bindArguments(entry, given, expression.span, Object.keys(inherited))) {
    const values = expressions.map((argument) => optionValue(evaluator, parameter, argument, inherited));
    options[parameter.name] = parameter.repeated ? (values as number[]) : values[0];
    spans[parameter.name] = { start: expressions[0].span.start, end: expressions[expressions.length - 1].span.end };
  }
  return { name: entry.name, span: expression.span, written: true, options, spans };
}
