import { type Graph, type Node, type Scalar, TIME } from './graph.js';
import type { Operation } from './operations.js';
import { kindOf } from './tables/index.js';
import { Depends, type Variable } from './variable.js';

/** The chain rule for one node `f` with operands `a`, `b`, `c` whose derivatives are `da`, `db`, `dc`. */
function chain(g: Graph, f: Scalar, { operation, operands, table }: Node, derivatives: Scalar[]): Scalar {
  if (table) {
    const slopes = derivatives.map((_, axis) => kindOf(table).derivative(table, axis));
    return g.sum(
      slopes.flatMap((slope, axis) => (slope ? g.multiply(g.lookup(slope, operands), derivatives[axis]) : [])),
    );
  }
  const [[a, b], [da, db, dc]] = [operands, derivatives];
  const square = (scalar: Scalar): Scalar => g.multiply(scalar, scalar);
  const scaled = (factor: Scalar): Scalar => g.multiply(factor, da);
  switch (operation as Operation) {
    case 'add':
    case 'subtract':
      return g.apply(operation as Operation, da, db);
    case 'negate':
    case 'real':
    case 'imag':
    case 'conj':
      return g.apply(operation as Operation, da);
    case 'multiply':
      return g.add(scaled(b), g.multiply(a, db));
    case 'divide':
      return g.divide(g.subtract(da, g.multiply(f, db)), b);
    case 'power': {
      const byBase = scaled(g.multiply(b, g.apply('power', a, g.subtract(b, g.one))));
      return db === g.zero ? byBase : g.add(byBase, g.multiply(g.multiply(f, g.apply('log', a)), db));
    }
    case 'sin':
      return scaled(g.apply('cos', a));
    case 'cos':
      return g.negate(scaled(g.apply('sin', a)));
    case 'tan':
      return scaled(g.add(g.one, square(f)));
    case 'asin':
    case 'acos':
      return g.times(operation === 'asin' ? 1 : -1, g.divide(da, g.apply('sqrt', g.subtract(g.one, square(a)))));
    case 'atan':
      return g.divide(da, g.add(g.one, square(a)));
    case 'atan2':
      return g.divide(g.subtract(scaled(b), g.multiply(a, db)), g.add(square(a), square(b)));
    case 'sinh':
      return scaled(g.apply('cosh', a));
    case 'cosh':
      return scaled(g.apply('sinh', a));
    case 'tanh':
      return scaled(g.subtract(g.one, square(f)));
    case 'exp':
      return scaled(f);
    case 'log':
      return g.divide(da, a);
    case 'log10':
      return g.divide(da, g.times(Math.LN10, a));
    case 'sqrt':
      return g.divide(da, g.times(2, f));
    case 'erf':
      return scaled(g.times(2 / Math.sqrt(Math.PI), g.apply('exp', g.negate(square(a)))));
    case 'bessel_j': {
      // 2 J'_ν = J_(ν-1) - J_(ν+1); the order is a constant.
      const [below, above] = [g.subtract(a, g.one), g.add(a, g.one)].map((order) => g.apply('bessel_j', order, b));
      return g.multiply(g.times(0.5, g.subtract(below, above)), db);
    }
    case 'abs':
      return g.apply('real', scaled(g.apply('conj', g.apply('sign', a))));
    case 'frac':
      return da;
    case 'mod':
      return g.subtract(da, g.multiply(g.apply('floor', g.divide(a, b)), db));
    case 'min':
      return g.apply('select', g.apply('atMost', a, b), da, db);
    case 'max':
      return g.apply('select', g.apply('atMost', b, a), da, db);
    case 'select':
      return g.apply('select', a, db, dc);
    default:
      return g.zero;
  }
}

/** Differentiates, given the derivative of each variable among `bits`. Jumps contribute nothing. */
export function differentiate(
  graph: Graph,
  roots: readonly Scalar[],
  bits: number,
  ofVariable: (variable: Variable) => Scalar,
): Scalar[] {
  const varies = (scalar: Scalar): boolean => graph.depends(scalar, bits);
  return graph.fold<Scalar>(
    roots,
    (node, derivatives, scalar) => {
      if (node.variable && varies(scalar)) return ofVariable(node.variable);
      if (derivatives.every((derivative) => derivative === graph.zero)) return graph.zero;
      if (node.operation === 'divergence') return graph.rebuild(scalar, derivatives);
      return chain(graph, scalar, node, derivatives);
    },
    varies,
  );
}

export function spaceDerivative(graph: Graph, scalar: Scalar, axis: number): Scalar {
  return differentiate(graph, [scalar], Depends.coordinate | Depends.unknown, (variable) => {
    if (variable.kind === 'unknown') return graph.variable({ ...variable, axes: [...variable.axes, axis].sort() });
    return variable.kind === 'coordinate' && variable.axis === axis ? graph.one : graph.zero;
  })[0];
}

export function timeDerivative(graph: Graph, scalar: Scalar, order = 1): Scalar {
  for (let k = 0; k < order; k++) {
    [scalar] = differentiate(graph, [scalar], Depends.time | Depends.unknown, (variable) =>
      variable.kind === 'unknown' ? graph.variable({ ...variable, rate: variable.rate + 1 }) : graph.one,
    );
  }
  return scalar;
}

/** Carries out, by the chain rule, the divergences that were kept whole. */
export function expandDivergences(graph: Graph, roots: readonly Scalar[]): Scalar[] {
  return graph.fold<Scalar>(
    roots,
    ({ operation, axis = 0 }, operands, scalar) => {
      if (operation !== 'divergence') return graph.rebuild(scalar, operands);
      return axis === TIME ? timeDerivative(graph, operands[0]) : spaceDerivative(graph, operands[0], axis);
    },
    (scalar) => graph.depends(scalar, Depends.divergence | Depends.storage),
  );
}
