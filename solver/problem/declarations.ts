/** What each kind of declaration means, and what it may depend on. */
import type { Graph, Scalar } from '../expression/graph.js';
import { cellwise, separateScales } from '../expression/scales.js';
import { vectorOf } from '../expression/tensor.js';
import { Depends, position } from '../expression/variable.js';
import { unknownName } from './arguments.js';
import type { Evaluator } from './evaluator.js';
import { finding, FindingError, replacement } from './finding.js';
import type { Unknown } from './problem.js';
import { Skipped } from './skipped.js';
import type { Declaration, Name } from './spec.js';
import {
  asCondition,
  asNumber,
  asNumbers,
  asTensor,
  dependencesOf,
  describe,
  scalarsOf,
  scalarValue,
  tensorValue,
  type Value,
  varying,
} from './value.js';
import { figure, listed } from './words.js';

export function unknownOf(evaluator: Evaluator, { name, type }: Declaration & { kind: 'unknown' }): Unknown {
  const types = evaluator.catalog.of('type').map((entry) => entry.name);
  if (type && !types.includes(type.text)) {
    throw unknownName(type, `There is no type '${type.text}'.`, types, `An unknown is ${listed(types)}.`);
  }
  return { name: name.text, span: name.span, shape: type?.text === 'vector' ? [evaluator.dimension()] : [] };
}

/** The unknown of a declaration, in the method's own solution (0) or in a reference. */
export function solutionValue(evaluator: Evaluator, declaration: Declaration | undefined, solution: number): Value {
  if (declaration?.kind !== 'unknown') throw new Skipped();
  const { graph, spec } = evaluator;
  const before = spec.declarations.slice(0, spec.declarations.indexOf(declaration)).filter((d) => d.kind === 'unknown');
  const first = before.reduce((count, other) => count + (unknownOf(evaluator, other).shape[0] ?? 1), 0);
  const { shape } = unknownOf(evaluator, declaration);
  const { entries } = vectorOf(shape[0] ?? 1, (k) =>
    graph.variable({ kind: 'unknown', solution, component: first + k, axes: [], rate: 0 }),
  );
  return tensorValue({ shape, entries });
}

function paramValue(evaluator: Evaluator, declaration: Declaration & { kind: 'param' | 'scale' }): Value {
  const { graph } = evaluator;
  const { span } = declaration.value;
  const written = evaluator.without(declaration.value, varying, `A ${declaration.kind}`);
  const override = evaluator.overrides.get(declaration.name.text);
  if (override !== undefined && asTensor(written).shape.length > 0) {
    throw new FindingError('shape', span, `This is ${describe(written.value)}, so it cannot be set to a number.`);
  }
  const given = override === undefined ? written : { value: scalarValue(graph.constant(override)), span };
  if (declaration.kind === 'param') {
    if (!graph.depends(asTensor(given).entries, Depends.imaginary)) asNumbers(graph, given);
    return given.value;
  }
  const length = asNumber(graph, given);
  if (length <= 0) throw new FindingError('value', span, `A scale must be positive, and this is ${figure(length)}.`);
  return scalarValue(graph.scale(length));
}

export function declaredValue(evaluator: Evaluator, index: number): Value {
  const { graph, spec } = evaluator;
  const declaration = spec.declarations[index];
  switch (declaration.kind) {
    case 'param':
    case 'scale':
      return paramValue(evaluator, declaration as Declaration & { kind: 'param' | 'scale' });
    case 'sweep': {
      const value = evaluator.overrides.get(declaration.name.text);
      if (value === undefined) throw new Skipped();
      return scalarValue(graph.constant(value));
    }
    case 'let':
      return declaration.parameters
        ? { kind: 'function', declaration: index }
        : evaluator.given(declaration.value).value;
    case 'coefficient': {
      if (declaration.parameters) return { kind: 'function', declaration: index };
      const given = evaluator.without(
        declaration.value,
        Depends.measure | Depends.stress | Depends.flux,
        'A coefficient',
      );
      const { value } = given;
      if (value.kind !== 'soil' && !(value.kind === 'table' && value.source.table.kind === 'series'))
        return asTensor(given);
      const word = { start: declaration.span.start, end: declaration.span.start + 'coefficient'.length };
      const message = `This is ${describe(given.value)}, and a coefficient is a field. Name it with 'let'.`;
      throw new FindingError('shape', given.span, message, { fixes: [replacement("Use 'let'", word, 'let')] });
    }
    case 'region': {
      const condition = asCondition(
        evaluator.without(evaluator.asPlace(declaration.value), varying & ~position, 'A region'),
      );
      return { kind: 'condition', scalar: cellwise(graph, [condition])[0] };
    }
    case 'side': {
      const forbidden = varying & ~(position | Depends.side | Depends.normal);
      const condition = asCondition(evaluator.without(evaluator.asPlace(declaration.value), forbidden, 'A side'));
      return {
        kind: 'condition',
        scalar: graph.apply('and', graph.variable({ kind: 'side', name: 'all' }), condition),
      };
    }
    case 'unknown':
      return solutionValue(evaluator, declaration, 0);
    case 'reference': {
      const solution = spec.declarations.filter(({ kind }) => kind === 'reference').indexOf(declaration) + 1;
      const unknown = spec.declarations.find(({ kind }) => kind === 'unknown');
      return solutionValue(evaluator, unknown, solution);
    }
    case 'output': {
      const given = evaluator.given(declaration.value);
      if (given.value.kind === 'history') return given.value;
      const value = asTensor(given);
      if (!graph.depends(value.entries, varying & ~(Depends.measure | Depends.time))) return value;
      const message =
        'This varies over the domain, and an output is a number, a vector or a matrix. ' +
        'Take it at a point, as in u(0.5, 0.5), or use integral, mean, maximum or l2.';
      throw new FindingError('shape', declaration.value.span, message);
    }
  }
}

/** Reports names that are declared twice or that cannot be declared. */
export function checkDeclaredNames(evaluator: Evaluator): void {
  const refuse = ({ span }: Name, message: string): void => evaluator.report(finding('error', 'name', span, message));
  const taken = new Set<string>();
  for (const declaration of evaluator.spec.declarations) {
    const { name, kind } = declaration;
    const key = `${kind === 'output'} ${name.text}`;
    if (/^[xyzt]$/.test(name.text)) {
      refuse(name, `'${name.text}' is ${name.text === 't' ? 'time' : 'a coordinate'} and cannot be redefined.`);
    } else if (taken.has(key)) refuse(name, `'${name.text}' is declared already.`);
    taken.add(key);
    const parameters = 'parameters' in declaration ? (declaration.parameters ?? []) : [];
    const repeated = parameters.find(({ text }, k) => parameters.findIndex((other) => other.text === text) < k);
    if (repeated) refuse(repeated, `'${repeated.text}' is a parameter already.`);
  }
}

/** As in "x is fast, and y is slow". Empty where there is no coordinate. */
export function describeScales(graph: Graph, roots: readonly Scalar[]): string {
  const { scalars, separable } = separateScales(graph, roots);
  if (!separable) return 'the coordinates do not split into slow and fast ones';
  const variables = graph.variables(scalars);
  const speedOf = (axis: number): string => {
    const has = (...kinds: string[]): boolean =>
      variables.some((variable) => kinds.includes(variable.kind) && 'axis' in variable && variable.axis === axis);
    return [has('fast') && 'fast', has('coordinate', 'center') && 'slow'].filter(Boolean).join(' and ');
  };
  const clauses = ['fast', 'fast and slow', 'slow'].flatMap((speed) => {
    const names = ['x', 'y', 'z'].filter((_, axis) => speedOf(axis) === speed);
    return names.length > 0 ? `${listed(names, 'and')} ${names.length > 1 ? 'are' : 'is'} ${speed}` : [];
  });
  return clauses.join(', and ');
}

function bracketed(entries: readonly string[], [rows, ...rest]: readonly number[]): string {
  if (rows === undefined) return entries[0];
  const size = entries.length / rows;
  return `[${Array.from({ length: rows }, (_, k) => bracketed(entries.slice(k * size, (k + 1) * size), rest)).join(', ')}]`;
}

/** Works out every declaration, used or not. Gives a few words on each for the editor. */
export function describeDeclarations(evaluator: Evaluator): (string | undefined)[] {
  const { graph } = evaluator;
  return evaluator.spec.declarations.map((declaration, index) =>
    evaluator.attempt(declaration.span, () => {
      const value = evaluator.declaration(index, declaration.name.span);
      const scalars = scalarsOf(value);
      if (value.kind === 'function') checkBodyNames(evaluator, index);
      if (value.kind === 'tensor' && value.source) return value.source.description;
      if (value.kind !== 'tensor' || declaration.kind === 'output') return describe(value);
      if (declaration.kind === 'unknown' || declaration.kind === 'reference') {
        return value.shape.length === 0 ? 'a scalar field' : `a field of ${value.shape[0]} components`;
      }
      const constant = value.shape.length === 0 ? graph.value(scalars[0]) : undefined;
      if (constant !== undefined) return `a number, ${figure(constant, 10)}`;
      const numbers = scalars.flatMap((scalar) => graph.value(scalar) ?? []).map((entry) => figure(entry, 6));
      if (numbers.length === scalars.length) return `${describe(value)}, ${bracketed(numbers, value.shape)}`;
      const dependences = dependencesOf(graph, scalars);
      if (dependences.length === 0) return describe(value);
      const split = graph.depends(scalars, Depends.scale) && describeScales(graph, scalars);
      return `${describe(value)} that depends on ${listed(dependences, 'and')}${split ? `; ${split}` : ''}`;
    }),
  );
}

/** A function has no shapes until it is called, but a wrong name in it is wrong for any argument. */
function checkBodyNames(evaluator: Evaluator, index: number): void {
  const declaration = evaluator.spec.declarations[index];
  const standIn = scalarValue(evaluator.graph.variable({ kind: 'coordinate', axis: 0 }));
  const values = ('parameters' in declaration ? (declaration.parameters ?? []) : []).map(() => standIn);
  try {
    evaluator.applyFunction(index, values, declaration.name.span);
  } catch (error) {
    if (!(error instanceof FindingError) || ['name', 'size'].includes(error.finding.code)) throw error;
  }
}
