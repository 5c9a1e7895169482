import { allocateForMultigrid, type MultigridKernels } from '../../../kernels/multigrid.js';

/**
 * The memory of a lattice solver, in single precision. All of it is planned first, as places in bytes from an origin.
 * What lasts lies above the origin. Below it, the temporaries of the setup and the vectors of the solves share the same
 * pages, since touching fresh ones costs more than computing on them.
 */
export class Heap {
  kernels!: MultigridKernels;
  origin = 0;
  private floats!: Float32Array;
  private integers!: Int32Array;
  private above = 0;
  private below = 0;
  private deepest = 0;

  /** The place of an array with `margin` zero bytes on both sides. */
  keep(bytes: number, margin = 0): number {
    this.above += bytes + 2 * margin;
    return this.above - bytes - margin;
  }

  borrow(bytes: number, margin: number): number {
    this.below += bytes + 2 * margin;
    this.deepest = Math.max(this.deepest, this.below);
    return margin - this.below;
  }

  /** Ends a phase of the plan: its borrowed memory can be lent again. Returns the bytes to `clear` after the phase. */
  release(): number {
    const { below } = this;
    this.below = 0;
    return below;
  }

  open(): void {
    const { kernels, integers } = allocateForMultigrid({}, { all: (this.deepest + this.above) / 4 });
    this.kernels = kernels;
    this.integers = integers.all;
    this.floats = new Float32Array(integers.all.buffer, integers.all.byteOffset, integers.all.length);
    this.origin = integers.all.byteOffset + this.deepest;
  }

  clear(bytes: number): void {
    this.view(-bytes, bytes).fill(0);
  }

  view(place: number, bytes: number): Float32Array {
    return this.floats.subarray((this.deepest + place) / 4, (this.deepest + place + bytes) / 4);
  }

  /** Writes a table of integers, and returns its address. */
  write(place: number, table: readonly number[]): number {
    this.integers.set(table, (this.deepest + place) / 4);
    return this.origin + place;
  }
}
