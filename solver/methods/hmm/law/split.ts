/** Tells the medium in a law from the state, as far as they are factors of each other. */
import { coefficientsOf, type FormTerm, isDiffusion, VALUE } from '../../../assembly/form.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { linearParts } from '../../../expression/linear.js';
import { separate } from '../../../expression/separation.js';
import { Depends, position, type UnknownVariable } from '../../../expression/variable.js';
import { fluxOf } from '../../../problem/law.js';
import { gradientSlots, materialOf } from '../../../problem/medium.js';
import type { Problem } from '../../../problem/problem.js';
import { samplingOf } from '../cell.js';

/** Whether it varies within a cell. */
export function isFine(problem: Problem, scalar: Scalar): boolean {
  const graph = Graph.of(problem.nodes);
  return graph.depends(scalar, position) && (graph.depends(scalar, Depends.scale) || samplingFor(problem) !== 'frozen');
}

const samplings = new WeakMap<Problem, string>();

function samplingFor(problem: Problem): string {
  if (!samplings.has(problem)) samplings.set(problem, samplingOf(problem));
  return samplings.get(problem) as string;
}

/** As a sum of products: the medium for each function of the state. */
export function factorsOf(problem: Problem, root: Scalar): Map<Scalar, Scalar> | undefined {
  const graph = Graph.of(problem.nodes);
  const isMedium = (scalar: Scalar): boolean => !graph.depends(scalar, Depends.unknown | Depends.time);
  const isState = (scalar: Scalar): boolean => {
    const { operation, operands } = graph.nodes[scalar];
    return !isFine(problem, scalar) && operation !== 'negate' && !(operation === 'multiply' && operands.some(isMedium));
  };
  return separate(graph, root, isState, isMedium);
}

/** The flux φ a ∇u + Σ ψ b, with a medium a and b, and with functions φ and ψ of the state. Its cells are linear. */
export interface LinearFlux {
  readonly factor: Scalar;
  readonly terms: readonly FormTerm[];
  /** The vector b for each ψ. */
  readonly drifts: ReadonlyMap<Scalar, readonly Scalar[]>;
}

export function linearFluxOf(problem: Problem): LinearFlux | undefined {
  const graph = Graph.of(problem.nodes);
  const slots = gradientSlots(problem);
  const factors = new Set<Scalar>();
  const matrix = slots.map(() => slots.map(() => graph.zero));
  const drifts = new Map<Scalar, Scalar[]>();
  for (const [row, entry] of fluxOf(problem).entries()) {
    const parts = linearParts(graph, entry, Depends.gradient);
    const products = parts && [parts.rest, ...parts.coefficients.values()].map((part) => factorsOf(problem, part));
    if (!products?.every((each) => each !== undefined)) return undefined;
    for (const [state, medium] of products[0])
      drifts.set(state, (drifts.get(state) ?? slots.map(() => graph.zero)).with(row, medium));
    [...(parts?.coefficients.keys() ?? [])].forEach((leaf, k) => {
      for (const [state, medium] of products[k + 1]) {
        factors.add(state);
        matrix[row][(graph.nodes[leaf].variable as UnknownVariable).axes[0]] = medium;
      }
    });
  }
  // The mean of a drift takes the correctors of the transposed medium.
  const isSymmetric = matrix.every((row, i) => row.every((entry, j) => entry === matrix[j][i]));
  if (factors.size !== 1 || (drifts.size > 0 && !isSymmetric)) return undefined;
  const terms = slots.flatMap((test, i) => slots.map((trial, j) => ({ test, trial, coefficient: matrix[i][j] })));
  return { factor: [...factors][0], terms: terms.filter(({ coefficient }) => coefficient !== graph.zero), drifts };
}

/**
 * A linear problem with these terms between gradients, for what only asks about the medium. All else that varies in the
 * law stands in its mass, after the `averaged` expressions.
 */
export function mediumProblem(
  problem: Problem,
  stiffness?: readonly FormTerm[],
  averaged: readonly Scalar[] = [],
): Problem {
  const { equation } = problem;
  const slot = { component: 0, axis: VALUE };
  const diffusion = stiffness ?? equation.stiffness.filter(isDiffusion);
  const others = materialOf(equation).filter((scalar) => !coefficientsOf(diffusion).includes(scalar));
  const mass = [...averaged, ...others].map((coefficient) => ({ test: slot, trial: slot, coefficient }));
  return { ...problem, equation: { ...equation, law: undefined, stiffness: diffusion, mass, damping: [], load: [] } };
}
