/** A function of one to three numbers that no formula gives. Tables are plain data, as nodes are. */
export interface TableBase {
  /** Equal only for equal tables. */
  readonly key: string;
  /** Along each of its axes, the size of the features that a mesh should resolve. */
  readonly grain?: readonly number[];
}

export type Lookup = (a: number, b: number, c: number) => number;

/** What the passes over a graph need to know of one kind of table. */
export interface TableKind<T extends TableBase> {
  /** Whether it is a realization of a random medium, whose grain is then a correlation length. */
  readonly isRandom?: boolean;
  lookup(table: T): Lookup;
  /** Holds every value in the box. */
  enclose(table: T, lower: readonly number[], upper: readonly number[]): readonly [number, number];
  /** Undefined where it is zero between the jumps. */
  derivative(table: T, axis: number): T | undefined;
  /** How often it can be differentiated without a jump showing: -1 if it jumps itself. */
  smoothness(table: T): number;
}

/** Works something out once for each table. */
export function remembered<T extends object, R>(work: (table: T) => R): (table: T) => R {
  const known = new WeakMap<T, R>();
  return (table) => {
    if (!known.has(table)) known.set(table, work(table));
    return known.get(table) as R;
  };
}
