/**
 * Ruppert's refinement: a segment with a vertex in its diametral circle is split, and a triangle that is too skinny or
 * too large gets a vertex at its circumcenter, unless that would encroach on a segment, which is then split instead.
 */
import { between, distance, leftOf, type Point, pointOn } from '../geometry/curve.js';
import type { Edge, Outline } from '../geometry/outline.js';
import { GeometryError } from '../geometry/shapes.js';
import { next, previous, triangleOf, type Triangulation } from './triangulation.js';

const leastAngle = (26 * Math.PI) / 180;
/** The greatest circumradius, in sizes. That of an equilateral triangle is 0.58. */
const widest = 0.75;
/** At smaller angles, splitting one leg of a corner can force the other to split without end. */
const sharp = Math.PI / 3 + 1e-3;
/** How much wider than its sweep the angles at the ends of a hollow arc must be, for its cell to stay convex enough. */
const arcClearance = 1.15;

export interface Demands {
  readonly outline: Outline;
  /** The edge of the outline for each label of a segment. */
  readonly edges: readonly Edge[];
  /** The vertex at each corner of the outline. */
  readonly vertices: ReadonlyMap<Point, number>;
  readonly size: number;
  readonly sizeAt?: (point: Point) => number;
  readonly vertexLimit: number;
}

interface Flaw {
  readonly center: Point;
  readonly shortest: number;
  readonly isLarge: boolean;
}

/** Whether the point sees the segment at an obtuse angle. */
function encroaches([x, y]: Point, a: Point, b: Point): boolean {
  return (a[0] - x) * (b[0] - x) + (a[1] - y) * (b[1] - y) < -1e-9 * distance(a, b) ** 2;
}

export class Refiner {
  private readonly segments: [number, number][] = [];
  private readonly triangles: number[] = [];
  private readonly sharpAngles = new Map<number, number>();
  /** For each axis, the vertices that face each other across the bounds. Splitting them alike keeps a mesh periodic. */
  private readonly facing: Map<number, number>[];

  constructor(
    private readonly mesh: Triangulation,
    private readonly demands: Demands,
    boundaryVertices: readonly number[],
  ) {
    const { corners, bounds, tolerance } = demands.outline;
    for (const { point, angle } of corners) {
      const vertex = demands.vertices.get(point) as number;
      if (angle < (this.sharpAngles.get(vertex) ?? sharp)) this.sharpAngles.set(vertex, angle);
    }
    this.facing = [0, 1].map((axis) => {
      const across = (vertex: number): number => mesh.points[2 * vertex + 1 - axis];
      const [near, far] = [bounds.lower, bounds.upper].map((end) =>
        boundaryVertices
          .filter((vertex) => Math.abs(mesh.points[2 * vertex + axis] - end[axis]) <= tolerance)
          .sort((a, b) => across(a) - across(b)),
      );
      const match =
        near.length === far.length && near.every((v, k) => Math.abs(across(v) - across(far[k])) <= tolerance);
      const pairs = new Map<number, number>();
      if (match) near.forEach((vertex, k) => pairs.set(vertex, far[k]).set(far[k], vertex));
      return pairs;
    });
  }

  run(): void {
    const { mesh, segments, triangles } = this;
    for (let triangle = 0; triangle < mesh.triangleCount; triangle++) this.inspect(triangle);
    const changed: number[] = (mesh.changed = []);
    for (let done = 0; segments.length > 0 || done < triangles.length;) {
      const segment = segments.pop();
      const newest = mesh.vertexCount;
      if (segment) this.split(...segment);
      else this.improve(triangles[done++]);
      for (const triangle of new Set(changed.splice(0))) this.inspect(triangle);
      if (mesh.vertexCount > this.demands.vertexLimit) {
        const message = 'The domain is so narrow near {} that well-shaped triangles would be too many.';
        throw new GeometryError(message, mesh.point(newest));
      }
    }
  }

  private inspect(triangle: number): void {
    const { mesh } = this;
    if (!mesh.inside[triangle]) return;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (mesh.labels[edge] >= 0 && this.isCramped(edge)) this.enqueue(edge);
    }
    if (this.flawOf(triangle)) this.triangles.push(triangle);
  }

  private endsOf(edge: number): [number, number] {
    return [this.mesh.origins[edge], this.mesh.origins[next(edge)]];
  }

  private lengthOf(edge: number): number {
    const [a, b] = this.endsOf(edge);
    return distance(this.mesh.point(a), this.mesh.point(b));
  }

  /** Whether the segment is long enough to be split. */
  private enqueue(edge: number): boolean {
    return this.lengthOf(edge) > 4 * this.demands.outline.tolerance && this.segments.push(this.endsOf(edge)) > 0;
  }

  /** Whether the apex of a segment's triangle encroaches on it, or leaves too little room for its arc. */
  private isCramped(edge: number): boolean {
    const { mesh } = this;
    const [a, b, apex] = [edge, next(edge), previous(edge)].map((e) => mesh.point(mesh.origins[e]));
    if (encroaches(apex, a, b)) return true;
    const { sweep } = between(a, b, this.demands.edges[mesh.labels[edge]].circle);
    const sine = leftOf(a, b, apex) / (distance(a, b) * Math.max(distance(a, apex), distance(b, apex)));
    return sweep < 0 && sine < Math.sin(-arcClearance * sweep);
  }

  private flawOf(triangle: number): Flaw | undefined {
    const { points, origins } = this.mesh;
    const { size, sizeAt, outline } = this.demands;
    const x = points[2 * origins[3 * triangle]];
    const y = points[2 * origins[3 * triangle] + 1];
    const bx = points[2 * origins[3 * triangle + 1]] - x;
    const by = points[2 * origins[3 * triangle + 1] + 1] - y;
    const cx = points[2 * origins[3 * triangle + 2]] - x;
    const cy = points[2 * origins[3 * triangle + 2] + 1] - y;
    const bb = bx * bx + by * by;
    const cc = cx * cx + cy * cy;
    const dx = (cy * bb - by * cc) / (2 * (bx * cy - by * cx));
    const dy = (bx * cc - cx * bb) / (2 * (bx * cy - by * cx));
    const radius = Math.sqrt(dx * dx + dy * dy);
    const shortest = Math.sqrt(Math.min(bb, cc, (bx - cx) ** 2 + (by - cy) ** 2));
    const isLarge = radius > widest * (sizeAt ? sizeAt([x + (bx + cx) / 3, y + (by + cy) / 3]) : size);
    const isSkinny = shortest < 2 * radius * Math.sin(leastAngle) && shortest > outline.tolerance;
    return (isLarge || isSkinny) && radius < Infinity ? { center: [x + dx, y + dy], shortest, isLarge } : undefined;
  }

  /** The segments that a new vertex in the triangle's circumcircle would encroach on, or lie behind. */
  private segmentsInTheWay(triangle: number, point: Point): number[] {
    const { mesh } = this;
    const cavity = new Set([triangle]);
    const found: number[] = [];
    for (const member of cavity) {
      for (let edge = 3 * member; edge < 3 * member + 3; edge++) {
        const neighbor = triangleOf(mesh.twins[edge]);
        if (mesh.labels[edge] < 0) {
          if (mesh.isInCircumcircle(neighbor, ...point)) cavity.add(neighbor);
          continue;
        }
        const [a, b] = this.endsOf(edge);
        if (encroaches(point, mesh.point(a), mesh.point(b)) || mesh.side(a, b, ...point) <= 0) found.push(edge);
      }
    }
    return found;
  }

  private improve(triangle: number): void {
    const { mesh } = this;
    const flaw = mesh.inside[triangle] ? this.flawOf(triangle) : undefined;
    if (!flaw) return;
    const obstacles = this.segmentsInTheWay(triangle, flaw.center);
    if (obstacles.length === 0) return void mesh.insert(mesh.addVertex(...flaw.center), triangle);
    // The legs of a sharp corner stay whole if splitting them would only make a still shorter edge across it.
    const helps = (edge: number): boolean => {
      const angle = Math.min(...this.endsOf(edge).map((vertex) => this.sharpAngles.get(vertex) ?? Infinity));
      return angle === Infinity || flaw.isLarge || this.lengthOf(edge) * Math.sin(angle / 2) >= flaw.shortest;
    };
    if (obstacles.filter((edge) => helps(edge) && this.enqueue(edge)).length > 0) this.triangles.push(triangle);
  }

  private split(a: number, b: number): void {
    const { mesh } = this;
    const edge = mesh.edgeBetween(a, b);
    if (edge < 0 || mesh.labels[edge] < 0) return;
    const { circle } = this.demands.edges[mesh.labels[edge]];
    if (this.sharpAngles.has(b)) [a, b] = [b, a];
    const curve = between(mesh.point(a), mesh.point(b), circle);
    let fraction = 0.5;
    if (this.sharpAngles.has(a) && !this.sharpAngles.has(b)) {
      // Both legs of a sharp corner are split on the same circles around it, so neither encroaches on the other.
      const [length, { size }] = [this.lengthOf(edge), this.demands];
      const shell = size * 2 ** Math.round(Math.log2(length / (2 * size)));
      fraction = circle ? (2 * Math.asin(shell / (2 * circle.radius))) / Math.abs(curve.sweep) : shell / length;
    }
    const vertex = mesh.splitSegment(a, b, pointOn(curve, fraction));
    for (const pairs of circle ? [] : this.facing) {
      const [c, d] = [pairs.get(a), pairs.get(b)];
      if (c === undefined || d === undefined) continue;
      const opposite = mesh.edgeBetween(c, d);
      if (opposite < 0 || mesh.labels[opposite] < 0 || this.demands.edges[mesh.labels[opposite]].circle) continue;
      const twin = mesh.splitSegment(c, d, pointOn(between(mesh.point(c), mesh.point(d)), fraction));
      pairs.set(vertex, twin).set(twin, vertex);
    }
  }
}
