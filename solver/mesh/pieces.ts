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

/** Two vertices of the boundary in one place, which part the cells there. */
export interface Seam {
  readonly point: readonly number[];
  /** Whether they belong to separate pieces, and not to the faces of a crack. */
  readonly separates: boolean;
}

/** A seam between pieces if there is one, and else any. Vertices closer than about `tolerance` are in one place. */
export function seamOf(mesh: Mesh, tolerance: number): Seam | undefined {
  const { dimension: d, points, boundary, blocks } = mesh;
  const ofNode = (mesh.pieces ?? 1) > 1 ? piecesOf(mesh).ofNode : undefined;
  const starts = blockStarts(mesh);
  const isSeen = new Uint8Array(vertexCount(mesh));
  const bins = new Map<string, number>();
  let crack: Seam | undefined;
  for (let facet = 0; facet < boundary.cells.length; facet++) {
    const cell = boundary.cells[facet];
    const b = starts.findLastIndex((start) => start <= cell);
    const { facets, vertices: corners } = referenceCells[blocks[b].shape];
    for (const local of facets[boundary.local[facet]]) {
      const vertex = blocks[b].vertices[(cell - starts[b]) * corners.length + local];
      if (isSeen[vertex]) continue;
      isSeen[vertex] = 1;
      let bin = '';
      for (let axis = 0; axis < d; axis++) bin += `${Math.round(points[vertex * d + axis] / tolerance)} `;
      const twin = bins.get(bin);
      bins.set(bin, vertex);
      if (twin === undefined) continue;
      const point = [...points.subarray(vertex * d, (vertex + 1) * d)];
      if (ofNode?.[twin] !== ofNode?.[vertex]) return { point, separates: true };
      crack ??= { point, separates: false };
    }
  }
  return crack;
}
