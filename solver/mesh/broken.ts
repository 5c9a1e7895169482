import type { Mesh } from './mesh.js';

/** The same straight cells, each with vertices of its own, for fields that jump between them. */
export function takenApart({ dimension: d, points, blocks, boundary, sides, zones, grid, affine }: Mesh): Mesh {
  const corners = new Int32Array(blocks.reduce((count, { vertices }) => count + vertices.length, 0));
  blocks.reduce((at, { vertices }) => (corners.set(vertices, at), at + vertices.length), 0);
  let next = 0;
  return {
    dimension: d,
    points: new Float64Array(corners.length * d).map((_, k) => points[corners[Math.floor(k / d)] * d + (k % d)]),
    blocks: blocks.map(({ shape, vertices }) => ({ shape, vertices: vertices.map(() => next++) })),
    boundary,
    sides,
    zones,
    affine: affine || grid !== undefined,
  };
}
