/** Takes one of several equations apart into a curl, terms at a point and a source. */
import { expandDivergences } from '../../expression/derivative.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { linearParts } from '../../expression/linear.js';
import type { Span } from '../../expression/span.js';
import { describeShape, reshaped } from '../../expression/tensor.js';
import { Depends, type UnknownVariable } from '../../expression/variable.js';
import { summandsOf } from '../equation.js';
import type { Evaluator } from '../evaluator.js';
import { FindingError } from '../finding.js';
import { componentsOfUnknown, type Unknown } from '../problem.js';
import type { Equality } from '../spec.js';

export function refusal(span: Span, complaint: string): FindingError {
  const form =
    "Several unknowns are solved for only as Maxwell's equations: epsilon*dt(E) + sigma*E - curl(H) = j and mu*dt(H) + curl(E) = 0, " +
    'with further unknowns whose equations have no derivative in space, such as tau*dt(P) + P = d*E.';
  return new FindingError('method', span, `${complaint} ${form}`);
}

/** outer · ∂(inner · component) along an axis. */
interface Derivative {
  readonly row: number;
  readonly component: number;
  readonly axis: number;
  readonly outer: Scalar;
  readonly inner: Scalar;
}

export interface Terms {
  readonly span: Span;
  readonly shape: readonly number[];
  /** outer · curl(inner · unknown). */
  readonly curl?: { readonly unknown: number; readonly outer: Scalar; readonly inner: Scalar; readonly span: Span };
  /** Each belongs to a row of the equation, and multiplies a component of the unknowns or a rate of it. */
  readonly local: readonly {
    readonly row: number;
    readonly component: number;
    readonly rate: number;
    readonly coefficient: Scalar;
    readonly span: Span;
  }[];
  /** For each row, as it stands on the right. */
  readonly sources: readonly Scalar[];
}

function curlOf(
  graph: Graph,
  unknowns: readonly Unknown[],
  dimension: number,
  found: readonly Derivative[],
  span: Span,
): Terms['curl'] {
  const unknown = unknowns.findIndex((_, index) => componentsOfUnknown(unknowns, index).includes(found[0].component));
  const own = componentsOfUnknown(unknowns, unknown);
  // As rows of: the row of the curl, the component, the axis and the sign.
  const plane =
    own.length === 1
      ? [
          [0, 0, 1, 1],
          [1, 0, 0, -1],
        ]
      : [
          [0, 1, 0, 1],
          [0, 0, 1, -1],
        ];
  const space = [0, 1, 2].flatMap((row) => [
    [row, (row + 2) % 3, (row + 1) % 3, 1],
    [row, (row + 1) % 3, (row + 2) % 3, -1],
  ]);
  const matches = (dimension === 3 ? space : plane).map(([row, component, axis, sign]) => {
    const term = found.find((each) => each.row === row && each.component === own[component] && each.axis === axis);
    return term && { inner: term.inner, outer: graph.times(sign, term.outer) };
  });
  const [first] = matches;
  if (
    first &&
    matches.length === found.length &&
    matches.every((each) => each?.inner === first.inner && each.outer === first.outer)
  )
    return { unknown, span, ...first };
  throw refusal(span, 'This is no curl of one unknown, with a number as its factor.');
}

export function termsOf(evaluator: Evaluator, statement: Equality, unknowns: readonly Unknown[]): Terms {
  const { graph } = evaluator;
  const summands = summandsOf(evaluator, statement);
  const { shape } = (summands.find(({ value }) => graph.depends(value.entries, Depends.unknown)) ?? summands[0]).value;
  const local: Terms['local'][number][] = [];
  const sources = new Array<Scalar>(shape[0] ?? 1).fill(graph.zero);
  let curl: Terms['curl'];
  for (const {
    value,
    expression: { span },
  } of summands) {
    const fitted = shape.length < 2 ? reshaped(graph, value, shape) : undefined;
    if (!fitted)
      throw new FindingError(
        'shape',
        span,
        `This term is ${describeShape(value.shape)}, and the others are ${describeShape(shape)}.`,
      );
    const found: Derivative[] = [];
    const linear = (scalar: Scalar): [Scalar, [UnknownVariable, Scalar][]] => {
      const parts = linearParts(graph, expandDivergences(graph, [scalar])[0], Depends.unknown);
      if (!parts || graph.depends([...parts.coefficients.values()], Depends.time))
        throw refusal(span, 'This term is not linear, or its coefficient varies in time.');
      return [
        parts.rest,
        [...parts.coefficients].map(([leaf, coefficient]) => [
          graph.nodes[leaf].variable as UnknownVariable,
          coefficient,
        ]),
      ];
    };
    graph.origin = span;
    fitted.entries.forEach((entry, row) => {
      const parts = linearParts(graph, entry, Depends.divergence);
      for (const [leaf, outer] of parts?.coefficients ?? []) {
        const [rest, inside] = linear(graph.nodes[leaf].operands[0]);
        if (
          rest !== graph.zero ||
          graph.depends(outer, Depends.unknown | Depends.time) ||
          inside.some(([{ axes, rate }]) => axes.length + rate > 0)
        )
          throw refusal(
            span,
            'This derivative in space is of second order, or of more than an unknown times a number.',
          );
        found.push(
          ...inside.map(([{ component }, inner]) => ({
            row,
            component,
            axis: graph.nodes[leaf].axis ?? 0,
            outer,
            inner,
          })),
        );
      }
      const [rest, terms] = linear(parts?.rest ?? entry);
      sources[row] = graph.subtract(sources[row], rest);
      for (const [{ component, axes, rate, solution }, coefficient] of terms) {
        if (solution > 0) throw new FindingError('value', span, 'Only outputs can use a reference solution.');
        if (axes.length === 0) local.push({ row, component, rate, coefficient, span });
        else if (axes.length + rate === 1)
          found.push({ row, component, axis: axes[0], outer: coefficient, inner: graph.one });
        else throw refusal(span, 'This term has more than one derivative.');
      }
    });
    if (found.length > 0 && curl) throw refusal(span, 'This equation has a curl already.');
    if (found.length > 0) curl = curlOf(graph, unknowns, evaluator.dimension(), found, span);
  }
  return { span: statement.span, shape, curl, local, sources };
}
