import type { Graph, Node, Scalar } from './graph.js';
import type { Operation } from './operations.js';
import type { Span } from './span.js';
import { maybeComplex, type Variable } from './variable.js';

/** The real and the imaginary part, each a real expression. */
export type Parts = readonly [Scalar, Scalar];

/** An operation that needs a real number was given a complex one. */
export class NotReal extends Error {
  constructor(
    operation: string,
    readonly origin?: Span,
  ) {
    const what =
      operation === 'less' || operation === 'atMost'
        ? 'A comparison'
        : operation === 'lookup'
          ? 'A table'
          : `'${operation}'`;
    super(`${what} needs real numbers, and this is complex. Take real(…), imag(…) or abs(…) first.`);
  }
}

function complexArithmetic(g: Graph): (node: Node, operands: Parts[]) => Parts {
  const { zero } = g;
  const f = (operation: Operation, ...operands: Scalar[]): Scalar => g.apply(operation, ...operands);
  const squared = ([a, b]: Parts): Scalar => g.add(g.multiply(a, a), g.multiply(b, b));
  const modulus = (z: Parts): Scalar => f('sqrt', squared(z));
  const scaled = ([a, b]: Parts, factor: Scalar): Parts => [g.multiply(a, factor), g.multiply(b, factor)];
  const times = ([a, b]: Parts, [c, d]: Parts): Parts => [
    g.subtract(g.multiply(a, c), g.multiply(b, d)),
    g.add(g.multiply(a, d), g.multiply(b, c)),
  ];
  const over = (z: Parts, w: Parts): Parts => {
    const [[a, b], divisor] = w[1] === zero ? [z, w[0]] : [times(z, [w[0], g.negate(w[1])]), squared(w)];
    return [g.divide(a, divisor), g.divide(b, divisor)];
  };
  const polar = (radius: Scalar, angle: Scalar): Parts => scaled([f('cos', angle), f('sin', angle)], radius);
  const angle = ([a, b]: Parts): Scalar => f('atan2', g.add(b, zero), a);
  const exp = ([a, b]: Parts): Parts => polar(f('exp', a), b);
  const log = (z: Parts): Parts => [f('log', modulus(z)), angle(z)];
  const pair = (p: Operation, q: Operation, r: Operation, s: Operation, [a, b]: Parts, sign = 1): Parts => [
    g.multiply(f(p, a), f(q, b)),
    g.times(sign, g.multiply(f(r, a), f(s, b))),
  ];
  const sin = (z: Parts): Parts => pair('sin', 'cosh', 'cos', 'sinh', z);
  const cos = (z: Parts): Parts => pair('cos', 'cosh', 'sin', 'sinh', z, -1);
  const sinh = (z: Parts): Parts => pair('sinh', 'cos', 'cosh', 'sin', z);
  const cosh = (z: Parts): Parts => pair('cosh', 'cos', 'sinh', 'sin', z);
  const power = (z: Parts, w: Parts): Parts => {
    if (w[1] !== zero) return exp(times(w, log(z)));
    const n = g.value(w[0]) ?? NaN;
    if (!Number.isInteger(n) || Math.abs(n) > 16)
      return polar(f('power', modulus(z), w[0]), g.multiply(w[0], angle(z)));
    const product = Array.from({ length: Math.abs(n) }, () => z).reduce(times, [g.one, zero]);
    return n < 0 ? over([g.one, zero], product) : product;
  };
  return ({ operation, origin }, operands) => {
    const [z, w, v] = operands;
    switch (operation) {
      case 'add':
      case 'subtract':
      case 'negate':
        return [f(operation, ...operands.map(([re]) => re)), f(operation, ...operands.map(([, im]) => im))];
      case 'select':
        return [f('select', z[0], w[0], v[0]), f('select', z[0], w[1], v[1])];
      case 'multiply':
        return times(z, w);
      case 'divide':
        return over(z, w);
      case 'power':
        return power(z, w);
      case 'sqrt':
        return power(z, [g.constant(0.5), zero]);
      case 'exp':
      case 'log':
      case 'sin':
      case 'cos':
      case 'sinh':
      case 'cosh':
        return { exp, log, sin, cos, sinh, cosh }[operation](z);
      case 'log10':
        return scaled(log(z), g.constant(Math.LOG10E));
      case 'tan':
        return over(sin(z), cos(z));
      case 'tanh':
        return over(sinh(z), cosh(z));
      case 'abs':
        return [modulus(z), zero];
      case 'sign':
        return over(z, [f('max', modulus(z), g.constant(Number.MIN_VALUE)), zero]);
      case 'real':
        return [z[0], zero];
      case 'imag':
        return [z[1], zero];
      case 'conj':
        return [z[0], g.negate(z[1])];
      case 'equal':
        return [f('and', f('equal', z[0], w[0]), f('equal', z[1], w[1])), zero];
      default:
        throw new NotReal(operation, origin);
    }
  };
}

/** Rewrites expressions in real arithmetic. One that is real has the node `zero` as its imaginary part. */
export function splitComplex(
  graph: Graph,
  roots: readonly Scalar[],
  isComplex: (variable: Variable) => boolean = () => false,
): Parts[] {
  const { zero } = graph;
  const complex = complexArithmetic(graph);
  return graph.fold<Parts>(
    roots,
    (node, operands, scalar) => {
      const { operation, variable } = node;
      if (operation === 'imaginary') return [zero, graph.one];
      if (variable && isComplex(variable)) return [scalar, graph.variable({ ...variable, imaginary: true })];
      const viewsParts = operands.length > 0 && ['real', 'imag', 'conj'].includes(operation);
      if (viewsParts || operands.some(([, im]) => im !== zero)) return complex(node, operands);
      const reals = operands.map(([re]) => re);
      return [graph.rebuild(scalar, reals), zero];
    },
    (scalar) => graph.depends(scalar, maybeComplex),
  );
}
