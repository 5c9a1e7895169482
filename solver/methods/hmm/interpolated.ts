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
import { classifyCells, slowParts } from './distinct-cells.js';
import type { Tabulator } from './tabulate.js';

/** Each has the nodes of the one before it. */
const degrees = [2, 4, 8, 16];
const furtherCells = 12;

function picked(columns: Columns, chosen: ArrayLike<number>): Float64Array[] {
  return columns.map((column) => Float64Array.from(chosen, (p) => column[p]));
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
    const distinct = classifyCells(this.graph, this.cells.scalars, points).representatives.length;
    const affordable = degrees.filter((degree) => 2 * ((degree + 1) ** axes.length + furtherCells) < distinct);
    if (affordable.length === 0) return this.cells.at(points);
    for (const degree of affordable) {
      const columns = await this.attempt(new ChebyshevGrid(points, axes, degree), points);
      if (columns) return columns;
    }
    // With so few points, the halves could afford only low degrees.
    if (affordable.length < 3) return this.cells.at(points);
    const longest = axes.reduce((a, b) => (extents[b] > extents[a] ? b : a));
    const middle = extremesOf(points[longest])[0] + extents[longest] / 2;
    const all = new Int32Array(points[0].length).map((_, p) => p);
    const halves = [all.filter((p) => points[longest][p] <= middle), all.filter((p) => points[longest][p] > middle)];
    if (halves[1].length === 0) return this.cells.at(points);
    const columns = Array.from({ length: this.cells.width }, () => new Float64Array(all.length));
    for (const half of halves) {
      const parts = await this.at(picked(points, half));
      parts.forEach((part, k) => half.forEach((p, at) => (columns[k][p] = part[at])));
    }
    return columns;
  }

  private async attempt(grid: ChebyshevGrid, points: Columns): Promise<Float64Array[] | undefined> {
    const { tolerance, domain } = this;
    const { nodes } = grid;
    const count = points[0].length;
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
    const slowAt = (where: Columns): Float64Array[] =>
      this.slow.at(where).map((values) => values.slice(0, where[0].length));
    const fitted = grid.interpolate(slowAt(nodes), points);
    if (!slowAt(points).every((part, k) => isClose(fitted[k], part, tolerance))) return undefined;
    const values = await this.solved(nodes);
    // The golden ratio spreads them whatever the order of the points.
    const further = picked(
      points,
      Array.from({ length: furtherCells }, (_, k) => Math.floor((((k + 0.5) * 0.618034) % 1) * count)),
    );
    // A few points show less than the worst of all, hence the margin.
    if (!agrees(grid.interpolate(values, further), await this.solved(further), tolerance / 4)) return undefined;
    return grid.interpolate(values, points);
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
