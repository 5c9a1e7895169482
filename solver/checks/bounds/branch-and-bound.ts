/** Bounds an expression from below over the domain, by cutting boxes until their enclosures are good enough. */
import TinyQueue from 'tinyqueue';
import { compile } from '../../expression/compile.js';
import { differentiate } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { IntervalProgram } from '../../expression/interval.js';
import { hasPeriod } from '../../expression/periodicity.js';
import { inZone, regionAt } from '../../expression/regions.js';
import { pointwise, separateScales } from '../../expression/scales.js';
import { Depends, type Variable } from '../../expression/variable.js';
import { boundsOf, contains, extentsOf } from '../../mesh/domain.js';
import { type ImportedDomain, zonesOf } from '../../mesh/imported.js';
import { mayOverlap } from '../../mesh/overlap.js';
import { oscillationOf } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { numberOption } from '../../problem/selection.js';

/** A point of the domain, with its time, and the expression's value there. */
export interface Witness {
  readonly point: readonly number[];
  readonly time: number;
  readonly value: number;
}

export interface Minimum {
  /** Proved: the expression is nowhere below this. */
  readonly lower: number;
  /** The lowest value that was met. */
  readonly best?: Witness;
  /** Where a box became too small to cut, and was still not good enough. */
  readonly stuck?: Witness;
}

export interface Goal {
  /** Whether a box with this lower bound needs no more work, given the lowest value so far. */
  settles(lower: number, best: number): boolean;
  /** Whether this value ends the search. */
  ends?(best: number): boolean;
  /** The most operations on intervals to spend. */
  readonly budget: number;
  /** The share of its extent by which the domain's bounds are drawn in. */
  readonly inset?: number;
  readonly stopsWhenStuck?: boolean;
}

/** Its bounds are those of the slow coordinates, then of the fast ones, then of time. */
interface Box {
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** Conditions that are taken as true or false within it. */
  readonly assumed: ReadonlyMap<number, number>;
  readonly depth: number;
  readonly lower: number;
  /** Some conditions that it leaves open. */
  readonly open: readonly number[];
  /** Where its slopes say that it is lowest, and the place of the variable that costs the bound most. */
  readonly guess?: readonly number[];
  readonly costliest?: number;
}

const smallest = 1e-13;

class Search {
  private readonly program: IntervalProgram;
  /** For each of the program's variables, its place in a box. */
  private readonly places: readonly number[];
  private readonly whole: Pick<Box, 'from' | 'to'>;
  private readonly valueAt: (point: readonly number[], time: number) => number;
  private readonly d: number;
  private readonly hasSlopes: boolean;
  private spent = 0;
  private best?: Witness;

  /** With a `period`, the fast coordinates are free variables over one period, which covers all that they can be. */
  constructor(
    private readonly problem: Problem,
    scalar: Scalar,
    private readonly goal: Goal,
    private readonly period?: number,
  ) {
    const graph = Graph.of(problem.nodes);
    const d = (this.d = problem.dimension);
    const enclosed = period ? separateScales(graph, [scalar]).scalars[0] : scalar;
    const placeOf = (v: Variable): number => ('axis' in v ? v.axis + (v.kind === 'fast' ? d : 0) : 2 * d);
    const variables = graph.variables([enclosed]);
    this.hasSlopes = graph.reachable([enclosed]).length < 400;
    const slopes = (this.hasSlopes ? variables : []).map(
      (by) =>
        differentiate(graph, [enclosed], Depends.coordinate | Depends.fast | Depends.time, (v) =>
          v === by ? graph.one : graph.zero,
        )[0],
    );
    this.program = new IntervalProgram(graph, [enclosed, ...slopes]);
    this.places = this.program.variables.map(placeOf);
    const bounds = boundsOf(problem.domain);
    const margins = extentsOf(bounds).map((extent) => extent * (goal.inset ?? 0));
    const end = problem.time ? numberOption(problem.time, 'end') : 0;
    this.whole = {
      from: [...bounds.lower.map((x, axis) => x + margins[axis]), ...margins.map(() => 0), end * (goal.inset ?? 0)],
      to: [...bounds.upper.map((x, axis) => x - margins[axis]), ...margins.map(() => period ?? 0), end],
    };
    const exact = compile(graph, [scalar]);
    const inputs = exact.inputs.map(() => new Float64Array(1));
    const output = [new Float64Array(1)];
    this.valueAt = (point, time) => {
      exact.inputs.forEach(
        (input, k) => (inputs[k][0] = point[placeOf(graph.nodes[input].variable as Variable)] ?? time),
      );
      exact.run(1, inputs, output);
      return output[0][0];
    };
  }

  run(): Minimum {
    const { goal } = this;
    const queue = new TinyQueue<Box>([], (a, b) => (a.lower === b.lower ? b.depth - a.depth : a.lower - b.lower));
    let floor = Infinity;
    let stuck: Witness | undefined;
    const { domain } = this.problem;
    // A zone may be small, and fill little of its box.
    if (domain.kind === 'imported' && domain.zone !== undefined)
      this.visit([...domain.inside, ...this.whole.from.slice(this.d)]);
    const root = this.enclose({ ...this.whole, assumed: new Map(), depth: 0, lower: -Infinity });
    if (root) queue.push(root);
    for (let box = queue.peek(); box; box = queue.peek()) {
      const middle = this.visit(box.from.map((x, k) => (x + box.to[k]) / 2));
      if (box.guess) this.visit(box.guess);
      const best = this.best?.value ?? Infinity;
      if (goal.settles(box.lower, best) || goal.ends?.(best) || this.spent > goal.budget) break;
      queue.pop();
      const children = this.cut(box, middle === undefined);
      for (const child of children ?? []) queue.push(child);
      if (children) continue;
      floor = Math.min(floor, box.lower);
      stuck ??= middle;
      if (stuck && goal.stopsWhenStuck) break;
    }
    return {
      lower: Math.min(floor, queue.peek()?.lower ?? Infinity, this.best?.value ?? Infinity),
      best: this.best,
      stuck,
    };
  }

  /** The point of the domain nearest to a point of a box that has its phase in the fast coordinates, if it is inside. */
  private visit(middle: readonly number[]): Witness | undefined {
    const { d, period, whole } = this;
    const point = middle.slice(0, d).map((x, axis) => {
      if (!period || !this.places.includes(d + axis)) return x;
      const phase = middle[d + axis];
      const [first, last] = [
        Math.ceil((whole.from[axis] - phase) / period),
        Math.floor((whole.to[axis] - phase) / period),
      ];
      return phase + period * Math.max(first, Math.min(last, Math.round((x - phase) / period)));
    });
    if (!contains(this.problem.domain, point)) return undefined;
    const witness = { point, time: middle[2 * d], value: this.valueAt(point, middle[2 * d]) };
    if (witness.value < (this.best?.value ?? Infinity)) this.best = witness;
    return witness;
  }

  /** The better of the plain enclosure and the mean-value form, whose error falls with the square of the width. */
  private enclose(box: Omit<Box, 'open'>): Box | undefined {
    const { program, places, d } = this;
    const { from, to, assumed } = box;
    this.spent += 2 * program.cost + 40;
    if (!mayOverlap(this.problem.domain, { lower: from.slice(0, d), upper: to.slice(0, d) })) return undefined;
    const [lows, highs] = [places.map((k) => from[k]), places.map((k) => to[k])];
    if (!program.evaluate(lows, highs, assumed)) return undefined;
    const lower = Math.max(box.lower, program.bounds(0)[0]);
    const open = program.choices.filter((choice) => program.isOpen(choice)).slice(0, 3);
    if (!this.hasSlopes || !program.continuous || assumed.size > 0) return { ...box, lower, open };
    // Along an axis on which it is monotone, the lowest value lies at one end.
    const slopes = places.map((_, k) => program.bounds(k + 1));
    const center = slopes.map(([least, most], k) =>
      least >= 0 ? lows[k] : most <= 0 ? highs[k] : (lows[k] + highs[k]) / 2,
    );
    const drops = slopes.map(([least, most], k) =>
      least >= 0 || most <= 0 ? 0 : (Math.max(-least, most) * (highs[k] - lows[k])) / 2,
    );
    program.evaluate(center, center);
    const centered = drops.reduce((bound, drop) => bound - drop * (1 + 1e-14), program.bounds(0)[0]);
    const guess = from.map((x, k) => center[places.indexOf(k)] ?? (x + to[k]) / 2);
    const costliest = Math.max(...drops) > 0 ? places[drops.indexOf(Math.max(...drops))] : undefined;
    return { ...box, lower: centered > lower ? centered : lower, open, guess, costliest };
  }

  /** The halves, or the two cases of a condition, that raise the bound most. Undefined if the box is too small to cut. */
  private cut(box: Box, isAstray: boolean): Box[] | undefined {
    const { from, to, assumed, lower } = box;
    const { whole, places, d } = this;
    const depth = box.depth + 1;
    const share = (k: number): number => (to[k] - from[k]) / (whole.to[k] - whole.from[k]);
    const axes = from
      .map((_, k) => k)
      .filter((k) => (places.includes(k) || (isAstray && k < d)) && share(k) > smallest)
      .sort((a, b) => share(b) - share(a));
    if (axes.length === 0) return undefined;
    const halves = (k: number): Box[] => {
      const middle = (from[k] + to[k]) / 2;
      return [
        { from, to: to.with(k, middle) },
        { from: from.with(k, middle), to },
      ].flatMap((half) => this.enclose({ ...half, assumed, depth, lower }) ?? []);
    };
    if (box.costliest !== undefined && !isAstray && axes.includes(box.costliest)) return halves(box.costliest);
    const floorOf = (children: Box[]): number => Math.min(...children.map((child) => child.lower));
    for (const choice of box.open) {
      const cases = [0, 1].flatMap(
        (value) => this.enclose({ from, to, depth, lower, assumed: new Map([...assumed, [choice, value]]) }) ?? [],
      );
      if (floorOf(cases) > lower && (lower === -Infinity || floorOf(cases) > 0 === lower <= 0)) return cases;
    }
    const gain = (children: Box[]): number =>
      children.reduce(
        (sum, child) => sum + (child.lower === lower ? 0 : Math.min(child.lower - lower, 1e300)),
        children.length < 2 ? 1e300 : 0,
      );
    // An axis may run ahead of the others only so far, or a bound that all of them hold back would never rise.
    const options = axes.filter((k) => share(k) * 256 > share(axes[0])).map(halves);
    return options.reduce((best, option) => (gain(option) > gain(best) ? option : best));
  }
}

/** The regions of an imported mesh are constant in each zone, so the search needs neither to find nor to resolve them. */
function minimizeByZone(problem: Problem, domain: ImportedDomain, scalar: Scalar, goal: Goal): Minimum {
  const graph = Graph.of(problem.nodes);
  const parts = zonesOf(domain).map((zone, k) => ({ zone, scalar: inZone(graph, scalar, k) }));
  const searches = parts.filter((part) => graph.value(part.scalar) === undefined).length;
  let found: Minimum = { lower: Infinity };
  for (const part of parts) {
    const value = graph.value(part.scalar);
    const { lower, best, stuck }: Minimum =
      value === undefined
        ? minimize({ ...problem, domain: part.zone }, part.scalar, { ...goal, budget: goal.budget / searches })
        : { lower: Number.isNaN(value) ? -Infinity : value, best: { point: part.zone.inside, time: 0, value } };
    const isBetter = best && best.value < (found.best?.value ?? Infinity);
    found = { lower: Math.min(found.lower, lower), best: isBetter ? best : found.best, stuck: found.stuck ?? stuck };
  }
  return found;
}

/** The expression must be real, and depend on nothing but position and time. */
export function minimize(problem: Problem, scalar: Scalar, goal: Goal): Minimum {
  const graph = Graph.of(problem.nodes);
  const [plain] = pointwise(graph, [scalar]);
  const { domain } = problem;
  if (domain.kind === 'imported' && graph.reachable([plain]).some((each) => regionAt(graph, each, 'coordinate')))
    return minimizeByZone(problem, domain, plain, goal);
  const period = oscillationOf(problem, [plain])?.scale.value;
  const { scalars, separable } = period ? separateScales(graph, [plain]) : { scalars: [], separable: false };
  const isPeriodic =
    period &&
    separable &&
    4 * period <= Math.min(...extentsOf(boundsOf(problem.domain))) &&
    hasPeriod(graph, scalars[0], period);
  if (!isPeriodic) return new Search(problem, plain, goal).run();
  const half = { ...goal, budget: goal.budget / 2 };
  const twoScale = new Search(problem, plain, half, period).run();
  const lowest = twoScale.best?.value ?? Infinity;
  if (goal.settles(twoScale.lower, lowest) || goal.ends?.(lowest) || (twoScale.stuck && goal.stopsWhenStuck))
    return twoScale;
  // With few periods, the slow and the fast coordinates do not take all their values together.
  const direct = new Search(problem, plain, half).run();
  const best = (direct.best?.value ?? Infinity) < lowest ? direct.best : twoScale.best;
  return { lower: Math.max(direct.lower, twoScale.lower), best, stuck: direct.stuck };
}

export interface Range {
  /** Proved. */
  readonly lower: number;
  readonly upper: number;
  /** Values that were met. */
  readonly least: number;
  readonly most: number;
}

/** The range, to about three digits if the budget allows. The second expression may bound it from above. */
export function rangeOf(problem: Problem, budget: number, scalar: Scalar, greater = scalar): Range {
  const goal: Goal = {
    budget: budget / 2,
    settles: (lower, best) => best - lower <= 5e-4 * Math.abs(best) && best < Infinity,
  };
  const [below, above] = [scalar, Graph.of(problem.nodes).negate(greater)].map((each) => minimize(problem, each, goal));
  return {
    lower: below.lower,
    upper: -above.lower,
    least: below.best?.value ?? NaN,
    most: -(above.best?.value ?? NaN),
  };
}
