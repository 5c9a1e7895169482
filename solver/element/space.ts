import { latticeOnFacet, numberLattice } from '../mesh/lattice.js';
import { blockSize, blockStarts, type Mesh } from '../mesh/mesh.js';
import { referenceCells } from '../mesh/shape.js';
import { type Element, lagrange, tabulate } from './lagrange.js';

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

function nodePoints(mesh: Mesh, blocks: readonly SpaceBlock[], nodeCount: number): Float64Array {
  const { dimension } = mesh;
  const points = new Float64Array(nodeCount * dimension);
  for (const { element, nodes, count, geometry } of blocks) {
    const corners = geometry.element.size;
    const { values } = tabulate(geometry.element, { points: element.nodes, weights: [] });
    for (let cell = 0; cell < count; cell++) {
      for (let i = 0; i < element.size; i++) {
        for (let axis = 0; axis < dimension; axis++) {
          // Offsets from one vertex, so that the nodes of a face along an axis get exactly its coordinate.
          const origin = mesh.points[geometry.nodes[cell * corners] * dimension + axis];
          let offset = 0;
          for (let v = 1; v < corners; v++) {
            offset +=
              values[i * corners + v] * (mesh.points[geometry.nodes[cell * corners + v] * dimension + axis] - origin);
          }
          points[nodes[cell * element.size + i] * dimension + axis] = origin + offset;
        }
      }
    }
  }
  points.set(mesh.points);
  return points;
}

export function lagrangeSpace(mesh: Mesh, degree: number): Space {
  const lattice = numberLattice(mesh, degree);
  const starts = blockStarts(mesh);
  const blocks = mesh.blocks.map((block, b): SpaceBlock => ({
    element: lagrange(block.shape, degree),
    nodes: lattice.nodes[b],
    first: starts[b],
    count: blockSize(block),
    geometry: { element: lagrange(block.shape, 1), nodes: block.vertices },
    affine: referenceCells[block.shape].simplex || mesh.grid !== undefined,
  }));
  const points = degree === 1 ? mesh.points : nodePoints(mesh, blocks, lattice.count);
  return { mesh, degree, nodeCount: lattice.count, points, blocks };
}

export function blockOf({ blocks }: Space, cell: number): SpaceBlock {
  return blocks.length === 1 ? blocks[0] : (blocks.findLast(({ first }) => first <= cell) as SpaceBlock);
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
