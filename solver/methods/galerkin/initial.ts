/** The unknowns of conforming elements at time 0: interpolated, or from a steady solve. */
import { LinearSolver } from '../../algebra/linear-solver.js';
import type { Structure } from '../../algebra/multigrid/multigrid.js';
import type { SparseMatrix } from '../../algebra/sparse.js';
import { addScaled, maximumNorm } from '../../algebra/vector.js';
import { coefficientsOf, isDiffusion, type LoadTerm, VALUE, withCoefficients } from '../../assembly/form.js';
import { LoadAssembler } from '../../assembly/load.js';
import type { Integral } from '../../assembly/matrix.js';
import { type Numbering, restrict } from '../../assembly/numbering.js';
import { byAxis, Sampler } from '../../assembly/sampler.js';
import { gaussRule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import type { Problem, WeakForm } from '../../problem/problem.js';
import { freeMotions } from './free-modes.js';
import { assembleOperator, type Assembly, type Operator } from './operator.js';
import { appliedTo, initialRates } from './ritz.js';
import { integralsOf, type PlacedCondition } from './sides.js';

export interface Start {
  readonly problem: Problem;
  readonly form: WeakForm;
  readonly conditions: readonly PlacedCondition[];
  readonly assembly: Assembly;
  readonly structure: Structure;
  readonly stiffness: Operator;
  /** Subtracts from a load what an operator makes of a derivative of the prescribed values at time 0. */
  lift(operator: Operator, rate: number, load: Float64Array): void;
}

const batchSize = 2048;

export function interpolatedInitials(
  problem: Problem,
  space: Space,
  numbering: Numbering,
): { value: Float64Array; rate: Float64Array } {
  const { components: m, dimension, nodes } = problem;
  const rates = [0, 1].map(() => new Float64Array(numbering.size));
  const given = problem.initials.filter(({ isLoad }) => !isLoad);
  const sampler = new Sampler(
    Graph.of(nodes),
    given.map(({ value }) => value),
  );
  const { size, index } = numbering;
  const [places, chosen] = [0, 1].map(() => new Int32Array(batchSize));
  // In batches, since fresh memory for all points would cost more than the values.
  for (let first = 0, k = 0; given.length > 0 && first < size; first += batchSize) {
    const count = Math.min(batchSize, size - first);
    for (let found = 0; found < count; k++) {
      if (index[k] !== first + found) continue;
      places[found] = k;
      chosen[found++] = Math.floor(k / m);
    }
    const values = sampler.at(byAxis(space.points, dimension, chosen.subarray(0, count)));
    given.forEach(({ rate, component }, j) => {
      for (let i = 0; i < count; i++) if (places[i] % m === component) rates[rate][first + i] = values[j][i];
    });
  }
  return { value: rates[0], rate: rates[1] };
}

/** Solves for a load, with a combination of the derivatives of the prescribed values. */
function steadySolver(
  { problem, assembly, structure, lift }: Start,
  operator: Operator,
): (loads: readonly Integral<LoadTerm>[], weights: readonly number[]) => Float64Array {
  const { graph, space, components, constraints, bindings } = assembly;
  const [real] = operator.matrices;
  const system = {
    real,
    symmetric: operator.symmetric,
    dimension: problem.dimension,
    structure,
    companion: () => real,
  };
  const solver = new LinearSolver(system, 'automatic');
  return (loads, weights) => {
    const nodal = new Float64Array(space.nodeCount * components);
    for (const load of loads)
      new LoadAssembler(graph, space, components, load, (shape) => gaussRule(shape, 2 * space.degree + 4)).addTo(
        nodal,
        bindings,
      );
    const unknowns = restrict(constraints.numbering, nodal);
    weights.forEach((weight, rate) => {
      const lifted = new Float64Array(real.size);
      lift(operator, rate, lifted);
      addScaled(unknowns, weight, lifted);
    });
    solver.solve(unknowns);
    return unknowns;
  };
}

/** The steady state under the load of `equilibrium`, in the place of the source. */
export function equilibriumOf(start: Start): Float64Array {
  const { problem, form, conditions, stiffness } = start;
  const given = problem.initials.flatMap(({ isLoad, component, value }) =>
    isLoad ? { test: { component, axis: VALUE }, coefficient: value } : [],
  );
  const load = [...given, ...form.load.filter(({ test }) => test.axis !== VALUE)];
  return steadySolver(start, stiffness)(
    integralsOf({ ...form, load }, conditions, (own) => own.load),
    [1],
  );
}

/** The start of Bradji and Fuhrmann: u⁰ and (u¹ - u⁰)/τ are the Ritz projections of u₀ and of v₀ + τ/2 u″(0). */
export function ritzStartOf(
  start: Start,
  mass: SparseMatrix,
  step: number,
): { value: Float64Array; quotient: Float64Array } {
  const { problem, form, conditions, assembly, stiffness } = start;
  const { graph, space, constraints } = assembly;
  const [value, rate, acceleration] = initialRates(problem);
  // Where the stiffness may be singular, a multiple of the mass on the scale of the slowest mode joins it.
  const isDefinite =
    problem.equation.stiffness.every(isDiffusion) && freeMotions(problem, space, conditions, constraints).length === 0;
  const ratio = maximumNorm(stiffness.matrices[0].values) / maximumNorm(mass.values);
  const shift = graph.constant(ratio / mass.size ** (2 / problem.dimension));
  const integrals = integralsOf(form, conditions, (own) => {
    const shifted = coefficientsOf(own.mass).map((scalar) => graph.multiply(shift, scalar));
    return isDefinite ? own.stiffness : [...own.stiffness, ...withCoefficients(own.mass, shifted)];
  });
  const solve = steadySolver(start, isDefinite ? stiffness : assembleOperator(assembly, integrals, false));
  const project = (field: readonly Scalar[], weights: readonly number[]): Float64Array =>
    solve(
      integrals.map(({ terms, facets }) => ({ terms: appliedTo(graph, terms, field), facets })),
      weights,
    );
  const quotient = rate.map((scalar, c) => graph.add(scalar, graph.times(step / 2, acceleration[c])));
  return { value: project(value, [1]), quotient: project(quotient, [0, 1, step / 2]) };
}
