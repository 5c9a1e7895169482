/** Equations that are not linear, or whose coefficients vary in time. */
import { coefficientsOf, type FormTerm, type LoadTerm, sameSlot, type Slot, VALUE } from '../assembly/form.js';
import { timeDerivative } from '../expression/derivative.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { linearParts } from '../expression/linear.js';
import { derivativesBy } from '../expression/tangent.js';
import { Depends, type UnknownVariable } from '../expression/variable.js';
import { gradientSlots } from './medium.js';
import { formsOf, type Law, type Problem, timeOrder, type WeakForm } from './problem.js';

export function hasLaw(problem: Pick<Problem, 'equation' | 'boundaries'>): boolean {
  return formsOf(problem).some(({ law }) => law);
}

/** Of the equation itself; a law may also be linear with coefficients that vary in time. */
export function isNonlinear(problem: Problem): boolean {
  return scalarsOfLaw(problem).some((scalar) => !linearParts(Graph.of(problem.nodes), scalar, Depends.unknown));
}

export function unknownAt({ component, axis }: Slot, rate = 0): UnknownVariable {
  return { kind: 'unknown', solution: 0, component, axes: axis === VALUE ? [] : [axis], rate };
}

export function termAt(graph: Graph, terms: readonly LoadTerm[], slot: Slot): Scalar {
  return graph.sum(terms.flatMap(({ test, coefficient }) => (sameSlot(test, slot) ? coefficient : [])));
}

/** One term for each test slot. */
export function joined(graph: Graph, terms: readonly LoadTerm[]): LoadTerm[] {
  return terms
    .filter(({ test }, k) => terms.findIndex((other) => sameSlot(other.test, test)) === k)
    .map(({ test }) => ({ test, coefficient: termAt(graph, terms, test) }))
    .filter(({ coefficient }) => coefficient !== graph.zero);
}

/** Any form as a law. */
export function lawOf(graph: Graph, form: WeakForm): Law {
  const applied = (terms: readonly FormTerm[], rate: number): LoadTerm[] =>
    terms.map(({ test, trial, coefficient }) => ({
      test,
      coefficient: graph.multiply(coefficient, graph.variable(unknownAt(trial, rate))),
    }));
  const sources = form.load.map(({ test, coefficient }) => ({ test, coefficient: graph.negate(coefficient) }));
  return (
    form.law ?? {
      storage: joined(graph, applied(form.damping, 0)),
      terms: joined(graph, [...applied(form.stiffness, 0), ...applied(form.mass, 2), ...sources]),
    }
  );
}

/** The entries of the flux, in the order of `gradientSlots`. */
export function fluxOf(problem: Problem, form: WeakForm = problem.equation): Scalar[] {
  const graph = Graph.of(problem.nodes);
  return gradientSlots(problem).map((slot) => termAt(graph, lawOf(graph, form).terms, slot));
}

/** The derivative of the entries of a flux by the gradient, as a matrix by rows. */
export function tangentOf(problem: Problem, flux: readonly Scalar[]): Scalar[] {
  const columns = gradientSlots(problem).map((slot) => derivativesBy(Graph.of(problem.nodes), flux, unknownAt(slot)));
  return flux.flatMap((_, row) => columns.map((column) => column[row]));
}

export function scalarsOfLaw({ nodes, equation }: Problem): Scalar[] {
  const { storage, terms } = lawOf(Graph.of(nodes), equation);
  return coefficientsOf([...storage, ...terms]);
}

/** The factor of the highest derivative in time, in the first component. */
export function capacityOf({ nodes, equation }: Problem): Scalar {
  const graph = Graph.of(nodes);
  const slot = { component: 0, axis: VALUE };
  const { storage, terms } = lawOf(graph, equation);
  const whole = graph.add(timeDerivative(graph, termAt(graph, storage, slot)), termAt(graph, terms, slot));
  return derivativesBy(graph, [whole], unknownAt(slot, Math.max(1, timeOrder(equation))))[0];
}

/** Where the gradient is 0. */
export function withoutGradient(graph: Graph, scalars: readonly Scalar[]): Scalar[] {
  return graph.substitute(scalars, (v) =>
    graph.depends(graph.variable(v), Depends.gradient) ? graph.zero : undefined,
  );
}

/** With these in the place of all expressions of a law. */
export function mappedLaw({ storage, terms }: Law, map: (term: LoadTerm) => Scalar): Law {
  const each = (term: LoadTerm): LoadTerm => ({ ...term, coefficient: map(term) });
  return { storage: storage.map(each), terms: terms.map(each) };
}
