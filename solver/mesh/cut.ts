/** The part of a grid of simplices where the interpolant of a level set is negative, as a mesh of its own. */
import { connect, groupFacets } from './connect.js';
import { boxSides, GeometryError } from './geometry/shapes.js';
import { gridGather, gridMesh } from './grid.js';
import { contourSide, type ImplicitDomain } from './implicit.js';
import { cellCount, type Mesh } from './mesh.js';
import { piecesOf } from './pieces.js';
import { referenceCells } from './shape.js';

export interface Cut {
  /** Its cells may be slivers. */
  readonly mesh: Mesh;
  readonly background: Mesh;
  /** For each cell, that of the background. */
  readonly parents: Int32Array;
  /** For each cell of the background, the share of it that is inside. */
  readonly fractions: Float64Array;
  /** Each vertex lies between two of the background, at a share of the way. */
  readonly ends: Int32Array;
  readonly shares: Float64Array;
}

/** The share of an edge within which the contour is moved to its end. Thinner slivers would cost digits. */
const snap = 1e-6;

const cuts = new WeakMap<Mesh, Cut>();
const known = new WeakMap<ImplicitDomain, Map<string, Mesh>>();

export function cutOf(mesh: Mesh): Cut {
  return cuts.get(mesh) as Cut;
}

function snappedLevels(domain: ImplicitDomain, { points }: Mesh, counts: readonly number[]): Float64Array {
  const levels = domain.levelsAt(points);
  const largest = levels.reduce(
    (most, level) => (Math.abs(level) < Infinity ? Math.max(most, Math.abs(level)) : most),
    0,
  );
  const finite = levels.map((level) => Math.max(-largest, Math.min(largest, level)));
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((product, n) => product * (n + 1), 1));
  return finite.map((level, v) => {
    let change = 0;
    for (let axis = 0; axis < counts.length; axis++) {
      const place = Math.floor(v / strides[axis]) % (counts[axis] + 1);
      if (place > 0) change = Math.max(change, Math.abs(finite[v - strides[axis]] - level));
      if (place < counts[axis]) change = Math.max(change, Math.abs(finite[v + strides[axis]] - level));
    }
    return Math.abs(level) <= snap * change ? 0 : level;
  });
}

function build(domain: ImplicitDomain, counts: readonly number[]): Cut {
  const background = gridMesh({ ...domain.frame, counts }, 'simplex');
  const [{ shape }] = background.blocks;
  const [d, levels] = [counts.length, snappedLevels(domain, background, counts)];
  const count = levels.length;
  /** The new vertices, which follow those of the background. */
  const [crossings, ends, shares]: [Map<number, number>, number[], number[]] = [new Map(), [], []];
  const [vertices, parents]: number[][] = [[], []];
  const fractions = new Float64Array(cellCount(background));
  const levelOf = (vertex: number): number => (vertex < count ? levels[vertex] : 0);
  // All cells halve their crossed edges in one order, so the parts fit together.
  const clip = (cell: number, corners: readonly number[], fraction: number): void => {
    let [first, inner, outer] = [Infinity, 0, 0];
    for (let i = 0; i <= d; i++) {
      for (let j = 0; j <= d && levelOf(corners[i]) < 0; j++)
        if (levelOf(corners[j]) > 0 && corners[i] * count + corners[j] < first)
          [first, inner, outer] = [corners[i] * count + corners[j], i, j];
    }
    if (first === Infinity) {
      if (corners.some((vertex) => levelOf(vertex) > 0)) return;
      vertices.push(...corners);
      parents.push(cell);
      fractions[cell] += fraction;
      return;
    }
    const share = levels[corners[inner]] / (levels[corners[inner]] - levels[corners[outer]]);
    if (!crossings.has(first)) {
      crossings.set(first, count + shares.push(share) - 1);
      ends.push(corners[inner], corners[outer]);
    }
    clip(cell, corners.with(outer, crossings.get(first) as number), fraction * share);
    clip(cell, corners.with(inner, crossings.get(first) as number), fraction * (1 - share));
  };
  const [gather, corners] = [gridGather(counts, shape), new Int32Array(d + 1)];
  const centerOf = (): number[] =>
    counts.map((_, axis) => corners.reduce((sum, vertex) => sum + background.points[vertex * d + axis], 0) / (d + 1));
  for (let cell = 0; cell < fractions.length; cell++) {
    gather(cell, corners, 0);
    let [least, most] = [Infinity, -Infinity];
    for (let i = 0; i <= d; i++)
      [least, most] = [Math.min(least, levels[corners[i]]), Math.max(most, levels[corners[i]])];
    if (least < 0 || (least === 0 && most === 0 && domain.levelsAt(centerOf())[0] < 0)) clip(cell, [...corners], 1);
  }
  if (parents.length === 0) throw new GeometryError('No vertex of this mesh lies in the domain. Refine it.');

  const endOf = (vertex: number, end: number): number => (vertex < count ? vertex : ends[2 * (vertex - count) + end]);
  const points = new Float64Array((count + shares.length) * d).map((_, k) => {
    const [vertex, axis] = [Math.floor(k / d), k % d];
    const from = background.points[endOf(vertex, 0) * d + axis];
    return vertex < count
      ? from
      : from + shares[vertex - count] * (background.points[endOf(vertex, 1) * d + axis] - from);
  });
  const bare = connect(points, { shape, vertices: Int32Array.from(vertices) });
  const own = bare.blocks[0].vertices;
  const origins = new Int32Array(bare.points.length / d);
  own.forEach((vertex, k) => (origins[vertex] = vertices[k]));
  const sideOf = (cell: number, facet: number): string =>
    boxSides[d].find((_, side) =>
      referenceCells[shape].facets[facet].every(
        (i) =>
          bare.points[own[cell * (d + 1) + i] * d + (side >> 1)] ===
          domain.frame[side & 1 ? 'upper' : 'lower'][side >> 1],
      ),
    ) ?? contourSide;
  return {
    mesh: { ...bare, sides: groupFacets(bare.boundary, sideOf), pieces: piecesOf(bare).count },
    background,
    fractions,
    parents: Int32Array.from(parents),
    ends: new Int32Array(2 * origins.length).map((_, k) => endOf(origins[k >> 1], k & 1)),
    shares: Float64Array.from(origins, (vertex) => shares[vertex - count] ?? 0),
  };
}

/** Throws a GeometryError if the grid misses the domain. `cutOf` tells how the mesh came about. */
export function cutMesh(domain: ImplicitDomain, counts: readonly number[]): Mesh {
  const meshes = known.get(domain) ?? new Map<string, Mesh>();
  if (!meshes.has(counts.join())) {
    const cut = build(domain, counts);
    cuts.set(cut.mesh, cut);
    known.set(domain, meshes.set(counts.join(), cut.mesh));
  }
  return meshes.get(counts.join()) as Mesh;
}
