/** The first vertices of a Delaunay mesh: even steps along the boundary, and a lattice of equilateral triangles inside. */
import {
  between,
  type Curve,
  distance,
  distanceTo,
  leftOf,
  lengthOf,
  meetings,
  type Point,
  pointOn,
} from '../geometry/curve.js';
import type { Edge, Outline } from '../geometry/outline.js';

/** A circle gets at least 16 chords. */
const widestSweep = Math.PI / 8;
/** In sizes. Points this far from the boundary encroach on none of its segments. */
const margin = 0.6;

export function chordCount(edge: Edge, size: number): number {
  // A slit needs a vertex between its tips to come apart.
  const least = edge.slit ? 2 : 1;
  return Math.max(least, Math.ceil(Math.max(lengthOf(edge) / size, Math.abs(edge.sweep) / widestSweep) - 1e-6));
}

/** Whether other parts of the boundary reach between the arc and its chord. */
function isObstructed({ index, tolerance }: Outline, arc: Curve): boolean {
  const { from, to, circle, sweep } = arc;
  const bulge = (lengthOf(arc) * Math.abs(sweep)) / 8;
  if (!circle || bulge < tolerance / 4) return false;
  const chord = between(from, to);
  const isEnd = (point: Point): boolean => Math.min(distance(point, from), distance(point, to)) <= 1e-4 * lengthOf(arc);
  const isInLens = (point: Point): boolean =>
    distanceTo(chord, point) <= tolerance ||
    (leftOf(from, to, point) * sweep < 0 && distance(point, circle.center) < circle.radius - tolerance);
  return index.near(from, to, bulge + tolerance).some((other) => {
    if (other.circle === circle) return false;
    const ends = [other.from, other.to].filter((end) => end !== from && end !== to);
    const isShared = other.from === from || other.from === to || other.to === from || other.to === to;
    return (
      ends.some(isInLens) ||
      (isShared && ends.length === 0 && isInLens(pointOn(other, 0.5))) ||
      meetings(chord, other, tolerance).some((point) => !isShared || !isEnd(point))
    );
  });
}

/** The vertices along an edge, with both ends. No two chords of an outline cross. */
export function pointsAlong(outline: Outline, edge: Edge, size: number): Point[] {
  const count = chordCount(edge, size);
  const points = [edge.from];
  const reach = (to: Point): void => {
    const part = between(points[points.length - 1], to, edge.circle);
    if (!isObstructed(outline, part)) return void points.push(to);
    reach(pointOn(part, 0.5));
    reach(to);
  };
  for (let k = 1; k <= count; k++) reach(k === count ? edge.to : pointOn(edge, k / count));
  return points;
}

/** Visits the lattice points row by row, each with its two whole coordinates. */
export function forEachLatticePoint(
  { bounds, index }: Outline,
  size: number,
  visit: (x: number, y: number, i: number, j: number) => void,
): void {
  const [cx, cy] = bounds.lower.map((start, axis) => (start + bounds.upper[axis]) / 2);
  const height = (size * Math.sqrt(3)) / 2;
  const rows = Math.floor((bounds.upper[1] - cy) / height);
  for (let j = -rows; j <= rows; j++) {
    const y = cy + j * height;
    const crossings = index.crossings(y).map((x) => (x - cx) / size - j / 2);
    for (let k = 0; k < crossings.length; k += 2) {
      for (let i = Math.ceil(crossings[k]); i < crossings[k + 1]; i++) {
        const x = cx + (i + j / 2) * size;
        if (!index.isWithin([x, y], margin * size)) visit(x, y, i, j);
      }
    }
  }
}
