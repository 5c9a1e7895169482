/** What outputs can ask of a solution. */
import { expandDivergences } from '../../expression/derivative.js';
import type { Scalar } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import { mapEntries, scalarTensor, squaredNorm, type Tensor } from '../../expression/tensor.js';
import { Depends, position } from '../../expression/variable.js';
import { reaches } from '../../mesh/domain.js';
import { holdsBox } from '../../mesh/scatter.js';
import { numberFor } from '../arguments.js';
import type { Parameter } from '../entry.js';
import type { Evaluator } from '../evaluator.js';
import { FindingError } from '../finding.js';
import type { Statistic } from '../problem.js';
import { measuresUnder, type Window } from '../problem.js';
import {
  asCondition,
  asNumbers,
  asScalar,
  asShape,
  asTensor,
  type Given,
  mismatch,
  scalarValue,
  tensorValue,
  type Value,
  varying,
} from '../value.js';
import { located } from '../words.js';
import { gradientEntries } from './calculus.js';
import { type Call, type LibraryEntry, operand } from './call.js';
import { unknownShape } from './surface.js';

/** The entries of an expression, fit to be evaluated on cells, or on the boundary. */
function integrand({ graph }: Evaluator, entries: readonly Scalar[], span: Span, onBoundary: boolean): Scalar[] {
  const expanded = expandDivergences(graph, entries);
  if (graph.variables(expanded).some((variable) => variable.kind === 'unknown' && variable.axes.length > 1)) {
    throw new FindingError('method', span, 'Second derivatives of a computed solution are not available.');
  }
  if (!onBoundary && graph.depends(expanded, Depends.flux | Depends.normal | Depends.side)) {
    throw new FindingError(
      'value',
      span,
      'This exists only on the boundary. Name a side, as in integral(flux, right).',
    );
  }
  return expanded;
}

/** The coordinates of a point, given one by one or as a vector. */
function coordinatesOf(evaluator: Evaluator, given: readonly Given[], span: Span): readonly Scalar[] {
  const dimension = evaluator.dimension();
  if (given.length === dimension) return given.map((coordinate) => asScalar(evaluator.graph, coordinate));
  if (given.length === 1 && asTensor(given[0]).shape.length === 1)
    return asShape(evaluator.graph, given[0], [dimension]).entries;
  const needed = `${dimension} coordinate${dimension === 1 ? '' : 's'}`;
  throw new FindingError('shape', span, `A point of this domain has ${needed}, and here it has ${given.length}.`);
}

export function pointOf(evaluator: Evaluator, given: readonly Given[], span: Span): number[] {
  const entries = coordinatesOf(evaluator, given, span);
  const point = asNumbers(evaluator.graph, { value: tensorValue({ shape: [entries.length], entries }), span });
  if (reaches(evaluator.domain(), point)) return point;
  throw new FindingError('value', span, `The point ${located(point)} lies outside the domain.`);
}

/** A field that is called, as in `u(0.5, 0.5)` or `a(x, 0)`. */
export function valueAt(evaluator: Evaluator, field: Given, point: readonly Given[], span: Span): Value {
  const { graph } = evaluator;
  const { shape, entries } = asTensor(field);
  const isConstant = !graph.depends(entries, position | Depends.unknown | Depends.stress);
  if (isConstant && point.some((given) => graph.depends(asTensor(given).entries, varying))) {
    throw new FindingError('shape', span, "This is not a function. To multiply, write '*' before the parenthesis.");
  }
  if (graph.depends(entries, Depends.unknown | Depends.stress | Depends.flux)) {
    const at = pointOf(evaluator, point, span);
    const probed = integrand(evaluator, entries, field.span, false);
    return tensorValue({
      shape,
      entries: evaluator.measure({ kind: 'probe', span, size: entries.length, entries: probed, point: at }),
    });
  }
  const coordinates = coordinatesOf(evaluator, point, span);
  const moved = graph.substitute(entries, (v) =>
    v.kind === 'coordinate' || v.kind === 'center' ? coordinates[v.axis] : undefined,
  );
  return tensorValue({ shape, entries: moved });
}

function windowOf({ evaluator }: Call, given: Given | undefined): Window | undefined {
  if (given?.value.kind !== 'domain') return undefined;
  const { domain } = given.value;
  if (domain.kind !== 'box' || domain.lower.length !== evaluator.dimension())
    throw mismatch(given, `a region, a side or a ${evaluator.dimension()}D box`);
  if (holdsBox(evaluator.domain(), domain)) return { lower: domain.lower, upper: domain.upper };
  throw new FindingError('value', given.span, 'This box reaches outside the domain.');
}

function placeOf(call: Call): Scalar {
  const [given] = call.all('place');
  if (!given) return call.graph.one;
  if (given.value.kind !== 'condition') throw mismatch(given, 'a region or a side');
  if (call.graph.depends(given.value.scalar, Depends.unknown | Depends.stress | Depends.flux)) {
    throw new FindingError(
      'value',
      given.span,
      "A place cannot depend on the solution. Use 'if' in the first argument.",
    );
  }
  return asCondition(given);
}

function measured(call: Call, kind: 'integral' | 'maximum' | 'minimum' | 'energy', { shape, entries }: Tensor): Tensor {
  const { evaluator, graph, span } = call;
  const window = windowOf(call, call.all('place')[0]);
  const place = window ? graph.one : placeOf(call);
  const ready = integrand(evaluator, entries, call.given('e').span, graph.depends(place, Depends.side));
  const size = kind === 'energy' ? 1 : entries.length;
  return { shape, entries: evaluator.measure({ kind, span, size, entries: ready, place, window }) };
}

function norm(call: Call, entries: readonly Scalar[]): Value {
  const [square] = measured(call, 'integral', scalarTensor(squaredNorm(call.graph, entries))).entries;
  return scalarValue(call.graph.apply('sqrt', square));
}

const place: Parameter = {
  name: 'place',
  type: { kind: 'place' },
  summary: 'A region, a side, or a box within the domain.',
  positional: true,
  otherwise: 'the whole domain',
};

function reduction(name: string, summary: string, example: string, apply: (call: Call) => Value): LibraryEntry {
  const parameters = [operand('e', 'An expression in the solution, the coordinates and the coefficients.'), place];
  return { name, category: 'measure', summary, parameters, example, apply };
}

/** Of a `history` as the first argument, after a function of it; undefined for any other. */
function overTime(call: Call, each: (value: Scalar) => Scalar, summed?: true): Scalar | undefined {
  const { graph, evaluator, span } = call;
  const { value, span: own } = call.given('e');
  if (value.kind !== 'history') return undefined;
  if (call.all('place').length > 0)
    throw new FindingError('shape', call.given('place').span, 'A history has no places.');
  const entries = [each(asScalar(graph, { value: tensorValue(value), span: own }))];
  return evaluator.measure({ kind: 'peak', span, size: 1, entries, summed })[0];
}

function extreme(name: 'maximum' | 'minimum', summary: string): LibraryEntry {
  return reduction(name, summary, `${name}(u)`, (call) => {
    const signed = (value: Scalar): Scalar => call.graph.times(name === 'maximum' ? 1 : -1, value);
    const peak = overTime(call, signed);
    return peak === undefined
      ? tensorValue(measured(call, name, scalarTensor(call.scalar('e'))))
      : scalarValue(signed(peak));
  });
}

function history(call: Call): Value {
  const { graph, evaluator, span } = call;
  const { shape, entries } = call.tensor('e');
  if (evaluator.spec.times.length === 0) throw new FindingError('method', span, "A history needs a 'time' line.");
  if (graph.depends(entries, varying & ~(Depends.measure | Depends.time))) {
    throw new FindingError(
      'shape',
      call.given('e').span,
      'This varies over the domain. Follow a value of it, as in history(u(0.5, 0.5)).',
    );
  }
  if (measuresUnder(graph, evaluator.measures, entries).some(({ kind }) => kind === 'peak')) {
    throw new FindingError('value', call.given('e').span, 'A history cannot use what is known only at the end.');
  }
  return { kind: 'history', shape, entries };
}

const eigenvalueCount = { kind: 'number', integer: true, minimum: 1, maximum: 200 } as const;

function statistic(name: Statistic, summary: string, use: string): LibraryEntry {
  const example = `expect ${use}`;
  return {
    name,
    category: 'statistic',
    summary: `${summary} Only for an \`expect\`.`,
    parameters: [operand('output', 'The name of an output.')],
    example,
    apply: ({ span }) => {
      throw new FindingError('name', span, `'${name}' stands only at the start of an 'expect', as in ${example}.`);
    },
  };
}

export const measures: readonly LibraryEntry[] = [
  reduction(
    'integral',
    'The integral over the domain, a region or a side; of a `history`, over time.',
    'integral(flux, right)',
    (call) => {
      const total = overTime(call, (value) => value, true);
      return total === undefined ? tensorValue(measured(call, 'integral', call.tensor('e'))) : scalarValue(total);
    },
  ),
  reduction('mean', 'The average over the domain, a region or a side.', 'mean(u)', (call) => {
    const [size] = measured(call, 'integral', scalarTensor(call.graph.one)).entries;
    return tensorValue(mapEntries(measured(call, 'integral', call.tensor('e')), (sum) => call.graph.divide(sum, size)));
  }),
  extreme('maximum', 'The greatest value of a field, or of a `history`.'),
  extreme('minimum', 'The least value of a field, or of a `history`.'),
  reduction('l2', 'The L² norm, √∫|e|².', 'l2(u - known)', (call) => norm(call, call.tensor('e').entries)),
  reduction('h1', 'The H¹ seminorm, √∫|grad e|².', 'h1(u - known)', (call) =>
    norm(call, gradientEntries(call.graph, call.tensor('e'), call.evaluator.dimension())),
  ),
  reduction(
    'energy',
    'The energy norm √a(e, e), from the flux and reaction terms of the equation, with no ½ and no kinetic part.',
    'energy(u - known)',
    (call) => {
      const field = asShape(call.graph, call.given('e'), unknownShape(call.evaluator));
      if (call.graph.depends(placeOf(call), Depends.side)) throw mismatch(call.given('place'), 'a region');
      const entries = [...field.entries, ...gradientEntries(call.graph, field, call.evaluator.dimension())];
      return tensorValue(measured(call, 'energy', { shape: [], entries }));
    },
  ),
  {
    name: 'eigenvalues',
    category: 'measure',
    summary:
      'The lowest eigenvalues λ of the flux and reaction terms against the mass, ascending, with the boundary data at 0. ' +
      'The mass is the coefficient of `dtt` (then λ = ω²) or `dt`, and else 1.',
    parameters: [operand('count', 'How many.', eigenvalueCount)],
    example: 'eigenvalues(4)',
    apply: (call) => {
      const size = numberFor(call.graph, 'count', eigenvalueCount, call.given('count'));
      return tensorValue({
        shape: [size],
        entries: call.evaluator.measure({ kind: 'eigenvalues', span: call.span, size }),
      });
    },
  },
  {
    name: 'total_energy',
    category: 'measure',
    summary:
      'The discrete energy that the scheme conserves or dissipates: kinetic plus potential, each with its ½. ' +
      'For an equation of first order in time, ½∫ c u² with the coefficient c of `dt`.',
    example: 'history(total_energy)',
    apply: ({ evaluator, span }) => {
      if (evaluator.spec.times.length === 0)
        throw new FindingError('method', span, "'total_energy' needs a 'time' line. Use energy(u).");
      return scalarValue(evaluator.measure({ kind: 'discrete energy', span, size: 1 })[0]);
    },
  },
  {
    name: 'history',
    category: 'measure',
    summary: 'A value followed through time: one row for each step, with the time first.',
    parameters: [operand('e', 'What an output could be.')],
    example: 'history(u(0.5, 0.5))',
    apply: history,
  },
  statistic(
    'rate',
    'The order of convergence of an output over the last two values of the last sweep: log(e₁/e₂) / |log(p₂/p₁)|, positive when the output falls.',
    'rate(error) = 2 within 0.1',
  ),
  statistic(
    'sample_mean',
    'The mean of an output over the swept seeds; without any, over the last sweep.',
    'sample_mean(flow) = 1 within 5%',
  ),
  statistic('sample_deviation', 'Its standard deviation over those runs.', 'sample_deviation(flow) < 0.3'),
  statistic(
    'confidence',
    "Half the width of the interval that holds its true mean with a confidence of 95%, by Student's t.",
    'confidence(flow) < 0.05',
  ),
];
