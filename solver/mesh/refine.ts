/** Nested refinement. */
import { bendNodes, moveCurvedCellsLast } from './arc.js';
import { placeBentNodes, refinedBends } from './cell-map.js';
import { latticeCells, latticeOnFacet, latticePoints, numberLattice, vertexWeights } from './lattice.js';
import { blockSize, blockStarts, type CellBlock, cellCount, type Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

/** A finer mesh whose first vertices are those of the coarser one. New vertices on a circle's chords lie on the circle. */
export interface Refinement {
  readonly mesh: Mesh;
  /** For each cell, the coarse cell that it was cut from. */
  readonly parents: Int32Array;
}

/** The fine boundary facets, each with the coarse one that it is part of. */
export interface FacetDescent {
  readonly cells: number[];
  readonly local: number[];
  readonly parents: number[];
}

/** Completes a refinement with the sides, zones and arcs of the coarse mesh. */
export function inherit(
  coarse: Mesh,
  fine: Pick<Mesh, 'points' | 'blocks'>,
  parents: Int32Array,
  facets: FacetDescent,
): Refinement {
  const children = Array.from(coarse.boundary.cells, (): number[] => []);
  facets.parents.forEach((parent, facet) => children[parent].push(facet));
  const descendants = (chosen: Int32Array): Int32Array =>
    Int32Array.from([...chosen].flatMap((f) => children[f])).sort();
  const { zones } = coarse;
  const mesh: Mesh = {
    ...fine,
    dimension: coarse.dimension,
    boundary: { cells: Int32Array.from(facets.cells), local: Uint8Array.from(facets.local) },
    sides: new Map([...coarse.sides].map(([name, chosen]) => [name, descendants(chosen)])),
    arcs: coarse.arcs?.map((arc) => ({ ...arc, facets: descendants(arc.facets) })),
    affine: coarse.affine || coarse.grid !== undefined,
    zones: zones && { key: zones.key, ofCell: parents.map((parent) => zones.ofCell[parent]) },
    pieces: coarse.pieces,
  };
  moveCurvedCellsLast(mesh, parents);
  return { mesh, parents };
}

/**
 * The coordinates of the nodes that have, in each cell of block b, the numbers `nodes[b]` and the vertex weights
 * `weights[b]`. Those of curved cells follow the curve.
 */
export function placeNodes(
  mesh: Mesh,
  count: number,
  nodes: readonly Int32Array[],
  weights: readonly (readonly (readonly number[])[])[],
): Float64Array {
  const { dimension: d, points: given } = mesh;
  const points = new Float64Array(count * d);
  mesh.blocks.forEach(({ vertices }, b) => {
    const [size, corners] = [weights[b].length, weights[b][0].length];
    const table = Float64Array.from(weights[b].flat());
    const numbers = nodes[b];
    for (let base = 0, at = 0; base < vertices.length; base += corners) {
      for (let i = 0; i < size; i++, at++) {
        for (let axis = 0; axis < d; axis++) {
          // Offsets from a vertex of the node's own face, so that a face along an axis keeps exactly its coordinate.
          let anchor = 0;
          while (Math.abs(table[i * corners + anchor]) < 1e-14) anchor++;
          const origin = given[vertices[base + anchor] * d + axis];
          let offset = 0;
          for (let v = anchor + 1; v < corners; v++) {
            offset += table[i * corners + v] * (given[vertices[base + v] * d + axis] - origin);
          }
          points[numbers[at] * d + axis] = origin + offset;
        }
      }
    }
  });
  mesh.blocks.forEach((block, b) => placeBentNodes(mesh, block, points, nodes[b], weights[b]));
  points.set(given);
  bendNodes(mesh, points, nodes, weights[mesh.blocks.findIndex(({ shape }) => shape === 'triangle')]);
  return points;
}

/** Cuts each edge into equal parts. A grid of simplices becomes the finer grid of simplices. */
export function refineUniformly(mesh: Mesh, parts: number): Refinement {
  const lattice = numberLattice(mesh, parts);
  const starts = blockStarts(mesh);
  const each = parts ** mesh.dimension;
  const patterns = mesh.blocks.map(({ shape }) => latticeCells(shape, parts));
  const weights = mesh.blocks.map(({ shape }) =>
    latticePoints(shape, parts).map((point) => {
      const whole = vertexWeights(shape, point, parts);
      return whole.map((weight) => weight / (referenceCells[shape].simplex ? parts : each));
    }),
  );
  const blocks = mesh.blocks.map((block, b): CellBlock => {
    const local = Int32Array.from(patterns[b].flat());
    const vertices = new Int32Array(blockSize(block) * local.length);
    for (let base = 0, at = 0; at < vertices.length; base += weights[b].length) {
      for (let i = 0; i < local.length; i++) vertices[at++] = lattice.nodes[b][base + local[i]];
    }
    const places = latticePoints(block.shape, parts).map((point) => point.map((k) => k / parts));
    const children = patterns[b].map((cell) => cell.map((point) => places[point]));
    return { shape: block.shape, vertices, bends: refinedBends(block, children) };
  });
  const childrenOn = mesh.blocks.map(({ shape }, b) =>
    referenceCells[shape].facets.map((_, facet, all) => {
      const on = new Set(latticeOnFacet(shape, parts, facet));
      return patterns[b].flatMap((cell, child) =>
        all.flatMap((corners, local) => (corners.every((v) => on.has(cell[v])) ? { child, local } : [])),
      );
    }),
  );
  const facets: FacetDescent = { cells: [], local: [], parents: [] };
  mesh.boundary.cells.forEach((cell, facet) => {
    for (const { child, local } of childrenOn[starts.findLastIndex((s) => s <= cell)][mesh.boundary.local[facet]]) {
      facets.cells.push(cell * each + child);
      facets.local.push(local);
      facets.parents.push(facet);
    }
  });
  const parents = new Int32Array(cellCount(mesh) * each).map((_, cell) => Math.floor(cell / each));
  return inherit(mesh, { points: placeNodes(mesh, lattice.count, lattice.nodes, weights), blocks }, parents, facets);
}
