/** Quality meshes of triangles on any domain in the plane. */
import { moveCurvedCellsLast } from '../arc.js';
import { connect, groupFacets } from '../connect.js';
import type { DrawnDomain } from '../domain.js';
import type { Point } from '../geometry/curve.js';
import { type Edge, outlineOf } from '../geometry/outline.js';
import type { Grading } from '../grading.js';
import type { Mesh } from '../mesh.js';
import { estimateDelaunay } from './estimate.js';
import { Refiner } from './quality.js';
import { forEachLatticePoint, pointsAlong } from './seeds.js';
import { next, previous, triangleOf, Triangulation } from './triangulation.js';

/** How many more vertices than expected narrow places may take. */
const spareVertices = 1_000_000;

/** One of the two faces stands for a slit. */
function isFirstFace({ slit, from, to }: Edge): boolean {
  return !slit || (from[0] - to[0] || from[1] - to[1]) < 0;
}

/** Marks what can be reached from the inner side of the segments. */
function flood(mesh: Triangulation, seeds: number[]): void {
  for (let triangle = seeds.pop(); triangle !== undefined; triangle = seeds.pop()) {
    if (mesh.inside[triangle]) continue;
    mesh.inside[triangle] = 1;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (mesh.twins[edge] < 0) throw mesh.tooFine(mesh.vertexCount - 1);
      if (mesh.labels[edge] < 0) seeds.push(triangleOf(mesh.twins[edge]));
    }
  }
}

/** For each triangle of the domain, the half-edge after its longest. Sorted by vertex, so that neighbors lie near in memory. */
function orderedCells({ origins, points, inside, triangleCount, vertexCount }: Triangulation): Int32Array {
  const key = (t: number): number => Math.max(origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]);
  const square = (edge: number): number => {
    const a = 2 * origins[edge];
    const b = 2 * origins[next(edge)];
    return (points[a] - points[b]) ** 2 + (points[a + 1] - points[b + 1]) ** 2;
  };
  const starts = new Int32Array(vertexCount + 1);
  for (let t = 0; t < triangleCount; t++) starts[key(t) + 1] += inside[t];
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const cells = new Int32Array(starts[vertexCount]);
  for (let t = 0; t < triangleCount; t++) {
    let longest = 3 * t;
    for (let edge = 3 * t + 1; edge < 3 * t + 3; edge++) if (square(edge) > square(longest)) longest = edge;
    if (inside[t]) cells[starts[key(t)]++] = next(longest);
  }
  return cells;
}

function finished(triangulation: Triangulation, edges: readonly Edge[]): Mesh {
  const { origins, labels, points, vertexCount } = triangulation;
  const cells = orderedCells(triangulation);
  const vertices = new Int32Array(3 * cells.length);
  cells.forEach((edge, cell) => {
    vertices[3 * cell] = origins[edge];
    vertices[3 * cell + 1] = origins[next(edge)];
    vertices[3 * cell + 2] = origins[previous(edge)];
  });
  const labelAt = (cell: number, facet: number): number =>
    labels[3 * triangleOf(cells[cell]) + ((cells[cell] + facet + 1) % 3)];
  const block = { shape: 'triangle', vertices } as const;
  const bare = connect(points.subarray(0, 2 * vertexCount), block, (cell, facet) => labelAt(cell, facet) >= 0);
  const circles = groupFacets(bare.boundary, (cell, facet) => edges[labelAt(cell, facet)].circle);
  const mesh: Mesh = {
    ...bare,
    sides: groupFacets(bare.boundary, (cell, facet) => edges[labelAt(cell, facet)].side),
    arcs: [...circles].map(([circle, facets]) => ({ ...circle, facets })),
  };
  moveCurvedCellsLast(mesh);
  return mesh;
}

/** Triangles with edges of about `size`. Throws a GeometryError where the domain is too narrow. */
export function delaunayMesh(domain: DrawnDomain, size: number, grading?: Grading): Mesh {
  const outline = outlineOf(domain);
  const estimate = estimateDelaunay(domain, size, grading);
  const expected = Math.ceil((estimate.cells + estimate.facets) / 2);
  const mesh = new Triangulation(outline.bounds, expected);

  // Vertices go in from coarse to fine, every second one of a row before the rest: few flips and short walks.
  const levels = Array.from({ length: 32 }, (): number[] => []);
  const add = (x: number, y: number, index: number): number => {
    levels[index === 0 ? 0 : Math.clz32(index & -index)].push(mesh.addVertex(x, y));
    return mesh.vertexCount - 1;
  };
  const vertices = new Map<Point, number>();
  const edges = outline.edges.filter(isFirstFace);
  const chains = edges.map((edge) =>
    pointsAlong(outline, edge, size).map((point) => {
      if (!vertices.has(point)) vertices.set(point, add(...point, vertices.size));
      return vertices.get(point) as number;
    }),
  );
  forEachLatticePoint(outline, size, (x, y, i, j) => add(x, y, i | j));
  let triangle = 0;
  for (const level of levels) for (const vertex of level) triangle = mesh.insert(vertex, triangle);

  chains.forEach((chain, label) => chain.slice(1).forEach((to, k) => mesh.constrain(chain[k], to, label)));
  flood(
    mesh,
    chains.map(([a, b]) => triangleOf(mesh.edgeBetween(a, b))),
  );
  const sizeAt = grading?.sizeAt.bind(grading);
  const demands = { outline, edges, vertices, size, sizeAt, vertexLimit: 4 * expected + spareVertices };
  new Refiner(mesh, demands, [...vertices.values()]).run();
  return finished(mesh, edges);
}
