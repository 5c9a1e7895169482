/** A domain that is the part of a box where a function is negative. */
import { boxSides, extentsOf, GeometryError } from './geometry/shapes.js';
import { gridMesh } from './grid.js';
import type { Box } from './mesh.js';

/** The side that is no face of the box. */
export const contourSide = 'contour';

export interface LevelSet {
  readonly frame: Box;
  /** Equal only for equal domains of one spec. */
  readonly key: string;
  /** Whether it is made of several functions. */
  readonly hasCorners: boolean;
  /** At points that follow each other. Infinity where it has no value. */
  levelsAt(points: ArrayLike<number>): Float64Array;
  /** False only if it is positive all over a box. */
  mayReach(box: Box): boolean;
}

export interface ImplicitDomain extends LevelSet {
  readonly kind: 'implicit';
  /** By sampling: a point well inside, the share of the box, and the sides. */
  readonly inside: readonly number[];
  readonly share: number;
  readonly sides: readonly string[];
}

/** On a grid over a box: the points, and the level at each. */
function surveyOf(set: LevelSet, box: Box, across: number): { points: Float64Array; levels: Float64Array } {
  const { points } = gridMesh({ ...box, counts: box.lower.map(() => across) }, 'tensor');
  return { points, levels: set.levelsAt(points) };
}

function facesMet(set: LevelSet, box: Box): string[] {
  const d = box.lower.length;
  const { points, levels } = surveyOf(set, box, [1, 256, 48][d - 1]);
  const depth = levels.reduce((least, level) => Math.min(least, level), 0);
  return boxSides[d].filter((_, side) => {
    const [axis, end] = [side >> 1, (side & 1 ? box.upper : box.lower)[side >> 1]];
    return levels.some((level, p) => level < 1e-9 * depth && points[p * d + axis] === end);
  });
}

/** Throws a GeometryError if no point is found in it. */
export function implicitDomain(set: LevelSet): ImplicitDomain {
  const { frame } = set;
  const d = frame.lower.length;
  const margins = extentsOf(frame).map((extent) => extent / 200);
  const inner = { lower: frame.lower.map((x, a) => x + margins[a]), upper: frame.upper.map((x, a) => x - margins[a]) };
  const { points, levels } = surveyOf(set, inner, [4096, 256, 48][d - 1]);
  const deepest = levels.reduce((best, each, p) => (each < levels[best] ? p : best), levels.length >> 1);
  if (!(levels[deepest] < 0))
    throw new GeometryError('This condition holds nowhere in the box, or in too small a part of it.');
  return {
    ...set,
    kind: 'implicit',

    inside: [...points.subarray(deepest * d, (deepest + 1) * d)],
    share: levels.filter((each) => each < 0).length / levels.length,
    sides: [...facesMet(set, frame), contourSide],
  };
}

/** Whether the box cuts off a shape that would end within a box three times as wide. */
export function isClipped(domain: ImplicitDomain): boolean {
  const { lower, upper } = domain.frame;
  const wider = { lower: lower.map((x, a) => 2 * x - upper[a]), upper: upper.map((x, a) => 2 * x - lower[a]) };
  return domain.sides.length > 1 && facesMet(domain, wider).length === 0;
}

/** For a point of the box. It may lie outside by so much of the box's size. */
export function holdsWithin(domain: ImplicitDomain, point: ArrayLike<number>, slack: number): boolean {
  const [center, extents] = [Array.from(point), extentsOf(domain.frame)];
  if (domain.levelsAt(center)[0] <= 0) return true;
  const around = center.flatMap((x, axis) =>
    [-1, 1].flatMap((sign) => center.with(axis, x + sign * slack * extents[axis])),
  );
  return domain.levelsAt(around).some((level) => level <= 0);
}
