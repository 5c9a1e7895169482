import { type Graph, outcomeOf, type Scalar } from './graph.js';
import { arithmetic, type Operation } from './operations.js';
import { kindOf } from './tables/index.js';
import type { Lookup } from './tables/table.js';
import type { Variable } from './variable.js';

/** Real expressions as one loop over a batch of points, with each shared term computed once. */
export interface Program {
  /** The nodes whose values `run` must be given: the variables, and whatever was declared `given`. */
  readonly inputs: readonly Scalar[];
  /** A uniform input is read from entry 0 of its array. */
  run(count: number, inputs: readonly Float64Array[], outputs: readonly Float64Array[]): void;
}

export interface CompileOptions {
  /** Whether a node is the same for all points of a batch. Such nodes are computed before the loop. */
  readonly uniform?: (scalar: Scalar) => boolean;
  /** Whether the caller has a node's values already. */
  readonly given?: (scalar: Scalar) => boolean;
}

const infix: Partial<Record<Operation, string>> = { add: '+', subtract: '-', multiply: '*', divide: '/' };

function statement(graph: Graph, scalar: Scalar, name: (operand: Scalar) => string): string {
  const { operands, table } = graph.nodes[scalar];
  if (table) return `table${scalar}(${[0, 1, 2].map((k) => (k < operands.length ? name(operands[k]) : 0)).join()})`;
  const operation = graph.nodes[scalar].operation as Operation;
  if (!(operation in arithmetic)) throw new Error(`Cannot compile a node of the kind '${operation}'.`);
  const [a, b, c] = operands.map(name);
  if (infix[operation]) return `${a} ${infix[operation]} ${b}`;
  if (operation === 'negate') return `-${a}`;
  if (operation === 'select') return `${a} !== 0 ? ${b} : ${c}`;
  const exponent = operation === 'power' ? graph.value(operands[1]) : undefined;
  if (exponent === 2 || exponent === 3 || exponent === 4) return new Array<string>(exponent).fill(a).join(' * ');
  return `${operation}(${operands.map(name).join(', ')})`;
}

/** The code holds only node numbers, numeric literals and the names of operations: never the user's text. */
export function compile(graph: Graph, roots: readonly Scalar[], options: CompileOptions = {}): Program {
  const { uniform = () => false, given = () => false } = options;
  const isKnown = (scalar: Scalar): boolean => graph.value(scalar) !== undefined;
  const isInput = (scalar: Scalar): boolean => graph.nodes[scalar].operation === 'variable' || given(scalar);
  const name = (scalar: Scalar): string => (isKnown(scalar) ? `(${graph.value(scalar)})` : `v${scalar}`);
  const inputs: Scalar[] = [];
  const before = roots.map((_, k) => `const out${k} = outputs[${k}];`);
  const loop: string[] = [];
  const tables: Record<string, Lookup> = {};
  for (const scalar of graph.reachable(roots, (s) => !isKnown(s) && !isInput(s))) {
    if (isKnown(scalar)) continue;
    const { table } = graph.nodes[scalar];
    if (table) tables[`table${scalar}`] = kindOf(table).lookup(table);
    let value: string;
    if (isInput(scalar)) {
      const k = inputs.push(scalar) - 1;
      before.push(`const in${k} = inputs[${k}];`);
      value = `in${k}[${uniform(scalar) ? 0 : 'i'}]`;
    } else value = statement(graph, scalar, name);
    (uniform(scalar) ? before : loop).push(`const v${scalar} = ${value};`);
  }
  roots.forEach((root, k) => loop.push(`out${k}[i] = ${name(root)};`));
  const functions = { ...arithmetic, ...tables };
  const source = `'use strict'; const { ${Object.keys(functions).join(', ')} } = functions;
    return (count, inputs, outputs) => { ${before.join('\n')} for (let i = 0; i < count; i++) { ${loop.join('\n')} } };`;
  return { inputs, run: new Function('functions', source)(functions) as Program['run'] };
}

/** Real expressions at a single point, without compiling. */
export function evaluate(graph: Graph, roots: readonly Scalar[], valueOf: (variable: Variable) => number): number[] {
  return graph.fold<number>(
    roots,
    (node, operands) => node.value ?? (node.variable ? valueOf(node.variable) : outcomeOf(node, operands)),
  );
}

/** The innermost term that is not finite at a point and that makes the root so; undefined if the root is finite. */
export function firstNonFinite(
  graph: Graph,
  root: Scalar,
  valueOf: (variable: Variable) => number,
): Scalar | undefined {
  const [{ cause }] = graph.fold<{ value: number; cause?: Scalar }>([root], (node, operands, scalar) => {
    const values = operands.map((operand) => operand.value);
    const value = node.value ?? (node.variable ? valueOf(node.variable) : outcomeOf(node, values));
    if (Number.isFinite(value)) return { value };
    const used = node.operation === 'select' ? [operands[values[0] !== 0 ? 1 : 2]] : operands;
    return { value, cause: used.find((operand) => operand.cause !== undefined)?.cause ?? scalar };
  });
  return cause;
}
