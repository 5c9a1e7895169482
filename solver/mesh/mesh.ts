import { type CellShape, referenceCells } from './shape.js';

/** Cells of one shape. Their vertices follow the reference cell, in either orientation. */
export interface CellBlock {
  readonly shape: CellShape;
  readonly vertices: Int32Array;
  /** Given by a grid, which lists its vertices only if they are asked for. */
  readonly count?: number;
  /**
   * Curved cells of second order come last. For each of them, and each of its lattice points of order 2, this has the
   * vector from that point of the straight cell to its true place.
   */
  readonly bends?: Float64Array;
}

export interface Box {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** Facet f of the boundary is the facet `local[f]` of the cell `cells[f]`. */
export interface BoundaryFacets {
  readonly cells: Int32Array;
  readonly local: Uint8Array;
}

/** The boundary facets that are chords of a circle. Their cells are triangles, and come last in their block. */
export interface Arc {
  readonly center: readonly number[];
  readonly radius: number;
  readonly facets: Int32Array;
}

/** A full uniform grid. Vertices and boxes count with x fastest, and the cells of one box follow each other. */
export interface Grid extends Box {
  readonly counts: readonly number[];
}

/** Plain data in flat arrays. Cells are numbered through the blocks in order. */
export interface Mesh {
  readonly dimension: number;
  /** `dimension` coordinates for each vertex. */
  readonly points: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly boundary: BoundaryFacets;
  /** The boundary facets of each side that the domain names. Sides may overlap. */
  readonly sides: ReadonlyMap<string, Int32Array>;
  readonly arcs?: readonly Arc[];
  readonly grid?: Grid;
  /** Set if its tensor cells are known to be parallelepipeds, as those of a `grid` always are. */
  readonly affine?: boolean;
  /** Of a mesh from a file, and of its refinements: cells that are in the same regions share a zone. */
  readonly zones?: { readonly key: string; readonly ofCell: Int32Array };
  /** The number of its separate pieces, where that may be more than 1. */
  readonly pieces?: number;
}

/** Whether elements of degree 2 and more see other cells than those of degree 1. */
export function isCurved({ arcs, blocks }: Mesh): boolean {
  return Boolean(arcs?.length) || blocks.some(({ bends }) => bends);
}

export function vertexCount(mesh: Pick<Mesh, 'dimension' | 'points'>): number {
  return mesh.points.length / mesh.dimension;
}

export function blockSize(block: CellBlock): number {
  return block.count ?? block.vertices.length / referenceCells[block.shape].vertices.length;
}

export function cellCount(mesh: Pick<Mesh, 'blocks'>): number {
  return mesh.blocks.reduce((count, block) => count + blockSize(block), 0);
}

/** The number of the first cell of each block, and then the number of cells. */
export function blockStarts(mesh: Pick<Mesh, 'blocks'>): number[] {
  const starts = [0];
  for (const block of mesh.blocks) starts.push(starts[starts.length - 1] + blockSize(block));
  return starts;
}

export function boundingBox({ dimension, points }: Pick<Mesh, 'dimension' | 'points'>): Box {
  const lower = new Array<number>(dimension).fill(Infinity);
  const upper = new Array<number>(dimension).fill(-Infinity);
  for (let axis = 0; axis < dimension; axis++) {
    for (let k = axis; k < points.length; k += dimension) {
      if (points[k] < lower[axis]) lower[axis] = points[k];
      if (points[k] > upper[axis]) upper[axis] = points[k];
    }
  }
  return { lower, upper };
}
