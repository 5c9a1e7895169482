/** What a Ritz start needs of the initial values, and whether they allow one. */
import { maximumNorm } from '../../algebra/vector.js';
import { coefficientsOf, type FormTerm, type LoadTerm, VALUE } from '../../assembly/form.js';
import { byAxis, Sampler } from '../../assembly/sampler.js';
import { facetNodes, lagrangeSpace } from '../../element/space.js';
import { spaceDerivative, timeDerivative } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { jumps } from '../../expression/operations.js';
import type { Span } from '../../expression/span.js';
import { kindOf } from '../../expression/tables/index.js';
import { Depends, position } from '../../expression/variable.js';
import { planMesh } from '../../problem/library/meshes.js';
import { coefficientOf, materialOf, oscillationOf, sampledRange } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { numberOption } from '../../problem/selection.js';
import { residualAt } from './flux.js';
import { placeConditions } from './sides.js';

/** Whether the expressions are free of jumps, kinks and roots in what they depend on among `bits`. */
export function isSmooth({ nodes }: Problem, scalars: readonly Scalar[], bits: number = position): boolean {
  const graph = Graph.of(nodes);
  return graph.reachable(scalars).every((scalar) => {
    const { operation, operands, table } = graph.nodes[scalar];
    if (table) return !graph.depends(scalar, bits) || kindOf(table).smoothness(table) > 0;
    const isRoot = operation === 'power' && !Number.isInteger(graph.value(operands[1]) ?? 0);
    return (
      !graph.depends(scalar, bits) || !(isRoot || jumps(operation) || ['abs', 'min', 'max', 'sqrt'].includes(operation))
    );
  });
}

/** The value and up to two derivatives at time 0, each by components. */
export function initialRates(problem: Problem, count = 3): Scalar[][] {
  const graph = Graph.of(problem.nodes);
  const { equation, initials, components, dimension } = problem;
  const each = Array.from({ length: components }, (_, component) => component);
  const given = [0, 1].map((rate) =>
    each.map((c) => initials.find((i) => i.rate === rate && i.component === c && !i.isLoad)?.value ?? graph.zero),
  );
  if (count < 3) return given.slice(0, count);
  const atStart = (scalar: Scalar): Scalar =>
    graph.substitute([scalar], (v) => {
      if (v.kind !== 'unknown') return v.kind === 'time' ? graph.zero : undefined;
      return v.rate > 1
        ? graph.zero
        : v.axes.reduce((value, axis) => spaceDerivative(graph, value, axis), given[v.rate][v.component]);
    })[0];
  const accelerations = each.map((component) => {
    const divergence = Array.from({ length: dimension }, (_, axis) =>
      spaceDerivative(graph, atStart(residualAt(graph, equation, component, axis)), axis),
    );
    const slot = { component, axis: VALUE };
    const force = graph.subtract(graph.sum(divergence), atStart(residualAt(graph, equation, component, VALUE)));
    return graph.divide(force, coefficientOf(graph, equation.mass, slot, slot));
  });
  return [...given, accelerations];
}

/** The first of the initial `rates` that differs from the boundary's on a prescribed side, with a point and the two values. */
export interface Mismatch {
  readonly rate: number;
  readonly component: number;
  readonly point: readonly number[];
  readonly inside: number;
  readonly boundary: number;
  /** The boundary condition. */
  readonly span: Span;
}

export function initialMismatch(
  problem: Problem,
  rates: readonly (readonly Scalar[])[],
  tolerance: number,
): Mismatch | undefined {
  const graph = Graph.of(problem.nodes);
  if (!problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'value'))) return undefined;
  const space = lagrangeSpace(planMesh(problem.domain, problem.mesh).build(), 1);
  const { conditions } = placeConditions(problem, space);
  const end = problem.time ? numberOption(problem.time, 'end') : 0;
  for (const [rate, values] of rates.entries()) {
    for (const { condition, facets, boundary: line } of conditions) {
      if (condition.kind !== 'value' || graph.depends(condition.value, Depends.normal | Depends.side)) continue;
      const { component } = condition;
      const prescribed = timeDerivative(graph, condition.value, rate);
      const points = byAxis(space.points, problem.dimension, facetNodes(space, facets));
      const sampler = new Sampler(graph, [values[component], prescribed]);
      const peaks = new Sampler(graph, [prescribed]);
      sampler.strict = peaks.strict = false;
      const [inside, boundary] = sampler.at(points, { time: 0 });
      const size = Math.max(...sampledRange(problem, values[component]).map(Math.abs));
      // A body at rest has no size of its own, so a pulse's tail is held against its peak.
      const drive =
        size > 0
          ? 0
          : Math.max(
              ...Array.from({ length: 50 }, (_, k) => maximumNorm(peaks.at(points, { time: (end * k) / 49 })[0])),
              1e-10,
            );
      const misses = inside.map((value, p) => Math.abs(value - boundary[p]));
      const p = misses.reduce((worst, miss, k) => (miss > misses[worst] ? k : worst), 0);
      if (misses[p] > tolerance * (size || Math.abs(drive))) {
        return {
          rate,
          component,
          point: points.map((axis) => axis[p]),
          inside: inside[p],
          boundary: boundary[p],
          span: line.conditionSpan,
        };
      }
    }
  }
  return undefined;
}

/** Why the problem has no Ritz start, if it has none. */
export function ritzObstacle(problem: Problem): string | undefined {
  const { equation, initials } = problem;
  const data = [...materialOf(equation), ...coefficientsOf(equation.load), ...initials.map(({ value }) => value)];
  if (initials.some(({ isLoad }) => isLoad)) return 'the initial value is an equilibrium';
  if (!isSmooth(problem, data)) return 'the data have a kink or a jump';
  if (oscillationOf(problem, data)) return 'the data vary on a fine scale';
  if (equation.mass.some(({ test, trial }) => test.component !== trial.component))
    return 'the mass couples the components';
  if (problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic')))
    return 'there are periodic sides';
  // A projection would spread a mismatch over the whole domain, and cost an order.
  const mismatch = initialMismatch(problem, initialRates(problem), 1e-8);
  return mismatch && `the initial ${['value', 'rate', 'acceleration'][mismatch.rate]} does not agree with the boundary`;
}

/** A bilinear form with a known field as its first argument. */
export function appliedTo(graph: Graph, terms: readonly FormTerm[], field: readonly Scalar[]): LoadTerm[] {
  return terms.map(({ test, trial: { component, axis }, coefficient }) => ({
    test,
    coefficient: graph.multiply(
      coefficient,
      axis === VALUE ? field[component] : spaceDerivative(graph, field[component], axis),
    ),
  }));
}
