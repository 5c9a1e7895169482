/** A domain whose boundary is parallel to the axes, as the solid ones among the bricks between some planes. */
import type { Box } from '../mesh.js';
import { encloses, outlineOf } from './outline.js';
import { type DrawnDomain, frameOf, GeometryError, perDomain, removedFrom, shapesOf, slackBetween } from './shapes.js';

export interface Bricks {
  /** For each axis, ascending from one end of the domain's frame to the other. */
  readonly planes: readonly (readonly number[])[];
  /** With x fastest. */
  readonly solid: Uint8Array;
}

const brickLimit = 20_000_000;

/** The number of planes at or below x. */
export function rank(planes: readonly number[], x: number): number {
  let [low, high] = [0, planes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (planes[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

const slackOf = (planes: readonly number[]): number => slackBetween(planes[0], planes[planes.length - 1]);

function planesThrough({ lower, upper }: Box, points: readonly (readonly number[])[]): number[][] {
  return lower.map((start, axis) => {
    const slack = slackBetween(start, upper[axis]);
    const planes = [start];
    for (const x of Float64Array.from(points, (point) => point[axis]).sort()) {
      if (x > planes[planes.length - 1] + slack && x < upper[axis] - slack) planes.push(x);
    }
    return [...planes, upper[axis]];
  });
}

function brickCount(planes: Bricks['planes']): number {
  const count = planes.reduce((product, { length }) => product * (length - 1), 1);
  if (count > brickLimit) throw new GeometryError('The faces of this domain lie in too many different planes.');
  return count;
}

/** Visits the bricks from `first` up to, but without, `end` along each axis. */
function forEachBrick(
  planes: Bricks['planes'],
  [i0, j0 = 0, k0 = 0]: readonly number[],
  [i1, j1 = 1, k1 = 1]: readonly number[],
  visit: (brick: number) => void,
): void {
  const [nx, ny = 1] = planes.map(({ length }) => length - 1);
  for (let k = k0; k < k1; k++)
    for (let j = j0; j < j1; j++) for (let i = i0; i < i1; i++) visit(i + nx * (j + ny * k));
}

function paint(domain: DrawnDomain, planes: Bricks['planes']): Uint8Array {
  const solid = new Uint8Array(brickCount(planes));
  const nearest = (corner: readonly number[]): number[] =>
    planes.map((along, axis) => Math.max(0, rank(along, corner[axis] + slackOf(along)) - 1));
  const within = (part: DrawnDomain, visit: (brick: number) => void): void =>
    forEachBrick(planes, nearest(frameOf(part).lower), nearest(frameOf(part).upper), visit);
  within(domain, (brick) => (solid[brick] = 1));
  for (const part of removedFrom(domain)) {
    const removed = part.kind === 'difference' ? paint(part, planes) : undefined;
    within(part, (brick) => (solid[brick] &= removed ? 1 - removed[brick] : 0));
  }
  return solid;
}

/** A brick's number along each axis. */
export function placeOf({ planes }: Pick<Bricks, 'planes'>, brick: number): number[] {
  return planes.map(({ length }) => {
    const index = brick % (length - 1);
    brick = (brick - index) / (length - 1);
    return index;
  });
}

export function boxOf(bricks: Pick<Bricks, 'planes'>, brick: number): Box {
  const place = placeOf(bricks, brick);
  const [lower, upper] = [0, 1].map((end) => place.map((index, axis) => bricks.planes[axis][index + end]));
  return { lower, upper };
}

export function centerOf({ lower, upper }: Box): number[] {
  return lower.map((start, axis) => (start + upper[axis]) / 2);
}

/** Only the planes in which the domain has a face. */
function withoutIdlePlanes(bricks: Bricks): Bricks['planes'] {
  const { planes, solid } = bricks;
  let stride = 1;
  return planes.map((along) => {
    const n = along.length - 1;
    const used = new Set([0, n]);
    for (let brick = stride; brick < solid.length; brick++) {
      if (solid[brick] !== solid[brick - stride]) used.add(Math.floor(brick / stride) % n);
    }
    stride *= n;
    return along.filter((_, k) => used.has(k));
  });
}

function sampled(planes: Bricks['planes'], isSolid: (center: number[]) => boolean): Bricks {
  const solid = new Uint8Array(brickCount(planes));
  return { planes, solid: solid.map((_, brick) => Number(isSolid(centerOf(boxOf({ planes }, brick))))) };
}

/** In 2D, the outline must be parallel to the axes. In other dimensions there are only boxes. */
export const bricksOf: (domain: DrawnDomain) => Bricks = perDomain((domain) => {
  const frame = frameOf(domain);
  if (frame.lower.length === 2) {
    const outline = outlineOf(domain);
    const corners = outline.edges.map(({ from }) => from);
    return sampled(planesThrough(frame, corners), ([x, y]) => encloses(outline, [x, y]));
  }
  const corners = shapesOf(domain).flatMap((shape) => [frameOf(shape).lower, frameOf(shape).upper]);
  const planes = planesThrough(frame, corners);
  const bricks = { planes, solid: paint(domain, planes) };
  return sampled(withoutIdlePlanes(bricks), (center) => holds(bricks, center));
});

/** Whether a point lies in a solid brick, or on one to within rounding. */
export function holds({ planes, solid }: Bricks, point: ArrayLike<number>): boolean {
  const first = planes.map((along, axis) => Math.max(0, rank(along, point[axis] - slackOf(along)) - 1));
  const end = planes.map((along, axis) => Math.min(along.length - 1, rank(along, point[axis] + slackOf(along))));
  let isHeld = false;
  forEachBrick(planes, first, end, (brick) => (isHeld ||= solid[brick] === 1));
  return isHeld;
}

export function solidBoxes(bricks: Bricks): Box[] {
  return [...bricks.solid.keys()].filter((brick) => bricks.solid[brick]).map((brick) => boxOf(bricks, brick));
}

/** The number of parts that are connected through faces. */
export function partsOf(bricks: Bricks): number {
  const left = bricks.solid.slice();
  let parts = 0;
  for (let seed = left.indexOf(1); seed >= 0; seed = left.indexOf(1, seed), parts++) {
    left[seed] = 0;
    for (const stack = [seed]; stack.length > 0;) {
      const brick = stack.pop() as number;
      let stride = 1;
      placeOf(bricks, brick).forEach((index, axis) => {
        const n = bricks.planes[axis].length - 1;
        for (const step of [-1, 1]) {
          if (index + step < 0 || index + step >= n || !left[brick + step * stride]) continue;
          left[brick + step * stride] = 0;
          stack.push(brick + step * stride);
        }
        stride *= n;
      });
    }
  }
  return parts;
}
