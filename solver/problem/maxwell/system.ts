/** Maxwell's equations in time, with the unknowns of a dispersive medium. */
import { type FormTerm, type Slot, VALUE } from '../../assembly/form.js';
import { evaluate } from '../../expression/compile.js';
import { splitComplex } from '../../expression/complex.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import type { Span } from '../../expression/span.js';
import { inverse } from '../../expression/tensor.js';
import { interiorPoint } from '../../mesh/domain.js';
import type { Evaluator } from '../evaluator.js';
import { componentsOfUnknown, type Equation, type MaxwellSystem, type Unknown } from '../problem.js';
import { mentionsOf } from '../syntax.js';
import { curlSlots, mirrored } from './curl.js';
import { refusal, type Terms, termsOf } from './terms.js';

/** The two that are coupled by curls, of which the first has the boundary conditions; or else is a vector. */
function fieldsOf(evaluator: Evaluator, unknowns: readonly Unknown[], equations: readonly Terms[]): number[] {
  const { spec } = evaluator;
  const curled = equations.flatMap(({ curl }) => curl?.unknown ?? []);
  if (curled.length !== 2 || curled[0] === curled[1])
    throw refusal(
      (equations.filter(({ curl }) => curl)[2] ?? equations.find(({ curl }) => !curl) ?? equations[1]).span,
      'Two equations must each have the curl of another unknown.',
    );
  const named = mentionsOf(
    spec,
    spec.boundaries.map(({ left }) => left),
  ).declarations;
  const merit = (index: number): number =>
    2 * Number([...named].some((k) => spec.declarations[k].name.text === unknowns[index].name)) +
    unknowns[index].shape.length;
  return curled.sort((a, b) => merit(b) - merit(a) || a - b);
}

/** For each unknown, its equation: that with the curl of its partner, or with its highest derivative in time. */
function assigned(
  unknowns: readonly Unknown[],
  equations: readonly Terms[],
  [electric, magnetic]: readonly number[],
): Terms[] {
  const left = equations.filter(({ curl }) => !curl);
  return unknowns.map(({ name, span, shape }, index) => {
    const own = componentsOfUnknown(unknowns, index);
    const rateIn = ({ local }: Terms): number =>
      Math.max(0, ...local.flatMap(({ component, rate }) => (own.includes(component) ? rate : [])));
    const isField = index === electric || index === magnetic;
    const [terms] = isField
      ? equations.filter(({ curl }) => curl && curl.unknown !== index)
      : left.splice(left.indexOf(left.toSorted((a, b) => rateIn(b) - rateIn(a))[0]), 1);
    if (rateIn(terms) === 0 || terms.shape.join() !== shape.join())
      throw refusal(terms.span ?? span, `This would be the equation of '${name}', but it has no dt(${name}).`);
    if (rateIn(terms) > (isField ? 1 : 2))
      throw refusal(terms.span, `This has too many derivatives of '${name}' in time.`);
    return terms;
  });
}

/** Weights that make the coupling along a tree from the fields skew or symmetric, as it is in an energy. */
function weightsOf(
  graph: Graph,
  reaction: readonly Scalar[][],
  fields: readonly number[],
): { weights: Scalar[]; roots: number[] } {
  const [weights, roots] = [reaction.map(() => graph.zero), reaction.map((_, k) => (fields.includes(k) ? k : -1))];
  const queue = [...fields];
  for (const i of fields) weights[i] = graph.one;
  for (const i of queue) {
    reaction.forEach((row, j) => {
      if (roots[j] >= 0 || row[i] === graph.zero) return;
      const ratio = graph.apply('abs', graph.divide(reaction[i][j], row[i]));
      weights[j] = graph.apply(
        'select',
        graph.apply('equal', row[i], graph.zero),
        graph.zero,
        graph.multiply(weights[i], ratio),
      );
      roots[queue[queue.push(j) - 1]] = roots[i];
    });
  }
  return { weights, roots };
}

/** The wave equation that is left of the system at high frequencies. */
function sketchOf(
  graph: Graph,
  { electric, magnetic, mass, size }: MaxwellSystem,
  dimension: number,
): Pick<Equation, 'mass' | 'stiffness'> {
  const block = (own: readonly number[]): Scalar[] => own.flatMap((i) => own.map((j) => mass[i * size + j]));
  const between = (slots: readonly (readonly [Slot, number, number])[], matrix: readonly Scalar[]): FormTerm[] =>
    slots
      .flatMap(([test, i, p]) =>
        slots.map(([trial, j, q]) => ({
          test,
          trial,
          coefficient: graph.times(p * q, matrix[i * Math.sqrt(matrix.length) + j]),
        })),
      )
      .filter(({ coefficient }) => coefficient !== graph.zero);
  const curls: (readonly [Slot, number, number])[] =
    electric.length === 1
      ? [
          [{ component: 0, axis: 1 }, 0, 1],
          [{ component: 0, axis: 0 }, 1, -1],
        ]
      : curlSlots(dimension).flatMap((slot, k) => [[slot, k, 1] as const, [mirrored(slot), k, -1] as const]);
  return {
    mass: between(
      electric.map((_, component) => [{ component, axis: VALUE }, component, 1]),
      block(electric),
    ),
    stiffness: between(
      curls,
      inverse(graph, { shape: [magnetic.length, magnetic.length], entries: block(magnetic) }).entries,
    ),
  };
}

export function systemOf(evaluator: Evaluator, unknowns: readonly Unknown[]): Equation {
  const { graph, spec } = evaluator;
  const equations = spec.equations.map((statement) => termsOf(evaluator, statement, unknowns));
  const fields = fieldsOf(evaluator, unknowns, equations);
  const owned = assigned(unknowns, equations, fields);
  const [electric, magnetic] = fields.map((index) => componentsOfUnknown(unknowns, index));
  const [ampere, faraday] = fields.map((index) => owned[index].curl as NonNullable<Terms['curl']>);
  if (faraday.inner !== graph.one)
    throw refusal(faraday.span, `Only '${unknowns[fields[0]].name}' itself can stand under this curl.`);

  // An unknown with dtt gets its rate as a further variable.
  const components = unknowns.flatMap((_, index) => componentsOfUnknown(unknowns, index));
  const inertial = components.filter((component) =>
    equations.some(({ local }) => local.some((term) => term.component === component && term.rate === 2)),
  );
  const size = components.length + inertial.length;
  const rateOf = (component: number): number =>
    inertial.includes(component) ? components.length + inertial.indexOf(component) : component;
  const [mass, reaction] = [0, 1].map(() =>
    Array.from({ length: size }, () => new Array<Scalar>(size).fill(graph.zero)),
  );
  const [sources, spans] = [new Array<Scalar>(size).fill(graph.zero), new Array<Span>(size)];
  owned.forEach(({ local, span, sources: own }, index) => {
    const rows = componentsOfUnknown(unknowns, index).map(rateOf);
    rows.forEach((row, k) => ([sources[row], spans[row]] = [own[k], span]));
    for (const { row, component, rate, coefficient, span: at } of local) {
      if (rate === 2 && [...electric, ...magnetic].includes(component))
        throw refusal(at, 'This has too many derivatives in time.');
      const column = rate > 0 ? rateOf(component) : component;
      const { [rows[row]]: entries } = rate - Number(column !== component) > 0 ? mass : reaction;
      entries[column] = graph.add(entries[column], coefficient);
    }
  });
  for (const component of inertial)
    [mass[component][component], reaction[component][rateOf(component)], spans[component]] = [
      graph.one,
      graph.constant(-1),
      spans[rateOf(component)],
    ];

  const scaleRow = (row: number, divisor: Scalar): void => {
    for (const matrix of [mass, reaction]) matrix[row] = matrix[row].map((entry) => graph.divide(entry, divisor));
    sources[row] = graph.divide(sources[row], divisor);
  };
  const others = [...mass.keys()].filter((k) => !electric.includes(k) && !magnetic.includes(k));
  for (const row of others) {
    if (mass[row].some((entry, column) => (column === row) === (entry === graph.zero)))
      throw refusal(
        spans[row],
        'This equation must have the derivative in time of its own unknown, with a number as its factor, and of no other.',
      );
    scaleRow(row, mass[row][row]);
    mass[row][row] = graph.one;
    for (const field of [...electric, ...magnetic]) {
      const factor = mass[field][row];
      reaction[field] = reaction[field].map((entry, column) =>
        graph.subtract(entry, graph.multiply(factor, reaction[row][column])),
      );
      [sources[field], mass[field][row]] = [
        graph.subtract(sources[field], graph.multiply(factor, sources[row])),
        graph.zero,
      ];
    }
  }
  const point = interiorPoint(evaluator.domain());
  const signOf = (scalar: Scalar): number =>
    Math.sign(evaluate(graph, [splitComplex(graph, [scalar])[0][0]], (v) => ('axis' in v ? point[v.axis] : 0))[0]) || 1;
  // The signs of the curls must be opposite. If the first is not the usual one, the magnetic field is taken with a minus.
  const sign = -signOf(ampere.outer) * signOf(mass[electric[0]][electric[0]]);
  const unit = graph.divide(graph.constant(sign), ampere.inner);
  for (const row of electric) scaleRow(row, graph.times(-sign, ampere.outer));
  for (const row of magnetic) scaleRow(row, faraday.outer);
  for (const row of [...mass, ...reaction])
    for (const column of magnetic) row[column] = graph.multiply(row[column], unit);

  const { weights, roots } = weightsOf(graph, reaction, [...electric, ...magnetic]);
  const isMagnetic = roots.map((root) => magnetic.includes(root));
  const mixed = mass.findIndex((row, i) =>
    row.some((entry, j) => isMagnetic[i] !== isMagnetic[j] && (entry !== graph.zero || reaction[i][j] !== graph.zero)),
  );
  if (mixed >= 0)
    throw refusal(spans[mixed], 'This couples the electric and the magnetic field other than by their curls.');
  const system = {
    size,
    electric,
    magnetic,
    isMagnetic,
    inertial,
    unit,
    weights,
    spans,
    sources,
    mass: mass.flat(),
    reaction: reaction.flat(),
  };
  const origin = (span: Span): { span: Span; coefficients: number[] } => ({ span, coefficients: [] });
  const [ofMass, ofFlux] = [electric, magnetic].map(
    ([component], k) =>
      owned[fields[k]].local.find((term) => term.component === component && term.rate === 1)?.span ??
      owned[fields[k]].span,
  );
  return {
    ...sketchOf(graph, system, evaluator.dimension()),
    damping: [],
    load: electric
      .map((row, component) => ({ test: { component, axis: VALUE }, coefficient: sources[row] }))
      .filter(({ coefficient }) => coefficient !== graph.zero),
    span: owned[fields[0]].span,
    origins: { flux: origin(ofFlux), mass: origin(ofMass) },
    hasCurl: true,
    system,
  };
}
