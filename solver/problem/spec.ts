/**
 * A spec as plain data: the syntax tree without Langium, with the user's own names bound to their declarations.
 * It is the same for every value of the params; `elaborate` turns it into one Problem for each run.
 */
import type { Span } from '../expression/span.js';

/** A name without its backticks. */
export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** `index` counts in `Spec.declarations`, or in the parameters of the function being defined. */
export interface Binding {
  readonly kind: 'declaration' | 'parameter';
  readonly index: number;
}

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

export interface Argument {
  readonly label?: Name;
  /** A reserved word as the value of an option (`source_correction = boundary`) is an unbound name. */
  readonly value: Expression;
}

/** Chains of one precedence are flat, so a long sum is no deeper than a short one. A span includes parentheses. */
export type Expression = { readonly span: Span } & (
  | { readonly kind: 'number'; readonly value: number; readonly imaginary: boolean }
  | { readonly kind: 'string'; readonly value: string }
  /** Without a binding, the name is the library's, a listed value of an option, or a mistake. */
  | { readonly kind: 'name'; readonly name: string; readonly binding?: Binding }
  | { readonly kind: 'list'; readonly entries: readonly Expression[] }
  | { readonly kind: 'negate' | 'not'; readonly operand: Expression }
  | { readonly kind: 'sum'; readonly operands: readonly Expression[]; readonly operators: readonly ('+' | '-')[] }
  | { readonly kind: 'product'; readonly operands: readonly Expression[]; readonly operators: readonly ('*' | '/')[] }
  | { readonly kind: 'comparison'; readonly operands: readonly Expression[]; readonly operators: readonly Comparison[] }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly kind: 'power'; readonly base: Expression; readonly exponent: Expression }
  | { readonly kind: 'range'; readonly from: Expression; readonly to: Expression }
  | { readonly kind: 'if'; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: 'call'; readonly callee: Expression; readonly arguments: readonly Argument[] }
  | { readonly kind: 'index'; readonly target: Expression; readonly indices: readonly Expression[] }
  | { readonly kind: 'member'; readonly target: Expression; readonly member: Name }
  /** Stands where a syntax error left a hole. What depends on it is skipped without a further finding. */
  | { readonly kind: 'missing' }
);

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

/** `span` covers the whole statement. */
export type Declaration = { readonly name: Name; readonly span: Span } & (
  | { readonly kind: 'param' | 'scale' | 'region' | 'side' | 'reference' | 'output'; readonly value: Expression }
  | { readonly kind: 'let' | 'coefficient'; readonly parameters?: readonly Name[]; readonly value: Expression }
  | { readonly kind: 'unknown'; readonly type?: Name }
  /** Made by a `sweep` over a name that nothing else declares. */
  | { readonly kind: 'sweep' }
);

/** A `domain`, `mesh`, `method` or `time` statement. */
export interface Setting {
  readonly value: Expression;
  readonly span: Span;
}

/** An `equation` or `initial` statement. */
export interface Equality {
  readonly left: Expression;
  readonly right: Expression;
  readonly span: Span;
}

export interface BoundaryStatement {
  readonly sides: readonly Expression[];
  readonly left: Expression;
  /** Absent in `boundary left, right: periodic`. */
  readonly right?: Expression;
  readonly span: Span;
}

export interface SweepStatement {
  readonly name: Name;
  /** The index of the declaration that is swept. */
  readonly declaration: number;
  readonly values: Expression;
  readonly span: Span;
}

export interface ExpectStatement {
  readonly subject: Expression;
  readonly relation: '=' | '<' | '<=' | '>' | '>=';
  readonly value: Expression;
  readonly tolerance?: Expression;
  readonly percent: boolean;
  readonly span: Span;
}

/** Each list is in the order of the text and keeps repeats, which `elaborate` reports. */
export interface Spec {
  readonly text: string;
  readonly declarations: readonly Declaration[];
  readonly domains: readonly Setting[];
  readonly meshes: readonly Setting[];
  readonly methods: readonly Setting[];
  readonly times: readonly Setting[];
  readonly equations: readonly Equality[];
  readonly boundaries: readonly BoundaryStatement[];
  readonly initials: readonly Equality[];
  readonly sweeps: readonly SweepStatement[];
  readonly expects: readonly ExpectStatement[];
}
