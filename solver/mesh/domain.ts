import type { Box } from './mesh.js';

export type Domain = { readonly kind: 'box' } & Box;

/** The sides of a box in each dimension: the lower and the upper one of each axis. */
export const boxSides: readonly (readonly string[])[] = [
  [],
  ['left', 'right'],
  ['left', 'right', 'bottom', 'top'],
  ['left', 'right', 'front', 'back', 'bottom', 'top'],
];

export function boundsOf(domain: Domain): Box {
  return { lower: domain.lower, upper: domain.upper };
}

export function dimensionOf(domain: Domain): number {
  return boundsOf(domain).lower.length;
}

export function extentsOf({ lower, upper }: Box): number[] {
  return upper.map((end, axis) => end - lower[axis]);
}

/** The names of `Mesh.sides` on any mesh of the domain. */
export function sideNames(domain: Domain): readonly string[] {
  return boxSides[dimensionOf(domain)];
}

/** Whether a point lies in the closed domain, to within rounding. */
export function contains(domain: Domain, point: ArrayLike<number>): boolean {
  const { lower, upper } = domain;
  return lower.every((start, axis) => {
    const slack = 1e-10 * (upper[axis] - start);
    return point[axis] >= start - slack && point[axis] <= upper[axis] + slack;
  });
}

/** A point well inside the domain. */
export function interiorPoint({ lower, upper }: Domain): number[] {
  return lower.map((start, axis) => (start + upper[axis]) / 2);
}
