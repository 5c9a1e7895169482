/** Walks over the expressions of a Spec. */
import type { Span } from '../expression/span.js';
import { type Fix, replacement } from './finding.js';
import type { Expression, Spec } from './spec.js';

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'list':
      return expression.entries;
    case 'negate':
    case 'not':
      return [expression.operand];
    case 'sum':
    case 'product':
    case 'comparison':
    case 'and':
    case 'or':
      return expression.operands;
    case 'power':
      return [expression.base, expression.exponent];
    case 'range':
      return [expression.from, expression.to];
    case 'if':
      return [expression.condition, expression.yes, expression.no];
    case 'call':
      return [expression.callee, ...expression.arguments.map(({ value }) => value)];
    case 'index':
      return [expression.target, ...expression.indices];
    case 'member':
      return [expression.target];
    default:
      return [];
  }
}

export interface Mentions {
  readonly declarations: ReadonlySet<number>;
  readonly library: ReadonlySet<string>;
}

/** The names that the expressions use, directly or through the declarations that they name. */
export function mentionsOf(spec: Spec, expressions: readonly Expression[]): Mentions {
  const declarations = new Set<number>();
  const library = new Set<string>();
  const seen = new Set(expressions);
  for (const expression of seen) {
    for (const child of childrenOf(expression)) seen.add(child);
    if (expression.kind !== 'name') continue;
    if (!expression.binding) library.add(expression.name);
    if (expression.binding?.kind !== 'declaration') continue;
    declarations.add(expression.binding.index);
    const declaration = spec.declarations[expression.binding.index];
    if ('value' in declaration) seen.add(declaration.value);
  }
  return { declarations, library };
}

/** Adds a statement ahead of another. */
export function lineBefore(text: string, { start }: Span, line: string): Fix {
  return replacement(`Add '${line}'`, { start, end: start }, line + (text.includes('\r\n') ? '\r\n' : '\n'));
}

/** Every expression that stands directly in a statement. */
export function expressionsOf(spec: Spec): Expression[] {
  return [
    ...spec.declarations.flatMap((declaration) => ('value' in declaration ? declaration.value : [])),
    ...[...spec.domains, ...spec.meshes, ...spec.methods, ...spec.times].map(({ value }) => value),
    ...[...spec.equations, ...spec.initials].flatMap(({ left, right }) => [left, right]),
    ...spec.boundaries.flatMap(({ sides, left, right }) => [...sides, left, ...(right ? [right] : [])]),
    ...spec.sweeps.map(({ values }) => values),
    ...spec.expects.flatMap(({ subject, value, tolerance }) => [subject, value, ...(tolerance ? [tolerance] : [])]),
  ];
}

/** Where the value of a param or scale is written, unless it is swept or follows from other names. */
export function tunableSpan(spec: Spec, name: string): Span | undefined {
  const index = spec.declarations.findIndex((d) => d.name.text === name && (d.kind === 'param' || d.kind === 'scale'));
  const declaration = spec.declarations[index];
  if (!declaration || !('value' in declaration) || spec.sweeps.some((sweep) => sweep.declaration === index))
    return undefined;
  return mentionsOf(spec, [declaration.value]).declarations.size > 0 ? undefined : declaration.value.span;
}
