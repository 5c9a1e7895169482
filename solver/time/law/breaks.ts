/** The times at which data jump or kink. A step that crossed one would miss the rain of a day. */
import { coefficientsOf } from '../../assembly/form.js';
import { evaluate } from '../../expression/compile.js';
import { timeDerivative } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { lawOf } from '../../problem/law.js';
import { borderDataOf } from '../../problem/medium.js';
import { formsOf, type Problem } from '../../problem/problem.js';

export interface Break {
  readonly time: number;
  readonly jumps: boolean;
}

/** Those of series and of conditions such as t < 1, within (0, end], ascending. */
export function breaksOf(problem: Problem, end: number): Break[] {
  const graph = Graph.of(problem.nodes);
  const laws = formsOf(problem).map((form) => lawOf(graph, form));
  const roots = [
    ...laws.flatMap(({ storage, terms }) => coefficientsOf([...storage, ...terms])),
    ...borderDataOf(problem),
  ];
  const isOfTime = (scalar: Scalar): boolean =>
    graph.depends(scalar, Depends.time) && !graph.depends(scalar, ~(Depends.time | Depends.scale));
  /** When an expression that is linear in time has a value. */
  const inverseOf = (scalar: Scalar): ((value: number) => number) => {
    const [slope, [start]] = [graph.value(timeDerivative(graph, scalar)) ?? NaN, evaluate(graph, [scalar], () => 0)];
    return (value) => (value - start) / slope;
  };
  const found = graph
    .reachable(roots)
    .filter(isOfTime)
    .flatMap((scalar): Break[] => {
      const { operation, operands, table } = graph.nodes[scalar];
      if (operation === 'less' || operation === 'atMost')
        return [{ time: inverseOf(graph.subtract(operands[0], operands[1]))(0), jumps: true }];
      if (table?.kind !== 'series') return [];
      const [{ xs, ys, stepwise }, timeOf] = [table, inverseOf(operands[0])];
      return [...xs.keys()]
        .filter((k) => (k > 0 && ys[k] !== ys[k - 1]) || (!stepwise && ys[k] !== (ys[k + 1] ?? ys[k])))
        .map((k) => ({ time: timeOf(xs[k]), jumps: stepwise || xs[k] === xs[k - 1] }));
    });
  return found.filter(({ time }) => time > 0 && time <= end * (1 + 1e-9)).sort((a, b) => a.time - b.time);
}
