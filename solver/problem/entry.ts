/** What the catalog says of each library name. Completion, hover, validation and the reference are made from it. */

export type Category =
  /** `pi`, `I`, the coordinates and time. */
  | 'constant'
  /** Usable in any expression. */
  | 'function'
  /** Usable only in outputs: `integral`, `effective`. */
  | 'measure'
  /** Usable only in `expect`: `rate`. */
  | 'statistic'
  /** What exists only on the boundary: `flux`, `normal`, `periodic`. */
  | 'boundary'
  | 'side'
  /** After the colon of `unknown`. */
  | 'type'
  | 'domain'
  | 'mesh'
  | 'method'
  /** How `hmm` finds the effective tensor. */
  | 'tensor'
  /** How `hmm` adapts its mesh. */
  | 'refinement'
  | 'scheme';

export type ParameterType =
  /** A constant. `minimum` and `maximum` are allowed values; `above` is not. */
  | {
      readonly kind: 'number';
      readonly integer?: boolean;
      readonly minimum?: number;
      readonly above?: number;
      readonly maximum?: number;
    }
  /** A listed value, with a sentence of help for each. The names belong to the option, whatever the user declares. */
  | { readonly kind: 'choice'; readonly values: Readonly<Record<string, string>> }
  /** A call of an entry of this category. Its name too belongs to the option. */
  | { readonly kind: 'entry'; readonly category: Category }
  /** A constant range, `0..1`. */
  | { readonly kind: 'range' }
  /** A constant vector or matrix. */
  | { readonly kind: 'array' }
  /** A region or a side. Outputs are not in scope here. */
  | { readonly kind: 'place' }
  /** A string that names a file, relative to the spec. Completion offers those with these endings first. */
  | { readonly kind: 'path'; readonly endings: readonly string[] }
  | { readonly kind: 'expression' };

export interface Parameter {
  readonly name: string;
  readonly type: ParameterType;
  readonly summary: string;
  /** Given by position, before the options, which have labels. */
  readonly positional?: boolean;
  /** The last positional parameter may take any number of arguments. */
  readonly repeated?: boolean;
  readonly required?: boolean;
  /** The value where it is left out. */
  readonly default?: number | string;
  /** Says what happens where it is left out and no single `default` tells it. */
  readonly otherwise?: string;
}

export interface Paper {
  readonly authors: string;
  readonly title: string;
  readonly year: number;
}

export interface Entry {
  readonly name: string;
  readonly category: Category;
  /** One or two sentences of Markdown. */
  readonly summary: string;
  /** Absent for a name that is not called. */
  readonly parameters?: readonly Parameter[];
  /** A typical use, as written in a spec. */
  readonly example?: string;
  readonly paper?: Paper;
}

export class Catalog<E extends Entry = Entry> {
  constructor(readonly entries: readonly E[]) {}

  /** A name is unique within its category, and across the categories that expressions can name. */
  find(name: string, ...categories: Category[]): E | undefined {
    return this.entries.find((e) => e.name === name && (categories.length === 0 || categories.includes(e.category)));
  }

  of(...categories: Category[]): E[] {
    return this.entries.filter((entry) => categories.includes(entry.category));
  }
}

/** The parameter that takes an argument: by its label, or else by its position among those without one. */
export function parameterFor(entry: Entry, label: string | undefined, position: number): Parameter | undefined {
  const parameters = entry.parameters ?? [];
  if (label !== undefined) return parameters.find((parameter) => parameter.name === label && !parameter.repeated);
  const positional = parameters.filter((parameter) => parameter.positional);
  return positional[position] ?? positional.find((parameter) => parameter.repeated);
}

/** For example `hmm(micro = simplex(32), cell = …)`. */
export function signature(entry: Entry): string {
  if (!entry.parameters) return entry.name;
  const parts = entry.parameters.map((parameter) => {
    if (!parameter.positional) return `${parameter.name} = ${parameter.default ?? '…'}`;
    return parameter.name + (parameter.repeated ? ', …' : parameter.required ? '' : '?');
  });
  return `${entry.name}(${parts.join(', ')})`;
}
