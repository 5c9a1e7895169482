import type { Pattern } from '../sparse.js';

export const LEFT = 0;
export const RIGHT = 1;
export const SEPARATOR = 2;
/** A vertex that has its place in the order. */
export const PLACED = 3;

/**
 * A graph being dissected. A part is a range of `vertices`, and all its neighbors outside it are `PLACED`, so `side`
 * is all that it takes to stay within one.
 */
export interface Graph extends Pattern {
  readonly vertices: Int32Array;
  readonly side: Uint8Array;
}

/** Lower is better: a small separator between sides that are not too unequal. */
export function cutCost(left: number, right: number, separator: number): number {
  if (left <= 0 || right <= 0) return Infinity;
  // Peeling off a few vertices at a time would take quadratic time.
  const lopsided = Math.max(1, (left + right) / (8 * Math.min(left, right)));
  return (lopsided * (separator + 0.5) * (left + right)) / (left * right);
}
