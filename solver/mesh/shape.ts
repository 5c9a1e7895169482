export type CellShape = 'interval' | 'triangle' | 'quadrilateral' | 'tetrahedron' | 'hexahedron';

/**
 * A reference cell in the unit box. A simplex has the origin and then the unit vectors as its vertices.
 * A tensor cell counts in binary, x fastest: a quadrilateral is (0,0) (1,0) (0,1) (1,1), not a loop.
 */
export interface ReferenceCell {
  readonly dimension: number;
  readonly simplex: boolean;
  readonly vertices: readonly (readonly number[])[];
  /** Local vertices of each facet, in the order of the facet's own reference cell. */
  readonly facets: readonly (readonly number[])[];
  /** Absent in 1D, where facets are points. */
  readonly facetShape?: CellShape;
}

/** Facet k lies opposite vertex k. */
function simplexCell(dimension: number, facetShape?: CellShape): ReferenceCell {
  const all = Array.from({ length: dimension + 1 }, (_, vertex) => vertex);
  return {
    dimension,
    simplex: true,
    vertices: all.map((vertex) => all.slice(1).map((axis) => Number(axis === vertex))),
    facets: all.map((opposite) => all.filter((vertex) => vertex !== opposite)),
    facetShape,
  };
}

/** Facet 2·axis + end lies where that coordinate equals `end`. */
function tensorCell(dimension: number, facetShape: CellShape): ReferenceCell {
  const all = Array.from({ length: 2 ** dimension }, (_, vertex) => vertex);
  return {
    dimension,
    simplex: false,
    vertices: all.map((vertex) => Array.from({ length: dimension }, (_, axis) => (vertex >> axis) & 1)),
    facets: Array.from({ length: 2 * dimension }, (_, f) => all.filter((v) => ((v >> (f >> 1)) & 1) === (f & 1))),
    facetShape,
  };
}

export const referenceCells: Readonly<Record<CellShape, ReferenceCell>> = {
  interval: simplexCell(1),
  triangle: simplexCell(2, 'interval'),
  quadrilateral: tensorCell(2, 'interval'),
  tetrahedron: simplexCell(3, 'triangle'),
  hexahedron: tensorCell(3, 'quadrilateral'),
};
