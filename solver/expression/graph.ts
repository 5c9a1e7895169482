import { NodeIndex } from './node-index.js';
import { calculate, isCondition, jumps, type Operation } from './operations.js';
import type { Span } from './span.js';
import { kindOf, lookUp, type Table } from './tables/index.js';
import { Depends, maybeComplex, type Variable } from './variable.js';

/** A scalar expression: the number of its node in a Graph. */
export type Scalar = number;

export interface Node {
  /** A `divergence` is the derivative of its operand along `axis`, which may be TIME, left undone. */
  readonly operation: Operation | 'constant' | 'scale' | 'variable' | 'imaginary' | 'divergence' | 'lookup';
  readonly operands: readonly Scalar[];
  /** Bits of `Depends`. */
  readonly depends: number;
  /** Known for a real expression without variables. One made from a scale keeps its structure all the same. */
  readonly value?: number;
  readonly variable?: Variable;
  readonly axis?: number;
  /** What a `lookup` looks its operands up in. */
  readonly table?: Table;
  /** The text that first gave rise to it. */
  readonly origin?: Span;
}

export const TIME = -1;

const nodeLimit = 500_000;

export class GraphTooLarge extends Error {
  constructor() {
    super('Written out in full, the expressions of this spec have more than 500,000 operations.');
  }
}

/** The place of an entry in an ascending list. */
function placeIn(sorted: readonly number[], entry: number): number {
  let lower = 0;
  for (let upper = sorted.length - 1; lower < upper;) {
    const middle = (lower + upper) >> 1;
    if (sorted[middle] < entry) lower = middle + 1;
    else upper = middle;
  }
  return lower;
}

/** The value of a node that has operands, from theirs. */
export function outcomeOf({ operation, table }: Node, operands: readonly number[]): number {
  return table ? lookUp(table, operands) : calculate(operation as Operation, operands);
}

/** Whether a node can jump although its operands do not. */
export function canJump({ operation, table }: Node): boolean {
  return table ? kindOf(table).smoothness(table) < 0 : jumps(operation);
}

const graphs = new WeakMap<Node[], Graph>();

/**
 * All scalar expressions of a problem in one table, where equal terms are one node. Operands come before their uses,
 * so every pass is a loop and never a recursion. The table is plain data and only grows.
 */
export class Graph {
  readonly zero: Scalar;
  readonly one: Scalar;
  /** Given to the nodes made from now on. */
  origin?: Span;
  private readonly index: NodeIndex;
  /** All zero. A search takes it away while it marks nodes in it, so that searches may nest. */
  private spareMarks?: Uint8Array;

  private constructor(readonly nodes: Node[]) {
    this.index = new NodeIndex(nodes);
    this.zero = this.constant(0);
    this.one = this.constant(1);
  }

  /** The graph over a table of nodes, which may have come from another thread. */
  static of(nodes: Node[] = []): Graph {
    const graph = graphs.get(nodes) ?? new Graph(nodes);
    graphs.set(nodes, graph);
    return graph;
  }

  constant(value: number): Scalar {
    return this.intern({ operation: 'constant', operands: [], depends: 0, value: value + 0 });
  }

  scale(value: number): Scalar {
    return this.intern({ operation: 'scale', operands: [], depends: Depends.scale, value });
  }

  imaginaryUnit(): Scalar {
    return this.intern({ operation: 'imaginary', operands: [], depends: Depends.imaginary });
  }

  variable(variable: Variable): Scalar {
    const gradient = variable.kind === 'unknown' && variable.axes.length > 0 ? Depends.gradient : 0;
    return this.intern({ operation: 'variable', operands: [], depends: Depends[variable.kind] | gradient, variable });
  }

  divergence(operand: Scalar, axis: number): Scalar {
    const depends =
      this.nodes[operand].depends | (axis === TIME ? Depends.storage : Depends.divergence | Depends.gradient);
    return this.intern({ operation: 'divergence', operands: [operand], depends, axis });
  }

  apply(operation: Operation, ...operands: Scalar[]): Scalar {
    const { nodes } = this;
    let depends = 0;
    let isKnown = true;
    for (const operand of operands) {
      depends |= nodes[operand].depends;
      isKnown &&= nodes[operand].value !== undefined;
    }
    const value = isKnown
      ? calculate(
          operation,
          operands.map((operand) => nodes[operand].value as number),
        )
      : undefined;
    if (value !== undefined && (depends === 0 || value === 0 || isCondition(operation))) return this.constant(value);
    const simpler = this.simplify(operation, operands);
    if (simpler !== undefined) return simpler;
    if ((operation === 'add' || operation === 'multiply') && operands[0] > operands[1]) operands.reverse();
    return this.intern({ operation, operands, depends, value });
  }

  lookup(table: Table, operands: readonly Scalar[]): Scalar {
    const values = operands.map((operand) => this.nodes[operand].value);
    if (values.every((value) => value !== undefined)) return this.constant(lookUp(table, values));
    const depends = operands.reduce((bits, operand) => bits | this.nodes[operand].depends, 0);
    return this.intern({ operation: 'lookup', operands, depends, table });
  }

  add(a: Scalar, b: Scalar): Scalar {
    return this.apply('add', a, b);
  }

  subtract(a: Scalar, b: Scalar): Scalar {
    return this.apply('subtract', a, b);
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    return this.apply('multiply', a, b);
  }

  divide(a: Scalar, b: Scalar): Scalar {
    return this.apply('divide', a, b);
  }

  negate(a: Scalar): Scalar {
    return this.apply('negate', a);
  }

  times(factor: number, a: Scalar): Scalar {
    return this.multiply(this.constant(factor), a);
  }

  sum(terms: readonly Scalar[]): Scalar {
    return terms.reduce((sum, term) => this.add(sum, term), this.zero);
  }

  value(scalar: Scalar): number | undefined {
    return this.nodes[scalar].value;
  }

  /** Whether any of the scalars depends on any of the bits of `Depends`. */
  depends(scalars: Scalar | readonly Scalar[], bits: number): boolean {
    if (typeof scalars === 'number') return (this.nodes[scalars].depends & bits) !== 0;
    return scalars.some((scalar) => this.depends(scalar, bits));
  }

  /** The nodes under the roots, operands first. Nodes for which `enter` is false are listed but not looked into. */
  reachable(roots: readonly Scalar[], enter: (scalar: Scalar) => boolean = () => true): Scalar[] {
    const { nodes, spareMarks } = this;
    const marks = spareMarks && spareMarks.length >= nodes.length ? spareMarks : new Uint8Array(2 * nodes.length);
    this.spareMarks = undefined;
    const seen: Scalar[] = [];
    const reach = (scalars: readonly Scalar[]): void => {
      for (const scalar of scalars) {
        if (marks[scalar] === 0) seen.push(scalar);
        marks[scalar] = 1;
      }
    };
    reach(roots);
    for (const scalar of seen) if (enter(scalar)) reach(nodes[scalar].operands);
    for (const scalar of seen) marks[scalar] = 0;
    this.spareMarks = marks;
    new Int32Array(seen).sort().forEach((scalar, k) => (seen[k] = scalar));
    return seen;
  }

  variables(roots: readonly Scalar[]): Variable[] {
    return this.reachable(roots).flatMap((scalar) => this.nodes[scalar].variable ?? []);
  }

  /** Works out something for each node under the roots, from what was worked out for its operands. */
  fold<T>(
    roots: readonly Scalar[],
    visit: (node: Node, operands: T[], scalar: Scalar) => T,
    enter: (scalar: Scalar) => boolean = () => true,
  ): T[] {
    const order = this.reachable(roots, enter);
    const results: T[] = [];
    const resultOf = (scalar: Scalar): T => results[placeIn(order, scalar)];
    const outer = this.origin;
    try {
      for (const scalar of order) {
        const node = this.nodes[scalar];
        this.origin = node.origin ?? outer;
        results.push(visit(node, enter(scalar) ? node.operands.map(resultOf) : [], scalar));
      }
    } finally {
      this.origin = outer;
    }
    return roots.map(resultOf);
  }

  /** The same operation on other operands. */
  rebuild(scalar: Scalar, operands: readonly Scalar[]): Scalar {
    const { operation, axis = 0, table } = this.nodes[scalar];
    if (operands.length === 0) return scalar;
    if (table) return this.lookup(table, operands);
    return operation === 'divergence'
      ? this.divergence(operands[0], axis)
      : this.apply(operation as Operation, ...operands);
  }

  /** Replaces the variables for which `replace` gives something. */
  substitute(roots: readonly Scalar[], replace: (variable: Variable) => Scalar | undefined): Scalar[] {
    return this.fold<Scalar>(roots, ({ variable }, operands, scalar) =>
      variable ? (replace(variable) ?? scalar) : this.rebuild(scalar, operands),
    );
  }

  private intern(node: Node): Scalar {
    let scalar = this.index.find(node);
    if (scalar === undefined) {
      if (this.nodes.length >= nodeLimit) throw new GraphTooLarge();
      // Nodes of one shape keep every pass over them fast.
      const { operation, operands, depends, value, variable, axis, table } = node;
      scalar = this.nodes.push({ operation, operands, depends, value, variable, axis, table, origin: this.origin }) - 1;
      this.index.add(scalar);
    }
    return scalar;
  }

  /** Only identities that keep terms from appearing where there are none; nothing is reordered or expanded. */
  private simplify(operation: Operation, [a, b, c]: Scalar[]): Scalar | undefined {
    const { zero, one } = this;
    const negated = (scalar: Scalar): Scalar | undefined =>
      this.nodes[scalar].operation === 'negate' ? this.nodes[scalar].operands[0] : undefined;
    const isMinusOne = (scalar: Scalar): boolean => this.value(scalar) === -1 && this.nodes[scalar].depends === 0;
    switch (operation) {
      case 'add':
        return a === zero ? b : b === zero ? a : negated(a) === b || negated(b) === a ? zero : undefined;
      case 'subtract':
        return b === zero ? a : a === zero ? this.negate(b) : a === b ? zero : undefined;
      case 'multiply': {
        if (a === zero || b === zero) return zero;
        if (a === one || b === one) return a === one ? b : a;
        if (isMinusOne(a) || isMinusOne(b)) return this.negate(isMinusOne(a) ? b : a);
        // Signs move outward, so that they meet and cancel, and equal coefficients stay one node.
        const [p, q] = [negated(a), negated(b)];
        return p === undefined && q === undefined
          ? undefined
          : this.negate(p === undefined ? this.multiply(a, q as Scalar) : this.multiply(p, b));
      }
      case 'divide':
        return a === zero || b === one ? a : isMinusOne(b) ? this.negate(a) : undefined;
      case 'negate':
        return negated(a);
      case 'power':
        return b === zero ? one : b === one ? a : undefined;
      case 'and':
        return a === zero || b === one ? a : b === zero || a === one ? b : undefined;
      case 'or':
        return a === one || b === zero ? a : b === one || a === zero ? b : undefined;
      case 'select':
        return a === one || b === c ? b : a === zero ? c : undefined;
      case 'real':
      case 'conj':
        return this.depends(a, maybeComplex) ? undefined : a;
      case 'imag':
        return this.depends(a, maybeComplex) ? undefined : zero;
      default:
        return undefined;
    }
  }
}
