import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../solver/expression/compile.js';
import { spaceDerivative } from '../../solver/expression/derivative.js';
import { Graph } from '../../solver/expression/graph.js';
import { expectClose, valueOf } from '../support.js';
import { build, tree } from './trees.js';

const unary = 'sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt erf abs frac'.split(' ');

test.each([
  ...unary.map((name) => `${name}(x*y + x^2)`),
  'x^y/(1 + x)',
  'atan2(y*x, x - 1)',
  'bessel_j(2/3, 5*x)',
  'mod(7*x, y + x) + min(x^2, y) + max(x^3, y*x) + clamp(2*x, 0, 1)',
  'abs([x, x*y]) + if x < y then x^2 else 0',
  'abs(exp(1i*x) + y) + real(sqrt(x + 1i*y))',
])('the derivative of %s matches its differences', async (f) => {
  const [symbolic, quotient] = await valueOf(
    '[grad(f).x(0.3, 0.7), (f(0.3 + 1e-6, 0.7) - f(0.3 - 1e-6, 0.7))/2e-6]',
    `let f = ${f}`,
  );
  expect(Math.abs(symbolic)).toBeGreaterThan(0.01);
  expectClose(symbolic, quotient, 1e-7);
});

test.each([
  ['grad([x*y, x^2])', [3, 2, 4, 0]],
  ['div([[x*y, y], [x^2, y^3]])', [4, 31]],
  ['laplace(x^3*y)', 36],
  ['curl([-y, x])', 2],
  ['curl(x*y^2)', [12, -9]],
  ['-div((1 + x)*grad(x^2))', -10],
])('%s', async (f, expected) => expectClose(await valueOf('f(2, 3)', `let f = ${f}`), expected));

test('the derivative of any expression matches its differences, where those converge', () => {
  let compared = 0;
  const holds = (expression, i, j) => {
    const graph = Graph.of();
    const root = build(graph, expression);
    const at = (scalar, step) =>
      evaluate(graph, graph.reachable([scalar]), ({ axis }) => (axis === 0 ? i / 17 + 0.0131 + step : j / 19 + 0.0173));
    const slope = at(spaceDerivative(graph, root, 0), 0).at(-1);
    const [wide, narrow] = [1e-4, 5e-5].map((h) => (at(root, h).at(-1) - at(root, -h).at(-1)) / (2 * h));
    const isTame =
      at(root, 0).every((value) => Math.abs(value) < 1e3) && Math.abs(wide - narrow) < 1e-6 * Math.abs(narrow);
    if (!isTame || !Number.isFinite(slope)) return;
    expect(Math.abs(slope - narrow)).toBeLessThan(1e-6 * Math.abs(narrow) + 1e-8);
    compared++;
  };
  const place = fc.integer({ min: -30, max: 30 });
  fc.assert(fc.property(tree, place, place, holds), { seed: 3, numRuns: 5000 });
  expect(compared).toBeGreaterThan(500);
});
