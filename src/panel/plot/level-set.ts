/** Where a function takes a value: contours, isosurfaces, and, for a linear function, slices and line cuts. */
import type { CellBlock } from '../../../solver/mesh/mesh.js';
import { type CellShape, referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh, Frame } from '../../../solver/run/result.js';
import { around } from './elements.js';
import { type Layer, gathered } from './layer.js';
import { remembered } from './memo.js';
import { between, cross, dot } from './vectors.js';

/** An edge of a cell, from its vertex below the level to that above, as 8·below + above. */
type Crossing = number;

const cases = new Map<CellShape, Crossing[][][]>();
const shapes = ['interval', 'triangle', 'quadrilateral'] as const;

/** Each run of corners above the level is cut off. That depends on the face alone, so neighbors agree. */
function segmentsOn(corners: readonly number[], mask: number): Crossing[][] {
  const ring = around(corners);
  const at = (k: number): number => ring[k % ring.length];
  const above = (k: number): boolean => ((mask >> at(k)) & 1) === 1;
  return ring.flatMap((_, start) => {
    if (above(start) || !above(start + 1)) return [];
    let end = start + 1;
    while (above(end + 1)) end++;
    return [[8 * at(start) + at(start + 1), 8 * at(end + 1) + at(end)]];
  });
}

/** The pieces in a cell whose vertices above the level are the bits of `mask`. They face the greater values. */
function piecesIn(shape: CellShape, mask: number): Crossing[][] {
  const { dimension, vertices, facets } = referenceCells[shape];
  if (dimension === 2) return segmentsOn([...vertices.keys()], mask);
  const segments = facets.flatMap((facet) => segmentsOn(facet, mask));
  const pieces: Crossing[][] = [];
  for (let loop = segments.pop(); loop; loop = segments.pop()) {
    for (;;) {
      const last = loop[loop.length - 1];
      const next = segments.findIndex((segment) => segment.includes(last));
      const [one, other] = segments.splice(next, 1)[0];
      if (one + other - last === loop[0]) break;
      loop.push(one + other - last);
    }
    const ends = (sign: number): number[][] =>
      loop.map((edge) => vertices[edge & 7].map((at, axis) => at + sign * vertices[edge >> 3][axis]));
    const [middles, rises] = [ends(1), ends(-1)];
    const normals = middles.map((middle, k) => cross(middle, middles[(k + 1) % loop.length]));
    if (normals.flatMap((normal) => rises.map((rise) => dot(normal, rise))).reduce((a, b) => a + b) < 0) loop.reverse();
    // Across parallel edges of a hexahedron, a field is bilinear.
    if (shape === 'hexahedron' && loop.length === 4 && rises.every((rise) => dot(rise, rises[0]) === 1))
      pieces.push([...around(loop)]);
    else for (let k = 2; k < loop.length; k++) pieces.push([loop[0], loop[k - 1], loop[k]]);
  }
  return pieces;
}

/** The cells have one dimension less than those of the mesh. A cell with a missing value adds none. */
export function levelSet(mesh: FieldMesh, values: Frame, level: number): Layer {
  const { points, dimension } = mesh;
  const ends: number[] = [];
  const shares: number[] = [];
  const found = shapes.map(() => ({ vertices: [] as number[], cells: [] as number[] }));
  let cell = 0;
  for (const { shape, vertices } of mesh.blocks) {
    const corners = referenceCells[shape].vertices.length;
    const solid = referenceCells[shape].dimension === 3;
    const known = remembered(cases, shape, () => []);
    for (let start = 0; start < vertices.length; start += corners, cell++) {
      let mask = 0;
      let sum = 0;
      for (let k = 0; k < corners; k++) {
        const value = values[vertices[start + k]];
        if (value > level) mask |= 1 << k;
        sum += value;
      }
      if (mask === 0 || mask === (1 << corners) - 1 || !Number.isFinite(sum)) continue;
      const edge = (to: number): number[] => between(points, vertices[start], vertices[start + to]);
      const mirrored = solid && dot(cross(edge(1), edge(2)), edge(corners === 4 ? 3 : 4)) < 0;
      for (const piece of (known[mask] ??= piecesIn(shape, mask))) {
        const into = found[piece.length - 2];
        into.cells.push(cell);
        for (let k = 0; k < piece.length; k++) {
          const crossing = piece[mirrored && (k === 1 || k === 2) ? 3 - k : k];
          const from = vertices[start + (crossing >> 3)];
          const to = vertices[start + (crossing & 7)];
          ends.push(from, to);
          into.vertices.push(shares.push((level - values[from]) / (values[to] - values[from])) - 1);
        }
      }
    }
  }
  const interpolated = (data: Frame, width: number): Float64Array => {
    const result = new Float64Array(shares.length * width);
    for (let k = 0; k < shares.length; k++) {
      for (let c = 0; c < width; c++) {
        const from = data[ends[2 * k] * width + c];
        result[k * width + c] = from + shares[k] * (data[ends[2 * k + 1] * width + c] - from);
      }
    }
    return result;
  };
  const cells = found[0].cells.concat(found[1].cells, found[2].cells);
  const blocks = shapes
    .map((shape, k): CellBlock => ({ shape, vertices: Int32Array.from(found[k].vertices) }))
    .filter(({ vertices }) => vertices.length > 0);
  return {
    mesh: { dimension, points: interpolated(points, dimension), blocks },
    carry: (data, width, location) => (location === 'cell' ? gathered(data, width, cells) : interpolated(data, width)),
  };
}
