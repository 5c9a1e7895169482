/** `sample = center`: the medium held constant on each cell. */
import { coefficientsOf, type LoadTerm, VALUE, withCoefficients } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { cellwise } from '../../expression/scales.js';
import type { Problem, Selection, WeakForm } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';

export function heldAtCenters<Term extends LoadTerm>(graph: Graph, terms: readonly Term[]): Term[] {
  return withCoefficients(terms, cellwise(graph, coefficientsOf(terms)));
}

/** The equation as the method samples it. The source keeps its Gauss rule; what stands inside the flux is medium. */
export function sampledForm({ equation, nodes }: Problem, selection: Selection): WeakForm {
  if (choiceOption(selection, 'sample') !== 'center') return equation;
  const graph = Graph.of(nodes);
  const [mass, damping, stiffness] = [equation.mass, equation.damping, equation.stiffness].map((terms) =>
    heldAtCenters(graph, terms),
  );
  const load = equation.load.flatMap((term) => (term.test.axis === VALUE ? term : heldAtCenters(graph, [term])));
  return { mass, damping, stiffness, load };
}
