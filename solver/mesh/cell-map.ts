/** The maps of straight cells, and of those that are bent to second order, from their reference cell. */
import { invertJacobian } from './jacobian.js';
import { latticePoints, vertexWeights } from './lattice.js';
import { blockSize, type Box, type CellBlock, type Mesh } from './mesh.js';
import { type CellShape, referenceCells } from './shape.js';

type Cells = Pick<Mesh, 'dimension' | 'points' | 'blocks'>;

const lattices = new Map<CellShape, readonly (readonly number[])[]>();

/** For each node of second order, twice its barycentric coordinates on a simplex, or twice its own on a tensor cell. */
function nodesOf(shape: CellShape): readonly (readonly number[])[] {
  const nodes =
    lattices.get(shape) ??
    latticePoints(shape, 2).map((point) => (referenceCells[shape].simplex ? vertexWeights(shape, point, 2) : point));
  lattices.set(shape, nodes);
  return nodes;
}

/** The Lagrange basis of second order at a point of the reference cell. */
function quadraticWeights(shape: CellShape, point: readonly number[]): number[] {
  const { simplex } = referenceCells[shape];
  const variables = simplex ? vertexWeights(shape, point) : point;
  const factors = variables.map((s) =>
    simplex ? [1, 2 * s, s * (2 * s - 1)] : [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)],
  );
  return nodesOf(shape).map((node) => node.reduce((product, k, v) => product * factors[v][k], 1));
}

/** The point of the reference cell at which its vertices have these weights. */
function referencePoint(shape: CellShape, weights: readonly number[]): number[] {
  const { vertices } = referenceCells[shape];
  return vertices[0].map((_, axis) => weights.reduce((sum, weight, v) => sum + weight * vertices[v][axis], 0));
}

export function referenceCenter(shape: CellShape): number[] {
  const { dimension, simplex } = referenceCells[shape];
  return new Array<number>(dimension).fill(simplex ? 1 / (dimension + 1) : 0.5);
}

/** The number of cells of a block before the first that is bent. */
export function firstBent(block: CellBlock): number {
  const each = nodesOf(block.shape).length * referenceCells[block.shape].dimension;
  return blockSize(block) - (block.bends?.length ?? 0) / each;
}

/** How far the k-th bent cell of a block is from straight along an axis, where its nodes have these weights. */
function bendAt(bends: Float64Array, d: number, k: number, weights: readonly number[], axis: number): number {
  let sum = 0;
  for (let i = 0, at = k * weights.length * d + axis; i < weights.length; i++, at += d) sum += weights[i] * bends[at];
  return sum;
}

/** The weights of a cell's vertices and of its bends at one point of the reference cell, or their derivatives. */
export interface Site {
  readonly linear: readonly number[];
  readonly quadratic: readonly number[];
}

export function siteAt(shape: CellShape, point: readonly number[], bent = true): Site {
  return { linear: vertexWeights(shape, point), quadratic: bent ? quadraticWeights(shape, point) : [] };
}

/** One for each reference axis. The central difference is exact, since no map is more than quadratic along an axis. */
export function slopesAt(shape: CellShape, point: readonly number[], bent = true): Site[] {
  return point.map((s, axis) => {
    const [before, after] = [s - 0.5, s + 0.5].map((moved) => siteAt(shape, point.with(axis, moved), bent));
    return {
      linear: after.linear.map((weight, v) => weight - before.linear[v]),
      quadratic: after.quadratic.map((weight, i) => weight - before.quadratic[i]),
    };
  });
}

const centers = new Map<CellShape, { site: Site; slopes: readonly Site[] }>();

function centerOf(shape: CellShape): { site: Site; slopes: readonly Site[] } {
  const point = referenceCenter(shape);
  const center = centers.get(shape) ?? { site: siteAt(shape, point), slopes: slopesAt(shape, point) };
  centers.set(shape, center);
  return center;
}

const [scratch, inverse] = [new Float64Array(9), new Float64Array(9)];

export class CellMap {
  readonly shape: CellShape;
  readonly firstBent: number;
  private readonly corners: number;

  constructor(
    private readonly mesh: Cells,
    private readonly block: CellBlock,
  ) {
    this.shape = block.shape;
    this.firstBent = firstBent(block);
    this.corners = referenceCells[block.shape].vertices.length;
  }

  /** A coordinate of the first vertex of a cell of the block. */
  origin(cell: number, axis: number): number {
    return this.mesh.points[this.block.vertices[cell * this.corners] * this.mesh.dimension + axis];
  }

  /** From the first vertex to a site, which keeps the digits of a small cell far from 0. Of a slope, the derivative. */
  offset(cell: number, { linear, quadratic }: Site, axis: number): number {
    const { points, dimension: d } = this.mesh;
    const { vertices, bends } = this.block;
    const base = cell * this.corners;
    const origin = points[vertices[base] * d + axis];
    let sum = bends && cell >= this.firstBent ? bendAt(bends, d, cell - this.firstBent, quadratic, axis) : 0;
    for (let v = 1; v < linear.length; v++) sum += linear[v] * (points[vertices[base + v] * d + axis] - origin);
    return sum;
  }

  pointAt(cell: number, reference: readonly number[]): number[] {
    const site = siteAt(this.shape, reference, cell >= this.firstBent);
    return reference.map((_, axis) => this.origin(cell, axis) + this.offset(cell, site, axis));
  }

  /** Writes ∂x_a/∂ξ_b to `out[a * d + b]`. */
  jacobian(cell: number, slopes: readonly Site[], out: Float64Array): Float64Array {
    const d = slopes.length;
    for (let a = 0; a < d; a++) for (let b = 0; b < d; b++) out[a * d + b] = this.offset(cell, slopes[b], a);
    return out;
  }

  /** How far a point is outside the cell in reference coordinates, and so negative inside. */
  excess(cell: number, point: readonly number[]): number {
    const reference = this.pullBack(cell, point);
    return reference ? Math.max(...this.beyondFacets(reference)) : Infinity;
  }

  /** True only if a box lies wholly beyond one facet. Only straight simplices are judged. */
  avoids(cell: number, { lower, upper }: Box): boolean {
    if (!this.isAffine(cell)) return false;
    const corners = Array.from({ length: 2 ** lower.length }, (_, k) => {
      const corner = lower.map((x, axis) => ((k >> axis) & 1 ? upper[axis] : x));
      return this.beyondFacets(this.pullBack(cell, corner) ?? lower.map(() => 0));
    });
    return corners[0].some((_, facet) => corners.every((beyond) => beyond[facet] > 1e-9));
  }

  private isAffine(cell: number): boolean {
    return referenceCells[this.shape].simplex && cell < this.firstBent;
  }

  private beyondFacets(reference: readonly number[]): number[] {
    if (referenceCells[this.shape].simplex) return vertexWeights(this.shape, reference).map((weight) => -weight);
    return reference.flatMap((s) => [-s, s - 1]);
  }

  /** Newton's method, whose first step is exact on an affine cell. Undefined if it does not settle. */
  private pullBack(cell: number, point: readonly number[]): number[] | undefined {
    const d = point.length;
    const isBent = cell >= this.firstBent;
    const reference = referenceCenter(this.shape);
    let { site, slopes } = centerOf(this.shape);
    for (let k = 0; k < 20; k++) {
      invertJacobian(this.jacobian(cell, slopes, scratch), d, inverse, 0);
      let length = 0;
      for (let a = 0; a < d; a++) {
        const miss = point[a] - this.origin(cell, a) - this.offset(cell, site, a);
        for (let b = 0; b < d; b++) {
          reference[b] += inverse[b * d + a] * miss;
          length += Math.abs(inverse[b * d + a] * miss);
        }
      }
      if (length < 1e-8 || this.isAffine(cell)) return reference;
      if (!(length < 1e3)) break;
      [site, slopes] = [siteAt(this.shape, reference, isBent), slopesAt(this.shape, reference, isBent)];
    }
    return undefined;
  }
}

/** Moves the nodes of bent cells, which have these numbers and vertex weights, from the straight cell to the true one. */
export function placeBentNodes(
  mesh: Cells,
  block: CellBlock,
  points: Float64Array,
  nodes: Int32Array,
  weights: readonly (readonly number[])[],
): void {
  if (!block.bends) return;
  const d = mesh.dimension;
  const map = new CellMap(mesh, block);
  weights.forEach((linear, i) => {
    if (linear.some((weight) => weight > 1 - 1e-14)) return;
    const site = siteAt(block.shape, referencePoint(block.shape, linear));
    for (let cell = map.firstBent, end = blockSize(block); cell < end; cell++) {
      const node = nodes[cell * weights.length + i];
      for (let axis = 0; axis < d; axis++)
        points[node * d + axis] = map.origin(cell, axis) + map.offset(cell, site, axis);
    }
  });
}

/** The bends of the children of each bent cell, whose vertices are at these reference points. They keep its shape exactly. */
export function refinedBends(block: CellBlock, children: readonly (readonly number[][])[]): Float64Array | undefined {
  const { shape, bends } = block;
  if (!bends) return undefined;
  const d = referenceCells[shape].dimension;
  const blend = (weights: readonly number[], rows: readonly (readonly number[])[]): number[] =>
    rows[0].map((_, k) => weights.reduce((sum, weight, v) => sum + weight * rows[v][k], 0));
  const nodes = latticePoints(shape, 2).map((point) =>
    vertexWeights(
      shape,
      point.map((k) => k / 2),
    ),
  );
  const rows = children.flatMap((corners) => {
    const atCorners = corners.map((corner) => quadraticWeights(shape, corner));
    return nodes.map((linear) => {
      const straight = blend(linear, atCorners);
      return quadraticWeights(shape, blend(linear, corners)).map((weight, i) => weight - straight[i]);
    });
  });
  const fine = new Float64Array(bends.length * children.length);
  for (let k = 0, at = 0; at < fine.length; k++) {
    for (const row of rows) for (let axis = 0; axis < d; axis++) fine[at++] = bendAt(bends, d, k, row, axis);
  }
  return fine;
}
