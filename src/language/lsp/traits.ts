/** What kind of problem a spec states, read off its syntax alone, so that it holds while the text is unfinished. */
import { methods } from '../../../solver/methods/index.js';
import type { MethodEntry } from '../../../solver/methods/method.js';
import type { Expression, Spec } from '../../../solver/problem/spec.js';
import { childrenOf, mentionsOf } from '../../../solver/problem/syntax.js';
import type { Analysis } from './analysis.js';

/** Each is absent while the text does not tell. */
export interface Traits {
  readonly dimension?: number;
  /** The most derivatives in time that the equation takes of the unknown. */
  readonly order?: number;
  readonly isVector?: boolean;
  readonly isComplex: boolean;
  /** `fem` where the line is left out. */
  readonly method?: MethodEntry;
  /** The labels that the `method` line gives. */
  readonly options: readonly string[];
  readonly hasTime: boolean;
  readonly hasSweep: boolean;
}

/** Definitions that lie deeper are refused by the solver too. */
const deepest = 700;

export function methodEntryOf(call: Expression): MethodEntry | undefined {
  const head = call.kind === 'call' ? call.callee : call;
  return methods.find(({ name }) => head.kind === 'name' && head.name === name);
}

/** -Infinity for what does not depend on the unknown. */
function orderInTime({ declarations }: Spec, expressions: readonly Expression[]): number {
  const known = new Map<string, number>();
  const most = (orders: readonly number[]): number => orders.reduce((a, b) => Math.max(a, b), -Infinity);
  function ofDeclaration(index: number, parameters: readonly number[], depth: number): number {
    const [declaration, key] = [declarations[index], `${index} ${parameters}`];
    if (declaration.kind === 'unknown') return 0;
    if (!known.has(key) && 'value' in declaration) {
      known.set(key, -Infinity);
      known.set(key, of(declaration.value, parameters, depth));
    }
    return known.get(key) ?? -Infinity;
  }
  function of(expression: Expression, parameters: readonly number[], depth: number): number {
    if (depth > deepest) return -Infinity;
    const inner = (parts: readonly Expression[]): number[] => parts.map((part) => of(part, parameters, depth + 1));
    const head = expression.kind === 'call' ? expression.callee : expression;
    if (head.kind !== 'name') return most(inner(childrenOf(expression)));
    const given = inner(childrenOf(expression).slice(1));
    if (!head.binding) return Math.min(3, most(given) + ['dt', 'dtt'].indexOf(head.name) + 1);
    const { kind, index } = head.binding;
    return kind === 'parameter' ? (parameters[index] ?? -Infinity) : ofDeclaration(index, given, depth + 1);
  }
  return most(expressions.map((expression) => of(expression, [], 0)));
}

function hasImaginary(expression: Expression): boolean {
  return expression.kind === 'number' ? expression.imaginary : childrenOf(expression).some(hasImaginary);
}

export function traitsOf({ spec, outline, findings }: Analysis): Traits {
  const sides = spec.equations.flatMap(({ left, right }) => [left, right]);
  const isBroken = findings.some(({ span: { start } }) =>
    spec.equations.some(({ span }) => span.start <= start && start <= span.end),
  );
  const order = orderInTime(spec, sides);
  const unknowns = spec.declarations.filter((declaration) => declaration.kind === 'unknown');
  const data = [...sides, ...spec.boundaries.flatMap(({ left, right }) => [left, right ?? left])];
  const named = [...mentionsOf(spec, data).declarations].map((index) => spec.declarations[index]);
  const call = spec.methods[0]?.value;
  return {
    dimension: outline.dimension,
    order: order < 0 || (isBroken && order < 2) ? undefined : Math.min(2, order),
    isVector: unknowns.length > 0 ? unknowns.some(({ type }) => type?.text === 'vector') : undefined,
    isComplex: [...data, ...named.flatMap((each) => ('value' in each ? each.value : []))].some(hasImaginary),
    method: call ? methodEntryOf(call) : methods.find(({ name }) => name === 'fem'),
    options: call?.kind === 'call' ? call.arguments.flatMap(({ label }) => label?.text ?? []) : [],
    hasTime: spec.times.length > 0,
    hasSweep: spec.sweeps.length > 0,
  };
}
