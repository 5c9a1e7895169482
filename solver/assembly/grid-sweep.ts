/**
 * Assembly of degree 1 on a uniform grid, one line of boxes at a time. All boxes have the same geometry, so what a
 * sample of a coefficient contributes is worked out once. What depends only on x is evaluated once for all lines, and
 * what does not depend on x once for each.
 */
import type { Rule } from '../element/quadrature.js';
import { lagrangeSpace, type Space } from '../element/space.js';
import { compile, type Program } from '../expression/compile.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { Depends, type Variable } from '../expression/variable.js';
import { gridMesh } from '../mesh/grid.js';
import type { Grid } from '../mesh/mesh.js';
import { referenceCells } from '../mesh/shape.js';
import { type Batch, batchOn } from './batch.js';
import { notFinite } from './sampler.js';

const known = Depends.coordinate | Depends.center | Depends.time | Depends.scale;

export function canSweep(graph: Graph, { mesh, degree }: Space, scalars: readonly Scalar[]): boolean {
  return degree === 1 && mesh.grid !== undefined && !graph.depends(scalars, ~known);
}

/** What is assembled on the cells of one box, whose nodes are its corners, if the coefficients have these samples. */
export type Response = (box: Batch, samples: readonly Float64Array[]) => Float64Array;

/** A sample of the coefficient `column` adds `weight` times itself to the response's `entry`. */
interface Contribution {
  readonly column: number;
  readonly entry: number;
  readonly weight: number;
}

/** A point of the box at which the coefficients are sampled, from the box's lowest corner. */
interface Site {
  readonly point: readonly number[];
  readonly center: readonly number[];
  readonly contributions: readonly Contribution[];
}

function addLine(out: Float64Array, start: number, stride: number, weight: number, samples: Float64Array): void {
  for (let i = 0, at = start; i < samples.length; i++, at += stride) out[at] += weight * samples[i];
}

function sitesOf(box: Batch, columns: number, together: number, response: Response): Site[] {
  const axes = Array.from({ length: box.dimension }, (_, axis) => axis);
  const samples = Array.from({ length: columns }, () => new Float64Array(box.count * box.size));
  return Array.from({ length: (box.count * box.size) / together }, (_, site) => {
    const p = site * together;
    const contributions = samples.flatMap((impulse, column) => {
      impulse.fill(1, p, p + together);
      const weights = [...response(box, samples)];
      impulse.fill(0);
      const noise = 1e-15 * Math.max(...weights.map(Math.abs));
      return weights.flatMap((weight, entry) => (Math.abs(weight) > noise ? { column, entry, weight } : []));
    });
    return {
      point: axes.map((a) => box.coordinates(a)[p]),
      center: axes.map((a) => box.centers(a)[Math.floor(p / box.size)]),
      contributions,
    };
  });
}

export class GridSweep {
  /** How far the number of each corner of a box is from that of its lowest. */
  readonly cornerOffsets: readonly number[];
  private readonly grid: Grid;
  private readonly widths: readonly number[];
  private readonly sites: readonly Site[];
  private readonly program: Program;
  /** For each site, the program's inputs; those that depend on x are filled in already. */
  private readonly inputs: readonly Float64Array[][];

  constructor(
    private readonly graph: Graph,
    space: Space,
    rule: Rule,
    private readonly scalars: readonly Scalar[],
    response: Response,
  ) {
    const { lower, upper, counts } = (this.grid = space.mesh.grid as Grid);
    this.widths = counts.map((n, axis) => (upper[axis] - lower[axis]) / n);
    this.cornerOffsets = cornerOffsets(counts);
    const box = unitBox(space, this.widths, rule);
    const together = graph.depends(scalars, Depends.coordinate)
      ? 1
      : graph.depends(scalars, Depends.center)
        ? box.size
        : box.count * box.size;
    this.sites = sitesOf(box, scalars.length, together, response);

    // Bit 1: it varies along the line. Bit 2: it varies from line to line, or in time.
    const variation = new Map<Scalar, number>();
    graph.fold<number>(scalars, ({ variable }, operands, scalar) => {
      variation.set(
        scalar,
        variable ? ('axis' in variable && variable.axis === 0 ? 1 : 2) : operands.reduce((a, b) => a | b, 0),
      );
      return variation.get(scalar) as number;
    });
    const given = (scalar: Scalar): boolean => variation.get(scalar) === 1;
    this.program = compile(graph, scalars, { given, uniform: (scalar) => ((variation.get(scalar) ?? 0) & 1) === 0 });
    const alongX = compile(graph, this.program.inputs.filter(given));
    this.inputs = this.sites.map((site) => {
      const inputs = this.program.inputs.map((input) => new Float64Array(given(input) ? counts[0] : 1));
      const xs = alongX.inputs.map((input) =>
        new Float64Array(counts[0]).map((_, i) => this.valueOf(graph.nodes[input].variable as Variable, site, [i], 0)),
      );
      alongX.run(
        counts[0],
        xs,
        inputs.filter((_, k) => given(this.program.inputs[k])),
      );
      return inputs;
    });
  }

  /** The entries of the response that are not always zero. */
  entries(): number[] {
    return [...new Set(this.sites.flatMap(({ contributions }) => contributions.map(({ entry }) => entry)))];
  }

  /** Adds each entry of each box's response to `out`, at `stride` times the box's lowest node plus `place(entry)`. */
  addTo(out: Float64Array, stride: number, place: (entry: number) => number, time = 0): void {
    const { graph, program, sites } = this;
    const [nx, ny = 1, nz = 1] = this.grid.counts;
    const samples = this.scalars.map(() => new Float64Array(nx));
    const places = sites.map(({ contributions }) => contributions.map(({ entry }) => place(entry)));
    for (let line = 0; line < ny * nz; line++) {
      const box = [0, line % ny, Math.floor(line / ny)];
      const start = stride * (nx + 1) * (box[1] + (ny + 1) * box[2]);
      sites.forEach((site, s) => {
        const inputs = this.inputs[s];
        program.inputs.forEach((input, k) => {
          const { variable } = graph.nodes[input];
          if (variable && !('axis' in variable && variable.axis === 0))
            inputs[k][0] = this.valueOf(variable, site, box, time);
        });
        program.run(nx, inputs, samples);
        this.requireFinite(samples, site, box, time);
        site.contributions.forEach(({ column, weight }, k) =>
          addLine(out, start + places[s][k], stride, weight, samples[column]),
        );
      });
    }
  }

  private valueOf(variable: Variable, site: Site, box: readonly number[], time: number): number {
    if (!('axis' in variable)) return time;
    const { axis, kind } = variable;
    return this.grid.lower[axis] + box[axis] * this.widths[axis] + (kind === 'center' ? site.center : site.point)[axis];
  }

  private requireFinite(samples: readonly Float64Array[], site: Site, [, j, k]: readonly number[], time: number): void {
    for (let column = 0; column < samples.length; column++) {
      const values = samples[column];
      let i = 0;
      while (i < values.length && values[i] - values[i] === 0) i++;
      if (i === values.length) continue;
      const valueOf = (variable: Variable): number => this.valueOf(variable, site, [i, j, k], time);
      const kind = this.graph.depends(this.scalars, Depends.coordinate) ? 'coordinate' : 'center';
      throw notFinite(
        this.graph,
        this.scalars[column],
        valueOf,
        site.point.map((_, axis) => valueOf({ kind, axis })),
        values[i],
        time,
      );
    }
  }
}

export function cornerOffsets([nx, ny = 0, ...rest]: readonly number[]): number[] {
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)].slice(0, ny === 0 ? 1 : 2 + rest.length);
  return Array.from({ length: 2 ** strides.length }, (_, corner) =>
    strides.reduce((sum, stride, axis) => sum + ((corner >> axis) & 1) * stride, 0),
  );
}

/** The cells of a grid of one box at the origin. */
function unitBox({ blocks: [{ element }] }: Space, widths: readonly number[], rule: Rule): Batch {
  const grid = { lower: widths.map(() => 0), upper: widths, counts: widths.map(() => 1) };
  const space = lagrangeSpace(gridMesh(grid, referenceCells[element.shape].simplex ? 'simplex' : 'tensor'), 1);
  const [block] = space.blocks;
  return batchOn(
    space,
    block,
    rule,
    new Int32Array(block.count).map((_, cell) => cell),
  );
}
