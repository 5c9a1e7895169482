import { curvedEdges } from '../mesh/arc.js';
import { firstBent } from '../mesh/cell-map.js';
import { type Gather, gridGather } from '../mesh/grid.js';
import { latticeOnFacet, numberLattice, vertexWeights } from '../mesh/lattice.js';
import { blockSize, blockStarts, type Grid, type Mesh, vertexCount } from '../mesh/mesh.js';
import { placeNodes } from '../mesh/refine.js';
import { referenceCells } from '../mesh/shape.js';
import { type Element, lagrange } from './lagrange.js';

export interface SpaceBlock {
  readonly element: Element;
  /** The nodes of all cells. For a few, `gather` is cheaper. */
  readonly nodes: Int32Array;
  readonly gather: Gather;
  /** The mesh's number for the block's first cell. */
  readonly first: number;
  readonly count: number;
  /** The element and the nodes that map the reference cell onto each cell. */
  readonly geometry: { readonly element: Element; readonly gather: Gather };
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

/** For each block of the mesh, the number of cells before the first curved one. */
function straightCounts(mesh: Mesh): number[] {
  const counts = mesh.blocks.map(firstBent);
  for (const { block, index } of curvedEdges(mesh)) counts[block] = Math.min(counts[block], index);
  return counts;
}

function listed(nodes: Int32Array, n: number): Gather {
  return (cell, out, at) => {
    for (let i = 0; i < n; i++) out[at + i] = nodes[cell * n + i];
  };
}

function gridSpaceBlock({ blocks: [block] }: Mesh, { counts }: Grid): SpaceBlock {
  const geometry = { element: lagrange(block.shape, 1), gather: gridGather(counts, block.shape) };
  return {
    ...geometry,
    geometry,
    first: 0,
    count: blockSize(block),
    affine: true,
    get nodes(): Int32Array {
      return block.vertices;
    },
  };
}

/** From degree 2 on, curved cells are isoparametric and form a block of their own. */
export function lagrangeSpace(mesh: Mesh, degree: number): Space {
  if (degree === 1 && mesh.grid)
    return {
      mesh,
      degree,
      nodeCount: vertexCount(mesh),
      points: mesh.points,
      blocks: [gridSpaceBlock(mesh, mesh.grid)],
    };
  const lattice = numberLattice(mesh, degree);
  const starts = blockStarts(mesh);
  const straight = degree === 1 ? mesh.blocks.map(blockSize) : straightCounts(mesh);
  const blocks = mesh.blocks.flatMap((block, b): SpaceBlock[] => {
    const [element, linear] = [lagrange(block.shape, degree), lagrange(block.shape, 1)];
    const count = straight[b];
    const [flat, bent] = [
      lattice.nodes[b].subarray(0, count * element.size),
      lattice.nodes[b].subarray(count * element.size),
    ];
    const affine = referenceCells[block.shape].simplex || mesh.grid !== undefined || mesh.affine === true;
    const curved = { element, gather: listed(bent, element.size) };
    return [
      {
        element,
        nodes: flat,
        gather: listed(flat, element.size),
        first: starts[b],
        count,
        geometry: { element: linear, gather: listed(block.vertices, linear.size) },
        affine,
      },
      {
        ...curved,
        nodes: bent,
        first: starts[b] + count,
        count: blockSize(block) - count,
        geometry: curved,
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

export function isSameSpace(a: Space, b: Space): boolean {
  return a.mesh === b.mesh && a.degree === b.degree;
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
  const isFound = new Uint8Array(space.nodeCount);
  const found: number[] = [];
  const nodes = new Int32Array(Math.max(...space.blocks.map(({ element }) => element.size)));
  for (let k = 0; k < facets.length; k++) {
    const { element, gather, first } = blockOf(space, cells[facets[k]]);
    const chosen = (onFacet.get(element) as number[][])[local[facets[k]]];
    gather(cells[facets[k]] - first, nodes, 0);
    for (let i = 0; i < chosen.length; i++) {
      if (!isFound[nodes[chosen[i]]]) isFound[found[found.push(nodes[chosen[i]]) - 1]] = 1;
    }
  }
  return Int32Array.from(found).sort();
}
