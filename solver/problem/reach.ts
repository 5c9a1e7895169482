/** The values that the data of a problem let its solution take. */
import { VALUE } from '../assembly/form.js';
import { Sampler } from '../assembly/sampler.js';
import { spaceDerivative } from '../expression/derivative.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends, position } from '../expression/variable.js';
import { boundsOf, boxSides, extentsOf } from '../mesh/domain.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { geometricMean, LawSampler, spanning } from './law-samples.js';
import { capacityOf, fluxOf, lawOf, tangentOf, termAt } from './law.js';
import { type Boundary, formsOf, type Problem, type WeakForm } from './problem.js';
import { numberOption } from './selection.js';

export type Interval = readonly [number, number];

export interface Reach {
  /** Between the initial and the prescribed values, which the solution does take. */
  readonly certain: Interval;
  /** A rough guess at how far the sources and the inflow may take it. */
  readonly possible: Interval;
  /** The size of a gradient that the data call for. */
  readonly gradient: number;
  /** The greatest flux into the domain that a side is given. */
  readonly inflow: number;
}

/** Enough of them to see a series, and none where nothing varies in time. */
export function timesFor({ nodes, time }: Problem, scalars: readonly Scalar[], count = 200): number[] {
  return time && Graph.of(nodes).depends(scalars, Depends.time) ? spanning([0, numberOption(time, 'end')], count) : [0];
}

function hull(values: Iterable<number>): Interval {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values)
    if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  return [least, most];
}

function rangeAt(problem: Problem, scalar: Scalar, points: readonly Float64Array[]): Interval {
  const sampler = new Sampler(Graph.of(problem.nodes), [scalar]);
  sampler.strict = false;
  return hull(timesFor(problem, [scalar], 40).flatMap((time) => hull(sampler.at(points, { time })[0])));
}

/** Of a value that varies along the boundary, only on a box. */
function rangeOnSides(problem: Problem, { sides }: Boundary, value: Scalar): Interval {
  const graph = Graph.of(problem.nodes);
  const { domain, dimension } = problem;
  if (!graph.depends(value, position | Depends.normal | Depends.side))
    return rangeAt(problem, value, [new Float64Array(1)]);
  if (domain.kind !== 'box') return hull([]);
  const points = scatteredPoints(domain, 100);
  const chosen = graph.apply('select', graph.sum(sides.map(({ indicator }) => indicator)), value, graph.constant(NaN));
  const ranges = boxSides[dimension].flatMap((name, face) => {
    const [onFace] = graph.substitute([chosen], (v) => {
      if (v.kind === 'side') return graph.constant(Number(v.name === name || v.name === 'all'));
      return v.kind === 'normal' ? graph.constant(v.axis === face >> 1 ? 2 * (face & 1) - 1 : 0) : undefined;
    });
    const end = (face & 1 ? domain.upper : domain.lower)[face >> 1];
    return rangeAt(
      problem,
      onFace,
      points.with(
        face >> 1,
        points[0].map(() => end),
      ),
    );
  });
  return hull(ranges);
}

/** What a form adds where the unknown has this value: the least, the greatest, and the greatest mean. */
function supplyOf(problem: Problem, form: WeakForm, value: number): [number, number, number] {
  const graph = Graph.of(problem.nodes);
  const scalar = graph.negate(termAt(graph, lawOf(graph, form).terms, { component: 0, axis: VALUE }));
  const sampler = new LawSampler(problem, [scalar], 50);
  const rows = timesFor(problem, [scalar]).map((time) => sampler.at({ value, time })[0].filter(Number.isFinite));
  const means = rows.map((row) => Math.abs(row.reduce((sum, each) => sum + each, 0)) / row.length);
  return [...hull([0, ...rows.flatMap(hull)]), hull([0, ...means])[1]];
}

const ladder = Array.from({ length: 161 }, (_, k) => 10 ** (k / 8 - 10));

function workOut(problem: Problem): Reach {
  const graph = Graph.of(problem.nodes);
  const { domain, dimension: d, initials, time } = problem;
  const inside = scatteredPoints(domain, 500);
  const starts = initials.filter(({ rate }) => rate === 0).map(({ value }) => value);
  const given = hull([
    ...(time && starts.length < problem.components ? [0] : []),
    ...starts.flatMap((value) => rangeAt(problem, value, inside)),
    ...problem.boundaries.flatMap((boundary) =>
      boundary.conditions.flatMap((each) => (each.kind === 'value' ? rangeOnSides(problem, boundary, each.value) : [])),
    ),
  ]);
  const certain: Interval = given[0] <= given[1] ? given : [0, 0];
  const extents = extentsOf(boundsOf(domain));
  const [shortest, longest] = [Math.min(...extents), Math.max(...extents)];
  const supplies = certain.map((value) => formsOf(problem).map((form) => supplyOf(problem, form, value)));

  const flux = fluxOf(problem);
  const fluxes = new LawSampler(problem, flux, 50);
  const sizeAt = (value: number, slope: number, pick: (sizes: number[]) => number): number => {
    const rows = fluxes.at({ value, gradient: [slope] });
    return pick(Array.from(rows[0], (_, p) => Math.hypot(...rows.map((row) => row[p]))));
  };
  const middle = (certain[0] + certain[1]) / 2;
  const [ofSource, ...ofSides] = supplies[1].map(([, , mean]) => mean);
  const needed = Math.max((ofSource * shortest) / (2 * d), ...ofSides);
  const carries = (slope: number): boolean => sizeAt(middle, slope, (sizes) => Math.max(...sizes)) >= needed;
  const slopes = starts.flatMap((value) =>
    extents.flatMap((_, axis) => rangeAt(problem, spaceDerivative(graph, value, axis), inside)),
  );
  const gradient = Math.max(
    (certain[1] - certain[0]) / Math.hypot(...extents),
    ...slopes.filter(Number.isFinite).map(Math.abs),
    needed > 0 ? (ladder.find(carries) ?? ladder[ladder.length - 1]) : 0,
  );

  const medium = new LawSampler(problem, [tangentOf(problem, flux)[0], capacityOf(problem)], 50);
  const possible = certain.map((value, end) => {
    const sign = 2 * end - 1;
    const [source, ...sides] = supplies[end].map((supply) => sign * supply[end]);
    const [through, load] = [Math.max(0, ...sides), (source * longest ** 2) / 8];
    if (through + load === 0) return value;
    const [conductance, capacity] = medium
      .at({ value, gradient: [gradient] })
      .map((row) => geometricMean(row.map(Math.abs)));
    const inTime =
      time && through === 0 && problem.equation.mass.length === 0
        ? (source * numberOption(time, 'end')) / capacity
        : Infinity;
    const rise = Math.min((load + through * longest) / conductance, inTime);
    // Under gravity, a soil gets no wetter than it takes to carry the rain.
    const drains = (step: number): boolean => load === 0 && sizeAt(value + sign * step, 0, geometricMean) >= through;
    const steps =
      value === 0
        ? ladder
        : [...spanning([0, Math.abs(value)], 200), ...ladder.filter((step) => step > Math.abs(value))];
    return value + sign * Math.min(rise < Infinity ? rise : 1, steps.find(drains) ?? Infinity);
  });
  const inflow = Math.max(0, ...supplies[1].slice(1).map(([, most]) => most));
  return { certain, possible: [possible[0], possible[1]], gradient, inflow };
}

const known = new WeakMap<Problem['equation'], Reach>();

export function reachOf(problem: Problem): Reach {
  const reach = known.get(problem.equation) ?? workOut(problem);
  known.set(problem.equation, reach);
  return reach;
}
