import type { Box } from '../mesh.js';
import type { Circle, Point } from './curve.js';

export type Shape =
  | ({ readonly kind: 'box' } & Box)
  | { readonly kind: 'polygon'; readonly points: readonly Point[] }
  | ({ readonly kind: 'disc' } & Circle)
  /** A crack of no width, which can only be removed from something. */
  | { readonly kind: 'slit'; readonly points: readonly [Point, Point] };

/** A domain made of shapes, as plain data. What is derived from it, such as its outline, is worked out on demand and kept beside it. */
export type DrawnDomain =
  Shape | { readonly kind: 'difference'; readonly whole: Shape; readonly removed: readonly DrawnDomain[] };

/** A domain or a mesh of it cannot be made. The message is for users, and `{}` in it stands for the point. */
export class GeometryError extends Error {
  constructor(
    message: string,
    readonly point?: readonly number[],
  ) {
    super(message);
  }
}

/** The sides of a box in each dimension: the lower and the upper one of each axis. */
export const boxSides: readonly (readonly string[])[] = [
  [],
  ['left', 'right'],
  ['left', 'right', 'bottom', 'top'],
  ['left', 'right', 'front', 'back', 'bottom', 'top'],
];

export function wholeOf(domain: DrawnDomain): Shape {
  return domain.kind === 'difference' ? domain.whole : domain;
}

export function removedFrom(domain: DrawnDomain): readonly DrawnDomain[] {
  return domain.kind === 'difference' ? domain.removed : [];
}

export function difference(domain: DrawnDomain, removed: readonly DrawnDomain[]): DrawnDomain {
  return { kind: 'difference', whole: wholeOf(domain), removed: [...removedFrom(domain), ...removed] };
}

/** Each shape once, the whole first. */
export function shapesOf(domain: DrawnDomain): Shape[] {
  return [...new Set([wholeOf(domain), ...removedFrom(domain).flatMap(shapesOf)])];
}

export function boxAround(points: readonly (readonly number[])[], dimension = 2): Box {
  const extreme = (pick: (a: number, b: number) => number, start: number): number[] =>
    Array.from({ length: dimension }, (_, axis) => points.reduce((best, point) => pick(best, point[axis]), start));
  return { lower: extreme(Math.min, Infinity), upper: extreme(Math.max, -Infinity) };
}

/** The box around the first operand, before anything is removed. Grids are counted across it. */
export function frameOf(domain: DrawnDomain): Box {
  const whole = wholeOf(domain);
  if (whole.kind === 'box') return { lower: whole.lower, upper: whole.upper };
  if (whole.kind !== 'disc') return boxAround(whole.points);
  return { lower: whole.center.map((c) => c - whole.radius), upper: whole.center.map((c) => c + whole.radius) };
}

export function extentsOf({ lower, upper }: Box): number[] {
  return upper.map((end, axis) => end - lower[axis]);
}

/** Coordinates between `lower` and `upper` that differ by less than this count as equal. */
export function slackBetween(lower: number, upper: number): number {
  return Math.max(1e-10 * (upper - lower), 8 * Number.EPSILON * Math.max(-lower, upper));
}

/** Remembers what `derive` gave for each domain that is still in use. */
export function perDomain<T>(derive: (domain: DrawnDomain) => T): (domain: DrawnDomain) => T {
  const known = new WeakMap<DrawnDomain, T>();
  return (domain) => {
    if (!known.has(domain)) known.set(domain, derive(domain));
    return known.get(domain) as T;
  };
}
