/** Meshes that are symmetric around their re-entrant corners, up to a distance that does not shrink with the cells. */
import { moveCurvedCellsLast } from './arc.js';
import { connect, facetPartners, groupFacets } from './connect.js';
import { endsOfFacet, vertexAt } from './corners.js';
import { delaunayMesh } from './delaunay/delaunay.js';
import type { DrawnDomain } from './domain.js';
import { between, distance, distanceTo, fractionAt, fullTurn, lengthOf, type Point } from './geometry/curve.js';
import { type Corner, outlineOf } from './geometry/outline.js';
import { difference } from './geometry/shapes.js';
import { reentrantCorners } from './grading.js';
import { type Mesh, vertexCount } from './mesh.js';

/** Of a corner's distance to the rest of the boundary, so that two patches never meet. */
const patchShare = 0.45;

export function patchRadiusOf(domain: DrawnDomain, { point, arriving, leaving }: Corner): number {
  const others = outlineOf(domain).edges.filter(({ from, to }) => from !== point && to !== point);
  return (
    patchShare *
    others.reduce(
      (least, edge) => Math.min(least, distanceTo(edge, point)),
      Math.min(lengthOf(arriving), lengthOf(leaving)),
    )
  );
}

function middleOf(mesh: Pick<Mesh, 'points'>, [a, b]: readonly number[]): Point {
  return [(mesh.points[2 * a] + mesh.points[2 * b]) / 2, (mesh.points[2 * a + 1] + mesh.points[2 * b + 1]) / 2];
}

/** Other triangles, whose boundary facets keep the sides and arcs that they had in a mesh. */
function recelled(old: Mesh, points: Float64Array, vertices: Int32Array, isCut?: (middle: Point) => boolean): Mesh {
  const middleAt = (own: Float64Array, cells: Int32Array, cell: number, facet: number): Point =>
    middleOf(
      { points: own },
      [1, 2].map((step) => cells[3 * cell + ((facet + step) % 3)]),
    );
  const bare = connect(
    points,
    { shape: 'triangle', vertices },
    isCut && ((cell, facet) => isCut(middleAt(points, vertices, cell, facet))),
  );
  const grouped = <Label>(groups: readonly (readonly [Label, Int32Array])[]): Map<Label, Int32Array> => {
    const labels = new Map(
      groups.flatMap(([label, facets]) =>
        Array.from(facets, (facet) => [middleOf(old, endsOfFacet(old, facet)).join(), label] as const),
      ),
    );
    return groupFacets(bare.boundary, (cell, facet) =>
      labels.get(middleAt(bare.points, bare.blocks[0].vertices, cell, facet).join()),
    );
  };
  const arcs = [...grouped((old.arcs ?? []).map((arc) => [arc, arc.facets] as const))].map(([arc, facets]) => ({
    ...arc,
    facets,
  }));
  const mesh = { ...bare, sides: grouped([...old.sides]), arcs };
  moveCurvedCellsLast(mesh);
  return mesh;
}

/** In a grid of triangles, turns the diagonals around these corners toward them. */
export function crissCrossed(domain: DrawnDomain, mesh: Mesh, corners: readonly Corner[]): Mesh {
  const [block] = mesh.blocks;
  const [partners, vertices] = [facetPartners(block, vertexCount(mesh)), block.vertices.slice()];
  const radii = corners.map((corner) => patchRadiusOf(domain, corner));
  partners.forEach((partner, at) => {
    if (partner < at) return;
    const [a, b] = [1, 2].map((step) => block.vertices[at - (at % 3) + ((at + step) % 3)]);
    const [from, to] = [vertexAt(mesh, a), vertexAt(mesh, b)];
    if (from[0] === to[0] || from[1] === to[1]) return;
    const [x, y] = middleOf(mesh, [a, b]);
    const isAcross = ({ point }: Corner, k: number): boolean =>
      (x - point[0]) * (y - point[1]) < 0 &&
      Math.max(Math.abs(x - point[0]), Math.abs(y - point[1])) < Math.max(radii[k], distance(from, to) / 2);
    if (!corners.some(isAcross)) return;
    vertices.set([block.vertices[at], a, block.vertices[partner]], at - (at % 3));
    vertices.set([block.vertices[at], b, block.vertices[partner]], partner - (partner % 3));
  });
  return recelled(mesh, mesh.points, vertices);
}

/** Equal isosceles triangles around a corner, each cut into `parts` along its edges. */
interface Fan {
  readonly center: Point;
  readonly spokes: readonly Point[];
  readonly parts: number;
}

function fanOf(domain: DrawnDomain, corner: Corner, size: number, leastParts: number): Fan {
  const { point, angle, leaving, arriving } = corner;
  const count = Math.round(angle / (Math.PI / 4));
  const [widest, chord] = [patchRadiusOf(domain, corner), 2 * Math.sin(angle / count / 2)];
  // Rounded down to whole cells, so that they halve when the size does.
  const parts = Math.max(leastParts, Math.floor((widest * chord) / size));
  const radius = Math.min(widest, (parts * size) / chord);
  const toward = (end: Point): Point => [
    ((end[0] - point[0]) * radius) / distance(point, end),
    ((end[1] - point[1]) * radius) / distance(point, end),
  ];
  const [x, y] = toward(leaving.to);
  const turned = (turn: number): Point => [
    x * Math.cos(turn) - y * Math.sin(turn),
    x * Math.sin(turn) + y * Math.cos(turn),
  ];
  return {
    center: point,
    parts,
    spokes: [...Array.from({ length: count }, (_, k) => turned((k * angle) / count)), toward(arriving.from)],
  };
}

/** The point i parts along one spoke and j along the next. */
function siteOf({ center, spokes, parts }: Fan, sector: number, i: number, j: number): Point {
  const [x, y] = [0, 1].map((axis) => center[axis] + (i * spokes[sector][axis] + j * spokes[sector + 1][axis]) / parts);
  return [x, y];
}

function rimOf(fan: Fan): Point[] {
  const { spokes, parts } = fan;
  const sectors = spokes
    .slice(1)
    .flatMap((_, sector) => Array.from({ length: parts }, (_, j) => siteOf(fan, sector, parts - j, j)));
  return [...sectors, siteOf(fan, spokes.length - 2, 0, parts)];
}

/** A Delaunay mesh with a fan at each re-entrant corner, whose edges must be straight. `leastParts` is by its angle. */
export function fannedMesh(domain: DrawnDomain, size: number, leastParts: (angle: number) => number): Mesh {
  const corners = reentrantCorners(domain);
  const fans = corners.map((corner) => fanOf(domain, corner, size, leastParts(corner.angle)));
  const holes = fans.map((fan, k): DrawnDomain => ({
    kind: 'polygon',
    points: corners[k].angle < fullTurn - 1e-9 ? [fan.center, ...rimOf(fan)] : rimOf(fan).slice(1),
  }));
  const outer = delaunayMesh(difference(domain, holes), size);
  const { index, tolerance } = outlineOf(domain);
  const points = [...outer.points];
  // The faces of slits are joined here, and parted again at the end.
  const numbers = new Map<string, number>();
  const numberOf = (point: Point): number =>
    numbers.get(point.join()) ?? (numbers.set(point.join(), points.push(...point) / 2 - 1).get(point.join()) as number);
  const vertices = Array.from(outer.blocks[0].vertices);
  const rim = new Set([...outer.boundary.cells.keys()].flatMap((facet) => endsOfFacet(outer, facet)));
  vertices.forEach((vertex, k) => rim.has(vertex) && (vertices[k] = numberOf(vertexAt(outer, vertex))));
  for (const fan of fans) {
    const { spokes, parts, center } = fan;
    const near = [...rim]
      .map((vertex) => vertexAt(outer, vertex))
      .filter((point) => distance(point, center) < 1.01 * Math.hypot(...spokes[0]));
    for (let sector = 0; sector + 1 < spokes.length; sector++) {
      const at = (i: number, j: number): number => {
        const site = siteOf(fan, sector, i, j);
        return numberOf((i + j === parts && near.find((point) => distance(point, site) <= 4 * tolerance)) || site);
      };
      for (let i = 0; i < parts; i++) {
        for (let j = 0; i + j < parts - 1; j++)
          vertices.push(at(i, j), at(i + 1, j), at(i, j + 1), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
        // The outer mesh may have cut this piece of the rim further.
        const j = parts - 1 - i;
        const chord = between(siteOf(fan, sector, i + 1, j), siteOf(fan, sector, i, j + 1));
        const stops = near
          .filter((point) => distanceTo(chord, point) <= 4 * tolerance)
          .sort((a, b) => fractionAt(chord, a) - fractionAt(chord, b));
        const chain = [...new Set(stops.map(numberOf))];
        chain.slice(1).forEach((end, k) => vertices.push(at(i, j), chain[k], end));
      }
    }
  }
  const isOnSlit = index.curves.some(({ slit }) => slit)
    ? (middle: Point): boolean => index.isWithin(middle, 4 * tolerance)
    : undefined;
  return recelled(outer, Float64Array.from(points), Int32Array.from(vertices), isOnSlit);
}
