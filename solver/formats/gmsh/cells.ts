/** From the elements of the highest dimension to blocks of cells: each cell once, on the vertices that are used. */
import { latticePoints, vertexWeights } from '../../mesh/lattice.js';
import { boundingBox, type CellBlock } from '../../mesh/mesh.js';
import { type CellShape, referenceCells } from '../../mesh/shape.js';
import { DataError } from '../data-error.js';
import type { Contents, ElementList } from './contents.js';

export interface Cells {
  readonly dimension: number;
  readonly points: Float64Array;
  readonly blocks: readonly CellBlock[];
  /** For each node of the file, its vertex or -1. */
  readonly vertexOf: Int32Array;
  /** For each cell, its element's tag and its label. */
  readonly tags: Float64Array;
  readonly labels: Int32Array;
}

/** Relative to the size of the mesh, and of a cell: offsets below these come from rounding. */
const [flatness, straightness] = [1e-7, 1e-9];

/** The format 2.2 repeats an element for each of its groups. Gives the first of each, with the labels of all. */
function distinctElements(contents: Contents, { type, count, nodes, labels }: ElementList): Int32Array {
  const { size } = type;
  const n = type.corners.length;
  const heads = new Int32Array(4 * contents.nodeCount + 256).fill(-1);
  const [links, sums, kept] = [0, 1, 2].map(() => new Int32Array(count));
  const unions = new Map<number, number>();
  const isSame = (a: number, b: number): boolean => {
    for (let i = 0; i < n; i++) {
      let j = 0;
      while (j < n && nodes[b * size + j] !== nodes[a * size + i]) j++;
      if (j === n) return false;
    }
    return true;
  };
  let found = 0;
  for (let e = 0; e < count; e++) {
    let sum = 0;
    let highest = 0;
    for (let i = 0; i < n; i++) {
      const node = nodes[e * size + i];
      sum = (sum + Math.imul(node + 1, node ^ 0x2c1b3c6d)) | 0;
      if (node > highest) highest = node;
    }
    // Neighbors get bins close together, which keeps those in the cache, and a fan around one node still spreads.
    const bin = 4 * highest + (Math.imul(sum, 0x297a2d39) >>> 24);
    let twin = heads[bin];
    while (twin >= 0 && !(sums[twin] === sum && isSame(e, twin))) twin = links[twin];
    if (twin < 0) {
      sums[e] = sum;
      links[e] = heads[bin];
      heads[bin] = kept[found++] = e;
      continue;
    }
    const pair = labels[twin] * 2 ** 26 + labels[e];
    const union = unions.get(pair) ?? contents.labelOf([labels[twin], labels[e]].flatMap((k) => contents.labels[k]));
    unions.set(pair, (labels[twin] = union));
  }
  return kept.subarray(0, found);
}

/** Gives a function that writes the offsets of an element's nodes as `CellBlock.bends` has them, and says if it is curved. */
function bender({ points }: Contents, { type, nodes }: ElementList): (element: number, out: Float64Array) => boolean {
  const { corners, middles, size, dimension: d } = type;
  const shape = type.shape as CellShape;
  const between = latticePoints(shape, 2).map((point) =>
    vertexWeights(shape, point, 2).flatMap((weight, vertex) => (weight > 0 ? corners[vertex] : [])),
  );
  // Without nodes on its faces and inside, an element takes them from its edges: the serendipity map.
  const shares = between.map((ends) => {
    const within = middles.flatMap((middle, k) => (middle.every((corner) => ends.includes(corner)) ? k : []));
    const own = within.filter((k) => middles[k].length === ends.length);
    return own.length > 0 ? { from: own, weight: 1 } : { from: within, weight: 2 / ends.length };
  });
  const offsets = new Float64Array(middles.length * d);
  return (element, out) => {
    const base = element * size;
    let most = 0;
    let width = 0;
    for (let k = 0; k < middles.length; k++) {
      const middle = middles[k];
      for (let axis = 0; axis < d; axis++) {
        const x = points[3 * nodes[base + corners.length + k] + axis];
        let sum = 0;
        for (let i = 0; i < middle.length; i++) {
          const gap = x - points[3 * nodes[base + middle[i]] + axis];
          sum += gap;
          width = Math.max(width, Math.abs(gap));
        }
        most = Math.max(most, Math.abs((offsets[k * d + axis] = sum / middle.length)));
      }
    }
    if (most <= straightness * width) return false;
    out.fill(0);
    shares.forEach(({ from, weight }, i) => {
      for (const k of from) for (let axis = 0; axis < d; axis++) out[i * d + axis] += weight * offsets[k * d + axis];
    });
    return true;
  };
}

/** Puts the curved elements last, in place, and gives their bends. */
function sortByBends(contents: Contents, list: ElementList, elements: Int32Array): Float64Array | undefined {
  if (list.type.middles.length === 0) return undefined;
  const bend = bender(contents, list);
  const each = latticePoints(list.type.shape as CellShape, 2).length * list.type.dimension;
  const scratch = new Float64Array(each);
  const curved: number[] = [];
  let straight = 0;
  for (const element of elements) {
    if (bend(element, scratch)) curved.push(element);
    else elements[straight++] = element;
  }
  if (curved.length === 0) return undefined;
  elements.set(curved, straight);
  const bends = new Float64Array(curved.length * each);
  curved.forEach((element, k) => bend(element, bends.subarray(k * each, (k + 1) * each)));
  return bends;
}

/** Lines must run along x, and surfaces lie in a plane of constant z. `used` marks the nodes of the cells. */
function requireFlat({ points, nodeTags }: Contents, used: Uint8Array, dimension: number, size: number): void {
  const first = used.indexOf(1);
  for (let axis = dimension; axis < 3; axis++) {
    const level = points[3 * first + axis];
    for (let node = first; node < used.length; node++) {
      if (!used[node] || Math.abs(points[3 * node + axis] - level) <= flatness * size) continue;
      const name = 'xyz'[axis];
      const [needed, missing] =
        dimension === 1
          ? ['lines, which must run along the x axis', 'Surface']
          : ['surfaces, which must lie in a plane of constant z', 'Volume'];
      throw new DataError(
        `The cells of this mesh are ${needed}, but node ${nodeTags[first]} has ${name} = ${level} and node ` +
          `${nodeTags[node]} has ${name} = ${points[3 * node + axis]}. If they only bound the domain, mesh it with ` +
          `-${dimension + 1} and give it a Physical ${missing}: once there are groups, Gmsh saves nothing else.`,
      );
    }
  }
}

function cellLists(contents: Contents): ElementList[] {
  const filled = [...contents.lists.values()].filter(({ count }) => count > 0);
  const dimension = Math.max(0, ...filled.map(({ type }) => type.dimension));
  if (dimension === 0)
    throw new DataError('The file has no cells in an $Elements section. It is cut short, or was saved before meshing.');
  const lists = filled.filter(({ type }) => type.dimension === dimension);
  const [linear, quadratic] = [false, true].map((is) => lists.find(({ type }) => type.middles.length > 0 === is));
  if (!linear || !quadratic) return lists;
  throw new DataError(
    `Element ${linear.tags[0]} is of first order and element ${quadratic.tags[0]} of second. All cells need the same order.`,
  );
}

export function cellsOf(contents: Contents): Cells {
  const lists = cellLists(contents);
  const { dimension } = lists[0].type;
  const used = new Uint8Array(contents.nodeCount);
  const vertexOf = new Int32Array(contents.nodeCount).fill(-1);
  for (const { type, nodes, count } of lists) {
    const n = type.corners.length;
    for (let base = 0; base < count * type.size; base += type.size) {
      for (let i = 0; i < type.size; i++) used[nodes[base + i]] = 1;
      for (let i = 0; i < n; i++) vertexOf[nodes[base + i]] = 0;
    }
  }
  let vertexCount = 0;
  for (let node = 0; node < vertexOf.length; node++) if (vertexOf[node] === 0) vertexOf[node] = vertexCount++;
  const points = new Float64Array(vertexCount * dimension);
  for (let node = 0, at = 0; node < vertexOf.length; node++) {
    for (let axis = 0; axis < dimension && vertexOf[node] >= 0; axis++) points[at++] = contents.points[3 * node + axis];
  }
  const { lower, upper } = boundingBox({ dimension, points });
  requireFlat(contents, used, dimension, Math.max(...upper.map((end, axis) => end - lower[axis])));

  const chosen = lists.map((list) => distinctElements(contents, list));
  const total = chosen.reduce((sum, { length }) => sum + length, 0);
  const [tags, labels] = [new Float64Array(total), new Int32Array(total)];
  let first = 0;
  const blocks = lists.map((list, b): CellBlock => {
    const { type, nodes } = list;
    const { corners, size } = type;
    const [shape, elements, start] = [type.shape as CellShape, chosen[b], first];
    const bends = sortByBends(contents, list, elements);
    const vertices = new Int32Array(elements.length * referenceCells[shape].vertices.length);
    for (let k = 0, at = 0; k < elements.length; k++) {
      for (let i = 0; i < corners.length; i++) vertices[at++] = vertexOf[nodes[elements[k] * size + corners[i]]];
      tags[start + k] = list.tags[elements[k]];
      labels[start + k] = list.labels[elements[k]];
    }
    first += elements.length;
    return { shape, vertices, bends };
  });
  return { dimension, points, blocks, vertexOf, tags, labels };
}
