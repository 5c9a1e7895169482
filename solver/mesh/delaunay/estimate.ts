/** The size of a Delaunay mesh, without making it. */
import type { DrawnDomain } from '../domain.js';
import { between, distance, headingOf, lengthOf, meetings, type Point, pointOn } from '../geometry/curve.js';
import { type Edge, type Outline, outlineOf } from '../geometry/outline.js';
import { GeometryError } from '../geometry/shapes.js';
import type { Grading } from '../grading.js';
import { chordCount } from './seeds.js';

/** No round fractions, which could all hit the narrowest points of a row of holes. */
const stations = [0.0213, 0.2617, 0.4871, 0.7393, 0.9781];

/** How far the domain reaches at a right angle from a point of an edge, up to `limit`. */
function widthAt({ index, tolerance }: Outline, edge: Edge, t: number, limit: number): number {
  const from = pointOn(edge, t);
  const inward = headingOf(edge) + t * edge.sweep + Math.PI / 2;
  const to: Point = [from[0] + limit * Math.cos(inward), from[1] + limit * Math.sin(inward)];
  const hits = index.near(from, to, 0).flatMap((other) => meetings(between(from, to), other, tolerance));
  return hits.reduce(
    (least, hit) => (distance(from, hit) > 2 * tolerance ? Math.min(least, distance(from, hit)) : least),
    limit,
  );
}

/** Along a narrow strip, well-shaped triangles have chords of about two widths, however large the size. */
function chordsAlong(outline: Outline, edge: Edge, size: number): number {
  const count = chordCount(edge, size);
  const widths = stations.map((t) => widthAt(outline, edge, t, lengthOf(edge) / count / 2));
  const share = lengthOf(edge) / (stations.length - 1);
  return widths.slice(1).reduce((sum, width, k) => sum + share / (2 * Math.max(width, widths[k])), 0);
}

/** About how many triangles and boundary edges `delaunayMesh` makes. */
export function estimateDelaunay(
  domain: DrawnDomain,
  size: number,
  grading?: Grading,
): { cells: number; facets: number } {
  const outline = outlineOf(domain);
  const { area, perimeter, edges } = outline;
  // The predicates take fourth powers of lengths.
  if (!(area > 1e-100 && area < 1e100))
    throw new GeometryError('This domain is too thin, small or large for triangles.');
  const facets = edges.reduce((sum, edge) => sum + chordsAlong(outline, edge, size), 0);
  // Around edges much shorter than the size, triangles grow to it step by step.
  const transition = 4 * Math.max(0, edges.reduce((sum, edge) => sum + chordCount(edge, size), 0) - perimeter / size);
  const filling = (area + (grading?.addedArea() ?? 0)) / ((Math.sqrt(3) / 4) * size ** 2);
  const finite = (count: number): number => Math.min(1e100, Math.ceil(count));
  return { cells: finite(Math.max(facets, filling + facets / 4 + transition)), facets: finite(facets) };
}
