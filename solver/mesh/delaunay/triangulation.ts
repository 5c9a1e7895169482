import { incircle, orient2d } from 'robust-predicates';
import type { Point } from '../geometry/curve.js';
import { extentsOf, GeometryError } from '../geometry/shapes.js';
import type { Box } from '../mesh.js';

export const next = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
export const previous = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);
export const triangleOf = (edge: number): number => (edge / 3) | 0;

/** The vertices of the frame around everything come first. */
const frameVertices = 4;

function grown<T extends Int32Array | Float64Array | Uint8Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/**
 * A constrained Delaunay triangulation of a frame around the domain, kept by edge flips with exact predicates.
 * Triangle t has the half-edges 3t to 3t + 2, counterclockwise. A segment is an edge that may not be flipped.
 */
export class Triangulation {
  vertexCount = 0;
  triangleCount = 2;
  points: Float64Array;
  /** For each half-edge: the vertex it leaves, the half-edge back or -1, and its segment's label or -1. */
  origins: Int32Array;
  twins: Int32Array;
  labels: Int32Array;
  /** Whether each triangle is part of the domain. */
  inside: Uint8Array;
  /** If set, gets each triangle that changes. */
  changed?: number[];
  /** A half-edge that leaves each vertex. */
  private spokes: Int32Array;
  private readonly ring = new Int32Array(20);
  private readonly unsure: number[] = [];
  private random = 1;

  constructor(bounds: Box, capacity: number) {
    const room = capacity + 16;
    [this.points, this.spokes, this.inside] = [
      new Float64Array(2 * room),
      new Int32Array(room),
      new Uint8Array(2 * room),
    ];
    [this.origins, this.twins, this.labels] = [0, -1, -1].map((empty) => new Int32Array(6 * room).fill(empty));
    const margin = Math.max(...extentsOf(bounds));
    const [[x0, y0], [x1, y1]] = [bounds.lower.map((x) => x - margin), bounds.upper.map((x) => x + margin)];
    for (let k = 0; k < frameVertices; k++) this.addVertex(k & 1 ? x1 : x0, k & 2 ? y1 : y0);
    this.write(0, 0, 1, 3);
    this.write(1, 0, 3, 2);
    this.link(2, 3, -1);
  }

  /** The vertex is in no triangle until it is inserted. */
  addVertex(x: number, y: number): number {
    if (this.vertexCount === this.spokes.length) {
      [this.points, this.spokes, this.inside] = [grown(this.points), grown(this.spokes), grown(this.inside)];
      [this.origins, this.twins, this.labels] = [this.origins, this.twins, this.labels].map(grown);
    }
    this.points[2 * this.vertexCount] = x;
    this.points[2 * this.vertexCount + 1] = y;
    return this.vertexCount++;
  }

  point(vertex: number): Point {
    return [this.points[2 * vertex], this.points[2 * vertex + 1]];
  }

  /** Positive if the point lies to the left of the line from a to b. */
  side(a: number, b: number, x: number, y: number): number {
    const p = this.points;
    return -orient2d(p[2 * a], p[2 * a + 1], p[2 * b], p[2 * b + 1], x, y);
  }

  isInCircumcircle(triangle: number, x: number, y: number): boolean {
    const { points: p, origins } = this;
    const a = 2 * origins[3 * triangle];
    const b = 2 * origins[3 * triangle + 1];
    const c = 2 * origins[3 * triangle + 2];
    return incircle(p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1], x, y) > 0;
  }

  /** The half-edge from a to b, or -1. */
  edgeBetween(a: number, b: number): number {
    if (a < frameVertices) {
      const back = b < frameVertices ? -1 : this.edgeBetween(b, a);
      return back < 0 ? -1 : this.twins[back];
    }
    let edge = this.spokes[a];
    do {
      if (this.origins[next(edge)] === b) return edge;
      edge = this.twins[previous(edge)];
    } while (edge !== this.spokes[a]);
    return -1;
  }

  /** Inserts a vertex, looking for its place from a triangle nearby. Gives a triangle at the vertex. */
  insert(vertex: number, triangle: number): number {
    const { origins, twins } = this;
    const x = this.points[2 * vertex];
    const y = this.points[2 * vertex + 1];
    let on = -1;
    for (let k = 0, first = 0; k < 3; k++) {
      // A walk that always tries the edges in one order can go in circles.
      if (k === 0) first = (this.random = (Math.imul(this.random, 1664525) + 1013904223) | 0) >>> 16;
      const edge = 3 * triangle + ((first + k) % 3);
      const side = this.side(origins[edge], origins[next(edge)], x, y);
      if (side > 0) continue;
      if ((side === 0 && on >= 0) || twins[edge] < 0) throw this.tooFine(vertex);
      if (side === 0) on = edge;
      else {
        triangle = triangleOf(twins[edge]);
        on = k = -1;
      }
    }
    if (on < 0) this.fan(vertex, [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]);
    else this.fan(vertex, [next(on), previous(on), next(twins[on]), previous(twins[on])]);
    return triangle;
  }

  /** Makes the edge from a to b a segment, flipping away the edges that cross it. */
  constrain(a: number, b: number, label: number): void {
    const made: [number, number][] = [];
    const crossing = this.edgeBetween(a, b) < 0 ? this.edgesAcross(a, b) : [];
    for (const [u, v] of crossing) {
      const edge = this.edgeBetween(u, v);
      const [c, d] = [this.origins[previous(edge)], this.origins[previous(this.twins[edge])]];
      if (!this.separates(c, d, u, v)) crossing.push([u, v]);
      else {
        this.flip(edge);
        if (this.separates(a, b, c, d)) crossing.push([c, d]);
        made.push([c, d], [u, c], [c, v], [v, d], [d, u]);
      }
    }
    const edge = this.edgeBetween(a, b);
    this.link(edge, this.twins[edge], label);
    this.restore(made);
  }

  /** Replaces the segment from a to b by two through a new vertex, which need not lie on it. */
  splitSegment(a: number, b: number, [x, y]: Point): number {
    const edge = this.edgeBetween(a, b);
    const label = this.labels[edge];
    const vertex = this.addVertex(x, y);
    const side = this.side(a, b, x, y);
    this.insert(vertex, triangleOf(side < 0 ? this.twins[edge] : edge));
    this.constrain(a, vertex, label);
    this.constrain(vertex, b, label);
    if (side === 0) return vertex;
    // The triangle between the old segment and the new ones changes sides.
    const old = side > 0 ? this.edgeBetween(a, b) : this.edgeBetween(b, a);
    if (old < 0 || this.origins[previous(old)] !== vertex) throw this.tooFine(vertex);
    this.inside[triangleOf(old)] = this.inside[triangleOf(this.twins[old])];
    this.link(old, this.twins[old], -1);
    this.changed?.push(triangleOf(old));
    this.restore([[a, b]]);
    return vertex;
  }

  tooFine(vertex: number): GeometryError {
    return new GeometryError('The domain has a detail near {} that is too fine to mesh.', this.point(vertex));
  }

  /** Whether c and d lie strictly on opposite sides of the line through a and b. */
  private separates(a: number, b: number, c: number, d: number): boolean {
    return Math.sign(this.side(a, b, ...this.point(c))) * Math.sign(this.side(a, b, ...this.point(d))) < 0;
  }

  private edgesAcross(a: number, b: number): [number, number][] {
    const { origins, twins } = this;
    const sideOf = (edge: number): number => this.side(a, b, ...this.point(origins[edge]));
    let edge = this.spokes[a];
    while (!(sideOf(next(edge)) < 0 && sideOf(previous(edge)) > 0)) {
      edge = twins[previous(edge)];
      if (edge === this.spokes[a]) throw this.tooFine(a);
    }
    const crossing: [number, number][] = [];
    // Each of these runs from the right of the segment to its left.
    for (edge = next(edge); ;) {
      crossing.push([origins[edge], origins[next(edge)]]);
      const apex = previous(twins[edge]);
      if (this.labels[edge] >= 0) throw this.tooFine(origins[edge]);
      if (origins[apex] === b) return crossing;
      if (sideOf(apex) === 0) throw this.tooFine(origins[apex]);
      edge = sideOf(apex) < 0 ? apex : next(twins[edge]);
    }
  }

  private write(triangle: number, a: number, b: number, c: number): void {
    this.origins[(this.spokes[a] = 3 * triangle)] = a;
    this.origins[(this.spokes[b] = 3 * triangle + 1)] = b;
    this.origins[(this.spokes[c] = 3 * triangle + 2)] = c;
    this.changed?.push(triangle);
  }

  private link(edge: number, twin: number, label: number): void {
    this.twins[edge] = twin;
    this.labels[edge] = label;
    if (twin < 0) return;
    this.twins[twin] = edge;
    this.labels[twin] = label;
  }

  private isIllegal(edge: number): boolean {
    if (this.twins[edge] < 0 || this.labels[edge] >= 0) return false;
    const apex = 2 * this.origins[previous(this.twins[edge])];
    return this.isInCircumcircle(triangleOf(edge), this.points[apex], this.points[apex + 1]);
  }

  /** The triangles (a, b, c) and (b, a, d) on the edge from a to b become (a, d, c) and (d, b, c). */
  private flip(edge: number): void {
    const { origins, twins, labels, ring } = this;
    const twin = twins[edge];
    const t = triangleOf(edge);
    const u = triangleOf(twin);
    for (let k = 0; k < 4; k++) {
      const outer = k & 1 ? previous(k < 2 ? twin : edge) : next(k < 2 ? twin : edge);
      ring[k] = origins[outer];
      ring[4 + k] = twins[outer];
      ring[8 + k] = labels[outer];
    }
    this.write(t, ring[0], ring[1], ring[3]);
    this.write(u, ring[1], ring[2], ring[3]);
    this.link(3 * t, ring[4], ring[8]);
    this.link(3 * u, ring[5], ring[9]);
    this.link(3 * u + 1, ring[6], ring[10]);
    this.link(3 * t + 2, ring[7], ring[11]);
    this.link(3 * t + 1, 3 * u + 2, -1);
  }

  /** Replaces the triangles within a ring of half-edges by a fan around the vertex, and makes that Delaunay. */
  private fan(vertex: number, edges: readonly number[]): void {
    const { ring, unsure } = this;
    const n = edges.length;
    for (let k = 0; k < n; k++) {
      ring[k] = this.origins[edges[k]];
      ring[4 + k] = this.twins[edges[k]];
      ring[8 + k] = this.labels[edges[k]];
      ring[12 + k] = this.inside[triangleOf(edges[k])];
      ring[16 + k] = k === 0 || (k === 2 && n === 4) ? triangleOf(edges[k]) : this.triangleCount++;
    }
    for (let k = 0; k < n; k++) {
      const triangle = ring[16 + k];
      this.write(triangle, ring[k], ring[(k + 1) % n], vertex);
      this.inside[triangle] = ring[12 + k];
      this.link(3 * triangle, ring[4 + k], ring[8 + k]);
      this.link(3 * triangle + 1, 3 * ring[16 + ((k + 1) % n)] + 2, -1);
      unsure.push(3 * triangle);
    }
    for (let edge = unsure.pop(); edge !== undefined; edge = unsure.pop()) {
      if (!this.isIllegal(edge)) continue;
      unsure.push(edge, 3 * triangleOf(this.twins[edge]));
      this.flip(edge);
    }
  }

  /** Flips from these edges on until all are Delaunay again. */
  private restore(edges: [number, number][]): void {
    for (const [a, b] of edges) {
      const edge = this.edgeBetween(a, b);
      if (edge < 0 || !this.isIllegal(edge)) continue;
      const [c, d] = [this.origins[previous(edge)], this.origins[previous(this.twins[edge])]];
      this.flip(edge);
      edges.push([a, c], [c, b], [b, d], [d, a]);
    }
  }
}
