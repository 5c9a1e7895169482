import type { Planes } from '../../../kernels/multigrid.js';
import type { Heap } from './heap.js';

/** Neighbors are numbered 0 to 26, x fastest. Those before the center come earlier in memory. */
export const CENTER = 13;
const ALONG_X = 12;
export const STRIDES = [1, 3, 9] as const;

/** The step of −1, 0 or 1 along an axis that leads to a neighbor. */
export function stepTo(neighbor: number, axis: number): number {
  return (Math.floor(neighbor / STRIDES[axis]) % 3) - 1;
}

/** A box of points in memory. It is padded with zeros to an odd count along y and z, and to whole vectors along x. */
export class Box {
  /** The bytes between neighbors along each axis. */
  readonly steps: readonly number[];
  readonly bytes: number;
  /** As far as any kernel reads outside the box. */
  readonly margin: number;

  constructor(readonly counts: readonly number[]) {
    const line = 32 * Math.ceil(((counts[0] | 1) + 1) / 8);
    const plane = line * (counts[1] + 1);
    this.steps = [4, line, plane];
    this.bytes = plane * (counts[2] > 1 ? counts[2] + 1 : 1);
    this.margin = (counts[2] > 1 ? plane : 0) + line + 96;
  }

  get size(): number {
    return this.counts[0] * this.counts[1] * this.counts[2];
  }

  offset(neighbor: number): number {
    return this.steps.reduce((sum, step, axis) => sum + step * stepTo(neighbor, axis), 0);
  }

  /** Visits each line along x, with the number of its first point and that point's index in a plane of the box. */
  forEachLine(visit: (first: number, index: number, y: number, z: number) => void): void {
    const { counts, steps } = this;
    for (let z = 0, first = 0; z < counts[2]; z++) {
      for (let y = 0; y < counts[1]; y++, first += counts[0]) visit(first, (y * steps[1] + z * steps[2]) / 4, y, z);
    }
  }
}

/**
 * A symmetric operator on a box, as its row sums and one plane of couplings w = −a for each earlier neighbor. Rounding
 * these changes the energy of no function by more than their precision, whatever the contrast.
 */
export class Stencil {
  /** The nearest in memory comes first. */
  readonly neighbors: readonly number[];
  readonly sums: number;
  /** The diagonal of −A during the setup, and the inverse of that of A after it. */
  readonly diagonal: number;
  private readonly places: readonly number[];
  private readonly table: number;

  constructor(
    private readonly heap: Heap,
    readonly box: Box,
    neighbors: Iterable<number>,
    lasts: boolean,
  ) {
    const plane = (): number => (lasts ? heap.keep(box.bytes, box.margin) : heap.borrow(box.bytes, box.margin));
    this.neighbors = [...new Set([ALONG_X, ...neighbors])].sort((a, b) => b - a);
    this.places = this.neighbors.map(plane);
    this.sums = plane();
    this.diagonal = plane();
    this.table = heap.keep(8 * 16);
  }

  /** The place of the couplings to any neighbor, if there are such. */
  place(neighbor: number): number | undefined {
    if (neighbor === CENTER) return this.diagonal;
    const k = this.neighbors.indexOf(Math.min(neighbor, 2 * CENTER - neighbor));
    return k < 0 ? undefined : this.places[k] + (neighbor > CENTER ? this.box.offset(neighbor) : 0);
  }

  /** The stencil as the kernels take it. */
  planes(): Planes {
    const { heap, box } = this;
    const pairs = this.neighbors.flatMap((neighbor, k) => [heap.origin + this.places[k], -box.offset(neighbor)]);
    const table = heap.write(this.table, pairs);
    return [table, table + 4 * pairs.length, box.bytes];
  }

  finishDiagonal(): void {
    const { kernels, origin } = this.heap;
    kernels.finishDiagonal(...this.planes(), origin + this.sums, origin + this.diagonal);
  }
}
