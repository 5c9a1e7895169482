import { curvedEdges } from '../mesh/arc.js';
import { latticeOnFacet, numberLattice, vertexWeights } from '../mesh/lattice.js';
import { blockSize, blockStarts, type Mesh } from '../mesh/mesh.js';
import { placeNodes } from '../mesh/refine.js';
import { referenceCells } from '../mesh/shape.js';
import { type Element, lagrange } from './lagrange.js';

export interface SpaceBlock {
  readonly element: Element;
  /** The nodes of each cell. */
  readonly nodes: Int32Array;
  /** The mesh's number for the block's first cell. */
  readonly first: number;
  readonly count: number;
  /** The element and the nodes that map the reference cell onto each cell. */
  readonly geometry: { readonly element: Element; readonly nodes: Int32Array };
  /** Whether the Jacobian is constant on each cell. */
  readonly affine: boolean;
}

/** Continuous Lagrange elements on a mesh. A field of m components has them at m · node + component. */
export interface Space {
  readonly mesh: Mesh;
  readonly degree: number;
  readonly nodeCount: number;
  /** The coordinates of the nodes. The mesh's vertices come first. */
  readonly points: Float64Array;
  readonly blocks: readonly SpaceBlock[];
}

/** For each block of the mesh, the number of cells before the first one on an arc. */
function straightCounts(mesh: Mesh): number[] {
  const counts = mesh.blocks.map(blockSize);
  for (const { block, index } of curvedEdges(mesh)) counts[block] = Math.min(counts[block], index);
  return counts;
}

/** From degree 2 on, the cells on arcs are isoparametric and form a block of their own. */
export function lagrangeSpace(mesh: Mesh, degree: number): Space {
  const lattice = numberLattice(mesh, degree);
  const starts = blockStarts(mesh);
  const straight = degree === 1 ? mesh.blocks.map(blockSize) : straightCounts(mesh);
  const blocks = mesh.blocks.flatMap((block, b): SpaceBlock[] => {
    const [element, linear] = [lagrange(block.shape, degree), lagrange(block.shape, 1)];
    const count = straight[b];
    const flat: SpaceBlock = {
      element,
      nodes: lattice.nodes[b],
      first: starts[b],
      count,
      geometry: { element: linear, nodes: block.vertices },
      affine: referenceCells[block.shape].simplex || mesh.grid !== undefined || mesh.affine === true,
    };
    if (count === blockSize(block)) return [flat];
    const nodes = flat.nodes.subarray(count * element.size);
    const geometry = { element: linear, nodes: block.vertices.subarray(0, count * linear.size) };
    return [
      { ...flat, nodes: flat.nodes.subarray(0, count * element.size), geometry },
      {
        element,
        nodes,
        first: starts[b] + count,
        count: blockSize(block) - count,
        geometry: { element, nodes },
        affine: false,
      },
    ].filter((part) => part.count > 0);
  });
  const weights = mesh.blocks.map(({ shape }) =>
    lagrange(shape, degree).nodes.map((node) => vertexWeights(shape, node)),
  );
  const points = degree === 1 ? mesh.points : placeNodes(mesh, lattice.count, lattice.nodes, weights);
  return { mesh, degree, nodeCount: lattice.count, points, blocks };
}

export function blockOf({ blocks }: Space, cell: number): SpaceBlock {
  let b = blocks.length - 1;
  while (blocks[b].first > cell) b--;
  return blocks[b];
}

/** The nodes on some boundary facets, ascending. */
export function facetNodes(space: Space, facets: Int32Array): Int32Array {
  const { cells, local } = space.mesh.boundary;
  const onFacet = new Map(
    space.blocks.map(({ element }) => {
      const { shape, degree } = element;
      return [element, referenceCells[shape].facets.map((_, facet) => latticeOnFacet(shape, degree, facet))];
    }),
  );
  const found = new Set<number>();
  for (const facet of facets) {
    const { element, nodes, first } = blockOf(space, cells[facet]);
    for (const i of onFacet.get(element)?.[local[facet]] ?? [])
      found.add(nodes[(cells[facet] - first) * element.size + i]);
  }
  return Int32Array.from(found).sort();
}
