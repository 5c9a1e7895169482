/** The hybrid medium b = ρ a + (1 - ρ) A, (2.3) in Ming and Song. */
import { coefficientsOf, type FormTerm, isDiffusion, type LoadTerm, withCoefficients } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { Probe } from '../../element/probe.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { cellwise, pointwise } from '../../expression/scales.js';
import { grainsOf } from '../../problem/grain.js';
import { gradientSlots, materialOf, matrixOfTerms, oscillationOf } from '../../problem/medium.js';
import type { Problem, Selection, WeakForm } from '../../problem/problem.js';
import { choiceOption, fieldOption } from '../../problem/selection.js';
import { type Cell, CellSolver } from '../cell/cell-solver.js';
import type { Context } from '../context.js';
import { cellOf } from '../hmm/cell.js';
import { gaussPoints } from '../hmm/design.js';
import { effectiveMedium } from '../hmm/effective-medium.js';
import { type Layout, withFine } from './layout.js';
import { compositeOf } from './meshes.js';
import type { Piece } from './places.js';

/**
 * ρ: 1 on the cores, and 0 from the rims of the patches on. The linear one is 1 - dist(x, K₀)/d in the maximum norm.
 * Cosine bumps that overlap are joined as 1 - ∏(1 - ρₖ), which has no kink.
 */
export function transitionOf(problem: Problem, selection: Selection, { patches }: Layout): Scalar {
  const graph = Graph.of(problem.nodes);
  const [weight] = fieldOption(selection, 'weight')?.entries ?? [];
  const isSmooth = choiceOption(selection, 'transition') === 'cosine';
  const bumpOn = ({ lower, upper, core }: Piece): Scalar => {
    const ramps = lower.map((_, axis) => {
      const x = graph.variable({ kind: 'coordinate', axis });
      const rise = (from: number, to: number): Scalar =>
        graph.times(1 / (to - from), graph.subtract(x, graph.constant(from)));
      const tent = graph.apply('min', rise(lower[axis], core.lower[axis]), rise(upper[axis], core.upper[axis]));
      return graph.apply('max', graph.zero, graph.apply('min', graph.one, tent));
    });
    if (!isSmooth) return ramps.reduce((a, b) => graph.apply('min', a, b));
    return ramps
      .map((ramp) => graph.times(0.5, graph.subtract(graph.one, graph.apply('cos', graph.times(Math.PI, ramp)))))
      .reduce((a, b) => graph.multiply(a, b));
  };
  const either = (a: Scalar, b: Scalar): Scalar =>
    isSmooth
      ? graph.subtract(graph.one, graph.multiply(graph.subtract(graph.one, a), graph.subtract(graph.one, b)))
      : graph.apply('max', a, b);
  const bump = graph.sum(patches.map(({ pieces }) => pieces.map(bumpOn).reduce(either)));
  return weight === undefined ? bump : graph.apply('select', graph.apply('less', graph.zero, bump), weight, graph.zero);
}

/** The medium that surrounds the defects, and how it is homogenized. */
export interface Background {
  /** Wherever the spec asks whether a point is in the defect, the answer here is no. */
  readonly problem: Problem;
  /** Absent where the tensor is given, or the medium has nothing to homogenize. */
  readonly cell?: Cell;
  /** The tensor where there is no cell, by rows. */
  readonly entries: readonly Scalar[];
  tensorAt(point: readonly number[]): number[];
}

function withoutDefect(problem: Problem, defect: Scalar): Problem {
  const graph = Graph.of(problem.nodes);
  const parts = graph.reachable([defect], (scalar) => graph.nodes[scalar].operation === 'or');
  const absent = new Set([...parts, ...pointwise(graph, parts), ...cellwise(graph, parts)]);
  const outside = <Term extends LoadTerm>(terms: readonly Term[]): Term[] =>
    withCoefficients(
      terms,
      graph.fold<Scalar>(coefficientsOf(terms), (_, operands, scalar) =>
        absent.has(scalar) ? graph.zero : graph.rebuild(scalar, operands),
      ),
    );
  const { equation } = problem;
  return {
    ...problem,
    equation: { ...equation, stiffness: outside(equation.stiffness), load: outside(equation.load) },
  };
}

export function tensorOf(problem: Problem, terms: readonly FormTerm[]): Scalar[] {
  return matrixOfTerms(Graph.of(problem.nodes), terms, gradientSlots(problem));
}

export function backgroundOf(whole: Problem, selection: Selection): Background {
  const graph = Graph.of(whole.nodes);
  const problem = withoutDefect(whole, fieldOption(selection, 'defect')?.entries[0] ?? graph.zero);
  const { equation, dimension: d } = problem;
  const given = fieldOption(selection, 'effective')?.entries;
  const isotropic = (a: Scalar): Scalar[] => Array.from({ length: d * d }, (_, k) => (k % (d + 1) ? graph.zero : a));
  const entries = given?.length === 1 ? isotropic(given[0]) : (given ?? tensorOf(problem, equation.stiffness));
  const data = [...materialOf(equation), ...coefficientsOf(equation.load)];
  const isFine = oscillationOf(problem, data) || (problem.scales.length > 0 && grainsOf(problem, data).length > 0);
  const cell = !given && (isFine || 'cell' in selection.spans) ? cellOf(problem, selection) : undefined;
  const tensorAt = (point: readonly number[]): number[] =>
    cell
      ? CellSolver.of(cell).tensorAt(point)
      : new Sampler(graph, entries).at(point.map((x) => Float64Array.of(x))).map(([entry]) => entry);
  return { problem, cell, entries, tensorAt };
}

export interface Homogenized {
  readonly form: WeakForm;
  readonly tables: readonly Float64Array[];
  readonly cellProblems: number;
}

/** Cells are solved on a mesh whose patches are coarse as well, so their number does not grow with the fine grid. */
export async function homogenized(
  { problem, cell, entries }: Background,
  selection: Selection,
  layout: Layout,
  space: Space,
  context: Context,
): Promise<Homogenized> {
  if (!cell) {
    const { equation } = problem;
    const slots = gradientSlots(problem);
    const diffusion = slots.flatMap((test, i) =>
      slots.map((trial, j) => ({ test, trial, coefficient: entries[i * slots.length + j] })),
    );
    const stiffness = [...diffusion, ...equation.stiffness.filter((term) => !isDiffusion(term))];
    return { form: { ...equation, stiffness }, tables: [], cellProblems: 0 };
  }
  const sparse = withFine(layout, Math.min(layout.buffer / 2, ...layout.coarse));
  const sampled = lagrangeSpace(compositeOf(sparse).mesh, space.degree);
  const { form, tables, cellProblems } = await effectiveMedium(problem, selection, sampled, cell, context);
  const probe = new Probe(sampled);
  const centers = gaussPoints(space, 0).points;
  const owners = centers[0].map((_, c) => {
    probe.moveTo(centers.map((axis) => axis[c]));
    return probe.cell;
  });
  return { form, cellProblems, tables: tables.map((table) => owners.map((owner) => table[owner])) };
}

/** The medium as it is need not even be defined where ρ is 0. */
export function blended(problem: Problem, selection: Selection, outer: WeakForm, rho: Scalar): WeakForm {
  const graph = Graph.of(problem.nodes);
  const weighted = <Term extends LoadTerm>(terms: readonly Term[], weight: Scalar): Term[] =>
    terms
      .filter(({ coefficient }) => coefficient !== graph.zero)
      .map((term) => ({
        ...term,
        coefficient: graph.apply(
          'select',
          graph.apply('less', graph.zero, weight),
          graph.multiply(weight, term.coefficient),
          graph.zero,
        ),
      }));
  const held = (terms: readonly FormTerm[]): readonly FormTerm[] =>
    choiceOption(selection, 'sample') === 'center'
      ? withCoefficients(terms, cellwise(graph, coefficientsOf(terms)))
      : terms;
  const rest = graph.subtract(graph.one, rho);
  const terms = [...weighted(held(problem.equation.stiffness), rho), ...weighted(outer.stiffness, rest)];
  const slotsOf = ({ test, trial }: FormTerm): string => `${test.axis} ${trial.axis}`;
  const stiffness = terms
    .filter((term, k) => terms.findIndex((other) => slotsOf(other) === slotsOf(term)) === k)
    .map((term) => ({
      ...term,
      coefficient: graph.sum(coefficientsOf(terms.filter((other) => slotsOf(other) === slotsOf(term)))),
    }));
  return {
    mass: [],
    damping: [],
    stiffness,
    load: [...weighted(problem.equation.load, rho), ...weighted(outer.load, rest)],
  };
}
