/**
 * Newest-vertex bisection of triangles and intervals. A triangle is cut through the edge from its first vertex to its
 * last: the diagonal in a grid, the longest edge in a Delaunay mesh. Its halves are ordered so that this holds again.
 */
import { arcBetween } from './arc.js';
import { EntityTable } from './entities.js';
import { between, type Point, pointOn } from './geometry/curve.js';
import { type Arc, cellCount, type Mesh, vertexCount } from './mesh.js';
import { type FacetDescent, inherit, type Refinement } from './refine.js';
import { referenceCells } from './shape.js';

/** Whether to halve a cell that is a cell of the given mesh, `parent`, halved `generation` times. */
export type Marking = (parent: number, generation: number, center: readonly number[]) => boolean;

class Bisection {
  private readonly points: number[];
  private readonly vertices: number[];
  private readonly parents: number[];
  private readonly generations: number[];
  /** For each cell, the edge opposite each vertex. */
  private readonly edges: number[] = [];
  /** For each edge, the one or two cells that have it whole. */
  private readonly owners: number[] = [];
  /** For each edge, its midpoint or -1, and then the first of its halves, which is that at its lower vertex. */
  private readonly cuts: number[] = [];
  /** For each edge, the coarse boundary facet that it lies in, or -1. */
  private readonly facets: number[] = [];
  private readonly arcs = new Map<number, Arc>();
  private readonly waiting: number[] = [];

  constructor(private readonly mesh: Mesh) {
    this.points = Array.from(mesh.points);
    this.vertices = mesh.blocks.flatMap(({ vertices }) => Array.from(vertices));
    this.parents = Array.from({ length: cellCount(mesh) }, (_, cell) => cell);
    this.generations = this.parents.map(() => 0);
    const table = new EntityTable(vertexCount(mesh));
    for (const cell of this.parents) {
      for (const [i, j] of referenceCells.triangle.facets) {
        const [a, b] = [this.vertices[3 * cell + i], this.vertices[3 * cell + j]];
        const edge = table.index(Math.min(a, b), Math.max(a, b));
        if (edge === this.facets.length) this.addEdge(-1);
        this.edges.push(edge);
        this.hand(edge, -1, cell);
      }
    }
    mesh.boundary.cells.forEach((cell, f) => (this.facets[this.edges[3 * cell + mesh.boundary.local[f]]] = f));
    for (const arc of mesh.arcs ?? []) for (const facet of arc.facets) this.arcs.set(facet, arc);
  }

  refine(isMarked: Marking): Refinement {
    const { points, vertices, edges, cuts, parents, waiting } = this;
    const center = [0, 0];
    for (let coarse = 0, count = parents.length; coarse < count; coarse++) {
      for (let cell: number | undefined = coarse; cell !== undefined; cell = waiting.pop()) {
        let hangs = false;
        center.fill(0);
        for (let k = 3 * cell; k < 3 * cell + 3; k++) {
          hangs ||= cuts[2 * edges[k]] >= 0;
          center[0] += points[2 * vertices[k]] / 3;
          center[1] += points[2 * vertices[k] + 1] / 3;
        }
        if (hangs || isMarked(parents[cell], this.generations[cell], center)) this.halve(cell);
      }
    }
    const descent: FacetDescent = { cells: [], local: [], parents: [] };
    edges.forEach((edge, k) => {
      if (this.facets[edge] < 0) return;
      descent.cells.push(Math.floor(k / 3));
      descent.local.push(k % 3);
      descent.parents.push(this.facets[edge]);
    });
    const blocks = [{ shape: 'triangle', vertices: Int32Array.from(vertices) }] as const;
    return inherit(this.mesh, { points: Float64Array.from(points), blocks }, Int32Array.from(parents), descent);
  }

  private addEdge(facet: number): number {
    this.owners.push(-1, -1);
    this.cuts.push(-1, -1);
    return this.facets.push(facet) - 1;
  }

  private hand(edge: number, from: number, to: number): void {
    this.owners[2 * edge + Number(this.owners[2 * edge] !== from)] = to;
  }

  private cut(edge: number, a: number, b: number): void {
    const { points, owners } = this;
    const [from, to] = [a, b].map((vertex): Point => [points[2 * vertex], points[2 * vertex + 1]]);
    const arc = this.arcs.get(this.facets[edge]);
    this.cuts[2 * edge] = points.push(...pointOn(arc ? arcBetween(arc, from, to) : between(from, to), 0.5)) / 2 - 1;
    this.cuts[2 * edge + 1] = this.addEdge(this.facets[edge]);
    this.addEdge(this.facets[edge]);
    for (const owner of [owners[2 * edge], owners[2 * edge + 1]]) if (owner >= 0) this.waiting.push(owner);
  }

  /** The triangle (a, top, b) becomes (a, middle, top) and (top, middle, b). */
  private halve(cell: number): void {
    const { vertices, edges, cuts } = this;
    const [a, top, b] = vertices.slice(3 * cell, 3 * cell + 3);
    const [besideB, base, besideA] = edges.slice(3 * cell, 3 * cell + 3);
    if (cuts[2 * base] < 0) this.cut(base, a, b);
    const middle = cuts[2 * base];
    const [atA, atB] = [cuts[2 * base + 1] + Number(a > b), cuts[2 * base + 1] + Number(b > a)];
    const median = this.addEdge(-1);
    const other = this.parents.push(this.parents[cell]) - 1;
    this.generations.push(++this.generations[cell]);
    [vertices[3 * cell + 1], vertices[3 * cell + 2]] = [middle, top];
    [edges[3 * cell], edges[3 * cell + 1], edges[3 * cell + 2]] = [median, besideA, atA];
    vertices.push(top, middle, b);
    edges.push(atB, besideB, median);
    this.hand(besideB, cell, other);
    for (const edge of [median, atA]) this.hand(edge, -1, cell);
    for (const edge of [median, atB]) this.hand(edge, -1, other);
    this.waiting.push(cell, other);
  }
}

function bisectIntervals(mesh: Mesh, isMarked: Marking): Refinement {
  const points = Array.from(mesh.points);
  const [vertices, parents, firsts]: number[][] = [[], [], []];
  const divide = (a: number, b: number, parent: number, generation: number): void => {
    const center = (points[a] + points[b]) / 2;
    if (isMarked(parent, generation, [center])) {
      const middle = points.push(center) - 1;
      divide(a, middle, parent, generation + 1);
      divide(middle, b, parent, generation + 1);
    } else {
      vertices.push(a, b);
      parents.push(parent);
    }
  };
  const given = mesh.blocks.flatMap((block) => Array.from(block.vertices));
  for (let cell = 0; 2 * cell < given.length; cell++) {
    firsts.push(parents.length);
    divide(given[2 * cell], given[2 * cell + 1], cell, 0);
  }
  firsts.push(parents.length);
  const { cells, local } = mesh.boundary;
  const blocks = [{ shape: 'interval', vertices: Int32Array.from(vertices) }] as const;
  return inherit(mesh, { points: Float64Array.from(points), blocks }, Int32Array.from(parents), {
    cells: Array.from(cells, (cell, f) => (local[f] === 1 ? firsts[cell] : firsts[cell + 1] - 1)),
    local: [...local],
    parents: [...cells.keys()],
  });
}

/** Halves cells until none is marked, and as many others as keep the mesh conforming. */
export function bisectWhile(mesh: Mesh, isMarked: Marking): Refinement {
  if (mesh.dimension === 1) return bisectIntervals(mesh, isMarked);
  if (mesh.blocks.some(({ shape }) => shape !== 'triangle')) throw new Error('Only triangles can be bisected.');
  return new Bisection(mesh).refine(isMarked);
}

/** Halves the given cells, and their halves, so many times. */
export function bisect(mesh: Mesh, cells: Iterable<number>, times = 1): Refinement {
  const marked = new Set(cells);
  return bisectWhile(mesh, (parent, generation) => generation < times && marked.has(parent));
}
