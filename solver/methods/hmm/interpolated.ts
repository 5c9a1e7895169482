/**
 * The results of cells at many points from few: Chebyshev interpolation in the slow coordinates, on boxes that are halved
 * until it holds. It must first reproduce the slow parts of the medium at every point, which finds a jump or a small
 * defect without solving a cell, and then the cells themselves at points that it was not given.
 */
import { maximumNorm } from '../../algebra/vector.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph } from '../../expression/graph.js';
import { contains, type Domain } from '../../mesh/domain.js';
import { ChebyshevGrid, type Columns, extremesOf } from './chebyshev-grid.js';
import { classifyCells, slowParts } from '../cell/distinct-cells.js';
import type { Tabulator } from './tabulate.js';

/** A degree is doubled, which keeps the nodes that it had. */
const [lowestDegree, highestDegree] = [3, 24];
const furtherCells = 12;

function picked(columns: Columns, chosen: ArrayLike<number>): Float64Array[] {
  return columns.map((column) => Float64Array.from(chosen, (p) => column[p]));
}

/** The golden ratio spreads them whatever the order of the points. */
function spread(points: Columns, count: number): Float64Array[] {
  return picked(
    points,
    Array.from({ length: count }, (_, k) => Math.floor((((k + 0.5) * 0.618034) % 1) * points[0].length)),
  );
}

/** At each point, against the largest result there. */
function agrees(estimate: Columns, exact: Columns, tolerance: number): boolean {
  return exact[0].every((_, p) => {
    const size = exact.reduce((largest, column) => Math.max(largest, Math.abs(column[p])), 0);
    return exact.every((column, k) => Math.abs(estimate[k][p] - column[p]) <= tolerance * size);
  });
}

/** Against the largest value anywhere, since a slow part may pass through 0. */
function isClose(estimate: Float64Array, exact: Float64Array, tolerance: number): boolean {
  const allowed = tolerance * maximumNorm(exact);
  return exact.every((value, p) => Math.abs(estimate[p] - value) <= allowed);
}

export class Interpolator {
  private readonly graph: Graph;
  private readonly slow: Sampler;
  private readonly axes: readonly number[];
  /** The results of the cells solved so far, by their points. */
  private readonly known = new Map<string, number[]>();

  constructor(
    private readonly cells: Tabulator,
    private readonly domain: Domain,
    private readonly tolerance: number,
  ) {
    this.graph = Graph.of(cells.work.cell.nodes);
    const { parts } = slowParts(this.graph, cells.scalars);
    this.slow = new Sampler(this.graph, parts);
    this.slow.strict = false;
    this.axes = this.graph
      .variables(parts)
      .flatMap((variable) => (variable.kind === 'coordinate' ? variable.axis : []));
  }

  async at(points: Columns): Promise<Float64Array[]> {
    const extents = points.map(extremesOf).map(([from, to]) => to - from);
    const axes = this.axes.filter((axis) => extents[axis] > 0);
    const distinct = this.distinctAmong(points);
    const isAffordable = (degrees: readonly number[]): boolean =>
      2 * (degrees.reduce((count, degree) => count * (degree + 1), 1) + furtherCells) < distinct;
    const columns = await this.attempt(points, axes, isAffordable);
    if (columns) return columns;
    // With so few points, the halves could afford only low degrees.
    if (axes.length === 0 || !isAffordable(axes.map(() => 8))) return this.cells.at(points);
    const longest = axes.reduce((a, b) => (extents[b] > extents[a] ? b : a));
    const middle = extremesOf(points[longest])[0] + extents[longest] / 2;
    const all = new Int32Array(points[0].length).map((_, p) => p);
    const halves = [all.filter((p) => points[longest][p] <= middle), all.filter((p) => points[longest][p] > middle)];
    if (halves[1].length === 0) return this.cells.at(points);
    const whole = Array.from({ length: this.cells.width }, () => new Float64Array(all.length));
    for (const half of halves) {
      const parts = await this.at(picked(points, half));
      parts.forEach((part, k) => half.forEach((p, at) => (whole[k][p] = part[at])));
    }
    return whole;
  }

  /** How many cells it would take to solve them all. Where a sample has hardly two alike, they all count. */
  private distinctAmong(points: Columns): number {
    const count = (among: Columns): number =>
      classifyCells(this.graph, this.cells.scalars, among).representatives.length;
    const total = points[0].length;
    const sample = 1000;
    return total > 2 * sample && count(spread(points, sample)) > 0.95 * sample ? total : count(points);
  }

  /** Raises the degree along one axis at a time. Undefined if the box needs more than it can afford. */
  private async attempt(
    points: Columns,
    axes: readonly number[],
    isAffordable: (degrees: readonly number[]) => boolean,
  ): Promise<Float64Array[] | undefined> {
    const { tolerance, domain } = this;
    const slowAt = (where: Columns): Float64Array[] =>
      this.slow.at(where).map((values) => values.slice(0, where[0].length));
    const slow = slowAt(points);
    const further = spread(points, furtherCells);
    const degrees = axes.map(() => lowestDegree);
    for (let hasSlowParts = false; isAffordable(degrees) && degrees.every((degree) => degree <= highestDegree);) {
      const grid = new ChebyshevGrid(points, axes, [...degrees]);
      const { nodes } = grid;
      // Outside the domain the medium need not be coercive, or defined.
      if (
        !nodes[0].every((_, node) =>
          contains(
            domain,
            nodes.map((axis) => axis[node]),
          ),
        )
      )
        return undefined;
      hasSlowParts ||= grid
        .interpolate(slowAt(nodes), points)
        .every((fitted, k) => isClose(fitted, slow[k], tolerance));
      const values = hasSlowParts ? await this.solved(nodes) : slowAt(nodes);
      // A few points show less than the worst of all, hence the margin.
      if (hasSlowParts && agrees(grid.interpolate(values, further), await this.solved(further), tolerance / 4))
        return grid.interpolate(values, points);
      if (axes.length === 0) break;
      degrees[grid.roughest(values)] *= 2;
    }
    return undefined;
  }

  private async solved(points: Columns): Promise<Float64Array[]> {
    const { known, cells } = this;
    const keys = Array.from(points[0], (_, p) => points.map((axis) => axis[p]).join());
    const fresh = keys.flatMap((key, p) => (known.has(key) ? [] : p));
    const columns = fresh.length > 0 ? await cells.at(picked(points, fresh)) : [];
    fresh.forEach((p, at) =>
      known.set(
        keys[p],
        columns.map((column) => column[at]),
      ),
    );
    return Array.from({ length: cells.width }, (_, k) =>
      Float64Array.from(keys, (key) => (known.get(key) as number[])[k]),
    );
  }
}
