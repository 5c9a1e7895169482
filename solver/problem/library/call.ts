import type { Graph, Scalar } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import { numberFor } from '../arguments.js';
import type { Entry, Parameter, ParameterType } from '../entry.js';
import type { Evaluator } from '../evaluator.js';
import { blamingFile, parseOnce } from '../files.js';
import { Skipped } from '../skipped.js';
import { asScalar, asTensor, type Given, mismatch, type TensorValue, type Value } from '../value.js';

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

  /** Of a numeric parameter: the constant given, or else its default. */
  number(name: string): number | undefined {
    const { type, default: otherwise } = this.parameter(name);
    const [given] = this.all(name);
    if (!given) return otherwise as number | undefined;
    return numberFor(this.graph, name, type.kind === 'number' ? type : { kind: 'number' }, given);
  }

  /** The string or the listed value given, or else the default. */
  text(name: string): string | undefined {
    const [given] = this.all(name);
    if (!given) return this.parameter(name).default as string | undefined;
    if (given.value.kind !== 'text') throw mismatch(given, 'a string in double quotes');
    return given.value.text;
  }

  /** What `parse` makes of the file that a parameter names. `reading` holds all else that the outcome depends on. */
  file<T>(name: string, reading: unknown, parse: (bytes: Uint8Array, key: string) => T): T {
    const { files, fileUses } = this.evaluator;
    const use = { path: this.text(name) ?? '', span: this.given(name).span };
    fileUses.push(use);
    return blamingFile(use, () => {
      const file = files.open(use.path);
      if (file.size > (files.limit ?? Infinity)) throw new Skipped();
      return parseOnce(file, JSON.stringify([this.entry.name, reading]), parse);
    });
  }

  /** The first bytes of the file that a parameter names, which are quick to read however large it is. */
  head(name: string, length: number): Uint8Array {
    const use = { path: this.text(name) ?? '', span: this.given(name).span };
    return blamingFile(use, () => this.evaluator.files.open(use.path).read(length));
  }

  /** Gives the editor something to show beside this call. */
  note(label: string, detail: string): void {
    const { notes } = this.evaluator;
    if (!notes.some(({ span }) => span.start === this.span.start)) notes.push({ span: this.span, label, detail });
  }

  private parameter(name: string): Parameter {
    return this.entry.parameters?.find((parameter) => parameter.name === name) as Parameter;
  }
}

/** A required parameter that is given by position. */
export function operand(name: string, summary: string, type: ParameterType = { kind: 'expression' }): Parameter {
  return { name, summary, type, positional: true, required: true };
}
