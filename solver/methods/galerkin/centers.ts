/** `sample = center`: the medium held constant on each cell. */
import { coefficientsOf, type LoadTerm, VALUE, withCoefficients } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { cellwise } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { mappedLaw } from '../../problem/law.js';
import type { Problem, Selection, WeakForm } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';

export function heldAtCenters<Term extends LoadTerm>(graph: Graph, terms: readonly Term[]): Term[] {
  return withCoefficients(terms, cellwise(graph, coefficientsOf(terms)));
}

/** Of the terms of a sum, those with the unknown. */
function mediumAtCenters(graph: Graph, root: Scalar): Scalar {
  const isSum = (scalar: Scalar): boolean => ['add', 'subtract', 'negate'].includes(graph.nodes[scalar].operation);
  const held = (scalar: Scalar): Scalar =>
    graph.depends(scalar, Depends.unknown) ? cellwise(graph, [scalar])[0] : scalar;
  return graph.fold<Scalar>(
    [root],
    (_, parts, scalar) => (isSum(scalar) ? graph.rebuild(scalar, parts) : held(scalar)),
    isSum,
  )[0];
}

/** The equation as the method samples it. The source keeps its Gauss rule; what stands inside the flux is medium. */
export function sampledForm({ equation, nodes }: Problem, selection: Selection): WeakForm {
  if (choiceOption(selection, 'sample') !== 'center') return equation;
  const graph = Graph.of(nodes);
  const [mass, damping, stiffness] = [equation.mass, equation.damping, equation.stiffness].map((terms) =>
    heldAtCenters(graph, terms),
  );
  const load = equation.load.flatMap((term) => (term.test.axis === VALUE ? term : heldAtCenters(graph, [term])));
  const law =
    equation.law &&
    mappedLaw(equation.law, ({ test, coefficient }) =>
      test.axis === VALUE ? mediumAtCenters(graph, coefficient) : cellwise(graph, [coefficient])[0],
    );
  return { mass, damping, stiffness, load, law };
}
