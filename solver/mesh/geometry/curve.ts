/** Straight segments and circular arcs in the plane. */

export type Point = readonly [number, number];

export interface Circle {
  readonly center: Point;
  readonly radius: number;
}

export interface Curve {
  readonly from: Point;
  readonly to: Point;
  readonly circle?: Circle;
  /** The angle that an arc turns through, counterclockwise; 0 for a segment. */
  readonly sweep: number;
}

export const fullTurn = 2 * Math.PI;

export function distance(a: readonly number[], b: readonly number[]): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

/** The direction from one point to another. */
export function bearing(from: readonly number[], to: readonly number[]): number {
  return Math.atan2(to[1] - from[1], to[0] - from[0]);
}

/** Twice the signed area of a triangle: positive if the point lies to the left of the line from `a` to `b`. */
export function leftOf(a: Point, b: Point, point: Point): number {
  return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0]);
}

/** The segment between two points or, with a circle, the shorter arc. */
export function between(from: Point, to: Point, circle?: Circle): Curve {
  if (!circle) return { from, to, sweep: 0 };
  const [x, y] = circle.center;
  const along = (from[0] - x) * (to[0] - x) + (from[1] - y) * (to[1] - y);
  return { from, to, circle, sweep: Math.atan2(leftOf(from, to, circle.center), along) };
}

export function reversed<C extends Curve>(curve: C): C {
  return { ...curve, from: curve.to, to: curve.from, sweep: -curve.sweep };
}

export function lengthOf({ from, to, circle, sweep }: Curve): number {
  return circle ? circle.radius * Math.abs(sweep) : distance(from, to);
}

/** The point at the fraction `t` of the length. */
export function pointOn({ from, to, circle, sweep }: Curve, t: number): Point {
  if (!circle) return [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
  const { center, radius } = circle;
  const angle = bearing(center, from) + t * sweep;
  return [center[0] + radius * Math.cos(angle), center[1] + radius * Math.sin(angle)];
}

/** The fraction at which the curve's line or circle is nearest to the point. It may lie outside 0..1. */
export function fractionAt({ from, to, circle, sweep }: Curve, point: Point): number {
  if (!circle) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    return ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy);
  }
  const angle = bearing(circle.center, point) - bearing(circle.center, from) - sweep / 2;
  return 0.5 + (angle - fullTurn * Math.round(angle / fullTurn)) / sweep;
}

export function distanceTo(curve: Curve, point: Point): number {
  const { from, to, circle } = curve;
  const t = fractionAt(curve, point);
  if (!(t > 0 && t < 1)) return Math.min(distance(point, from), distance(point, to));
  if (circle) return Math.abs(distance(point, circle.center) - circle.radius);
  return Math.abs(leftOf(from, to, point)) / distance(from, to);
}

/** The direction in which the curve leaves its first point. */
export function headingOf({ from, to, circle, sweep }: Curve): number {
  return circle ? bearing(circle.center, from) + (Math.sign(sweep) * Math.PI) / 2 : bearing(from, to);
}

/** Positive for a turn to the left. */
export function curvatureOf({ circle, sweep }: Curve): number {
  return circle ? Math.sign(sweep) / circle.radius : 0;
}

function linesMeet(a: Curve, b: Curve, tolerance: number): Point[] {
  const offsets = ({ from, to }: Curve, other: Curve): number[] =>
    [other.from, other.to].map((end) => leftOf(from, to, end) / distance(from, to));
  const straddles = ([p, q]: number[]): boolean => Math.min(p, q) < -tolerance && Math.max(p, q) > tolerance;
  const [p, q] = offsets(b, a);
  if (!straddles([p, q]) || !straddles(offsets(a, b))) return [];
  // A line along an axis gives its coordinate exactly.
  const [x, y] = pointOn(a, p / (p - q)).map((value, axis) => (b.from[axis] === b.to[axis] ? b.from[axis] : value));
  return [[x, y]];
}

/** The ends of the chord that lies along the unit vector (dx, dy) with its middle at `foot`. */
function chordEnds(foot: Point, dx: number, dy: number, { center, radius }: Circle): Point[] {
  const offset = distance(foot, center);
  const half = Math.sqrt(Math.max(0, (radius - offset) * (radius + offset)));
  return [-half, half].map((s) => [foot[0] + s * dx, foot[1] + s * dy]);
}

function lineMeetsCircle(line: Curve, circle: Circle, tolerance: number): Point[] {
  const foot = pointOn(line, fractionAt(line, circle.center));
  const depth = circle.radius - distance(foot, circle.center);
  if (depth <= tolerance) return depth < -tolerance ? [] : [foot];
  const length = lengthOf(line);
  return chordEnds(foot, (line.to[0] - line.from[0]) / length, (line.to[1] - line.from[1]) / length, circle);
}

function circlesMeet(a: Circle, b: Circle, tolerance: number): Point[] {
  const apart = distance(a.center, b.center);
  const depth = Math.min(a.radius + b.radius - apart, apart - Math.abs(a.radius - b.radius));
  if (apart <= tolerance || depth < -tolerance) return [];
  const [dx, dy] = [0, 1].map((axis) => (b.center[axis] - a.center[axis]) / apart);
  const along = (apart + ((a.radius - b.radius) * (a.radius + b.radius)) / apart) / 2;
  const reach = depth <= tolerance ? Math.sign(along) * a.radius : along;
  const foot: Point = [a.center[0] + reach * dx, a.center[1] + reach * dy];
  return depth <= tolerance ? [foot] : chordEnds(foot, -dy, dx, a);
}

/** Where two curves cross or are tangent. An end that rests on the other curve may be left out. */
export function meetings(a: Curve, b: Curve, tolerance: number): Point[] {
  if (!a.circle && !b.circle) return linesMeet(a, b, tolerance);
  const points =
    a.circle && b.circle
      ? circlesMeet(a.circle, b.circle, tolerance)
      : lineMeetsCircle(a.circle ? b : a, (a.circle ?? b.circle) as Circle, tolerance);
  return points.filter((point) => distanceTo(a, point) <= tolerance && distanceTo(b, point) <= tolerance);
}
