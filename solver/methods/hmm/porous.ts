/** Media whose cells have holes, or voids where the coefficient is 0. */
import { coefficientsOf, type FormTerm, isDiffusion, isReaction, sameSlot, VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { canJump, Graph, type Scalar } from '../../expression/graph.js';
import { IntervalProgram } from '../../expression/interval.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf } from '../../mesh/domain.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import type { Problem } from '../../problem/problem.js';

function jumpsWithinCell(graph: Graph, scalars: readonly Scalar[]): boolean {
  return graph.reachable(scalars).some((scalar) => canJump(graph.nodes[scalar]) && graph.depends(scalar, Depends.fast));
}

function excludesZero(problem: Problem, scalar: Scalar, size: number): boolean {
  const program = new IntervalProgram(Graph.of(problem.nodes), [scalar]);
  const { lower, upper } = boundsOf(problem.domain);
  program.evaluate(
    program.variables.map((v) => (v.kind === 'coordinate' ? lower[v.axis] : -size)),
    program.variables.map((v) => (v.kind === 'coordinate' ? upper[v.axis] : size)),
  );
  const [least, most] = program.bounds(0);
  return least > 0 || most < 0;
}

/**
 * 0 where the terms, in slow and fast coordinates, vanish; undefined if they nowhere do. It leaves out the factors that
 * make no void, so that cells with the same voids are seen to be equal.
 */
export function solidOf(problem: Problem, terms: readonly FormTerm[], size: number): Scalar | undefined {
  const graph = Graph.of(problem.nodes);
  const { one, zero } = graph;
  // Outside the voids every diagonal entry is positive. The last is the shear modulus, which is no sum.
  const entry = terms.findLast(
    ({ test, trial }) => sameSlot(test, trial) && (problem.components === 1 || test.component !== test.axis),
  );
  if (!entry || !jumpsWithinCell(graph, [entry.coefficient])) return undefined;
  const indicator = (scalar: Scalar): Scalar => {
    const { operation, operands } = graph.nodes[scalar];
    const constant = graph.value(scalar);
    if (constant !== undefined) return constant === 0 ? zero : one;
    if (!graph.reachable([scalar]).some((part) => canJump(graph.nodes[part]))) return one;
    if (operation === 'multiply') return graph.multiply(indicator(operands[0]), indicator(operands[1]));
    if (operation === 'divide' || operation === 'negate') return indicator(operands[0]);
    if (operation === 'select') {
      const [yes, no] = operands.slice(1).map(indicator);
      return yes === no ? yes : graph.apply('select', operands[0], yes, no);
    }
    return excludesZero(problem, scalar, size) ? one : graph.apply('less', zero, graph.apply('abs', scalar));
  };
  const solid = indicator(entry.coefficient);
  return solid === one ? undefined : solid;
}

/** The cell at a point, with plain coordinates in the place of the fast ones. */
export function frozenAt(graph: Graph, scalars: readonly Scalar[], point: readonly number[]): Scalar[] {
  return graph.substitute(scalars, (v) => {
    if (v.kind === 'coordinate') return graph.constant(point[v.axis]);
    return v.kind === 'fast' ? graph.variable({ kind: 'coordinate', axis: v.axis }) : undefined;
  });
}

/** The values at some thousand points of the cell at `point`. */
export function sampledInCell(
  graph: Graph,
  scalars: readonly Scalar[],
  size: number,
  point: readonly number[],
): readonly Float64Array[] {
  const sampler = new Sampler(graph, frozenAt(graph, scalars, point));
  sampler.strict = false;
  return sampler.at(scatteredPoints({ kind: 'box', lower: point.map(() => 0), upper: point.map(() => size) }, 2000));
}

/** Whether a medium that vanishes at a point has a phase that does so there, beside others that do not. */
export function vanishesInPhase(
  graph: Graph,
  medium: readonly Scalar[],
  size: number,
  point: readonly number[],
): boolean {
  if (!jumpsWithinCell(graph, medium)) return false;
  return sampledInCell(graph, medium, size, point).some((values) => values.some((value) => value > 0));
}

/** The coefficients of advection and drift, and of what stands under div beside the gradient. */
export function firstOrderOf({ equation: { stiffness, load } }: Problem): Scalar[] {
  return coefficientsOf([
    ...stiffness.filter((term) => !isDiffusion(term) && !isReaction(term)),
    ...load.filter(({ test }) => test.axis !== VALUE),
  ]);
}
