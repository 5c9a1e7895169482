/** Questions about a problem's coefficients that methods and checks share. */
import { coefficientsOf, type FormTerm, isDiffusion, sameSlot, type Slot, VALUE } from '../assembly/form.js';
import { Sampler } from '../assembly/sampler.js';
import { splitComplex } from '../expression/complex.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { separateScales } from '../expression/scales.js';
import { Depends } from '../expression/variable.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { formsOf, type Problem, type Scale, type WeakForm } from './problem.js';

export function coefficientOf(graph: Graph, terms: readonly FormTerm[], test: Slot, trial: Slot): Scalar {
  return terms.find((term) => sameSlot(term.test, test) && sameSlot(term.trial, trial))?.coefficient ?? graph.zero;
}

/** The entries of the gradient of the unknown, by rows. */
export function gradientSlots({ components, dimension }: Pick<Problem, 'components' | 'dimension'>): Slot[] {
  return Array.from({ length: components * dimension }, (_, k) => ({
    component: Math.floor(k / dimension),
    axis: k % dimension,
  }));
}

export function valueSlots({ components }: Problem): Slot[] {
  return Array.from({ length: components }, (_, component) => ({ component, axis: VALUE }));
}

/** The mass for a density of 1. */
export function unitMassTerms(problem: Problem): FormTerm[] {
  return valueSlots(problem).map((slot) => ({ test: slot, trial: slot, coefficient: Graph.of(problem.nodes).one }));
}

/** The coefficients of the terms between these slots, as a square matrix by rows. */
export function matrixOfTerms(graph: Graph, terms: readonly FormTerm[], slots: readonly Slot[]): Scalar[] {
  return slots.flatMap((test) => slots.map((trial) => coefficientOf(graph, terms, test, trial)));
}

/** Whether two lists of expressions agree to within rounding at some hundred points of the domain. */
export function agree(
  problem: Pick<Problem, 'nodes' | 'domain'>,
  first: readonly Scalar[],
  second: readonly Scalar[],
): boolean {
  if (first.every((scalar, k) => scalar === second[k])) return true;
  const graph = Graph.of(problem.nodes);
  const sampler = new Sampler(graph, splitComplex(graph, [...first, ...second]).flat());
  sampler.strict = false;
  const points = scatteredPoints(problem.domain, 500);
  const samples = sampler.at(points);
  const half = samples.length / 2;
  return points[0].every((_, p) => {
    const size = Math.max(...samples.map((values) => Math.abs(values[p])));
    return !samples.slice(0, half).some((values, k) => Math.abs(values[p] - samples[half + k][p]) > 1e-12 * size);
  });
}

/** The least and the greatest finite value of the real part at some thousand points of the domain. */
export function sampledRange(problem: Problem, scalar: Scalar): [number, number] {
  const graph = Graph.of(problem.nodes);
  const [[real]] = splitComplex(graph, [scalar]);
  const constant = graph.value(real);
  if (constant !== undefined) return [constant, constant];
  const sampler = new Sampler(graph, [real]);
  sampler.strict = false;
  const values = sampler.at(scatteredPoints(problem.domain, 2000))[0].filter(Number.isFinite);
  return [Math.min(...values), Math.max(...values)];
}

export function isSymmetric(problem: Problem, terms: readonly FormTerm[]): boolean {
  const graph = Graph.of(problem.nodes);
  return agree(
    problem,
    coefficientsOf(terms),
    terms.map(({ test, trial }) => coefficientOf(graph, terms, trial, test)),
  );
}

/** Whether the flux depends on the gradient only through its symmetric part, as in elasticity. */
export function seesOnlyStrain(problem: Problem): boolean {
  const graph = Graph.of(problem.nodes);
  const terms = problem.equation.stiffness.filter(isDiffusion);
  if (
    problem.components !== problem.dimension ||
    problem.dimension === 1 ||
    terms.length === 0 ||
    problem.equation.hasCurl
  )
    return false;
  const mirrored = terms.map(({ test, trial }) =>
    coefficientOf(graph, terms, test, { component: trial.axis, axis: trial.component }),
  );
  return agree(problem, coefficientsOf(terms), mirrored);
}

/** The entries of a strain in Voigt's order: 11, 22, 12 or 11, 22, 33, 23, 13, 12. */
export function voigtSlots(dimension: number): Slot[] {
  const pairs = dimension === 2 ? ['00', '11', '01'] : ['00', '11', '22', '12', '02', '01'];
  return pairs.map(([component, axis]) => ({ component: Number(component), axis: Number(axis) }));
}

/** The rows of an effective tensor: the gradient of a scalar, or the strain of a displacement. */
export function macroSlots(sizes: Pick<Problem, 'components' | 'dimension'>): Slot[] {
  return sizes.components === 1 ? gradientSlots(sizes) : voigtSlots(sizes.dimension);
}

/** The entries of the gradient that a row of an effective tensor stands for: a shear strain has two. */
export function entriesOfSlot(slot: Slot, components: number): Slot[] {
  return components > 1 && slot.component !== slot.axis
    ? [slot, { component: slot.axis, axis: slot.component }]
    : [slot];
}

/** Whether `macroSlots` say all that the flux depends on. */
export function hasCellProblem(problem: Problem): boolean {
  const terms = problem.equation.stiffness.filter(isDiffusion);
  return problem.components === 1 || (seesOnlyStrain(problem) && isSymmetric(problem, terms));
}

/** The Lamé constants, if the stiffness is isotropic. */
export function lameOf(problem: Problem): { lambda: Scalar; mu: Scalar } | undefined {
  if (!seesOnlyStrain(problem)) return undefined;
  const graph = Graph.of(problem.nodes);
  const d = problem.dimension;
  const slots = voigtSlots(d);
  const voigt = matrixOfTerms(graph, problem.equation.stiffness.filter(isDiffusion), slots);
  const [lambda, mu] = [voigt[1], voigt[voigt.length - 1]];
  const isotropic = slots.flatMap((_, i) =>
    slots.map((_, j) =>
      graph.add(i < d && j < d ? lambda : graph.zero, i === j ? graph.times(i < d ? 2 : 1, mu) : graph.zero),
    ),
  );
  return agree(problem, voigt, isotropic) ? { lambda, mu } : undefined;
}

export function materialOf({ mass, damping, stiffness }: WeakForm): Scalar[] {
  return coefficientsOf([...mass, ...damping, ...stiffness]);
}

/** The boundary and initial data. */
export function borderDataOf(problem: Problem): Scalar[] {
  return [
    ...formsOf(problem)
      .slice(1)
      .flatMap((form) => [...materialOf(form), ...coefficientsOf(form.load)]),
    ...problem.boundaries.flatMap(({ conditions }) => conditions.flatMap((c) => (c.kind === 'value' ? c.value : []))),
    ...problem.initials.map(({ value }) => value),
  ];
}

export interface Oscillation {
  /** The finest scale that meets a coordinate. */
  readonly scale: Scale;
  readonly axes: readonly number[];
}

/** How the expressions vary on the problem's scales, if they do. A scale that is only a factor does not count. */
export function oscillationOf(
  problem: Pick<Problem, 'nodes' | 'scales'>,
  scalars: readonly Scalar[],
): Oscillation | undefined {
  const graph = Graph.of(problem.nodes);
  if (!graph.depends(scalars, Depends.scale)) return undefined;
  const separation = separateScales(graph, scalars);
  const variables = graph.variables(separation.scalars);
  const axes = variables.flatMap((v) =>
    v.kind === 'fast' || (v.kind === 'coordinate' && !separation.separable) ? v.axis : [],
  );
  if (axes.length === 0) return undefined;
  const isFastProduct = (scalar: Scalar): boolean =>
    graph.nodes[scalar].operands.some((o) => graph.nodes[o].variable?.kind === 'fast');
  const carriers = separation.separable ? graph.reachable(separation.scalars).filter(isFastProduct) : scalars;
  const lengths = graph
    .reachable(carriers)
    .flatMap((s) => (graph.nodes[s].operation === 'scale' ? [graph.nodes[s].value] : []));
  const [scale] = problem.scales.filter(({ value }) => lengths.includes(value)).sort((a, b) => a.value - b.value);
  return scale && { scale, axes: [...new Set(axes)].sort() };
}
