import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../solver/expression/compile.js';
import { Graph } from '../../solver/expression/graph.js';
import { IntervalProgram } from '../../solver/expression/interval.js';
import { build, tree } from './trees.js';

const range = fc
  .tuple(fc.integer({ min: -40, max: 40 }), fc.constantFrom(0, 1e-6, 0.1, 1, 10))
  .map(([from, width]) => [from / 8, from / 8 + width]);

test('an enclosure holds every sample at which all terms are defined', () => {
  const holds = (expression, ranges) => {
    const graph = Graph.of();
    const root = build(graph, expression);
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
