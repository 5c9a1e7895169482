import type { Mesh } from './mesh.js';

/** The same straight cells of one shape, each with vertices of its own, for fields that jump between them. */
export function takenApart({ dimension: d, points, blocks, boundary, sides, zones, grid, affine }: Mesh): Mesh {
  const corners = blocks.flatMap(({ vertices }) => [...vertices]);
  return {
    dimension: d,
    points: new Float64Array(corners.length * d).map((_, k) => points[corners[Math.floor(k / d)] * d + (k % d)]),
    blocks: [{ shape: blocks[0].shape, vertices: Int32Array.from(corners.keys()) }],
    boundary,
    sides,
    zones,
    affine: affine || grid !== undefined,
  };
}
