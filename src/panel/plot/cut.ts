/** A quantity along a straight line through a plot. */
import type { Series } from './chart.js';
import { sidesOf } from './elements.js';
import { type Layer, chain, heights, valuesOn } from './layer.js';
import { levelSet } from './level-set.js';
import { Line } from './line.js';
import type { Quantity } from './quantity.js';
import { type Scene, hair } from './scene.js';

/** The two ends, along the plot's axes. */
export type Ends = readonly [readonly number[], readonly number[]];

/** The cells that a line passes, exactly, so that no jump or oscillation is missed. */
export class Cut {
  /** The axis of the plot that it runs along, if any. */
  readonly axis?: number;
  /** Of that coordinate, or else of the distance from the first end. */
  readonly range: readonly [number, number];
  private readonly layer: Layer;
  private readonly line: Line;

  constructor(
    scene: Scene,
    readonly ends: Ends,
  ) {
    const [from, to] = ends;
    const sides = sidesOf(scene.box);
    const step = to.map((at, k) => at - from[k]);
    const length = Math.hypot(...step);
    const axis = (this.axis = step[1] === 0 ? 0 : step[0] === 0 ? 1 : undefined);
    this.range = axis === undefined ? [0, length] : [Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis])];
    // A line on the boundary would graze the cells.
    const inside = from.map((at, k) => at + hair(scene.box, k) * (at < scene.box.lower[k] + sides[k] / 2 ? 1 : -1));
    const share = Math.max(...step.map((along, k) => Math.abs(along) / sides[k]));
    const margins = sides.map((side) => (share * side) / 8);
    const { layer } = scene.patchOver({
      lower: from.map((at, k) => Math.min(at, to[k]) - margins[k]),
      upper: from.map((at, k) => Math.max(at, to[k]) + margins[k]),
    });
    const across = [-step[1] / length, step[0] / length];
    const level = across[0] * inside[0] + across[1] * inside[1];
    this.layer = chain(layer, levelSet(layer.mesh, heights(layer.mesh, across), level));
    const along = axis === undefined ? [across[1], -across[0]] : [1 - axis, axis];
    const origin = axis === undefined ? along[0] * from[0] + along[1] * from[1] : 0;
    const points = heights(this.layer.mesh, along).map((at) => at - origin);
    this.line = new Line({ dimension: 1, points, blocks: this.layer.mesh.blocks });
  }

  /** The point of the plot at a value within `range`. */
  pointAt(at: number): number[] {
    const [from, to] = this.ends;
    return this.axis === undefined
      ? from.map((start, k) => start + (at / this.range[1]) * (to[k] - start))
      : from.with(this.axis, at);
  }

  /** Thinned to so many columns. A NaN stands where the line leaves the domain. */
  series(quantity: Quantity, frame: number, columns: number): Pick<Series, 'x' | 'y'> {
    const [lower, upper] = this.range;
    const values = valuesOn(this.layer, quantity, frame);
    const points = this.line
      .trace(values, quantity.field.location, this.range, columns)
      .flatMap((line, k) => (k > 0 ? [[line[0][0], NaN], ...line] : line));
    return { x: points.map(([share]) => lower + share * (upper - lower)), y: points.map(([, value]) => value) };
  }
}
