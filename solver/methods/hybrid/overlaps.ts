/** Quadrature on the pieces that a fine and a coarse facet have in common. */
import { gaussRule } from '../../element/quadrature.js';
import { boxAround } from '../../mesh/geometry/shapes.js';
import { touch } from './boxes.js';
import type { Face, RimFacet } from './meshes.js';

type Point = readonly number[];

export interface Overlap {
  /** The fine cell, and the coarse one. */
  readonly cells: readonly [number, number];
  readonly points: readonly Point[];
  readonly weights: readonly number[];
}

function between(a: Point, b: Point, share: number): Point {
  return a.map((x, axis) => x + share * (b[axis] - x));
}

/** Twice the signed area of a triangle in a plane across the axis. */
function turn(axis: number, a: Point, b: Point, c: Point): number {
  const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
  return (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]);
}

/** The corners of a rectangle count in binary. */
function loopOf({ corners }: RimFacet): readonly Point[] {
  return corners.length === 4 ? [0, 1, 3, 2].map((k) => corners[k]) : corners;
}

/** The part of a convex polygon in another, by the method of Sutherland and Hodgman. */
function clipped(axis: number, polygon: readonly Point[], window: readonly Point[]): readonly Point[] {
  const orientation = Math.sign(turn(axis, window[0], window[1], window[2]));
  return window.reduce((rest, start, k) => {
    const depths = rest.map((point) => orientation * turn(axis, start, window[(k + 1) % window.length], point));
    return rest.flatMap((point, i) => {
      const next = (i + 1) % rest.length;
      const crosses = depths[i] * depths[next] < 0;
      const crossing = crosses ? [between(point, rest[next], depths[i] / (depths[i] - depths[next]))] : [];
      return depths[i] >= 0 ? [point, ...crossing] : crossing;
    });
  }, polygon);
}

function ruleOn(axis: number, fine: RimFacet, coarse: RimFacet, degree: number): Omit<Overlap, 'cells'> {
  const [origin] = fine.corners;
  if (origin.length === 1) return { points: [origin], weights: [1] };
  if (origin.length === 2) {
    const ends = [fine, coarse].map(({ corners }) => corners.map((corner) => corner[1 - axis]));
    const from = Math.max(...ends.map((pair) => Math.min(...pair)));
    const length = Math.min(...ends.map((pair) => Math.max(...pair))) - from;
    const { points, weights } = gaussRule('interval', degree);
    return {
      points: points.map(([s]) => origin.with(1 - axis, from + s * length)),
      weights: weights.map((weight) => weight * length),
    };
  }
  const [apex, ...rest] = clipped(axis, loopOf(fine), loopOf(coarse));
  const fan = rest.slice(1).map((c, k) => [rest[k], c]);
  const { points, weights } = gaussRule('triangle', degree);
  return {
    points: fan.flatMap(([b, c]) => points.map(([s, t]) => apex.map((x, a) => x + s * (b[a] - x) + t * (c[a] - x)))),
    weights: fan.flatMap(([b, c]) => weights.map((weight) => weight * Math.abs(turn(axis, apex, b, c)))),
  };
}

export function* overlapsOn({ axis, fine, coarse }: Face, degree: number): Generator<Overlap> {
  const boxes = coarse.map(({ corners }) => boxAround(corners, corners[0].length));
  for (const facet of fine) {
    const box = boxAround(facet.corners, facet.corners[0].length);
    for (const other of coarse.filter((_, k) => touch(box, boxes[k]))) {
      const rule = ruleOn(axis, facet, other, degree);
      if (rule.weights.some((weight) => weight > 0)) yield { cells: [facet.cell, other.cell], ...rule };
    }
  }
}
