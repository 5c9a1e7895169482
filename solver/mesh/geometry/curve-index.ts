import { BoxTree } from '../box-tree.js';
import { type Curve, distanceTo, type Point, pointOn } from './curve.js';

/** Whether the curve passes the height y. An end at that height counts as below, so that a ray meets no vertex. */
export function passes({ from, to }: Curve, y: number): boolean {
  return from[1] <= y !== to[1] <= y;
}

/** The x at which a curve that passes the height y does so. */
function abscissaAt(curve: Curve, y: number): number {
  const { from, to, circle } = curve;
  if (!circle) return from[0] + ((y - from[1]) / (to[1] - from[1])) * (to[0] - from[0]);
  const { center, radius } = circle;
  const half = Math.sqrt(Math.max(0, (radius - (y - center[1])) * (radius + (y - center[1]))));
  const x = center[0] + (pointOn(curve, 0.5)[0] < center[0] ? -half : half);
  return Math.max(Math.min(from[0], to[0]), Math.min(Math.max(from[0], to[0]), x));
}

/** Finds curves by place. Each must be monotone in x and y, so that its ends span its box. */
export class CurveIndex<C extends Curve> {
  private readonly tree: BoxTree;

  constructor(readonly curves: readonly C[]) {
    const boxes = curves.flatMap(({ from, to }) =>
      [Math.min, Math.max].flatMap((pick) => [pick(from[0], to[0]), pick(from[1], to[1])]),
    );
    this.tree = new BoxTree(Float64Array.from(boxes), 2);
  }

  /** The curves that may come within `margin` of the box between two points. */
  near(a: Point, b: Point, margin: number): C[] {
    const lower = [Math.min(a[0], b[0]) - margin, Math.min(a[1], b[1]) - margin];
    const upper = [Math.max(a[0], b[0]) + margin, Math.max(a[1], b[1]) + margin];
    return this.tree.overlapping(lower, upper).map((k) => this.curves[k]);
  }

  isWithin(point: Point, margin: number): boolean {
    return this.near(point, point, margin).some((curve) => distanceTo(curve, point) <= margin);
  }

  distance(point: Point): number {
    return this.tree.distance(point, (k) => distanceTo(this.curves[k], point));
  }

  /** The curves that the ray from the point to the right crosses. */
  rightOf([x, y]: Point): C[] {
    return this.near([x, y], [Infinity, y], 0).filter((curve) => passes(curve, y) && abscissaAt(curve, y) > x);
  }

  /** Where the line at the height y crosses the curves, ascending. */
  crossings(y: number): Float64Array {
    return Float64Array.from(this.rightOf([-Infinity, y]), (curve) => abscissaAt(curve, y)).sort();
  }
}
