/** The expressions that assembling a law takes: its terms, and those of a matrix that stands for its derivative. */
import type { Graph, Scalar } from '../expression/graph.js';
import type { SeriesTable } from '../expression/tables/series.js';
import { derivativesBy, leavesOf, liftedNorms, secantsOf } from '../expression/tangent.js';
import { Depends, type UnknownVariable, type Variable } from '../expression/variable.js';
import { coefficientsOf, type FormTerm, type LoadTerm, VALUE, withCoefficients } from './form.js';

/** Newton's is the derivative. Picard's holds the coefficients of the flux as they are, and keeps what adds energy. */
export type Tangent = 'newton' | 'picard';

/** The constants of an assembly start with the derivatives of u′ and u″ by u, which a time scheme gives. */
export function constantAt(index: number): Variable {
  return { kind: 'measure', index, entry: 0 };
}

export interface LawTerms {
  readonly terms: readonly LoadTerm[];
  /** Functions of a scalar unknown that are interpolated at the nodes. In the terms, they are its further components. */
  readonly interpolated: readonly SeriesTable[];
}

/** `taken` counts the further components that the terms have already. */
export function lawTermsOf(graph: Graph, terms: readonly LoadTerm[], components: number, taken: number): LawTerms {
  const interpolated: SeriesTable[] = [];
  const unknown: UnknownVariable = { kind: 'unknown', solution: 0, component: 0, axes: [], rate: 0 };
  const field = (table: SeriesTable, axes: readonly number[]): Scalar => {
    const known = interpolated.findIndex(({ key }) => key === table.key);
    return graph.variable({
      ...unknown,
      axes,
      component: 1 + taken + (known < 0 ? interpolated.push(table) - 1 : known),
    });
  };
  const tableOf = (scalar: Scalar): SeriesTable | undefined => {
    const { table, operands } = graph.nodes[scalar];
    return table?.kind === 'series' && components === 1 && operands[0] === graph.variable(unknown) ? table : undefined;
  };
  const scalars = graph.fold<Scalar>(coefficientsOf(terms), (node, operands, scalar) => {
    const own = tableOf(scalar);
    if (own?.atNodes) return field(own, []);
    for (const [a, b] of node.operation === 'multiply' ? [node.operands, node.operands.toReversed()] : []) {
      const [potential, { variable }] = [tableOf(a)?.slopeOf, graph.nodes[b]];
      if (potential?.atNodes && variable?.kind === 'unknown' && variable.axes.length === 1)
        return field(potential, variable.axes);
    }
    return graph.rebuild(scalar, operands);
  });
  return { terms: withCoefficients(terms, liftedNorms(graph, scalars)), interpolated };
}

export function tangentTerms(graph: Graph, terms: readonly LoadTerm[], tangent: Tangent): FormTerm[] {
  const scalars = coefficientsOf(terms);
  const secants = tangent === 'picard' ? secantsOf(graph, scalars) : [];
  const found = new Map<string, FormTerm>();
  for (const leaf of leavesOf(graph, scalars)) {
    const trial = { component: leaf.component, axis: leaf.axes[0] ?? VALUE };
    derivativesBy(graph, scalars, leaf).forEach((slope, k) => {
      const { test } = terms[k];
      let coefficient = leaf.rate > 0 ? graph.multiply(graph.variable(constantAt(leaf.rate - 1)), slope) : slope;
      if (tangent === 'picard' && leaf.rate === 0) {
        if (trial.axis !== VALUE && !graph.depends(secants[k].rest, Depends.gradient))
          coefficient = secants[k].coefficients.get(graph.variable(leaf)) ?? graph.zero;
        if (trial.axis === VALUE) {
          const isOwn = test.axis === VALUE && test.component === trial.component;
          coefficient = isOwn && slope !== graph.zero ? graph.apply('max', slope, graph.zero) : graph.zero;
        }
      }
      const key = JSON.stringify([test, trial]);
      found.set(key, { test, trial, coefficient: graph.add(found.get(key)?.coefficient ?? graph.zero, coefficient) });
    });
  }
  return [...found.values()].filter(({ coefficient }) => coefficient !== graph.zero);
}
