import { blockStarts, type BoundaryFacets, type CellBlock, type Mesh, vertexCount } from './mesh.js';
import { type CellShape, referenceCells } from './shape.js';
import { BadCells } from './survey.js';

const outside = -1;
const inside = -2;

/** The vertices of each facet in a loop, and 1 or -1 for whether that runs counterclockwise as seen from outside. */
function loopsOf(shape: CellShape): { loop: readonly number[]; turn: number }[] {
  const { facets, simplex } = referenceCells[shape];
  return facets.map((facet, k) => ({
    loop: facet.length === 4 ? [facet[0], facet[1], facet[3], facet[2]] : facet,
    turn: (simplex ? k : (k >> 1) + k + 1) % 2 === 0 ? 1 : -1,
  }));
}

/**
 * Pairs the facets of cells that come from outside, in any shapes and any order, and makes sure that the cells fit
 * together. Facets are sorted by their lowest vertex, so the time is linear and memory is read in runs.
 */
export class Adjacency {
  readonly boundary: BoundaryFacets;
  /** Where the facets of each lowest vertex start. */
  private readonly starts: Int32Array;
  /** For each facet: its second and third lowest vertex or -1, and then 16 · cell + 2 · local facet + orientation. */
  private readonly records: Int32Array;
  /** For each record, its number in the boundary, or `inside`. */
  private readonly numbers: Int32Array;

  /** `signs` has the orientation of each cell. Throws BadCells. */
  constructor(mesh: Pick<Mesh, 'dimension' | 'points' | 'blocks'>, signs: Int8Array) {
    const count = vertexCount(mesh);
    requireOneSolid(mesh);
    const starts = (this.starts = new Int32Array(count + 2));
    for (const block of mesh.blocks) countFacets(block, starts);
    for (let v = 2; v < starts.length; v++) starts[v] += starts[v - 1];
    this.records = new Int32Array(3 * starts[count + 1]);
    const firsts = blockStarts(mesh);
    mesh.blocks.forEach((block, b) => this.list(block, firsts[b], signs));
    this.numbers = new Int32Array(starts[count]).fill(outside);
    this.pair(count);
    const outer: number[] = [];
    for (let k = 0; k < this.numbers.length; k++) if (this.numbers[k] === outside) outer.push(k);
    const codeOf = (k: number): number => this.records[3 * k + 2];
    outer.sort((a, b) => codeOf(a) - codeOf(b)).forEach((k, facet) => (this.numbers[k] = facet));
    this.boundary = {
      cells: Int32Array.from(outer, (k) => codeOf(k) >> 4),
      local: Uint8Array.from(outer, (k) => (codeOf(k) >> 1) & 7),
    };
  }

  /** The boundary facet with these vertices, or whether they are a facet between two cells or none at all. */
  find(vertices: readonly number[]): number | 'inner' | 'loose' {
    const [first, second = -1, third = -1] = vertices.toSorted((a, b) => a - b);
    for (let k = this.starts[first]; first >= 0 && k < this.starts[first + 1]; k++) {
      if (this.records[3 * k] === second && this.records[3 * k + 1] === third)
        return this.numbers[k] === inside ? 'inner' : this.numbers[k];
    }
    return 'loose';
  }

  private list({ shape, vertices }: CellBlock, first: number, signs: Int8Array): void {
    const { starts, records } = this;
    const n = referenceCells[shape].vertices.length;
    const loops = loopsOf(shape);
    const size = loops[0].loop.length;
    const table = Int32Array.from(loops.flatMap(({ loop }) => [...loop, ...loop]));
    const turns = Int8Array.from(loops, ({ turn }) => turn);
    for (let base = 0, cell = first; base < vertices.length; base += n, cell++) {
      for (let k = 0; k < turns.length; k++) {
        let low = 2 * size * k;
        for (let i = low + 1, end = low + size; i < end; i++)
          if (vertices[base + table[i]] < vertices[base + table[low]]) low = i;
        const next = vertices[base + table[low + 1]];
        const last = vertices[base + table[low + size - 1]];
        let second = size === 1 ? -1 : Math.min(next, last);
        let third = size < 3 ? -1 : Math.max(next, last);
        if (size === 4) {
          const across = vertices[base + table[low + 2]];
          third = Math.min(third, Math.max(second, across));
          second = Math.min(second, across);
        }
        const isForward = size < 3 ? low === 2 * size * k : next < last;
        const at = 3 * starts[vertices[base + table[low]] + 1]++;
        records[at] = second;
        records[at + 1] = third;
        records[at + 2] = 16 * cell + 2 * k + (isForward === signs[cell] * turns[k] > 0 ? 1 : 0);
      }
    }
  }

  private pair(count: number): void {
    const { starts, records, numbers } = this;
    // Within the run of one lowest vertex, the facets with the same second vertex form a list.
    const heads = new Int32Array(count + 1).fill(-1);
    let links = new Int32Array(256);
    for (let v = 0; v < count; v++) {
      const start = starts[v];
      const end = starts[v + 1];
      if (end - start > links.length) links = new Int32Array(2 * (end - start));
      for (let k = start; k < end; k++) {
        const head = records[3 * k] + 1;
        let other = heads[head];
        while (other >= start && records[3 * other + 1] !== records[3 * k + 1]) other = links[other - start];
        if (other < start) {
          links[k - start] = heads[head];
          heads[head] = k;
          continue;
        }
        const mine = records[3 * k + 2];
        const theirs = records[3 * other + 2];
        if (numbers[other] === inside)
          throw new BadCells('Elements {} and {} share a facet with a third, so cells overlap.', [
            theirs >> 4,
            mine >> 4,
          ]);
        if (((mine ^ theirs) & 1) === 0) {
          const message = 'Elements {} and {} lie on the same side of the facet that they share, so they overlap.';
          throw new BadCells(message, [theirs >> 4, mine >> 4]);
        }
        numbers[k] = numbers[other] = inside;
      }
    }
  }
}

/** Counts each facet at two places after its lowest vertex. */
function countFacets({ shape, vertices }: CellBlock, counts: Int32Array): void {
  const { facets, vertices: corners } = referenceCells[shape];
  const [table, size, n] = [Int32Array.from(facets.flat()), facets[0].length, corners.length];
  for (let base = 0; base < vertices.length; base += n) {
    for (let at = 0; at < table.length; at += size) {
      let lowest = vertices[base + table[at]];
      for (let i = 1; i < size; i++) lowest = Math.min(lowest, vertices[base + table[at + i]]);
      counts[lowest + 2]++;
    }
  }
}

/** No continuous element joins a triangular face to a quadrilateral one. */
function requireOneSolid(mesh: Pick<Mesh, 'dimension' | 'points' | 'blocks'>): void {
  if (mesh.dimension < 3 || mesh.blocks.length < 2) return;
  const starts = blockStarts(mesh);
  const [tetrahedra, hexahedra] = [new Int32Array(vertexCount(mesh)), new Int32Array(vertexCount(mesh))];
  mesh.blocks.forEach(({ shape, vertices }, b) => {
    const [own, other, n] = shape === 'tetrahedron' ? [tetrahedra, hexahedra, 4] : [hexahedra, tetrahedra, 8];
    vertices.forEach((vertex, k) => {
      own[vertex] = starts[b] + Math.floor(k / n) + 1;
      if (other[vertex] === 0) return;
      const message =
        'Elements {} and {} join a tetrahedron to a hexahedron, whose faces do not match. Mesh each body with one kind.';
      throw new BadCells(message, [other[vertex] - 1, own[vertex] - 1]);
    });
  });
}
