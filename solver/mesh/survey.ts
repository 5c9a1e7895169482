/** Measures cells that come from outside, and refuses those that no element can live on. */
import { CellMap, referenceCenter, type Site, slopesAt } from './cell-map.js';
import { latticePoints } from './lattice.js';
import { blockSize, blockStarts, type CellBlock, cellCount, type Mesh } from './mesh.js';
import { referenceCells } from './shape.js';

type Cells = Pick<Mesh, 'dimension' | 'points' | 'blocks'>;

/** The message is for users, and each `{}` in it stands for the next of the cells. */
export class BadCells extends Error {
  constructor(
    message: string,
    readonly cells: readonly number[],
  ) {
    super(message);
  }
}

export interface Survey {
  /** The orientation of each cell, 1 or -1. */
  readonly signs: Int8Array;
  /** The extent of the cells along each axis, as a mean weighted by their size. */
  readonly spacing: readonly number[];
  /** A cell that is sound while straight, but that its bends turn inside out. */
  readonly tangle?: BadCells;
}

/** A cell is flat if it fills less than this share of the box around it. */
const flat = 1e-12;

function determinant(j: Float64Array, d: number): number {
  if (d < 3) return d === 1 ? j[0] : j[0] * j[3] - j[1] * j[2];
  return j[0] * (j[4] * j[8] - j[5] * j[7]) + j[1] * (j[5] * j[6] - j[3] * j[8]) + j[2] * (j[3] * j[7] - j[4] * j[6]);
}

/** The first bent cell of a block whose Jacobian changes its sign near a node, or -1. */
function firstTangled(mesh: Cells, block: CellBlock, signs: Int8Array): number {
  const map = new CellMap(mesh, block);
  const [center] = referenceCenter(block.shape);
  const sites: Site[][] = latticePoints(block.shape, 2).map((node) =>
    slopesAt(
      block.shape,
      node.map((k) => center + 0.95 * (k / 2 - center)),
    ),
  );
  const jacobian = new Float64Array(9);
  for (let cell = map.firstBent; cell < blockSize(block); cell++) {
    for (const slopes of sites) {
      if (!(signs[cell] * determinant(map.jacobian(cell, slopes, jacobian), mesh.dimension) > 0)) return cell;
    }
  }
  return -1;
}

/** Writes the signs of a block's cells, and adds their sizes, times their extents and times 1, to `sums`. */
function surveyBlock(mesh: Cells, block: CellBlock, first: number, signs: Int8Array, sums: Float64Array): void {
  const { points, dimension: d } = mesh;
  const { vertices, shape } = block;
  const { simplex, vertices: corners } = referenceCells[shape];
  const n = corners.length;
  const [local, jacobian, extents] = [new Float64Array(n * d), new Float64Array(9), new Float64Array(d)];
  const share = simplex ? 1 / [1, 2, 6][d - 1] : 1 / n;
  for (let base = 0, cell = first; base < vertices.length; base += n, cell++) {
    let box = 1;
    for (let a = 0; a < d; a++) {
      let low = Infinity;
      let high = -Infinity;
      for (let v = 0; v < n; v++) {
        const x = (local[v * d + a] = points[vertices[base + v] * d + a]);
        if (x < low) low = x;
        if (x > high) high = x;
      }
      box *= extents[a] = high - low;
    }
    let least = Infinity;
    let most = -Infinity;
    let sum = 0;
    for (let v = 0; v < (simplex ? 1 : n); v++) {
      for (let b = 0; b < d; b++) {
        const from = simplex ? 0 : v & ~(1 << b);
        const to = simplex ? b + 1 : v | (1 << b);
        if (!simplex && vertices[base + from] === vertices[base + to])
          throw new BadCells('Element {} has the same node twice.', [cell]);
        for (let a = 0; a < d; a++) jacobian[a * d + b] = local[to * d + a] - local[from * d + a];
      }
      const value = determinant(jacobian, d);
      least = Math.min(least, value);
      most = Math.max(most, value);
      sum += value;
    }
    if (!Number.isFinite(sum * box)) throw new BadCells('Element {} is too large to compute with.', [cell]);
    if (least < -1e-6 * most && most > -1e-6 * least)
      throw new BadCells('Element {} is not convex, or its nodes are in the wrong order.', [cell]);
    if (Math.abs(sum) <= flat * box)
      throw new BadCells(`Element {} has no ${['length', 'area', 'volume'][d - 1]}.`, [cell]);
    signs[cell] = sum > 0 ? 1 : -1;
    const size = share * Math.abs(sum);
    for (let a = 0; a < d; a++) sums[a] += size * extents[a];
    sums[d] += size;
  }
}

/** Throws BadCells. */
export function survey(mesh: Cells): Survey {
  const d = mesh.dimension;
  const signs = new Int8Array(cellCount(mesh));
  const sums = new Float64Array(d + 1);
  const starts = blockStarts(mesh);
  let tangle: BadCells | undefined;
  mesh.blocks.forEach((block, b) => {
    surveyBlock(mesh, block, starts[b], signs, sums);
    const cell = block.bends && !tangle ? firstTangled(mesh, block, signs.subarray(starts[b])) : -1;
    if (cell >= 0) tangle = new BadCells('Element {} is so curved that it turns inside out.', [starts[b] + cell]);
  });
  return { signs, spacing: Array.from(sums.subarray(0, d), (sum) => sum / sums[d]), tangle };
}
