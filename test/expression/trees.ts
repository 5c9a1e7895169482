/** Random expressions in x and y. */
import fc from 'fast-check';

const unary = 'negate sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt erf abs sign floor ceil frac'.split(
  ' ',
);
const binary = 'add subtract multiply divide power atan2 mod min max'.split(' ');

export const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('x', 'y', 'x', 'y', 2, 3, -1, -2, 0.5, 7.3),
    fc.tuple(fc.constantFrom(...unary), tie('tree')),
    fc.tuple(fc.constantFrom(...binary), tie('tree'), tie('tree')),
    fc.tuple(fc.constant('bessel_j'), fc.constantFrom(0, 2, 0.5), tie('tree')),
    fc.tuple(
      fc.constant('select'),
      fc.tuple(fc.constantFrom('less', 'atMost', 'equal'), tie('tree'), tie('tree')),
      tie('tree'),
      tie('tree'),
    ),
  ),
}));

export function build(graph, part) {
  if (Array.isArray(part)) return graph.apply(part[0], ...part.slice(1).map((operand) => build(graph, operand)));
  return typeof part === 'number'
    ? graph.constant(part)
    : graph.variable({ kind: 'coordinate', axis: 'xy'.indexOf(part) });
}
