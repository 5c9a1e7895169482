/** The fine-scale reconstruction and its gradient, in a window. */
import { VALUE } from '../../assembly/form.js';
import { Probe } from '../../element/probe.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { boundsOf, type Domain, extentsOf, reaches } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
import type { Box, Grid } from '../../mesh/mesh.js';
import type { FineScale, Reconstruction } from '../../methods/method.js';
import type { Problem } from '../../problem/problem.js';
import { componentsOf, fieldMesh } from '../drawn.js';
import type { Field, FieldMesh } from '../result.js';

/** By the number of axes along which a window is not flat: the most cells along each. */
const mostCells = [0, 4096, 320, 40];
/** Fewer would draw a pattern that is not there. */
const leastCellsInPeriod = 8;

export class FineView {
  /** The longest side of a window that is a line or a plane. */
  readonly widest: number;
  private readonly domain: Domain;
  private reconstruction?: Reconstruction;

  constructor(
    private readonly problem: Problem,
    readonly scale: FineScale,
    private readonly space: Space,
  ) {
    this.domain = problem.domain;
    this.widest = (scale.period * mostCells[Math.min(2, problem.dimension)]) / leastCellsInPeriod;
  }

  /** A few periods. */
  around(point: readonly number[]): Box {
    const reach = ([8, 4, 2][point.length - 1] * this.scale.period) / 2;
    return { lower: point.map((x) => x - reach), upper: point.map((x) => x + reach) };
  }

  /** Undefined if the window misses the domain's bounds, or is too wide to draw. The fields lie on mesh 0. */
  within(window: Box, nodal: Float64Array): { mesh: FieldMesh; fields: Field[] } | undefined {
    const grid = this.gridOver(window);
    if (!grid) return undefined;
    const { components: m, dimension: d, unknowns } = this.problem;
    const fine = (this.reconstruction ??= this.scale.on(this.space));
    const probe = new Probe(this.space);
    const sample = (points: Float64Array, axes: readonly number[]): Float64Array[] => {
      const values = new Float64Array((points.length / d) * m * axes.length).fill(NaN);
      for (let p = 0; p < points.length / d; p++) {
        const point = points.subarray(p * d, (p + 1) * d);
        if (!reaches(this.domain, point)) continue;
        probe.moveTo(point);
        for (let c = 0, at = p * m * axes.length; c < m; c++)
          for (const axis of axes) values[at++] = probe.value(nodal, m, c, axis) + fine(point, probe, nodal, c, axis);
      }
      return [values];
    };
    const mesh = fieldMesh(lagrangeSpace(gridMesh(grid, 'tensor'), 1));
    const [{ name, shape }] = unknowns;
    const shared = { role: 'derived', mesh: 0 } as const;
    const fields: Field[] = [
      {
        ...shared,
        name: `fine(${name})`,
        location: 'point',
        ...componentsOf(shape),
        frames: sample(mesh.points, [VALUE]),
      },
      {
        ...shared,
        name: `grad(fine(${name}))`,
        location: 'cell',
        ...componentsOf([...shape, d]),
        frames: sample(centersOf(grid), [...grid.counts.keys()]),
      },
    ];
    return { mesh, fields };
  }

  private gridOver(window: Box): Grid | undefined {
    const { spacing, period } = this.scale;
    const bounds = boundsOf(this.domain);
    const isFlat = extentsOf(window).map((extent) => extent === 0);
    const margins = spacing.map((width, axis) => (isFlat[axis] ? width / 100 : 0));
    const lower = window.lower.map((x, axis) => Math.max(bounds.lower[axis], x - margins[axis]));
    const upper = window.upper.map((x, axis) => Math.min(bounds.upper[axis], x + margins[axis]));
    const most = mostCells[isFlat.filter((flat) => !flat).length];
    const extents = extentsOf({ lower, upper });
    if (!extents.every((extent) => extent > 0 && (extent / period) * leastCellsInPeriod <= most * (1 + 1e-9)))
      return undefined;
    const counts = extents.map((extent, axis) =>
      isFlat[axis] ? 1 : Math.min(most, Math.max(Math.ceil(most / 4), Math.ceil(extent / spacing[axis] - 1e-6))),
    );
    return { lower, upper, counts };
  }
}

function centersOf({ lower, upper, counts }: Grid): Float64Array {
  const d = counts.length;
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((a, b) => a * b, 1));
  return new Float64Array(counts.reduce((a, b) => a * b, d)).map((_, k) => {
    const axis = k % d;
    const index = Math.floor(k / d / strides[axis]) % counts[axis];
    return lower[axis] + ((index + 0.5) / counts[axis]) * (upper[axis] - lower[axis]);
  });
}
