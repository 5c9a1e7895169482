/** The derivatives of a law by the unknown, and its form as a tensor times the gradient. */
import { differentiate } from './derivative.js';
import type { Graph, Node, Scalar } from './graph.js';
import { Depends, type UnknownVariable } from './variable.js';

/** The variables of the unknown under some expressions. */
export function leavesOf(graph: Graph, roots: readonly Scalar[]): UnknownVariable[] {
  return graph.variables(roots).filter((variable) => variable.kind === 'unknown');
}

export function derivativesBy(graph: Graph, roots: readonly Scalar[], leaf: UnknownVariable): Scalar[] {
  const own = graph.variable(leaf);
  return differentiate(graph, roots, Depends.unknown, (variable) =>
    graph.variable(variable) === own ? graph.one : graph.zero,
  );
}

/** Lifts the norm of a gradient off 0 by far less than rounding, so that its powers and their derivatives have their limits there. */
export function liftedNorms(graph: Graph, roots: readonly Scalar[]): Scalar[] {
  return graph.fold<Scalar>(
    roots,
    ({ operation }, operands, scalar) => {
      const lifted = (value: Scalar, by: number): Scalar => graph.add(value, graph.constant(by));
      if (operands.length === 0 || !graph.depends(operands[0], Depends.gradient))
        return graph.rebuild(scalar, operands);
      if (operation === 'abs') return lifted(graph.apply('abs', operands[0]), 1e-60);
      const isRoot = operation === 'sqrt' || (operation === 'power' && !Number.isInteger(graph.value(operands[1])));
      return graph.rebuild(scalar, isRoot ? [lifted(operands[0], 1e-120), ...operands.slice(1)] : operands);
    },
    (scalar) => graph.depends(scalar, Depends.gradient),
  );
}

/** A law and its derivatives hold a^b, a^(b - 1) and so on. Powers are slow, so the first becomes exp(b log a) and the others quotients. */
export function sharedPowers(graph: Graph, roots: readonly Scalar[]): Scalar[] {
  const highest = new Map<string, number>();
  const familyOf = ({ operation, operands: [base, exponent] }: Node): [string, number] | undefined => {
    const value = operation === 'power' ? graph.value(exponent) : undefined;
    return value === undefined || Number.isInteger(value)
      ? undefined
      : [`${base} ${(value - Math.floor(value)).toFixed(13)}`, value];
  };
  for (const scalar of graph.reachable(roots)) {
    const family = familyOf(graph.nodes[scalar]);
    if (family) highest.set(family[0], Math.max(family[1], highest.get(family[0]) ?? -Infinity));
  }
  return graph.fold<Scalar>(roots, (node, operands, scalar) => {
    const [family = '', exponent = 0] = familyOf(node) ?? [];
    const [top, [base]] = [highest.get(family), operands];
    if (top === undefined || top - exponent > 2.5) return graph.rebuild(scalar, operands);
    let power =
      top === 0.5 ? graph.apply('sqrt', base) : graph.apply('exp', graph.times(top, graph.apply('log', base)));
    if (top === exponent) return power;
    for (let k = Math.round(top - exponent); k > 0; k--) power = graph.divide(power, base);
    return graph.apply('select', graph.apply('equal', base, graph.zero), graph.constant(0 ** exponent), power);
  });
}

/** `rest` + Σ coefficient · entry of the gradient, where the coefficients may hold the gradient too. */
export interface Secant {
  readonly coefficients: ReadonlyMap<Scalar, Scalar>;
  readonly rest: Scalar;
}

/** In a product, the gradient is taken out of the factor that is linear in it, as in a(|∇u|)·∇u. */
export function secantsOf(graph: Graph, roots: readonly Scalar[]): Secant[] {
  const holds = (scalars: Scalar | readonly Scalar[]): boolean => graph.depends(scalars, Depends.gradient);
  const entrywise = (parts: readonly Secant[], join: (...entries: Scalar[]) => Scalar): Secant => {
    const leaves = new Set(parts.flatMap(({ coefficients }) => [...coefficients.keys()]));
    const joined = (leaf: Scalar): Scalar => join(...parts.map((part) => part.coefficients.get(leaf) ?? graph.zero));
    return {
      rest: join(...parts.map(({ rest }) => rest)),
      coefficients: new Map([...leaves].map((leaf) => [leaf, joined(leaf)])),
    };
  };
  /** How well a factor serves to carry the gradient. */
  const merit = ({ coefficients, rest }: Secant): number =>
    coefficients.size === 0
      ? 0
      : 1 + 4 * Number(rest === graph.zero) + 2 * Number(!holds(rest)) + Number(!holds([...coefficients.values()]));
  return graph.fold<Secant>(
    roots,
    ({ operation, operands: [a, b] }, parts, scalar) => {
      if (!holds(scalar)) return { rest: scalar, coefficients: new Map() };
      if (operation === 'variable') return { rest: graph.zero, coefficients: new Map([[scalar, graph.one]]) };
      if (operation === 'add' || operation === 'subtract' || operation === 'negate')
        return entrywise(parts, (...entries) => graph.apply(operation, ...entries));
      if (operation === 'select') return entrywise(parts.slice(1), (yes, no) => graph.apply('select', a, yes, no));
      if (operation === 'divide') return entrywise([parts[0]], (entry) => graph.divide(entry, b));
      if (operation !== 'multiply') return { rest: scalar, coefficients: new Map() };
      const [carrier, other] = merit(parts[0]) > merit(parts[1]) ? [parts[0], b] : [parts[1], a];
      return entrywise([carrier], (entry) => graph.multiply(other, entry));
    },
    (scalar) => holds(scalar),
  );
}
