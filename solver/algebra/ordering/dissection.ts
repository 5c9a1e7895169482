import type { Pattern } from '../sparse.js';
import { type Graph, LEFT, PLACED, RIGHT, SEPARATOR } from './graph.js';
import { Levels } from './levels.js';
import { MinimumDegree } from './minimum-degree.js';
import { Planes, type Positions } from './planes.js';
import { Refinement } from './refinement.js';

const LEAF = 48;

/** Rearranges a part into its left side, right side and separator, each in the order it had. Returns where the last two start. */
function split({ vertices, side }: Graph, from: number, to: number, spare: Int32Array): [number, number] {
  let left = from;
  let right = 0;
  let separator = spare.length;
  for (let k = from; k < to; k++) {
    const v = vertices[k];
    if (side[v] === LEFT) vertices[left++] = v;
    else if (side[v] === RIGHT) spare[right++] = v;
    else spare[--separator] = v;
  }
  for (let k = 0; k < right; k++) vertices[left + k] = spare[k];
  for (let k = left + right, i = spare.length - 1; k < to; k++, i--) {
    vertices[k] = spare[i];
    side[spare[i]] = PLACED;
  }
  return [left, left + right];
}

/**
 * The unknowns in an order of elimination that makes little fill: two sides first, then the separator between them.
 * George, "Nested dissection of a regular finite element mesh", 1973.
 */
export function nestedDissection({ size, rowStart, columns }: Pattern, positions?: Positions): Int32Array {
  if (positions && !(positions.dimension >= 1 && positions.points.length === size * positions.dimension)) {
    throw new RangeError(
      `Expected ${size} points of dimension ${positions.dimension}, not ${positions.points.length} numbers.`,
    );
  }
  const graph: Graph = { size, rowStart, columns, vertices: new Int32Array(size), side: new Uint8Array(size) };
  // Rows that touch much of the graph, such as constraints, would spoil every cut. They go last.
  const dense = Math.max(10 * Math.sqrt(size), (4 * rowStart[size]) / size);
  for (let v = 0; v < size; v++) {
    graph.vertices[v] = v;
    if (rowStart[v + 1] - rowStart[v] > dense) graph.side[v] = SEPARATOR;
  }
  const spare = new Int32Array(size);
  const parts = [[0, split(graph, 0, size, spare)[0]]];
  const planes = positions && size > LEAF ? new Planes(graph, positions) : undefined;
  const levels = new Levels(graph);
  const refinement = new Refinement(graph);
  const leaves = new MinimumDegree(graph, LEAF);

  for (let part = parts.pop(); part; part = parts.pop()) {
    const [from, to] = part;
    if (to - from <= LEAF) {
      leaves.order(from, to);
      continue;
    }
    let cost = planes?.cut(from, to) ?? Infinity;
    if (cost === Infinity) cost = levels.cut(from, to);
    // A part with no cut is close to a clique, and any order will do.
    if (cost === Infinity) continue;
    if (cost > 0 && to - from > size / 256) refinement.refine(from, to);
    const [right, separator] = split(graph, from, to, spare);
    parts.push([right, separator], [from, right]);
  }
  return graph.vertices;
}
