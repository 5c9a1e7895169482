/** A fine mesh as the cells of a coarse one see it. Coarse cells that are cut alike share all that can be shared. */
import { cellCount, type Mesh } from '../mesh/mesh.js';
import type { CellShape } from '../mesh/shape.js';
import { Probe } from './probe.js';
import { blockOf, facetNodes, lagrangeSpace, type Space } from './space.js';

/** The fine cells of a coarse one, in local numbers. */
export interface Subdivision {
  /** Of degree 1, on the first coarse cell that is cut like this. */
  readonly space: Space;
  /** The first so many nodes lie inside the cell, and the others on its rim. */
  readonly inner: number;
}

export interface NestedCell {
  readonly subdivision: Subdivision;
  /** In the numbers of the fine mesh. */
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
  /** In the numbers of the coarse mesh. */
  readonly vertices: Int32Array;
  /** The coarse basis at the nodes, one node after another. */
  readonly hats: Float64Array;
  readonly center: readonly number[];
}

export interface Nesting {
  readonly coarse: Space;
  readonly fine: Space;
  readonly cells: readonly NestedCell[];
  /** The coarse cell of each fine one. */
  readonly parents: Int32Array;
  /** For each fine node, one coarse cell that has it, and its number there. */
  readonly owner: Int32Array;
  readonly local: Int32Array;
  /** The fine node at each coarse vertex. */
  readonly nodeAt: Int32Array;
}

/** Relative to a coarse cell: places closer than this are the same. */
const slack = 1e-9;

function centerOf({ points, mesh }: Space, nodes: Int32Array, out: number[] = []): number[] {
  for (let axis = 0; axis < mesh.dimension; axis++) {
    let sum = 0;
    for (let i = 0; i < nodes.length; i++) sum += points[nodes[i] * mesh.dimension + axis];
    out[axis] = sum / nodes.length;
  }
  return out;
}

function forEachCell({ blocks }: Space, visit: (cell: number, nodes: Int32Array) => void): void {
  for (const { gather, element, first, count } of blocks) {
    const nodes = new Int32Array(element.size);
    for (let cell = 0; cell < count; cell++) {
      gather(cell, nodes, 0);
      visit(first + cell, nodes);
    }
  }
}

/** For straight cells. Between two full grids the pattern repeats, so only the first coarse box is searched. */
function locatedParents(coarse: Space, fine: Space): Int32Array {
  const parents = new Int32Array(cellCount(fine.mesh));
  const [probe, center] = [new Probe(coarse), new Array<number>(fine.mesh.dimension).fill(0.5)];
  const locate = (cell: number, nodes: Int32Array): number =>
    (parents[cell] = probe.cellAt(centerOf(fine, nodes, center)));
  if (!coarse.mesh.grid || !fine.mesh.grid) {
    forEachCell(fine, locate);
    return parents;
  }
  const [[nx, ny = 1, nz = 1], [cx, cy = 1]] = [fine.mesh.grid.counts, coarse.mesh.grid.counts];
  const [parts, each, [{ gather, element }]] = [nx / cx, parents.length / (nx * ny * nz), fine.blocks];
  const nodes = new Int32Array(element.size);
  const [line, wide] = [each * nx, each * parts];
  for (let k = 0, cell = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < line; i++, cell++) {
        if (i >= wide) parents[cell] = parents[cell - wide] + each;
        else if (j >= parts) parents[cell] = parents[cell - parts * line] + each * cx;
        else if (k >= parts) parents[cell] = parents[cell - parts * ny * line] + each * cx * cy;
        else {
          gather(cell, nodes, 0);
          locate(cell, nodes);
        }
      }
    }
  }
  return parents;
}

function childrenOf(parents: Int32Array, count: number): Int32Array[] {
  const starts = new Int32Array(count + 2);
  for (let cell = 0; cell < parents.length; cell++) starts[parents[cell] + 2]++;
  for (let k = 2; k < starts.length; k++) starts[k] += starts[k - 1];
  const children = new Int32Array(parents.length);
  for (let cell = 0; cell < parents.length; cell++) children[starts[parents[cell] + 1]++] = cell;
  return Array.from({ length: count }, (_, k) => children.subarray(starts[k], starts[k + 1]));
}

/** Whether these values of the coarse basis put each node where it is. */
function fits(hats: Float64Array, coarse: Space, vertices: Int32Array, fine: Space, nodes: Int32Array): boolean {
  const [d, n] = [coarse.mesh.dimension, vertices.length];
  for (let axis = 0; axis < d; axis++) {
    const origin = coarse.points[vertices[0] * d + axis];
    const offsets = Float64Array.from(vertices, (vertex) => coarse.points[vertex * d + axis] - origin);
    const tolerance = slack * Math.max(...offsets.map(Math.abs)) + 4 * Number.EPSILON * Math.abs(origin);
    for (let i = 0; i < nodes.length; i++) {
      let miss = origin - fine.points[nodes[i] * d + axis];
      for (let v = 1; v < n; v++) miss += hats[i * n + v] * offsets[v];
      if (Math.abs(miss) > tolerance) return false;
    }
  }
  return true;
}

class Subdivisions {
  private readonly known = new Map<number, { subdivision: Subdivision; hats?: Float64Array }[]>();

  constructor(private readonly fine: Space) {}

  /** With the coarse basis of the first straight cell that was cut like this. */
  find(
    shape: CellShape,
    vertices: Int32Array,
    nodes: Int32Array,
    inner: number,
  ): { subdivision: Subdivision; hats?: Float64Array } {
    let hash = inner;
    for (let k = 0; k < vertices.length; k++) hash = (Math.imul(hash, 31) + vertices[k]) | 0;
    const candidates = this.known.get(hash) ?? [];
    const found = candidates.find(({ subdivision }) => {
      const [block] = subdivision.space.mesh.blocks;
      const other = block.vertices;
      let k = 0;
      while (k < other.length && other[k] === vertices[k]) k++;
      return k === other.length && k === vertices.length && block.shape === shape && subdivision.inner === inner;
    });
    if (found) return found;
    const { dimension: d, points } = this.fine.mesh;
    const mesh: Mesh = {
      dimension: d,
      points: new Float64Array(nodes.length * d).map((_, k) => points[nodes[Math.floor(k / d)] * d + (k % d)]),
      blocks: [{ shape, vertices: vertices.slice() }],
      boundary: { cells: new Int32Array(0), local: new Uint8Array(0) },
      sides: new Map(),
    };
    const made = { subdivision: { space: lagrangeSpace(mesh, 1), inner } };
    this.known.set(hash, [...candidates, made]);
    return made;
  }
}

/** The parent of each fine cell need not be given if the cells are straight. */
export function nest(coarseMesh: Mesh, fineMesh: Mesh, given?: Int32Array): Nesting {
  const [coarse, fine] = [lagrangeSpace(coarseMesh, 1), lagrangeSpace(fineMesh, 1)];
  const d = coarseMesh.dimension;
  const parents = given ?? locatedParents(coarse, fine);
  const owner = new Int32Array(fine.nodeCount).fill(-1);
  const isOnRim = new Uint8Array(fine.nodeCount);
  for (const node of facetNodes(fine, Int32Array.from(fineMesh.boundary.cells.keys()))) isOnRim[node] = 1;
  forEachCell(fine, (cell, nodes) => {
    for (let i = 0; i < nodes.length; i++) {
      if (owner[nodes[i]] < 0) owner[nodes[i]] = parents[cell];
      else if (owner[nodes[i]] !== parents[cell]) isOnRim[nodes[i]] = 1;
    }
  });

  // Cells of second order share curved edges, along which only their own maps agree.
  const probe = new Probe(coarseMesh.blocks.some(({ bends }) => bends) ? lagrangeSpace(coarseMesh, 2) : coarse);
  const subdivisions = new Subdivisions(fine);
  const [local, numbers, numberedBy] = [0, 0, -1].map((value) => new Int32Array(fine.nodeCount).fill(value));
  const nodeAt = new Int32Array(coarse.nodeCount);
  let corners = new Int32Array(0);
  const cells = childrenOf(parents, cellCount(coarseMesh)).map((children, cell): NestedCell => {
    const block = blockOf(fine, children[0]);
    const n = block.element.size;
    if (corners.length !== children.length * n) corners = new Int32Array(children.length * n);
    for (let c = 0; c < children.length; c++) block.gather(children[c] - block.first, corners, c * n);
    const [inside, rim]: number[][] = [[], []];
    for (let k = 0; k < corners.length; k++) {
      if (numberedBy[corners[k]] !== cell) (isOnRim[corners[k]] ? rim : inside).push(corners[k]);
      numberedBy[corners[k]] = cell;
    }
    const nodes = new Int32Array(inside.concat(rim));
    for (let i = 0; i < nodes.length; i++) {
      numbers[nodes[i]] = i;
      if (owner[nodes[i]] === cell) local[nodes[i]] = i;
    }
    for (let k = 0; k < corners.length; k++) corners[k] = numbers[corners[k]];
    const known = subdivisions.find(block.element.shape, corners, nodes, inside.length);

    const vertices = new Int32Array(n);
    const { gather, first } = blockOf(coarse, cell);
    gather(cell - first, vertices, 0);
    let { hats } = known;
    if (!hats || !fits(hats, coarse, vertices, fine, nodes)) {
      const values = (hats = new Float64Array(nodes.length * n));
      const gradients = new Float64Array(n * d);
      nodes.forEach((node, i) =>
        block.element.evaluate(
          probe.referenceIn(cell, fine.points.subarray(node * d)),
          values.subarray(i * n),
          gradients,
        ),
      );
      values.forEach(
        (value, k) => (values[k] = Math.abs(value - Math.round(value)) < slack ? Math.round(value) : value),
      );
      if (!known.hats && fits(hats, coarse, vertices, fine, nodes)) known.hats = hats;
    }
    for (let k = hats.indexOf(1); k >= 0; k = hats.indexOf(1, k + 1))
      nodeAt[vertices[k % n]] = nodes[Math.floor(k / n)];
    return {
      subdivision: known.subdivision,
      cells: children,
      nodes,
      vertices,
      hats,
      center: centerOf(coarse, vertices),
    };
  });
  return { coarse, fine, cells, parents, owner, local, nodeAt };
}
