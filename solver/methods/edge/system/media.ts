/** A Maxwell system at the points of a rule. */
import type { Points } from '../../../assembly/points.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { cellwise } from '../../../expression/scales.js';
import type { MaxwellSystem, Problem } from '../../../problem/problem.js';
import { choiceOption } from '../../../problem/selection.js';

/**
 * M w′ + R w = (curl H, -curl E, 0) + g at one point. The variables are E, then H, then those that belong to the point
 * alone. Matrices are by rows.
 */
export interface PointMedium {
  readonly size: number;
  readonly mass: Float64Array;
  readonly reaction: Float64Array;
  readonly isMagnetic: readonly boolean[];
  /** Twice the energy is w·(weights ∘ M w). */
  readonly weights: Float64Array;
  /** From the variables of the problem's system to these at time 0, and from these to the components of its unknowns. */
  readonly start: Float64Array;
  readonly view: Float64Array;
}

export interface PointMedia {
  readonly classes: readonly PointMedium[];
  readonly ofPoint: Int32Array;
  /** The source of each of the first variables. */
  readonly sources: readonly Scalar[];
}

/** The variables of a system in the order of a PointMedium. */
export function orderOf({ size, electric, magnetic }: MaxwellSystem): number[] {
  const fields = [...electric, ...magnetic];
  return [...fields, ...Array.from({ length: size }, (_, k) => k).filter((k) => !fields.includes(k))];
}

export function resolvedMedia(problem: Problem, points: Points): PointMedia {
  const graph = Graph.of(problem.nodes);
  const system = problem.equation.system as MaxwellSystem;
  const { size: n, magnetic } = system;
  const order = orderOf(system);
  const matrix = (entries: readonly Scalar[]): Scalar[] => order.flatMap((i) => order.map((j) => entries[i * n + j]));
  const written = [
    ...matrix(system.mass),
    ...matrix(system.reaction),
    ...order.map((k) => system.weights[k]),
    system.unit,
  ];
  const samples = points.sample(
    graph,
    choiceOption(problem.method, 'sample') === 'center' ? cellwise(graph, written) : written,
  );
  const distinct = [...new Set(samples)];
  const [known, classes]: [Map<string, number>, PointMedium[]] = [new Map(), []];
  const isMagnetic = order.map((k) => system.isMagnetic[k]);
  const mediumAt = (p: number): PointMedium => {
    const values = Float64Array.from(samples, (each) => each[p]);
    const unitOf = (k: number): number => (magnetic.includes(k) ? values[values.length - 1] : 1);
    const [start, view] = [new Float64Array(n * n), new Float64Array(problem.components * n)];
    order.forEach((k, i) => {
      start[i * n + k] = 1 / unitOf(k);
      if (k < problem.components) view[k * n + i] = unitOf(k);
    });
    return {
      size: n,
      isMagnetic,
      start,
      view,
      mass: values.subarray(0, n * n),
      reaction: values.subarray(n * n, 2 * n * n),
      weights: values.subarray(2 * n * n, -1),
    };
  };
  const ofPoint = new Int32Array(points.count);
  for (let p = 0; p < points.count; p++) {
    if (p > 0 && distinct.every((values) => values[p] === values[p - 1])) ofPoint[p] = ofPoint[p - 1];
    else {
      const key = distinct.map((values) => values[p]).join();
      known.set(key, (ofPoint[p] = known.get(key) ?? classes.push(mediumAt(p)) - 1));
    }
  }
  return { classes, ofPoint, sources: order.map((k) => system.sources[k]) };
}
