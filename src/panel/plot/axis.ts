import type { Range } from './quantity.js';

/** A range of values that is laid along an axis or a color bar. */
export interface Axis extends Range {
  /** Equal ratios take equal room. Both ends are then positive, and a value counts by its size. */
  readonly log?: boolean;
  /** Only whole numbers get a tick. */
  readonly whole?: boolean;
}

/** Where a value lies on an axis, from 0 to 1. A constant lies in the middle. */
export function fractionOf({ lower, upper, log }: Axis, value: number): number {
  if (!(upper > lower)) return 0.5;
  return log ? Math.log(Math.abs(value) / lower) / Math.log(upper / lower) : (value - lower) / (upper - lower);
}

export function valueOn({ lower, upper, log }: Axis, fraction: number): number {
  return log ? lower * (upper / lower) ** fraction : lower + fraction * (upper - lower);
}

/** With room at both ends, so that a graph keeps clear of its frame. */
export function padded(axis: Axis, share = 1 / 16): Axis {
  return { ...axis, lower: valueOn(axis, -share), upper: valueOn(axis, 1 + share) };
}
