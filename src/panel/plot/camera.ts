import type { Box } from '../../../solver/mesh/mesh.js';
import { sidesOf } from './elements.js';
import type { Size } from './layout.js';
import { type Vector, dot } from './vectors.js';
import { type Viewport, usualTurn } from './viewport.js';

/** A body about the origin, with its longest side from -1 to 1. */
export class Placement {
  readonly center: Vector;
  readonly factors: Vector;
  /** The upper corner of its box. */
  readonly corner: Vector;
  readonly toScale: boolean;

  constructor(readonly box: Box) {
    const sides = sidesOf(box);
    const longest = Math.max(...sides);
    this.center = sides.map((side, axis) => box.lower[axis] + side / 2);
    this.toScale = sides.every((side) => side >= longest / 50);
    this.corner = sides.map((side) => (side >= longest / 50 ? side / longest : 1 / 5));
    this.factors = sides.map((side, axis) => (2 * this.corner[axis]) / side);
  }

  /** Width over height at first sight, within reason. */
  get aspect(): number {
    const [width, height] = this.reach(usualTurn[1]);
    return Math.min(2, Math.max(0.9, width / height));
  }

  of(point: Vector): number[] {
    return point.map((at, axis) => (at - this.center[axis]) * this.factors[axis]);
  }

  /** How far it reaches across and up the screen, however it is turned about z. */
  reach(elevation: number): number[] {
    const radius = Math.hypot(this.corner[0], this.corner[1]);
    return [radius, radius * Math.abs(Math.sin(elevation)) + this.corner[2] * Math.cos(elevation)];
  }
}

/** A parallel projection of a placed body, with z upward. */
export class Camera {
  readonly right: Vector;
  readonly up: Vector;
  /** Toward the viewer. */
  readonly eye: Vector;
  /** The fractions of the frame, across and up, are `dot(row, point) + row[3]`. */
  readonly rows: readonly Vector[];

  constructor(placement: Placement, { turn, corner, size }: Viewport, { width, height }: Size) {
    const [[cosine, sine], [level, rise]] = turn.map((angle) => [Math.cos(angle), Math.sin(angle)]);
    this.right = [-sine, cosine, 0];
    this.up = [-rise * cosine, -rise * sine, level];
    this.eye = [level * cosine, level * sine, rise];
    const [across, up] = placement.reach(turn[1]);
    const pixels = 0.49 * Math.min(width / across, height / up);
    this.rows = [this.right, this.up].map((direction, k) => [
      ...direction.map((entry) => (entry * pixels) / (k === 0 ? width : height) / size),
      (0.5 - corner[k]) / size,
    ]);
  }

  /** To clip space, by columns. */
  get matrix(): number[] {
    const [x, y] = this.rows;
    const columns = this.eye.flatMap((depth, axis) => [2 * x[axis], 2 * y[axis], -depth / 2.5, 0]);
    return [...columns, 2 * x[3] - 1, 2 * y[3] - 1, 0, 1];
  }

  project(placed: Vector): number[] {
    return this.rows.map((row) => dot(row, placed) + row[3]);
  }
}
