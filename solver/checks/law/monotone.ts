/** Whether a law has a value, and grows as it must, over the range that the data allow. These are samples, and no proof. */
import { leastEigenvalue } from '../../algebra/small-matrix.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { derivativesBy, liftedNorms } from '../../expression/tangent.js';
import { Depends, position } from '../../expression/variable.js';
import { type Finding, finding } from '../../problem/finding.js';
import { LawSampler, spanning, type TrialState } from '../../problem/law-samples.js';
import { capacityOf, fluxOf, scalarsOfLaw, unknownAt } from '../../problem/law.js';
import { entriesOfSlot, gradientSlots, macroSlots, seesOnlyStrain } from '../../problem/medium.js';
import { type Problem, timeOrder } from '../../problem/problem.js';
import { reachOf, timesFor } from '../../problem/reach.js';
import { figure, listed, located } from '../../problem/words.js';
import type { Effort } from '../effort.js';

interface Witness extends TrialState {
  readonly point: readonly number[];
  readonly least: number;
}

/** Against the gradient that the data call for: up to where a fault is an error, and up to where it is a doubt. */
const [nearSlopes, farSlopes] = [
  [0, 0.01, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1],
  [1.2, 1.5, 2, 3, 4.5, 7, 10, 15, 30],
];

/** The axes, and a diagonal. */
function gradientsOf(problem: Problem, sizes: readonly number[]): number[][] {
  const slots = gradientSlots(problem);
  const axes = slots.map((_, i) => slots.map((_, j) => Number(i === j)));
  const directions = [...axes, slots.map(() => -1 / Math.sqrt(slots.length))];
  return sizes.flatMap((size) =>
    size === 0 ? [slots.map(() => 0)] : directions.map((unit) => unit.map((entry) => size * entry)),
  );
}

/** Only what the expressions depend on is varied. */
function statesOf(problem: Problem, scalars: readonly Scalar[], isCertain: boolean): TrialState[] {
  const graph = Graph.of(problem.nodes);
  const { certain, possible, gradient } = reachOf(problem);
  const hasValue = graph.variables(scalars).some((v) => v.kind === 'unknown' && v.axes.length === 0);
  const hasGradient = graph.depends(scalars, Depends.gradient);
  const values = hasValue ? spanning(isCertain ? certain : possible, hasGradient ? 5 : 65) : [certain[0]];
  const sizes = isCertain
    ? nearSlopes.map((share) => share * gradient)
    : [0, ...farSlopes.map((share) => share * gradient)];
  const gradients = gradientsOf(problem, hasGradient ? [...new Set(sizes)] : [0]);
  const times = timesFor(problem, scalars, hasValue || hasGradient ? 5 : 65);
  return times.flatMap((time) => values.flatMap((value) => gradients.map((each) => ({ time, value, gradient: each }))));
}

function described(
  problem: Problem,
  scalars: readonly Scalar[],
  { point, value, gradient = [], time = 0 }: Omit<Witness, 'least'>,
): string {
  const graph = Graph.of(problem.nodes);
  const [{ name }] = problem.unknowns;
  const parts = [
    graph.depends(scalars, position) && located(point),
    graph.depends(scalars, Depends.time) && `t = ${figure(time)}`,
    graph.variables(scalars).some((v) => v.kind === 'unknown' && v.axes.length === 0) && `${name} = ${figure(value)}`,
    graph.depends(scalars, Depends.gradient) &&
      `grad(${name}) = [${gradient.map((entry) => figure(entry)).join(', ')}]`,
  ].filter((part) => part !== false);
  return parts.length > 0 ? `at ${listed(parts, 'and')}` : 'everywhere';
}

/** The least eigenvalue of a matrix over all samples; and at the point where it stays lowest, the greatest. */
function extremesOf(
  problem: Problem,
  matrix: readonly Scalar[],
  isCertain: boolean,
  effort: Effort,
): { lowest?: Witness; weakest: Witness } {
  const sampler = new LawSampler(problem, matrix, effort === 'quick' ? 60 : 400);
  const states = statesOf(problem, matrix, isCertain);
  const entries = new Float64Array(matrix.length);
  const best = sampler.points[0].map(() => -Infinity);
  let lowest: Witness | undefined;
  for (const state of states) {
    const samples = sampler.at(state);
    for (let p = 0; p < best.length; p++) {
      let size = 0;
      for (let k = 0; k < entries.length; k++) size = Math.max(size, Math.abs((entries[k] = samples[k][p])));
      const found = leastEigenvalue(entries);
      const least = Math.abs(found) < 1e-12 * size ? 0 : found;
      best[p] = Math.max(best[p], Number.isNaN(least) ? Infinity : least);
      if (least < (lowest?.least ?? Infinity)) lowest = { ...state, least, point: sampler.pointAt(p) };
    }
  }
  const least = Math.min(...best);
  return { lowest, weakest: { ...states[0], least, point: sampler.pointAt(best.indexOf(least)) } };
}

function dataOf({ point, value, gradient, time, least }: Witness): Finding['data'] {
  return { point, value: least, unknown: value, gradient, time };
}

/** The derivative of the flux by the gradient, or in elasticity by the strain. */
function tangentMatrix(problem: Problem): Scalar[] {
  const graph = Graph.of(problem.nodes);
  const all = gradientSlots(problem);
  const flux = liftedNorms(graph, fluxOf(problem));
  const isElastic = problem.components > 1 && (seesOnlyStrain(problem) || problem.components === problem.dimension);
  const groups = isElastic
    ? macroSlots(problem).map((slot) => entriesOfSlot(slot, problem.components))
    : all.map((slot) => [slot]);
  const rows = groups.map((group) =>
    graph.sum(group.map(({ component, axis }) => flux[component * problem.dimension + axis])),
  );
  const columns = groups.map((group) => group.map((slot) => derivativesBy(graph, rows, unknownAt(slot))));
  return rows.flatMap((_, row) => columns.map((parts) => graph.sum(parts.map((part) => part[row]))));
}

export function checkMonotone(problem: Problem, effort: Effort): Finding[] {
  const graph = Graph.of(problem.nodes);
  const matrix = tangentMatrix(problem);
  const { span } = problem.equation.origins.flux;
  const isOfGradient = graph.depends(matrix, Depends.gradient);
  const complaint = (witness: Witness): string => {
    const where = described(problem, matrix, witness);
    const what = problem.dimension === 1 ? 'is' : 'has the eigenvalue';
    return isOfGradient
      ? `The flux must grow with the gradient, but ${where} its derivative ${what} ${figure(witness.least)}.`
      : `The coefficient of the flux must be positive, but ${where} it ${matrix.some((entry) => entry !== graph.zero && entry !== matrix[0]) ? what : 'is'} ${figure(witness.least)}.`;
  };
  const [near, far] = [true, false].map((isCertain) => extremesOf(problem, matrix, isCertain, effort));
  const doubt = (witness: Witness, more: string): Finding[] => [
    finding('warning', 'coercivity', span, `${complaint(witness)} ${more}`, { data: dataOf(witness) }),
  ];
  if (near.lowest && near.lowest.least < 0) {
    // Finite strains are not monotone, and yet well posed while they are small.
    if (problem.components > 1 && near.lowest.gradient?.some(Boolean))
      return doubt(near.lowest, 'The solution may not be unique.');
    return [finding('error', 'coercivity', span, complaint(near.lowest), { data: dataOf(near.lowest) })];
  }
  if (far.lowest && far.lowest.least < 0 && problem.components === 1)
    return doubt(far.lowest, 'The data may take the solution there.');
  const isMoved = reachOf(problem).possible[0] < reachOf(problem).possible[1];
  if (!isMoved || near.weakest.least > 0 || far.weakest.least > 0) return [];
  return [finding('error', 'coercivity', span, complaint(near.weakest), { data: dataOf(near.weakest) })];
}

export function checkCapacity(problem: Problem, effort: Effort): Finding[] {
  const { equation, unknowns, time } = problem;
  const order = timeOrder(equation);
  if (order === 0 || !time) return [];
  const matrix = [capacityOf(problem)];
  const { span } = (order === 2 ? equation.origins.mass : equation.origins.damping) ?? equation;
  const [near, far] = [true, false].map((isCertain) => extremesOf(problem, matrix, isCertain, effort));
  const subject =
    order === 2 ? 'The coefficient of dtt must be positive' : `What stands under dt must grow with ${unknowns[0].name}`;
  for (const { lowest } of [near, far]) {
    if (!lowest || lowest.least >= 0) continue;
    const message =
      `${subject}, but ${described(problem, matrix, lowest)} ${order === 2 ? 'it' : 'its derivative'} is ${figure(lowest.least)}. ` +
      (lowest === near.lowest
        ? 'With the flux written as -div(a*grad(u)), the derivative in time comes with a plus.'
        : 'The data may take the solution there.');
    return [
      finding(lowest === near.lowest ? 'error' : 'warning', 'coercivity', span, message, { data: dataOf(lowest) }),
    ];
  }
  const sampler = new LawSampler(problem, matrix);
  const stores = statesOf(problem, matrix, false).some((state) => sampler.at(state)[0].some((value) => value !== 0));
  if (stores) return [];
  const [from, to] = reachOf(problem).possible;
  const message =
    `This does not change with ${unknowns[0].name} from ${figure(from)} to ${figure(to)}, where the data lie, so nothing is stored. ` +
    'In a soil, the heads below saturation are negative.';
  return [finding('warning', 'value', span, message)];
}

/** At an end of the range it may have none, since no Gauss point gets there. */
export function checkLawDefined(problem: Problem): Finding[] {
  const { certain } = reachOf(problem);
  if (certain[0] === certain[1] && !problem.time) return [];
  const scalars = liftedNorms(Graph.of(problem.nodes), scalarsOfLaw(problem));
  const sampler = new LawSampler(problem, scalars);
  for (const state of statesOf(problem, scalars, true)) {
    const margin = 1e-6 * (certain[1] - certain[0]);
    const term = sampler.undefinedAt({
      ...state,
      value: Math.min(certain[1] - margin, Math.max(certain[0] + margin, state.value)),
    });
    if (!term) continue;
    const where = described(problem, scalars, { ...state, point: term.point });
    const message = `This is ${Number.isNaN(term.value) ? 'undefined' : 'infinite'} ${where}, which the data reach.`;
    return [
      finding('error', 'value', term.origin ?? problem.equation.span, message, {
        data: { point: term.point, unknown: state.value },
      }),
    ];
  }
  return [];
}
