import { expect, test } from 'vitest';
import { evaluate } from '../../solver/expression/compile.js';
import { Graph } from '../../solver/expression/graph.js';
import { separateTime } from '../../solver/expression/separation.js';
import { checkedProblem } from '../../solver/run/check.js';
import { specOf } from '../support.js';

function separated(source) {
  const text = `domain box(0..1) mesh grid(4) unknown u equation dt(u) - laplace(u) = ${source} time bdf2(end = 1)`;
  const { nodes, equation } = checkedProblem(specOf(text), new Map(), 'quick').problem;
  const [graph, [{ coefficient }]] = [Graph.of(nodes), equation.load];
  return { graph, coefficient, terms: separateTime(graph, coefficient) };
}

test.each([
  ['x + t', 2],
  ['sin(t)*exp(x)*cos(t)', 1],
  ['(sin(x)*sin(t))^4', 1],
  ['if t < 0.5 then sqrt(0.5 - t)*x else 0', 1],
  ['if x < 0.5 then t else t^2*x', 2],
  ['(x + t)*(x - 2*t)/((1 + t)*(2 + x))', 4],
])('%s is a sum of at most %i products', (source, most) => {
  const { graph, coefficient, terms } = separated(source);
  expect(terms.size).toBeLessThanOrEqual(most);
  for (const [x, t] of [
    [0.3, 0.2],
    [0.7, 0.9],
  ]) {
    const at = (scalar, place, time) => evaluate(graph, [scalar], ({ kind }) => (kind === 'time' ? time : place))[0];
    const sum = [...terms].reduce((total, [g, h]) => total + at(g, NaN, t) * at(h, x, NaN), 0);
    expect(sum).toBeCloseTo(at(coefficient, x, t), 12);
  }
});

test.each(['sin(x - t)', 'if x < t then 1 else 0', '1/(1 + x + t)', '(x*t)^0.5'])('%s is none', (source) => {
  expect(separated(source).terms).toBeUndefined();
});
