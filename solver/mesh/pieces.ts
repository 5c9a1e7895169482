/** The parts of a mesh that share no vertex. */
import { blockStarts, type Mesh, vertexCount } from './mesh.js';
import { referenceCells } from './shape.js';

export interface Pieces {
  readonly count: number;
  readonly ofNode: Int32Array;
}

/** The connected sets of nodes. Each list has `size` nodes in a row that belong together. */
export function connectedSets(nodeCount: number, lists: readonly { nodes: Int32Array; size: number }[]): Pieces {
  const links = new Int32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) links[node] = node;
  const root = (node: number): number => {
    while (links[node] !== node) node = links[node] = links[links[node]];
    return node;
  };
  for (const { nodes, size } of lists) {
    for (let base = 0; base < nodes.length; base += size) {
      for (let i = 1, low = root(nodes[base]); i < size; i++) {
        const other = root(nodes[base + i]);
        if (other < low) low = links[low] = other;
        else links[other] = low;
      }
    }
  }
  // Links point to lower nodes, which have their numbers by then.
  let count = 0;
  for (let node = 0; node < nodeCount; node++) links[node] = links[node] === node ? count++ : links[links[node]];
  return { count, ofNode: links };
}

export function piecesOf(mesh: Pick<Mesh, 'dimension' | 'points' | 'blocks'>): Pieces {
  const lists = mesh.blocks.map(({ shape, vertices }) => ({
    nodes: vertices,
    size: referenceCells[shape].vertices.length,
  }));
  return connectedSets(vertexCount(mesh), lists);
}

/** A place where two pieces each have a vertex, to within `tolerance`: they were most likely meant to be joined. */
export function seamOf(mesh: Mesh, tolerance: number): number[] | undefined {
  const { dimension: d, points, boundary } = mesh;
  const { ofNode } = piecesOf(mesh);
  const starts = blockStarts(mesh);
  const seen = new Map<string, number>();
  for (const [facet, cell] of boundary.cells.entries()) {
    const b = starts.findLastIndex((start) => start <= cell);
    const { facets, vertices: corners } = referenceCells[mesh.blocks[b].shape];
    for (const local of facets[boundary.local[facet]]) {
      const vertex = mesh.blocks[b].vertices[(cell - starts[b]) * corners.length + local];
      const point = [...points.subarray(vertex * d, (vertex + 1) * d)];
      const bin = point.map((x) => Math.round(x / tolerance)).join();
      if ((seen.get(bin) ?? ofNode[vertex]) !== ofNode[vertex]) return point;
      seen.set(bin, ofNode[vertex]);
    }
  }
  return undefined;
}
