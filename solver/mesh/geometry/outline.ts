/** The boundary of a domain in the plane, as closed loops of segments and arcs. */
import type { Box } from '../mesh.js';
import { arrange, type Piece } from './arrangement.js';
import { CurveIndex } from './curve-index.js';
import { curvatureOf, type Curve, fullTurn, headingOf, leftOf, lengthOf, type Point, reversed } from './curve.js';
import {
  boxAround,
  type DrawnDomain,
  frameOf,
  GeometryError,
  perDomain,
  removedFrom,
  type Shape,
  shapesOf,
  slackBetween,
  wholeOf,
} from './shapes.js';

/** The domain lies to its left. A slit is two edges, one for each face. */
export interface Edge extends Curve {
  readonly side?: string;
  readonly slit: boolean;
}

/** The domain fills the `angle` that opens counterclockwise from the direction of `leaving`: 2π at a slit's tip. */
export interface Corner {
  readonly point: Point;
  readonly angle: number;
  readonly arriving: Edge;
  readonly leaving: Edge;
}

export interface Outline {
  /** Edges that meet share one Point object. */
  readonly edges: readonly Edge[];
  /** One where each edge starts, also if the boundary is straight there. */
  readonly corners: readonly Corner[];
  /** The edges, with arcs cut at their extremes. */
  readonly index: CurveIndex<Edge>;
  /** The number of connected parts. Touching at a point does not connect. */
  readonly parts: number;
  readonly area: number;
  readonly perimeter: number;
  readonly bounds: Box;
  /** Points that are closer than this count as one. */
  readonly tolerance: number;
}

function toleranceOf(domain: DrawnDomain): number {
  const { lower, upper } = frameOf(domain);
  return Math.max(...lower.map((start, axis) => slackBetween(start, upper[axis])));
}

function isInside(domain: DrawnDomain, windings: ReadonlyMap<Shape, number>): boolean {
  return Boolean(windings.get(wholeOf(domain))) && !removedFrom(domain).some((part) => isInside(part, windings));
}

function edgesOf(domain: DrawnDomain, pieces: readonly Piece[]): Edge[] {
  const cutters = [wholeOf(domain), ...removedFrom(domain).filter((part) => part.kind === 'slit')];
  return pieces.flatMap(({ from, to, circle, sweep, side, runs, left, right }) => {
    const [isLeft, isRight] = [isInside(domain, left), isInside(domain, right)];
    const edge: Edge = { from, to, circle, sweep, side, slit: isLeft && isRight };
    if (edge.slit && !cutters.some((shape) => runs.has(shape))) return [];
    return [...(isLeft ? [edge] : []), ...(isRight ? [reversed(edge)] : [])];
  });
}

/** The angle of the domain between two edges. Curvature tells whether tangent ones enclose nothing or everything. */
function angleBetween(arriving: Edge, leaving: Edge): number {
  const back = reversed(arriving);
  const turn = headingOf(back) - headingOf(leaving);
  const angle = turn - fullTurn * Math.floor(turn / fullTurn);
  if (!back.circle && !leaving.circle) return back.to === leaving.to ? fullTurn : angle;
  if (Math.min(angle, fullTurn - angle) > 1e-6) return angle;
  return curvatureOf(back) > curvatureOf(leaving) ? 0 : fullTurn;
}

function loopsOf(edges: readonly Edge[]): Edge[][] {
  const leaving = new Map<Point, Edge[]>();
  for (const edge of edges) leaving.set(edge.from, [...(leaving.get(edge.from) ?? []), edge]);
  const waiting = new Set(edges);
  const loops: Edge[][] = [];
  for (const first of waiting) {
    const loop: Edge[] = [];
    let edge = first;
    do {
      waiting.delete(edge);
      loop.push(edge);
      const arriving = edge;
      const opening = (next: Edge): number => angleBetween(arriving, next) - 1e-9 * Math.sign(next.sweep);
      [edge] = [...(leaving.get(edge.to) ?? [])].sort((a, b) => opening(a) - opening(b));
      if (edge !== first && !waiting.has(edge)) {
        throw new GeometryError(
          'The shapes graze each other at {}. Move them apart, or let them overlap.',
          arriving.to,
        );
      }
    } while (edge !== first);
    loops.push(loop);
  }
  return loops;
}

/** Joins arcs that continue each other, so that a mesh needs no vertex between them. A whole circle stays in quarters. */
function joined(loop: readonly Edge[], degrees: ReadonlyMap<Point, number>): Edge[] {
  const continues = (k: number): boolean =>
    loop[k].circle !== undefined && loop[k].circle === loop.at(k - 1)?.circle && degrees.get(loop[k].from) === 1;
  const start = loop.findIndex((_, k) => !continues(k));
  if (start < 0) return [...loop];
  const edges: Edge[] = [];
  for (let n = 0; n < loop.length; n++) {
    const k = (start + n) % loop.length;
    const before = continues(k) ? edges.pop() : undefined;
    edges.push(before ? { ...before, to: loop[k].to, sweep: before.sweep + loop[k].sweep } : loop[k]);
  }
  return edges;
}

function areaOf(loop: readonly Edge[]): number {
  return loop.reduce((sum, { from, to, circle, sweep }) => {
    const lens = circle ? circle.radius ** 2 * (sweep - Math.sin(sweep)) : 0;
    return sum + (leftOf(loop[0].from, from, to) + lens) / 2;
  }, 0);
}

export const outlineOf: (domain: DrawnDomain) => Outline = perDomain((domain) => {
  const tolerance = toleranceOf(domain);
  const pieces = edgesOf(domain, arrange(shapesOf(domain), tolerance));
  const degrees = new Map<Point, number>();
  for (const { from } of pieces) degrees.set(from, (degrees.get(from) ?? 0) + 1);
  const loops = loopsOf(pieces).map((loop) => joined(loop, degrees));
  const lengthAround = (loop: readonly Edge[]): number => loop.reduce((sum, edge) => sum + lengthOf(edge), 0);
  return {
    edges: loops.flat(),
    corners: loops.flatMap((loop) =>
      loop.map((leaving, k) => {
        const arriving = loop.at(k - 1) as Edge;
        return { point: leaving.from, angle: angleBetween(arriving, leaving), arriving, leaving };
      }),
    ),
    index: new CurveIndex(pieces),
    parts: loops.filter((loop) => areaOf(loop) > (tolerance * lengthAround(loop)) / 8).length,
    area: loops.reduce((sum, loop) => sum + areaOf(loop), 0),
    perimeter: lengthAround(pieces),
    bounds: boxAround(pieces.map(({ from }) => from)),
    tolerance,
  };
});

/** Throws a GeometryError unless the polygon winds once around all that it encloses. */
export function checkPolygon(polygon: Shape): void {
  const pieces = arrange([polygon], toleranceOf(polygon));
  const windings = ({ left, right }: Piece): number[] => [left.get(polygon) ?? 0, right.get(polygon) ?? 0];
  const sense = Math.sign(pieces.flatMap(windings).find(Boolean) ?? 0);
  if (sense === 0) throw new GeometryError('This polygon has no area.');
  const isWrong = (piece: Piece): boolean => windings(piece).some((winding) => winding !== 0 && winding !== sense);
  const wrong = pieces.filter(isWrong);
  if (wrong.length > 0) {
    const sound = new Set(pieces.filter((piece) => !isWrong(piece)).flatMap(({ from, to }) => [from, to]));
    const point = wrong.flatMap(({ from, to }) => [from, to]).find((end) => sound.has(end)) ?? wrong[0].from;
    throw new GeometryError('This polygon crosses itself at {}. List its corners in order around it.', point);
  }
  const spike = pieces.find((piece) => !windings(piece).some(Boolean));
  if (spike) throw new GeometryError('This polygon has a spike of no width at {}.', spike.from);
}

/** Whether a point lies in the closed domain. */
export function encloses({ index, tolerance }: Outline, point: Point): boolean {
  return index.rightOf(point).length % 2 === 1 || index.isWithin(point, tolerance);
}

/** A point far from the boundary: the middle of the bounds, or else of a chord along x. */
export function deepPoint(outline: Outline): Point {
  const { index, bounds } = outline;
  const [[x0, y0], [x1, y1]] = [bounds.lower, bounds.upper];
  const rows = Array.from({ length: 16 }, (_, k) => y0 + ((k + 0.5) / 16) * (y1 - y0));
  let best: Point = [(x0 + x1) / 2, (y0 + y1) / 2];
  let depth = encloses(outline, best) ? 2 * index.distance(best) : 0;
  for (const y of rows) {
    const crossings = index.crossings(y);
    for (let k = 0; k < crossings.length; k += 2) {
      const point: Point = [(crossings[k] + crossings[k + 1]) / 2, y];
      const clearance = index.distance(point);
      if (clearance > depth) [best, depth] = [point, clearance];
    }
  }
  return best;
}
