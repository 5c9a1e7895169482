/** Reads the `boundary` and `initial` statements. */
import { VALUE } from '../assembly/form.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { linearParts } from '../expression/linear.js';
import { join, type Span } from '../expression/span.js';
import { zip } from '../expression/tensor.js';
import { Depends, position } from '../expression/variable.js';
import { unknownName } from './arguments.js';
import type { Evaluator } from './evaluator.js';
import { FindingError } from './finding.js';
import { FormBuilder } from './form-builder.js';
import { lawOf, termAt, withoutGradient } from './law.js';
import { unknownShape } from './library/surface.js';
import { tangentialConditions } from './maxwell/tangential.js';
import { shaped } from './operators.js';
import type { Boundary, Condition, Equation, Initial, WeakForm } from './problem.js';
import { Skipped } from './skipped.js';
import type { BoundaryStatement, Equality, Expression } from './spec.js';
import { asShape, asTensor, mismatch, varying } from './value.js';

const forms =
  'A boundary condition is u = g, u.x = g, tangential(E) = g, flux = g, flux + k*u = g, free_drainage or periodic.';

function sideOf(evaluator: Evaluator, expression: Expression): Boundary['sides'][number] {
  const { graph } = evaluator;
  const given = evaluator.without(
    evaluator.asPlace(expression),
    varying & ~(position | Depends.side | Depends.normal),
    'A side',
  );
  const { value, span } = given;
  if (value.kind !== 'condition') throw mismatch(given, 'a side');
  if (graph.depends(value.scalar, Depends.center) && !graph.depends(value.scalar, Depends.side)) {
    throw new FindingError('shape', span, "This is a region. For the boundary that it touches, write 'all and …'.");
  }
  return { indicator: value.scalar, all: value.scalar === graph.variable({ kind: 'side', name: 'all' }), span };
}

/** The weak form has -∫ flux · v on the boundary, and flux = -outflow. */
function fluxCondition(graph: Graph, outflow: Scalar, component: number, span: Span): Condition {
  const builder = new FormBuilder(graph);
  builder.add(outflow, { component, axis: VALUE }, span);
  return { kind: 'flux', component, form: builder.form() };
}

/** The flux is what it would be if the unknown had no gradient. */
function drainage(evaluator: Evaluator, equation: WeakForm, component: number, span: Span): Condition {
  const { graph } = evaluator;
  const parts = Array.from({ length: evaluator.dimension() }, (_, axis) =>
    graph.multiply(
      termAt(graph, lawOf(graph, equation).terms, { component, axis }),
      graph.variable({ kind: 'normal', axis }),
    ),
  );
  const [flux] = withoutGradient(graph, [graph.sum(parts)]);
  if (flux !== graph.zero) return fluxCondition(graph, graph.negate(flux), component, span);
  const message =
    'Nothing drains here, since the flux has no part that gravity drives, as the y in k*grad(h + y) does.';
  throw new FindingError('boundary', span, message);
}

/** One entry of `left - right = 0`, solved for the flux if it has one, and else for the unknown. */
function conditionOf(graph: Graph, residual: Scalar, span: Span): Condition {
  const refuse = (complaint: string): FindingError => new FindingError('method', span, `${complaint} ${forms}`);
  if (graph.depends(residual, Depends.gradient)) throw refuse("Write a derivative across the boundary with 'flux'.");
  const parts = linearParts(graph, residual, graph.depends(residual, Depends.flux) ? Depends.flux : Depends.unknown);
  if (!parts) throw refuse("This condition is linear neither in the unknown nor in 'flux'.");
  if (parts.coefficients.size === 0) throw refuse("This names neither the unknown nor 'flux'.");
  if (parts.coefficients.size > 1) throw refuse('Each entry must concern one component, as in u.x = 0.');
  const [[leaf, weight]] = parts.coefficients;
  const { variable } = graph.nodes[leaf];

  const rest = graph.divide(parts.rest, weight);

  if (variable?.kind === 'flux') return fluxCondition(graph, rest, variable.component, span);
  if (variable?.kind !== 'unknown' || variable.rate > 0 || variable.solution > 0) {
    throw refuse('Only the unknown itself can be prescribed.');
  }
  return { kind: 'value', component: variable.component, value: graph.negate(rest) };
}

/** A condition without `=` can only be one of these words, whatever the user has named so. */
function conditionsOfWord(evaluator: Evaluator, word: Expression, equation: Equation | undefined): Condition[] {
  const words = ['periodic', 'free_drainage'];
  if (word.kind === 'missing') throw new Skipped();
  if (word.kind !== 'name') throw new FindingError('method', word.span, `This is not a condition. ${forms}`);
  if (!words.includes(word.name))
    throw unknownName({ text: word.name, span: word.span }, `'${word.name}' is not a condition.`, words, forms);
  return Array.from({ length: unknownShape(evaluator)[0] ?? 1 }, (_, k) => {
    const component = equation?.system?.electric[k] ?? k;
    if (word.name === 'periodic') return { kind: 'periodic', component };
    if (!equation) throw new Skipped();
    return drainage(evaluator, equation, component, word.span);
  });
}

export function boundaryOf(evaluator: Evaluator, statement: BoundaryStatement, equation?: Equation): Boundary {
  const { graph } = evaluator;
  const sides = statement.sides.map((side) => sideOf(evaluator, side));
  const conditionSpan = join(statement.left.span, (statement.right ?? statement.left).span);
  if (!statement.right) {
    return {
      span: statement.span,
      conditionSpan,
      sides,
      conditions: conditionsOfWord(evaluator, statement.left, equation),
    };
  }
  const [left, right] = [statement.left, statement.right].map((side) =>
    asTensor(evaluator.without(side, Depends.measure | Depends.stress, 'A boundary condition')),
  );
  graph.origin = conditionSpan;
  const residual = shaped(statement.right.span, () =>
    zip(graph, 'equate', left, right, (a, b) => graph.subtract(a, b)),
  );
  const conditions =
    tangentialConditions(graph, residual.entries, evaluator.dimension()) ??
    residual.entries.map((entry) => conditionOf(graph, entry, conditionSpan));
  if (new Set(conditions.map(({ component }) => component)).size < conditions.length) {
    throw new FindingError('boundary', conditionSpan, 'This gives one component two conditions.');
  }
  return { span: statement.span, conditionSpan, sides, conditions };
}

export function initialsOf(evaluator: Evaluator, { left, right, span }: Equality): Initial[] {
  const { graph } = evaluator;
  const target = asTensor(evaluator.given(left));
  const { value } = evaluator.given(right);
  const isLoad = value.kind === 'equilibrium' ? true : undefined;
  const given = evaluator.without(right, varying & ~(position | Depends.time), 'An initial value');
  const values = graph.substitute(
    value.kind === 'equilibrium' ? value.entries : asShape(graph, given, target.shape).entries,
    ({ kind }) => (kind === 'time' ? graph.zero : undefined),
  );
  return target.entries.map((entry, k) => {
    const { variable } = graph.nodes[entry];
    if (variable?.kind !== 'unknown' || variable.axes.length > 0 || variable.rate > 1 || variable.solution > 0) {
      throw new FindingError(
        'method',
        left.span,
        "An initial value is given as 'initial u = …' or 'initial dt(u) = …'.",
      );
    }
    if (isLoad && (variable.rate > 0 || values.length !== target.entries.length))
      throw new FindingError(
        'method',
        left.span,
        "An equilibrium is the initial value of the whole unknown: 'initial u = …'.",
      );
    return { span, rate: variable.rate, component: variable.component, value: values[k], isLoad };
  });
}
