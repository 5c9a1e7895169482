/** Tells the fast coordinates of an expression, those divided by a scale, from the slow ones. */
import type { Graph, Node, Scalar } from './graph.js';
import { Depends } from './variable.js';

/** `factor`, times the coordinate on `axis` unless that is -1. The factor holds the scales to the power `order`. */
interface Monomial {
  readonly axis: number;
  readonly order: number;
  readonly factor: Scalar;
}

interface Reading {
  /** The expression with its fast coordinates replaced. */
  readonly scalar: Scalar;
  /** Present where it is affine in the coordinates. */
  readonly monomials?: readonly Monomial[];
  /** The lowest power of the scales among its products. */
  readonly order: number;
  readonly separable: boolean;
}

export interface Separation {
  /** In the slow coordinates and the `fast` ones, which measure lengths within a cell. */
  readonly scalars: Scalar[];
  /** False where scales and coordinates meet in another way, as in `x*y/eps` or `x/eps^2`. */
  readonly separable: boolean;
}

function collect(graph: Graph, monomials: readonly Monomial[]): Monomial[] {
  const like = new Map<string, Monomial>();
  for (const monomial of monomials) {
    const key = `${monomial.axis} ${monomial.order}`;
    like.set(key, { ...monomial, factor: graph.add(like.get(key)?.factor ?? graph.zero, monomial.factor) });
  }
  return [...like.values()];
}

function affineForm(graph: Graph, node: Node, operands: Reading[]): readonly Monomial[] | undefined {
  const [a, b] = operands.map((operand) => operand.monomials);
  if (!a) return undefined;
  const negated = (terms: readonly Monomial[]): Monomial[] =>
    terms.map((m) => ({ ...m, factor: graph.negate(m.factor) }));
  const isFree = (terms: readonly Monomial[]): boolean => terms.every(({ axis }) => axis < 0);
  if (node.operation === 'negate') return negated(a);
  if (!b) return undefined;
  if (node.operation === 'add') return collect(graph, [...a, ...b]);
  if (node.operation === 'subtract') return collect(graph, [...a, ...negated(b)]);
  if (node.operation === 'divide' && isFree(b)) {
    const divisor = operands[1];
    return a.map((m) => ({ ...m, order: m.order - divisor.order, factor: graph.divide(m.factor, divisor.scalar) }));
  }
  if (node.operation !== 'multiply' || !(isFree(a) || isFree(b)) || a.length * b.length > 64) return undefined;
  const product = (p: Monomial, q: Monomial): Monomial => ({
    axis: Math.max(p.axis, q.axis),
    order: p.order + q.order,
    factor: graph.multiply(p.factor, q.factor),
  });
  return collect(
    graph,
    a.flatMap((p) => b.map((q) => product(p, q))),
  );
}

function orderOf(graph: Graph, { operation, operands }: Node, [a, b, c]: number[]): number {
  switch (operation) {
    case 'scale':
      return 1;
    case 'multiply':
      return a + b;
    case 'divide':
      return a - b;
    case 'power':
      return a * (graph.value(operands[1]) ?? 0);
    case 'sqrt':
      return a / 2;
    case 'negate':
    case 'abs':
      return a;
    case 'add':
    case 'subtract':
      return Math.min(a, b);
    case 'select':
      return Math.min(b, c);
    default:
      return 0;
  }
}

function read(graph: Graph, node: Node, operands: Reading[], original: Scalar): Reading {
  if (node.variable?.kind === 'coordinate') {
    const monomials = [{ axis: node.variable.axis, order: 0, factor: graph.one }];
    return { scalar: original, monomials, order: 0, separable: true };
  }
  const orders = operands.map((operand) => operand.order);
  const order = orderOf(graph, node, orders);
  const monomials = affineForm(graph, node, operands);
  if (!graph.depends(original, Depends.coordinate)) {
    return {
      scalar: original,
      monomials: monomials ?? [{ axis: -1, order, factor: original }],
      order,
      separable: true,
    };
  }
  if (monomials) {
    const terms = monomials.map(({ axis, order, factor }) =>
      axis < 0 ? factor : graph.multiply(factor, graph.variable({ kind: order < 0 ? 'fast' : 'coordinate', axis })),
    );
    const separable = monomials.every(({ axis, order }) => axis < 0 || order >= 0 || order === -1);
    const isFast = monomials.some(({ axis, order }) => axis >= 0 && order < 0);
    return { scalar: isFast ? graph.sum(terms) : original, monomials, order, separable };
  }
  const rewritten = operands.map((operand) => operand.scalar);
  const scalar = graph.rebuild(original, rewritten);
  const isProduct = node.operation === 'multiply' || node.operation === 'divide';
  const meetsScale = (isProduct && order < 0) || (node.operation === 'mod' && orders[1] > 0);
  const separable = operands.every((o) => o.separable) && !(meetsScale && graph.depends(scalar, Depends.coordinate));
  return { scalar, order, separable };
}

/** Within a cell of the medium there is no mesh cell to speak of, so regions are taken point by point. */
export function separateScales(graph: Graph, roots: readonly Scalar[]): Separation {
  const readings = graph.fold<Reading>(pointwise(graph, roots), (node, operands, scalar) =>
    read(graph, node, operands, scalar),
  );
  return { scalars: readings.map(({ scalar }) => scalar), separable: readings.every(({ separable }) => separable) };
}

/** Judges regions at the point itself and not at the center of its mesh cell. */
export function pointwise(graph: Graph, roots: readonly Scalar[]): Scalar[] {
  if (!graph.depends(roots, Depends.center)) return [...roots];
  return graph.substitute(roots, (variable) =>
    variable.kind === 'center' ? graph.variable({ kind: 'coordinate', axis: variable.axis }) : undefined,
  );
}

/** Holds an expression constant on each mesh cell, at its value in the center. */
export function cellwise(graph: Graph, roots: readonly Scalar[]): Scalar[] {
  return graph.substitute(roots, (variable) =>
    variable.kind === 'coordinate' ? graph.variable({ kind: 'center', axis: variable.axis }) : undefined,
  );
}
