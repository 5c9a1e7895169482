/** Makes a mesh of loose cells: finds the boundary, drops unused vertices and doubles those on cuts. */
import { EntityTable } from './entities.js';
import type { BoundaryFacets, CellBlock, Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

/** For the facet k of each cell c, at c · facets + k, the same facet of its neighbor, or -1 on the boundary. */
export function facetPartners({ shape, vertices }: CellBlock, vertexCount: number): Int32Array {
  const { facets, vertices: corners } = referenceCells[shape];
  const partners = new Int32Array((vertices.length / corners.length) * facets.length).fill(-1);
  const firsts = new Int32Array(partners.length);
  const table = new EntityTable(vertexCount);
  const sorted = new Int32Array(4).fill(-1);
  for (let base = 0, at = 0; base < vertices.length; base += corners.length) {
    for (let k = 0; k < facets.length; k++, at++) {
      const facet = facets[k];
      for (let i = 0; i < facet.length; i++) {
        const vertex = vertices[base + facet[i]];
        let j = i;
        for (; j > 0 && sorted[j - 1] > vertex; j--) sorted[j] = sorted[j - 1];
        sorted[j] = vertex;
      }
      const known = table.count;
      const entity = table.index(sorted[0], sorted[1], sorted[2]);
      if (entity === known) firsts[entity] = at;
      else partners[(partners[at] = firsts[entity])] = at;
    }
  }
  return partners;
}

/** Groups the corners of cells at boundary vertices by whether one can pass between them through facets. */
function fansOf({ shape, vertices }: CellBlock, partners: Int32Array, isOuter: Uint8Array): (corner: number) => number {
  const { facets } = referenceCells[shape];
  const n = referenceCells[shape].vertices.length;
  const links = new Map<number, number>();
  const root = (corner: number): number => {
    for (let next = links.get(corner); next !== undefined; next = links.get(corner)) corner = next;
    return corner;
  };
  for (let at = 0; at < partners.length; at++) {
    if (partners[at] < at) continue;
    const base = Math.floor(at / facets.length) * n;
    for (const local of facets[at % facets.length]) {
      if (!isOuter[vertices[base + local]]) continue;
      const other = vertices.indexOf(vertices[base + local], Math.floor(partners[at] / facets.length) * n);
      const [a, b] = [root(base + local), root(other)];
      if (a !== b) links.set(Math.max(a, b), Math.min(a, b));
    }
  }
  return root;
}

/**
 * Cells keep their order. `isCut` says which facets between two cells are slits. Each fan of cells around a vertex
 * gets a copy of its own, which also parts cells that touch only at a corner.
 */
export function connect(
  points: Float64Array,
  block: CellBlock,
  isCut?: (cell: number, facet: number) => boolean,
): Omit<Mesh, 'sides'> {
  const { dimension: d, facets, vertices: corners } = referenceCells[block.shape];
  const count = points.length / d;
  const partners = facetPartners(block, count);
  const isOuter = new Uint8Array(count);
  const outer: number[] = [];
  for (let at = 0; at < partners.length; at++) {
    const cell = Math.floor(at / facets.length);
    const facet = at % facets.length;
    if (partners[at] > at && isCut?.(cell, facet)) partners[at] = partners[partners[at]] = -1;
    if (partners[at] >= 0) continue;
    outer.push(at);
    for (const local of facets[facet]) isOuter[block.vertices[cell * corners.length + local]] = 1;
  }
  const fanOf = fansOf(block, partners, isOuter);
  const vertices = new Int32Array(block.vertices.length);
  const numbers = new Int32Array(count).fill(-1);
  const sources: number[] = [];
  for (let corner = 0; corner < vertices.length; corner++) {
    const vertex = block.vertices[corner];
    if (isOuter[vertex]) vertices[corner] = fanOf(corner) < corner ? vertices[fanOf(corner)] : sources.push(vertex) - 1;
    else vertices[corner] = numbers[vertex] < 0 ? (numbers[vertex] = sources.push(vertex) - 1) : numbers[vertex];
  }
  const kept = new Float64Array(sources.length * d);
  for (let k = 0; k < kept.length; k++) kept[k] = points[sources[Math.floor(k / d)] * d + (k % d)];
  const boundary: BoundaryFacets = {
    cells: Int32Array.from(outer, (at) => Math.floor(at / facets.length)),
    local: Uint8Array.from(outer, (at) => at % facets.length),
  };
  return { dimension: d, points: kept, blocks: [{ shape: block.shape, vertices }], boundary };
}

/** The boundary facets under each label that `labelOf` gives. */
export function groupFacets<Label>(
  { cells, local }: BoundaryFacets,
  labelOf: (cell: number, facet: number) => Label | undefined,
): Map<Label, Int32Array> {
  const groups = new Map<Label, number[]>();
  cells.forEach((cell, facet) => {
    const label = labelOf(cell, local[facet]);
    if (label !== undefined && !groups.get(label)?.push(facet)) groups.set(label, [facet]);
  });
  return new Map([...groups].map(([label, facets]) => [label, Int32Array.from(facets)]));
}
