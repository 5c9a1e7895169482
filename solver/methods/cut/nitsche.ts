/** Nitsche's method, as conditions on the flux that stand for prescribed values. */
import { type FormTerm, isDiffusion, type LoadTerm, VALUE } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import type { Condition, Problem, WeakForm } from '../../problem/problem.js';

/** -⟨a∇u·n, v⟩ - ⟨u - g, a∇v·n⟩ + weight ⟨(n·a n)(u - g), v⟩. */
function weakly(graph: Graph, { stiffness, load }: WeakForm, given: Scalar, weight: number): WeakForm {
  const value = { component: 0, axis: VALUE };
  const along = (axis: number, scalar: Scalar): Scalar =>
    graph.multiply(graph.variable({ kind: 'normal', axis }), scalar);
  const flux = stiffness.filter(isDiffusion);
  const penalty = graph.sum(
    flux.map(({ test, trial, coefficient }) => along(test.axis, along(trial.axis, coefficient))),
  );
  const onValue: LoadTerm[] = [
    ...flux.map(({ test, trial, coefficient }) => ({
      test,
      coefficient: graph.negate(along(trial.axis, coefficient)),
    })),
    { test: value, coefficient: graph.times(weight, penalty) },
  ];
  return {
    mass: [],
    damping: [],
    stiffness: [
      ...flux.map(({ test, trial, coefficient }): FormTerm => ({
        test: value,
        trial,
        coefficient: graph.negate(along(test.axis, coefficient)),
      })),
      ...onValue.map((term) => ({ ...term, trial: value })),
    ],
    load: [
      ...onValue.map(({ test, coefficient }) => ({ test, coefficient: graph.multiply(coefficient, given) })),
      ...load.flatMap(({ test, coefficient }) =>
        test.axis === VALUE ? [] : { test: value, coefficient: graph.negate(along(test.axis, coefficient)) },
      ),
    ].filter(({ coefficient }) => coefficient !== graph.zero),
  };
}

/** `weight` is the penalty over the width of a cell. */
export function withWeakValues(problem: Problem, form: WeakForm, weight: number): Problem {
  const graph = Graph.of(problem.nodes);
  const weakened = (condition: Condition): Condition =>
    condition.kind === 'value'
      ? { kind: 'flux', component: 0, form: weakly(graph, form, condition.value, weight) }
      : condition;
  return {
    ...problem,
    boundaries: problem.boundaries.map((line) => ({ ...line, conditions: line.conditions.map(weakened) })),
  };
}
