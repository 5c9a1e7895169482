/** Inclusions whose coefficient goes with the square of the period, so that they resonate at long waves. */
import { coefficientsOf, isDiffusion, isReaction, sameSlot, withCoefficients } from '../../../assembly/form.js';
import { Sampler } from '../../../assembly/sampler.js';
import { splitComplex } from '../../../expression/complex.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { separateScales } from '../../../expression/scales.js';
import { Depends } from '../../../expression/variable.js';
import { scatteredPoints } from '../../../mesh/scatter.js';
import { type Problem, type Selection, timeOrder } from '../../../problem/problem.js';
import type { Cell } from '../../cell/cell.js';
import { firstCell } from '../adaptive/options.js';

export interface Inclusions {
  /** In the slow and the fast coordinates: 1 within them, and the coefficient of the flux. */
  readonly inside: Scalar;
  readonly coefficient: Scalar;
  /** The power of the period that it goes with there. */
  readonly order: number;
  /** Pairs of a slow and a fast point, of which some lie within. */
  readonly samples: readonly Float64Array[];
  readonly within: readonly number[];
}

/** A power of two, so that shrinking the period by it changes no digit of the pattern. */
const shrink = 2 ** -10;

/** For samples that have the fast coordinates after the slow ones. */
export function sampledPairs(
  graph: Graph,
  scalars: readonly Scalar[],
  samples: readonly Float64Array[],
): readonly Float64Array[] {
  const joint = graph.substitute(scalars, (v) =>
    v.kind === 'fast' ? graph.variable({ kind: 'coordinate', axis: samples.length / 2 + v.axis }) : undefined,
  );
  const sampler = new Sampler(graph, joint);
  sampler.strict = false;
  return sampler.at(samples);
}

function find(problem: Problem): Inclusions | undefined {
  const graph = Graph.of(problem.nodes);
  const { equation, scales, domain } = problem;
  const term = equation.stiffness.find((each) => isDiffusion(each) && sameSlot(each.test, each.trial));
  if (
    !term ||
    equation.law ||
    equation.hasCurl ||
    problem.components > 1 ||
    timeOrder(equation) > 0 ||
    !equation.stiffness.some(isReaction)
  )
    return undefined;
  const {
    scalars: [coefficient],
    separable,
  } = separateScales(graph, [term.coefficient]);
  if (!separable || !graph.depends(coefficient, Depends.fast)) return undefined;
  const [shrunk] = graph.fold<Scalar>([coefficient], ({ operation, variable }, operands, scalar) =>
    operation === 'scale' || variable?.kind === 'fast' ? graph.times(shrink, scalar) : graph.rebuild(scalar, operands),
  );
  const [size, smaller] = [coefficient, shrunk].map(
    (scalar) => splitComplex(graph, [graph.apply('abs', scalar)])[0][0],
  );
  const slow = scatteredPoints(domain, 3000);
  const period = Math.max(...scales.map(({ value }) => value));
  const samples = [
    ...slow,
    ...slow.map((axis, a) => axis.map((_, p) => period * ((0.5 + p * Math.sqrt([2, 3, 5][a])) % 1))),
  ];
  const [ratios] = sampledPairs(graph, [graph.divide(smaller, size)], samples);
  const within = [...slow[0].keys()].filter((p) => ratios[p] < Math.sqrt(shrink));
  if (within.length === 0 || within.length === slow[0].length) return undefined;
  const inside = graph.apply('less', smaller, graph.times(Math.sqrt(shrink), size));
  return { inside, coefficient, samples, within, order: Math.log(ratios[within[0]]) / Math.log(shrink) };
}

const known = new WeakMap<Problem['equation'], Inclusions | undefined>();

/** Of a steady scalar equation with a reaction term. */
export function inclusionsOf(problem: Problem): Inclusions | undefined {
  if (!known.has(problem.equation)) known.set(problem.equation, find(problem));
  return known.get(problem.equation);
}

/** Whether the cells give a complex or a resonant medium. */
export function isTwoScale(problem: Problem): boolean {
  return !problem.equation.hasCurl && (problem.complex || Math.abs((inclusionsOf(problem)?.order ?? 0) - 2) < 0.01);
}

/** With the real parts of the medium and no sources, for what asks only how it varies. */
export function realProblemOf(problem: Problem): Problem {
  const graph = Graph.of(problem.nodes);
  const { stiffness } = problem.equation;
  const real = withCoefficients(
    stiffness,
    splitComplex(graph, coefficientsOf(stiffness)).map(([part]) => part),
  );
  return { ...problem, complex: false, equation: { ...problem.equation, stiffness: real, load: [] } };
}

/** The cell of the medium around the inclusions, in which those are voids. An element is inside if its center is. */
export function matrixCellOf(problem: Problem, selection: Selection): Cell {
  const graph = Graph.of(problem.nodes);
  const [cell, inclusions] = [firstCell(realProblemOf(problem), selection), inclusionsOf(problem)];
  if (!inclusions) return cell;
  const terms = withCoefficients(
    cell.terms,
    coefficientsOf(cell.terms).map((scalar) => graph.apply('select', inclusions.inside, graph.zero, scalar)),
  );
  const counts =
    selection.options.micro || cell.mesh ? cell.counts : cell.counts.map(() => (problem.dimension === 3 ? 16 : 64));
  return { ...cell, terms, counts, atCenters: true, solid: graph.apply('not', inclusions.inside) };
}
