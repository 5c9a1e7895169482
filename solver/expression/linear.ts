import type { Graph, Scalar } from './graph.js';
import type { Operation } from './operations.js';

/** `rest` + Σ coefficient · leaf, where neither `rest` nor a coefficient holds a leaf. */
export interface LinearParts {
  readonly rest: Scalar;
  readonly coefficients: ReadonlyMap<Scalar, Scalar>;
}

/**
 * Takes an expression apart that is affine in its leaves: by default, the variables and divergences that depend on `bits`.
 * It goes by structure, since a derivative would miss `sign(u)` and `if u > 0`. Undefined if it is not affine.
 */
export function linearParts(
  graph: Graph,
  root: Scalar,
  bits: number,
  isLeaf = (scalar: Scalar): boolean => ['variable', 'divergence'].includes(graph.nodes[scalar].operation),
): LinearParts | undefined {
  const { zero } = graph;
  const holdsLeaf = (scalar: Scalar): boolean => graph.depends(scalar, bits);
  const entrywise = (parts: LinearParts[], join: (...entries: Scalar[]) => Scalar): LinearParts => {
    const leaves = new Set(parts.flatMap((part) => [...part.coefficients.keys()]));
    const joined = [...leaves].map((leaf): [Scalar, Scalar] => [
      leaf,
      join(...parts.map((part) => part.coefficients.get(leaf) ?? zero)),
    ]);
    return {
      rest: join(...parts.map((part) => part.rest)),
      coefficients: new Map(joined.filter(([, c]) => c !== zero)),
    };
  };
  return graph.fold<LinearParts | undefined>(
    [root],
    ({ operation, operands: [a, b] }, parts, scalar) => {
      if (!holdsLeaf(scalar)) return { rest: scalar, coefficients: new Map() };
      if (isLeaf(scalar)) return { rest: zero, coefficients: new Map([[scalar, graph.one]]) };
      if (!parts.every((part) => part !== undefined)) return undefined;
      if (operation === 'add' || operation === 'subtract' || operation === 'negate') {
        return entrywise(parts, (...entries) => graph.apply(operation as Operation, ...entries));
      }
      if (operation === 'multiply' && !holdsLeaf(a)) return entrywise([parts[1]], (entry) => graph.multiply(a, entry));
      if ((operation === 'multiply' || operation === 'divide') && !holdsLeaf(b)) {
        return entrywise([parts[0]], (entry) => graph.apply(operation, entry, b));
      }
      if (operation === 'select' && !holdsLeaf(a)) {
        return entrywise(parts.slice(1), (yes, no) => graph.apply('select', a, yes, no));
      }
      return undefined;
    },
    (scalar) => holdsLeaf(scalar) && !isLeaf(scalar),
  )[0];
}
