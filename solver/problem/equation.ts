/** Takes an equation apart into its mass, damping, flux, advection, reaction and source terms. */
import { type FormTerm, isDiffusion, sameSlot, VALUE } from '../assembly/form.js';
import { evaluate } from '../expression/compile.js';
import { splitComplex } from '../expression/complex.js';
import { type Graph, type Scalar, TIME } from '../expression/graph.js';
import { linearParts } from '../expression/linear.js';
import type { Span } from '../expression/span.js';
import { describeShape, reshaped } from '../expression/tensor.js';
import { Depends, position } from '../expression/variable.js';
import { interiorPoint } from '../mesh/domain.js';
import type { Evaluator } from './evaluator.js';
import { FindingError } from './finding.js';
import { FormBuilder, untreatable } from './form-builder.js';
import { hasOnlyCurl } from './maxwell/curl.js';
import { negated } from './operators.js';
import type { Equation, EquationPart, Origin, Unknown } from './problem.js';
import type { Equality, Expression } from './spec.js';
import { mentionsOf } from './syntax.js';
import { asTensor, jointSign, type TensorValue } from './value.js';

interface Summand {
  readonly expression: Expression;
  readonly minus: boolean;
}

/** The terms of a sum as written, through parentheses. A minus in front of a single term stays with it. */
function summands(expression: Expression, minus: boolean): Summand[] {
  if (expression.kind === 'negate' && expression.operand.kind === 'sum') return summands(expression.operand, !minus);
  if (expression.kind !== 'sum') return [{ expression, minus }];
  return expression.operands.flatMap((operand, k) =>
    summands(operand, minus !== (expression.operators[k - 1] === '-')),
  );
}

/** Adds one component of a term: w ∂F is integrated by parts, to -w F ∂v. */
function addTerm(graph: Graph, builder: FormBuilder, entry: Scalar, component: number, span: Span): EquationPart[] {
  const parts = linearParts(graph, entry, Depends.divergence | Depends.storage) ?? {
    rest: entry,
    coefficients: new Map<Scalar, Scalar>(),
  };
  const added: EquationPart[] = [];
  let { rest } = parts;
  for (const [leaf, weight] of parts.coefficients) {
    const { operands, axis = 0 } = graph.nodes[leaf];
    if (axis === TIME) {
      if (graph.depends(weight, Depends.unknown | Depends.time)) rest = graph.add(rest, graph.multiply(weight, leaf));
      else added.push(...builder.addStorage(graph.multiply(weight, operands[0]), { component, axis: VALUE }, span));
    } else if (!graph.depends(weight, position | Depends.unknown)) {
      added.push(...builder.add(graph.negate(graph.multiply(weight, operands[0])), { component, axis }, span));
    } else if (graph.depends(operands[0], Depends.gradient)) {
      const kind = graph.depends(weight, Depends.unknown) ? 'depends on the unknown' : 'varies in space';
      const advice = 'Divide the equation by the factor, or move it inside div(…) if that is what is meant.';
      throw untreatable(span, `A factor that ${kind} stands outside the divergence. ${advice}`);
    } else rest = graph.add(rest, graph.multiply(weight, leaf));
  }
  return [...added, ...builder.add(rest, { component, axis: VALUE }, span)];
}

/** Where the written signs disagree, the sign of the tensor's trace says which way the flux grows. */
function traceIsNegative(evaluator: Evaluator, stiffness: readonly FormTerm[]): boolean {
  const { graph } = evaluator;
  const diagonal = stiffness.filter((term) => isDiffusion(term) && sameSlot(term.test, term.trial));
  const [[trace]] = splitComplex(graph, [graph.sum(diagonal.map(({ coefficient }) => coefficient))]);
  const point = interiorPoint(evaluator.domain());
  return evaluate(graph, [trace], (variable) => ('axis' in variable ? point[variable.axis] : 0))[0] < 0;
}

/** The terms of an equation, all on its left side. */
export function summandsOf(
  evaluator: Evaluator,
  { left, right }: Equality,
): { expression: Expression; value: TensorValue }[] {
  const forbidden = Depends.measure | Depends.stress | Depends.flux | Depends.normal | Depends.side;
  return [...summands(left, false), ...summands(right, true)].map(({ expression, minus }) => {
    const written = asTensor(evaluator.without(expression, forbidden, 'The equation'));
    evaluator.graph.origin = expression.span;
    return { expression, value: minus ? negated(evaluator.graph, written) : written };
  });
}

/** `coefficients` lists the declarations behind `Problem.coefficients`. */
export function takeApart(
  evaluator: Evaluator,
  statement: Equality,
  unknown: Unknown,
  coefficients: readonly number[],
): Equation {
  const { graph, spec } = evaluator;
  const builder = new FormBuilder(graph);
  const origins: Partial<Record<EquationPart, Origin>> = {};
  const values: TensorValue[] = [];
  let vanishedFlux: Origin | undefined;
  for (const { expression, value } of summandsOf(evaluator, statement)) {
    const span = (graph.origin = expression.span);
    const fitted = reshaped(graph, value, unknown.shape);
    if (!fitted) {
      const needed = `the equation for '${unknown.name}' needs ${describeShape(unknown.shape)}`;
      throw new FindingError('shape', span, `This term is ${describeShape(value.shape)}, and ${needed}.`);
    }
    values.push(value);
    const parts = fitted.entries.flatMap((entry, component) => addTerm(graph, builder, entry, component, span));
    if (parts.length > 0 && parts.every((part) => origins[part])) continue;
    const { declarations, library } = mentionsOf(spec, [expression]);
    const origin = {
      span,
      coefficients: coefficients.flatMap((declaration, k) => (declarations.has(declaration) ? k : [])),
    };
    for (const part of parts) origins[part] ??= origin;
    if (parts.length === 0 && (library.has('div') || library.has('laplace'))) vanishedFlux ??= origin;
  }
  // A flux whose coefficient is zero is left to the coercivity check.
  const flux = origins.flux ?? vanishedFlux;
  if (!flux) throw untreatable(statement.span, `The equation has no flux term in '${unknown.name}'.`);
  const sign = origins.flux ? jointSign(graph, values) : -1;
  const flip = sign === 0 ? traceIsNegative(evaluator, builder.stiffness) : sign > 0;
  const form = builder.form(graph.constant(flip ? -1 : 1));
  const setting = {
    nodes: graph.nodes,
    domain: evaluator.domain(),
    dimension: evaluator.dimension(),
    components: unknown.shape[0] ?? 1,
  };
  return { ...form, span: statement.span, origins: { ...origins, flux }, hasCurl: hasOnlyCurl(setting, form) };
}
