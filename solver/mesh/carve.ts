/** Grids on domains whose boundary follows grid lines: the L-shape, Fichera's corner, a slit square. */
import { connect, groupFacets } from './connect.js';
import { boxSides, dimensionOf, type DrawnDomain, sideNames } from './domain.js';
import { bricksOf, rank, solidBoxes } from './geometry/bricks.js';
import { fullTurn } from './geometry/curve.js';
import { type Edge, outlineOf } from './geometry/outline.js';
import { frameOf, slackBetween } from './geometry/shapes.js';
import { boxCells, type GridCells, gridMesh } from './grid.js';
import type { Grid, Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

/** An edge that no grid can follow, if there is one. */
export function obliqueEdge(domain: DrawnDomain): Edge | undefined {
  if (dimensionOf(domain) !== 2) return undefined;
  const { edges, tolerance } = outlineOf(domain);
  return edges.find(({ from, to, circle }) => circle || from.every((x, axis) => Math.abs(x - to[axis]) > tolerance));
}

/** A coordinate of a face, corner or tip that lies on no line of a grid with this count along the axis. */
export function missedPlane(domain: DrawnDomain, axis: number, count: number): number | undefined {
  const { lower, upper } = frameOf(domain);
  const spacing = (upper[axis] - lower[axis]) / count;
  const slack = slackBetween(lower[axis], upper[axis]);
  return bricksOf(domain).planes[axis].find((x) => {
    const offset = x - lower[axis];
    return Math.abs(offset - spacing * Math.round(offset / spacing)) > slack;
  });
}

/** A slit with two tips that is one cell long has no vertex to double, so it would stay shut. */
export function shutSlit(domain: DrawnDomain, spacing: readonly number[]): Edge | undefined {
  if (dimensionOf(domain) !== 2) return undefined;
  const tips = outlineOf(domain).corners.filter(({ angle }) => angle === fullTurn);
  const isShort = ({ from, to }: Edge): boolean =>
    spacing.every((h, axis) => Math.abs(to[axis] - from[axis]) < 1.5 * h);
  return tips.find(({ leaving }) => isShort(leaving) && tips.some(({ point }) => point === leaving.to))?.leaving;
}

/** The share of its frame that the domain fills. */
export function solidFraction(domain: DrawnDomain): number {
  const frame = frameOf(domain);
  return solidBoxes(bricksOf(domain)).reduce(
    (sum, { lower, upper }) =>
      sum + lower.reduce((share, x, axis) => (share * (upper[axis] - x)) / (frame.upper[axis] - frame.lower[axis]), 1),
    0,
  );
}

/** The cells of the grid that lie in the domain, whose boundary must follow the grid's lines. */
export function carvedGrid(domain: DrawnDomain, grid: Grid, cells: GridCells): Mesh {
  const { lower, upper, counts } = grid;
  const d = counts.length;
  const { planes, solid } = bricksOf(domain);
  const full = gridMesh(grid, cells);
  const [{ shape, vertices: all }] = full.blocks;
  const { facets, vertices: corners } = referenceCells[shape];
  const lineAt = (x: number, axis: number): number =>
    Math.round(((x - lower[axis]) / (upper[axis] - lower[axis])) * counts[axis]);
  const lines = planes.map((along, axis) => along.map((x) => lineAt(x, axis)));

  // Faces get their coordinates as they were written, so that formulas with a jump there see the right side of it.
  const written = lines.map((along, axis) => new Map(along.map((line, k) => [line, planes[axis][k]])));
  const points = full.points.map((x, k) => written[k % d].get(lineAt(x, k % d)) ?? x);

  const [is, js = [0], ks = [0]] = lines.map((along, axis) =>
    Array.from({ length: counts[axis] }, (_, line) => rank(along, line) - 1),
  );
  const [nx, ny = 1] = planes.map(({ length }) => length - 1);
  const each = boxCells(shape).length * corners.length;
  const kept = new Int32Array(all.length);
  let [at, size] = [0, 0];
  for (const k of ks) {
    for (const j of js) {
      for (const i of is) {
        if (solid[i + nx * (j + ny * k)]) for (let v = 0; v < each; v++) kept[size++] = all[at + v];
        at += each;
      }
    }
  }

  const coordinate = (cell: number, local: number, axis: number): number =>
    points[kept[cell * corners.length + local] * d + axis];
  const outline = d === 2 ? outlineOf(domain) : undefined;
  const isCut = (cell: number, facet: number): boolean => {
    const [a, b] = facets[facet];
    const [x, y] = [0, 1].map((axis) => (coordinate(cell, a, axis) + coordinate(cell, b, axis)) / 2);
    return (
      (written[0].get(lineAt(x, 0)) === x || written[1].get(lineAt(y, 1)) === y) &&
      outline?.index.isWithin([x, y], 2 * outline.tolerance) === true
    );
  };
  const hasSlits = outline?.edges.some(({ slit }) => slit);
  const mesh = connect(points, { shape, vertices: kept.subarray(0, size) }, hasSlits ? isCut : undefined);
  const names = sideNames(domain);
  const sides = groupFacets(mesh.boundary, (cell, facet) =>
    boxSides[d].find(
      (name, side) =>
        names.includes(name) &&
        facets[facet].every((v) => coordinate(cell, v, side >> 1) === (side & 1 ? upper : lower)[side >> 1]),
    ),
  );
  return { ...mesh, sides, affine: true };
}
