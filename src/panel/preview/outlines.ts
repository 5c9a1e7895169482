/** The geometry of a sketch that does not depend on how it is seen. */
import type { Sketch } from '../../../solver/run/preview/sketch.js';

/** The rim of some faces in 2D, as loops of points that have the faces on their left. */
export function rimOf({ points, faces }: Sketch, members: Iterable<number>): number[][] {
  const count = points.length / 2;
  const edges = new Set<number>();
  for (const face of members) {
    const loop = faces.subarray(4 * face, 4 * face + 4);
    const [a, b, c] = [2 * loop[0], 2 * loop[1], 2 * loop[2]];
    const isClockwise =
      (points[b] - points[a]) * (points[c + 1] - points[a + 1]) <
      (points[b + 1] - points[a + 1]) * (points[c] - points[a]);
    for (let i = 0; i < 4; i++) {
      const [from, to] = isClockwise ? [loop[(i + 1) % 4], loop[i]] : [loop[i], loop[(i + 1) % 4]];
      if (from !== to && !edges.delete(to * count + from)) edges.add(from * count + to);
    }
  }
  const onward = new Map<number, number[]>();
  for (const edge of edges) {
    const from = Math.floor(edge / count);
    if (!onward.get(from)?.push(edge % count)) onward.set(from, [edge % count]);
  }
  const loops: number[][] = [];
  for (const [start, ends] of onward) {
    while (ends.length > 0) {
      const loop: number[] = [];
      for (let at: number | undefined = start; at !== undefined; at = onward.get(at)?.pop()) loop.push(at);
      loops.push(loop);
    }
  }
  return loops;
}

/** For each member of each side, how many earlier sides hold the same facet; and for each facet, how many do in all. */
export function layersOf({ sides, facets }: Sketch): { layers: Uint8Array[]; depths: Uint8Array } {
  const depths = new Uint8Array(facets.length / 4);
  return { layers: sides.map(({ members }) => Uint8Array.from(members, (facet) => depths[facet]++)), depths };
}
