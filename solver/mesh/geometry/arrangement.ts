/** Cuts the boundaries of shapes at all their meetings, and tells which shapes lie on either side of each piece. */
import { BoxTree } from '../box-tree.js';
import { CurveIndex, passes } from './curve-index.js';
import {
  between,
  type Circle,
  type Curve,
  distance,
  distanceTo,
  fractionAt,
  meetings,
  type Point,
  pointOn,
} from './curve.js';
import { boxSides, type Shape } from './shapes.js';

interface Stroke extends Curve {
  readonly shape: Shape;
  readonly side?: string;
}

/** Pieces meet only at their ends, and there they share one Point object. */
export interface Piece extends Curve {
  /** For each shape whose boundary runs along the piece, how often it does so forward less how often backward. */
  readonly runs: Map<Shape, number>;
  /** The side of the first shape that it is on, if that is a box. */
  readonly side?: string;
  /** How often each boundary winds around the points just beside the piece, where that may not be 0. */
  readonly left: Map<Shape, number>;
  readonly right: Map<Shape, number>;
}

function strokesOf(shape: Shape, circles: Circle[], tolerance: number): Stroke[] {
  const ring = (points: readonly Point[], circle?: Circle): Stroke[] =>
    points.map((point, k) => ({ ...between(point, points[(k + 1) % points.length], circle), shape }));
  if (shape.kind === 'polygon' || shape.kind === 'slit') return ring(shape.points);
  if (shape.kind === 'box') {
    const { lower, upper } = shape;
    const corners = [0, 1, 3, 2].map((k): Point => [(k & 1 ? upper : lower)[0], (k & 2 ? upper : lower)[1]]);
    return ring(corners).map((stroke, k) => ({ ...stroke, side: boxSides[2][[2, 1, 3, 0][k]] }));
  }
  const { center, radius } = shape;
  let circle = circles.find((c) => distance(c.center, center) + Math.abs(c.radius - radius) <= tolerance);
  if (!circle) circles.push((circle = { center, radius }));
  const extremes = [1, 0, -1, 0].map((c, k, all): Point => [
    center[0] + c * radius,
    center[1] + all[(k + 3) % 4] * radius,
  ]);
  return ring(extremes, circle);
}

/** The strokes' vertices in order. Points within the tolerance become the one that was written first. */
function verticesAlong(strokes: readonly Stroke[], tolerance: number): Point[][] {
  const index = new CurveIndex(strokes);
  const ranks = new Map(strokes.map((stroke, k) => [stroke, k]));
  const points = [
    ...strokes.filter(({ circle }) => !circle).map(({ from }) => from),
    ...strokes.flatMap((a, k) =>
      index.near(a.from, a.to, tolerance).flatMap((b) => ((ranks.get(b) ?? 0) > k ? meetings(a, b, tolerance) : [])),
    ),
    ...strokes.filter(({ circle }) => circle).map(({ from }) => from),
  ];
  const tree = new BoxTree(Float64Array.from(points.flatMap((point) => [...point, ...point])), 2);
  const near = (a: Point, b: Point): Point[] => {
    const lower = a.map((x, axis) => Math.min(x, b[axis]) - tolerance);
    const upper = a.map((x, axis) => Math.max(x, b[axis]) + tolerance);
    return tree.overlapping(lower, upper).map((k) => points[k]);
  };
  const snapped = new Map<Point, Point>();
  for (const point of points) {
    if (snapped.has(point)) continue;
    for (const other of near(point, point)) if (!snapped.has(other)) snapped.set(other, point);
  }
  return strokes.map((stroke) => {
    const [from, to] = [stroke.from, stroke.to].map((end) => snapped.get(end) as Point);
    if (from === to) return [];
    const on = near(stroke.from, stroke.to).filter((point) => distanceTo(stroke, point) <= tolerance);
    const inner = [...new Set(on.map((point) => snapped.get(point) as Point))].filter((p) => p !== from && p !== to);
    return [from, ...inner.sort((a, b) => fractionAt(stroke, a) - fractionAt(stroke, b)), to];
  });
}

/** Counts the crossings of a ray from the middle of each piece, which gives one side; the piece's own runs give the other. */
function wind(pieces: readonly Piece[]): void {
  const index = new CurveIndex(pieces);
  const add = (windings: Map<Shape, number>, runs: Map<Shape, number>, sign: number): void =>
    runs.forEach((count, shape) => windings.set(shape, (windings.get(shape) ?? 0) + sign * count));
  for (const piece of pieces) {
    const { from, to, left, right } = piece;
    const [x, y] = pointOn(piece, 0.5);
    const middle: Point = [x, Math.max(Math.min(from[1], to[1]), Math.min(Math.max(from[1], to[1]), y))];
    const isRight = passes(piece, middle[1]) ? to[1] > from[1] : to[0] < from[0];
    const [seen, other] = isRight ? [right, left] : [left, right];
    for (const crossed of index.rightOf(middle)) {
      if (crossed !== piece) add(seen, crossed.runs, Math.sign(crossed.to[1] - crossed.from[1]));
    }
    add(other, seen, 1);
    add(other, piece.runs, isRight ? 1 : -1);
  }
}

export function arrange(shapes: readonly Shape[], tolerance: number): Piece[] {
  const circles: Circle[] = [];
  const strokes = shapes.flatMap((shape) => strokesOf(shape, circles, tolerance));
  const pieces: Piece[] = [];
  const leaving = new Map<Point, Piece[]>();
  verticesAlong(strokes, tolerance).forEach((vertices, s) => {
    const { shape, circle, side } = strokes[s];
    const find = (from: Point, to: Point): Piece | undefined =>
      leaving.get(from)?.find((piece) => piece.to === to && piece.circle === circle);
    for (let k = 1; k < vertices.length; k++) {
      const [from, to] = [vertices[k - 1], vertices[k]];
      let piece = find(from, to) ?? find(to, from);
      if (!piece) {
        const name = shape === shapes[0] ? side : undefined;
        piece = { ...between(from, to, circle), side: name, runs: new Map(), left: new Map(), right: new Map() };
        pieces.push(piece);
        leaving.set(from, [...(leaving.get(from) ?? []), piece]);
      }
      piece.runs.set(shape, (piece.runs.get(shape) ?? 0) + (piece.from === from ? 1 : -1));
    }
  });
  wind(pieces);
  return pieces;
}
