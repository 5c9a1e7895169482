import type { Graph, Scalar } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import type { Entry, Parameter, ParameterType } from '../entry.js';
import type { Evaluator } from '../evaluator.js';
import { asScalar, asTensor, type Given, type TensorValue, type Value } from '../value.js';

/** A name that expressions can use. */
export interface LibraryEntry extends Entry {
  /** Whether it also has a value without parentheses. */
  readonly bare?: boolean;
  apply(call: Call): Value;
}

/** One use of a library name, with its arguments worked out and matched with its parameters. */
export class Call {
  readonly graph: Graph;

  constructor(
    readonly evaluator: Evaluator,
    readonly entry: Entry,
    readonly span: Span,
    private readonly values: ReadonlyMap<string, readonly Given[]>,
  ) {
    this.graph = evaluator.graph;
  }

  /** The arguments of a parameter: none if it was left out, several if it repeats. */
  all(name: string): readonly Given[] {
    return this.values.get(name) ?? [];
  }

  /** The argument of a required parameter. */
  given(name: string): Given {
    return this.all(name)[0];
  }

  tensor(name: string): TensorValue {
    return asTensor(this.given(name));
  }

  scalar(name: string): Scalar {
    return asScalar(this.graph, this.given(name));
  }
}

/** A required parameter that is given by position. */
export function operand(name: string, summary: string, type: ParameterType = { kind: 'expression' }): Parameter {
  return { name, summary, type, positional: true, required: true };
}
