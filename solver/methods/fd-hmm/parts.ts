/** An equation as `fd_hmm` takes it apart: θ′ - Σ ∂ₐ(kₐ ∂ₐu + bₐ) + Σ vₐ ∂ₐu + s = 0. */
import { VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { compile, type Program } from '../../expression/compile.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { linearParts } from '../../expression/linear.js';
import { pointwise } from '../../expression/scales.js';
import { derivativesBy, leavesOf, sharedPowers } from '../../expression/tangent.js';
import { Depends } from '../../expression/variable.js';
import { FindingError } from '../../problem/finding.js';
import { fluxOf, lawOf, termAt, unknownAt } from '../../problem/law.js';
import { gradientSlots } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';

/** Functions of the place, of time and of the unknown's value. */
export interface Parts {
  readonly storage: Scalar;
  readonly capacity: Scalar;
  readonly sink: Scalar;
  /** By axis. */
  readonly conductivities: readonly Scalar[];
  readonly drifts: readonly Scalar[];
  readonly velocities: readonly Scalar[];
}

/** Throws where the equation is not of that form. */
export function partsOf(problem: Problem): Parts {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const value = { component: 0, axis: VALUE };
  const law = lawOf(graph, equation);
  const [storage, rest, ...flux] = pointwise(graph, [
    termAt(graph, law.storage, value),
    termAt(graph, law.terms, value),
    ...fluxOf(problem),
  ]);
  const leaves = gradientSlots(problem).map((slot) => graph.variable(unknownAt(slot)));
  if (storage === graph.zero || leavesOf(graph, [rest]).some(({ rate }) => rate > 0)) {
    const message = "'fd_hmm' needs a derivative in time of the form dt(theta(u)), and no other.";
    throw new FindingError('method', (equation.origins.mass ?? equation.origins.damping ?? equation).span, message);
  }
  const [others, ...fluxes] = [rest, ...flux].map((scalar) => linearParts(graph, scalar, Depends.gradient));
  if (
    !others ||
    !fluxes.every((parts) => parts !== undefined) ||
    fluxes.some(({ coefficients }, axis) => coefficients.size !== 1 || !coefficients.has(leaves[axis]))
  ) {
    const message =
      "'fd_hmm' needs an equation that is linear in the gradient, with a scalar or diagonal conductivity.";
    throw new FindingError('method', equation.origins.flux.span, message);
  }
  return {
    storage,
    capacity: derivativesBy(graph, [storage], unknownAt(value))[0],
    sink: others.rest,
    conductivities: fluxes.map(({ coefficients }, axis) => coefficients.get(leaves[axis]) as Scalar),
    drifts: fluxes.map((parts) => parts.rest),
    velocities: leaves.map((leaf) => others.coefficients.get(leaf) ?? graph.zero),
  };
}

/** Some parts at sets of points, each of the same size. What depends on the place alone is worked out once for a set. */
export class PointLaw {
  /** For each expression; equal ones share their array. */
  readonly values: readonly Float64Array[];
  private readonly program: Program;
  private readonly outputs: readonly Float64Array[];
  private readonly medium: Sampler;
  private readonly fixed: readonly Scalar[];
  private readonly time = new Float64Array(1);

  constructor(
    private readonly graph: Graph,
    scalars: readonly Scalar[],
    /** The unknown at the points, which the caller writes. */
    readonly unknown: Float64Array,
  ) {
    const distinct = [...new Set(scalars)];
    const given = (scalar: Scalar): boolean => !graph.depends(scalar, Depends.unknown | Depends.time);
    this.program = compile(graph, sharedPowers(graph, distinct), {
      given,
      uniform: (scalar) => !graph.depends(scalar, ~(Depends.time | Depends.scale)),
    });
    this.fixed = this.program.inputs.filter(given);
    this.medium = new Sampler(graph, this.fixed);
    this.medium.strict = false;
    this.outputs = distinct.map(() => new Float64Array(unknown.length));
    this.values = scalars.map((scalar) => this.outputs[distinct.indexOf(scalar)]);
  }

  /** For points by axis. */
  inputsAt(points: readonly Float64Array[]): Float64Array[] {
    const samples = this.medium.at(points);
    return this.program.inputs.map(
      (input) =>
        samples[this.fixed.indexOf(input)]?.slice() ??
        (this.graph.depends(input, Depends.time) ? this.time : this.unknown),
    );
  }

  run(inputs: readonly Float64Array[], time: number): readonly Float64Array[] {
    this.time[0] = time;
    this.program.run(this.unknown.length, inputs, this.outputs);
    return this.values;
  }
}
