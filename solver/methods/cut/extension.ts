/**
 * The discrete extension of Burman, Hansbo and Larson, "Explicit time stepping for the wave equation using CutFEM with
 * discrete extension", 2022. Only the vertices of large cells have unknowns. The others are extrapolated from whole cells.
 */
import { fromRows, type Rectangular } from '../../algebra/rectangular.js';
import { inverted } from '../../algebra/small-matrix.js';
import type { Cut } from '../../mesh/cut.js';
import { extentsOf } from '../../mesh/domain.js';
import { gridGather } from '../../mesh/grid.js';
import { type Grid, vertexCount } from '../../mesh/mesh.js';
import { piecesOf } from '../../mesh/pieces.js';

export interface Extension {
  /** From the unknowns to the vertices of the cut mesh. */
  readonly matrix: Rectangular;
  /** Where each unknown lies, and a point of the domain near that. */
  readonly points: Float64Array;
  readonly refuges: Float64Array;
  /** The center of the cell that is furthest from its donor, and that distance in widths. It is infinite across a gap. */
  readonly furthest: { readonly point: readonly number[]; readonly distance: number };
}

export function isWhole(fraction: number): boolean {
  return fraction >= 1 - 1e-13;
}

class Cells {
  readonly grid: Grid;
  readonly widths: readonly number[];
  private readonly gather: ReturnType<typeof gridGather>;
  private readonly each: number;

  constructor(private readonly cut: Cut) {
    this.grid = cut.background.grid as Grid;
    const { counts } = this.grid;
    this.widths = extentsOf(this.grid).map((extent, axis) => extent / counts[axis]);
    this.gather = gridGather(counts, cut.background.blocks[0].shape);
    this.each = cut.fractions.length / counts.reduce((product, n) => product * n);
  }

  verticesOf(cell: number): Int32Array {
    const vertices = new Int32Array(this.widths.length + 1);
    this.gather(cell, vertices, 0);
    return vertices;
  }

  pointOf(vertex: number): number[] {
    return this.widths.map((_, axis) => this.cut.background.points[vertex * this.widths.length + axis]);
  }

  centerOf(cell: number): number[] {
    const corners = Array.from(this.verticesOf(cell), (vertex) => this.pointOf(vertex));
    return this.widths.map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
  }

  /** The whole cell with the nearest center, and of those the first. There must be one. */
  donorOf(cell: number): { donor: number; distance: number } {
    const { widths, each, grid, cut } = this;
    const center = this.centerOf(cell);
    const place = center.map((x, axis) => Math.floor((x - grid.lower[axis]) / widths[axis]));
    for (let reach = 1; ; reach++) {
      const boxes = place.reduceRight(
        (outer, at, axis) => {
          const own = Array.from({ length: 2 * reach + 1 }, (_, k) => at - reach + k).filter(
            (k) => k >= 0 && k < grid.counts[axis],
          );
          return outer.flatMap((box) => own.map((k) => box * grid.counts[axis] + k));
        },
        [0],
      );
      let best = { donor: -1, distance: Infinity };
      for (const box of boxes) {
        for (let donor = box * each; donor < (box + 1) * each; donor++) {
          if (!isWhole(cut.fractions[donor])) continue;
          const distance = Math.hypot(...this.centerOf(donor).map((x, axis) => x - center[axis]));
          if (distance < best.distance * (1 - 1e-9)) best = { donor, distance };
        }
      }
      // A center lies at least a quarter of a width inside its box.
      if (best.distance < (reach + 0.5) * Math.min(...widths)) return best;
    }
  }
}

/** A cell is large from the share `threshold` on. With `single`, one cell at a vertex gives its value. Some cell must be whole. */
export function extensionOf(cut: Cut, threshold: number, single: boolean): Extension {
  const { fractions, background, mesh, parents, ends, shares } = cut;
  const [cells, d] = [new Cells(cut), mesh.dimension];
  const own = mesh.blocks[0].vertices;
  const child = new Int32Array(fractions.length);
  parents.forEach((parent, k) => (child[parent] = k));
  const isLarge = (cell: number): boolean => fractions[cell] >= threshold || isWhole(fractions[cell]);
  /** For each vertex of the background, a large cell at it. */
  const holder = new Int32Array(vertexCount(background)).fill(-1);
  const active = [...new Set(parents)];
  for (const cell of active) if (isLarge(cell)) for (const vertex of cells.verticesOf(cell)) holder[vertex] = cell;
  let size = 0;
  const unknownOf = holder.map((cell) => (cell < 0 ? -1 : size++));

  const { ofNode } = piecesOf(mesh);
  const pieceOf = (cell: number): number => ofNode[own[child[cell] * (d + 1)]];
  const offers = new Map<number, Map<number, number>[]>();
  let furthest = { point: cells.centerOf(active[0]), distance: 0 };
  for (const cell of active) {
    const outer = isLarge(cell) ? [] : [...cells.verticesOf(cell)].filter((vertex) => holder[vertex] < 0);
    if (outer.length === 0) continue;
    const { donor, distance } = cells.donorOf(cell);
    const widths = pieceOf(donor) === pieceOf(cell) ? distance / Math.max(...cells.widths) : Infinity;
    if (widths > furthest.distance) furthest = { point: cells.centerOf(cell), distance: widths };
    const [corners, origin] = [[...cells.verticesOf(donor)], cells.centerOf(donor)];
    const lifted = (vertex: number): number[] => [
      ...cells.pointOf(vertex).map((x, axis) => (x - origin[axis]) / cells.widths[axis]),
      1,
    ];
    const inverse = inverted(corners.flatMap(lifted), d + 1);
    for (const vertex of outer) {
      const weights = corners.map((_, i) =>
        lifted(vertex).reduce((sum, x, a) => sum + x * inverse[a * (d + 1) + i], 0),
      );
      const offer = new Map(corners.map((corner, i) => [unknownOf[corner], Math.round(weights[i])]));
      offers.set(vertex, [...(offers.get(vertex) ?? []), offer].slice(0, single ? 1 : undefined));
    }
  }

  const rows = Array.from(shares, (share, vertex) => {
    const row = new Map<number, number>();
    [1 - share, share].forEach((part, end) => {
      const from = ends[2 * vertex + end];
      const all = offers.get(from) ?? [new Map([[unknownOf[from], 1]])];
      for (const offer of all)
        for (const [unknown, weight] of offer)
          if (part * weight !== 0) row.set(unknown, (row.get(unknown) ?? 0) + (part * weight) / all.length);
    });
    return row;
  });
  const [points, refuges] = [0, 1].map(() => new Float64Array(size * d));
  unknownOf.forEach((unknown, vertex) => {
    for (let axis = 0; axis < d && unknown >= 0; axis++) {
      points[unknown * d + axis] = background.points[vertex * d + axis];
      for (let i = 0; i <= d; i++)
        refuges[unknown * d + axis] += mesh.points[own[child[holder[vertex]] * (d + 1) + i] * d + axis] / (d + 1);
    }
  });
  return { matrix: fromRows(rows, size), points, refuges, furthest };
}
