/** A mesh with its sides and regions, as outlines to draw. */
import { batchesOf } from '../../assembly/batch.js';
import { allFacets, facetsWhere } from '../../assembly/facets.js';
import { gaussRule } from '../../element/quadrature.js';
import { blockOf, type Space } from '../../element/space.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { cellCount } from '../../mesh/mesh.js';
import { referenceCells } from '../../mesh/shape.js';
import { valuesOnCells } from '../drawn.js';

export interface Part {
  readonly name: string;
  /** Of a side, indices of `facets`; of a region, of `faces`. */
  readonly members: Int32Array;
}

/** An outline is a loop of four points, of which the last ones may repeat. */
export interface Sketch {
  readonly dimension: number;
  readonly points: Float64Array;
  /** The outlines of the cells; in 3D, the same as `facets`. Empty where there are too many to draw. */
  readonly faces: Int32Array;
  readonly facets: Int32Array;
  /** The outward normal of each facet. */
  readonly normals: Float64Array;
  readonly sides: readonly Part[];
  readonly regions: readonly Part[];
}

export interface Place {
  readonly name: string;
  readonly indicator: Scalar;
}

/** The outline of each cell, or of one facet of each. */
function outlines(space: Space, cells: Int32Array, local?: Uint8Array): Int32Array {
  const loops = new Int32Array(4 * cells.length);
  const nodes = new Int32Array(8);
  cells.forEach((cell, k) => {
    const { element, gather, first } = blockOf(space, cell);
    const { facets, vertices } = referenceCells[element.shape];
    const corners = local ? facets[local[k]] : vertices.map((_, vertex) => vertex);
    gather(cell - first, nodes, 0);
    for (let i = 0; i < 4; i++)
      loops[4 * k + i] = nodes[corners[corners.length === 4 ? i ^ (i >> 1) : Math.min(i, corners.length - 1)]];
  });
  return loops;
}

function normalsOf(space: Space): Float64Array {
  const { dimension: d, boundary } = space.mesh;
  const normals = new Float64Array(d * boundary.cells.length);
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0), allFacets(space))) {
    for (let axis = 0; axis < d; axis++) {
      const values = batch.normals(axis);
      for (let c = 0; c < batch.count; c++) normals[d * (batch.facets?.[c] ?? 0) + axis] = values[c * batch.size];
    }
  }
  return normals;
}

/** The space is of degree 1. */
export function sketchOf(
  graph: Graph,
  space: Space,
  { sides, regions }: Record<'sides' | 'regions', readonly Place[]>,
  withCells: boolean,
): Sketch {
  const { dimension, points, boundary } = space.mesh;
  const facets = outlines(space, boundary.cells, boundary.local);
  const cells =
    dimension === 3 ? boundary.cells : new Int32Array(withCells ? cellCount(space.mesh) : 0).map((_, cell) => cell);
  return {
    dimension,
    points,
    faces: dimension === 3 ? facets : outlines(space, cells),
    facets,
    normals: normalsOf(space),
    sides: sides.map(({ name, indicator }) => ({ name, members: facetsWhere(graph, space, indicator) })),
    regions: regions.map(({ name, indicator }) => {
      const [holds] = valuesOnCells(graph, [[indicator, graph.zero]], space, 1).frames;
      return { name, members: cells.map((_, face) => face).filter((face) => holds[cells[face]] > 0) };
    }),
  };
}
