import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../solver/expression/compile.js';
import { Graph } from '../../solver/expression/graph.js';
import { IntervalProgram } from '../../solver/expression/interval.js';

const unary = 'negate sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt erf abs sign floor ceil frac'.split(
  ' ',
);
const binary = 'add subtract multiply divide power atan2 mod min max'.split(' ');

const { tree } = fc.letrec((tie) => ({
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

const range = fc
  .tuple(fc.integer({ min: -40, max: 40 }), fc.constantFrom(0, 1e-6, 0.1, 1, 10))
  .map(([from, width]) => [from / 8, from / 8 + width]);

test('an enclosure holds every sample at which all terms are defined', () => {
  const holds = (expression, ranges) => {
    const graph = Graph.of();
    const build = (part) =>
      Array.isArray(part)
        ? graph.apply(part[0], ...part.slice(1).map(build))
        : typeof part === 'number'
          ? graph.constant(part)
          : graph.variable({ kind: 'coordinate', axis: 'xy'.indexOf(part) });
    const root = build(expression);
    const program = new IntervalProgram(graph, [root]);
    program.evaluate(...[0, 1].map((end) => program.variables.map(({ axis }) => ranges[axis][end])));
    const [lower, upper] = program.bounds(0);
    for (let k = 0; k < 25; k++) {
      const shares = [(k % 5) / 4, Math.floor(k / 5) / 4];
      const values = evaluate(graph, graph.reachable([root]), ({ axis }) =>
        Math.min(ranges[axis][1], ranges[axis][0] + (ranges[axis][1] - ranges[axis][0]) * shares[axis]),
      );
      if (!values.every(Number.isFinite)) continue;
      const slack = 1e-9 * Math.abs(values.at(-1));
      expect(values.at(-1)).toBeGreaterThanOrEqual(lower - slack);
      expect(values.at(-1)).toBeLessThanOrEqual(upper + slack);
    }
  };
  fc.assert(fc.property(tree, fc.tuple(range, range), holds), { seed: 7, numRuns: 3000 });
});
