/** Expressions of the form Σ g h, such as data g(t) h(x), whose parts in space need assembling only once. */
import type { Graph, Scalar } from './graph.js';
import { Depends } from './variable.js';

/** The h for each g. */
type Terms = Map<Scalar, Scalar>;

/** Multiplying out more than so many terms would cost more than it saves. */
const mostTerms = 64;

/** With `one` for the steady part; undefined if the expression's structure is not that. */
export function separateTime(graph: Graph, root: Scalar): Terms | undefined {
  return separate(
    graph,
    root,
    (scalar) => !graph.depends(scalar, ~(Depends.time | Depends.scale | Depends.imaginary)),
    (scalar) => !graph.depends(scalar, Depends.time),
  );
}

/** Each g is uniform and each h is steady, in whatever sense the caller gives those. What is both counts as steady. */
export function separate(
  graph: Graph,
  root: Scalar,
  isUniform: (scalar: Scalar) => boolean,
  isSteady: (scalar: Scalar) => boolean,
): Terms | undefined {
  const { zero, one } = graph;
  const sum = (terms: readonly (readonly [Scalar, Scalar])[]): Terms => {
    const total: Terms = new Map();
    for (const [g, h] of terms) total.set(g, graph.add(total.get(g) ?? zero, h));
    return new Map([...total].filter(([, h]) => h !== zero));
  };
  const mapped = (terms: Terms, each: (g: Scalar, h: Scalar) => [Scalar, Scalar]): [Scalar, Scalar][] =>
    [...terms].map(([g, h]) => each(g, h));
  const negated = (terms: Terms): [Scalar, Scalar][] => mapped(terms, (g, h) => [g, graph.negate(h)]);

  return graph.fold<Terms | undefined>(
    [root],
    ({ operation, operands }, parts, scalar) => {
      if (isSteady(scalar)) return sum([[one, scalar]]);
      if (isUniform(scalar)) return sum([[scalar, one]]);
      const [first, second, third] = parts;
      if (operation === 'select' && second && third && (isSteady(operands[0]) || isUniform(operands[0]))) {
        const chosen = (value: Scalar, branch: number): Scalar =>
          graph.apply('select', operands[0], branch ? zero : value, branch ? value : zero);
        return sum(
          [second, third].flatMap((terms, branch) =>
            mapped(terms, (g, h) => (isSteady(operands[0]) ? [g, chosen(h, branch)] : [chosen(g, branch), h])),
          ),
        );
      }
      if (first && operation === 'negate') return sum(negated(first));
      if (!first || !second) return undefined;
      if (operation === 'add') return sum([...first, ...second]);
      if (operation === 'subtract') return sum([...first, ...negated(second)]);
      if (operation === 'multiply' && first.size * second.size <= Math.max(mostTerms, first.size, second.size))
        return sum(
          [...first].flatMap(([p, q]) => mapped(second, (g, h) => [graph.multiply(p, g), graph.multiply(q, h)])),
        );
      if (operation === 'divide' && second.size === 1)
        return sum([...second].flatMap(([p, q]) => mapped(first, (g, h) => [graph.divide(g, p), graph.divide(h, q)])));
      if (operation === 'power' && first.size === 1 && Number.isInteger(graph.value(operands[1]))) {
        const raised = (base: Scalar): Scalar => graph.apply('power', base, operands[1]);
        return sum(mapped(first, (g, h) => [raised(g), raised(h)]));
      }
      return undefined;
    },
    (scalar) => !isSteady(scalar) && !isUniform(scalar),
  )[0];
}
