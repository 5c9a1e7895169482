import { gaussRule } from '../element/quadrature.js';
import { facetNodes, type Space } from '../element/space.js';
import { boundingBox } from '../mesh/mesh.js';
import { batchesOf } from './batch.js';
import { allFacets } from './facets.js';

/** A point of a periodic side has no twin on the opposite side. */
export class NoTwin extends Error {
  constructor(readonly point: readonly number[]) {
    super('A periodic side does not match its opposite.');
  }
}

/** Relative to the mesh's extent: far above the rounding of a mesh file, far below any cell. */
const tolerance = 1e-7;

/** The facets on each face of the bounding box, at 2 · axis + end. `stray` is told of each of the others. */
export function rimFaces(
  space: Space,
  facets: Int32Array = allFacets(space),
  stray?: (center: number[]) => void,
): number[][] {
  const { lower, upper } = boundingBox(space.mesh);
  const extents = upper.map((end, axis) => end - lower[axis]);
  const faces = Array.from({ length: 2 * lower.length }, (): number[] => []);
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0), facets)) {
    for (let c = 0; c < batch.count; c++) {
      const center = lower.map((_, axis) => batch.coordinates(axis)[c]);
      const face = faces.findIndex(
        (_, f) => Math.abs((center[f >> 1] - lower[f >> 1]) / extents[f >> 1] - (f & 1)) < tolerance,
      );
      if (face < 0) stray?.(center);
      else faces[face].push(batch.facets?.[c] ?? 0);
    }
  }
  return faces;
}

/** Calls `tie` with each pair of nodes that face each other across the bounding box. Throws NoTwin. */
function forEachTwin(space: Space, facets: Int32Array, tie: (a: number, b: number) => void): void {
  const { lower, upper } = boundingBox(space.mesh);
  const d = lower.length;
  const extents = upper.map((end, axis) => end - lower[axis]);
  const faces = rimFaces(space, facets, (center) => {
    throw new NoTwin(center);
  });
  const pointOf = (node: number): number[] => [...space.points.subarray(node * d, (node + 1) * d)];
  for (let axis = 0; axis < d; axis++) {
    const [near, far] = [0, 1].map((end) => facetNodes(space, Int32Array.from(faces[2 * axis + end])));
    const across = (node: number): number[] =>
      pointOf(node).flatMap((x, a) => (a === axis ? [] : (x - lower[a]) / extents[a] / tolerance));
    const waiting = new Map([...near].map((node) => [across(node).map(Math.round).join(), node]));
    for (const node of far) {
      // Rounding may have put the twin into a neighboring bin.
      const bins = across(node).reduce<number[][]>(
        (keys, x) => keys.flatMap((key) => [0, -1, 1].map((s) => [...key, Math.round(x) + s])),
        [[]],
      );
      const key = bins.map((bin) => bin.join()).find((bin) => waiting.has(bin));
      if (key === undefined) throw new NoTwin(pointOf(node));
      tie(waiting.get(key) as number, node);
      waiting.delete(key);
    }
    for (const node of waiting.values()) throw new NoTwin(pointOf(node));
  }
}

/** For each nodal value, the lowest that it is tied to. `facets` has the periodic facets of each component. */
export function periodicTwins(space: Space, facets: readonly Int32Array[]): Int32Array {
  const m = facets.length;
  const twins = new Int32Array(space.nodeCount * m).map((_, k) => k);
  const root = (k: number): number => (twins[k] === k ? k : root(twins[k]));
  for (const chosen of new Set(facets)) {
    forEachTwin(space, chosen, (a, b) => {
      for (let component = 0; component < m; component++) {
        if (facets[component] !== chosen) continue;
        const [p, q] = [root(a * m + component), root(b * m + component)];
        twins[Math.max(p, q)] = Math.min(p, q);
      }
    });
  }
  return twins.map((_, k) => root(k));
}
