import type { Heap } from './heap.js';
import { Box, CENTER, Stencil, stepTo, STRIDES } from './stencil.js';

/** The neighbors that lie level with the center along an axis. */
function across(axis: number): number[] {
  return Array.from({ length: 27 }, (_, neighbor) => neighbor).filter((neighbor) => stepTo(neighbor, axis) === 0);
}

/** Drops every other point along one axis. Those points are interpolated by the stencil, collapsed onto that axis. */
export class Halving {
  readonly coarse: Stencil;
  private readonly low: number;
  private readonly high: number;
  private readonly loss: number;
  private readonly table: number;
  /** Stands for the planes that the fine stencil lacks. */
  private readonly zeros: number;
  private readonly bytes: number;
  /** The lines parallel to the axis to which the fine stencil couples, each by its level neighbor. */
  private readonly lines: readonly number[];

  constructor(
    private readonly heap: Heap,
    readonly fine: Stencil,
    private readonly axis: number,
    lasts: boolean,
  ) {
    const box = new Box(fine.box.counts.map((count, a) => (a === axis ? count >> 1 : count)));
    const along = [-STRIDES[axis], 0, STRIDES[axis]];
    this.lines = across(axis).filter((line) => along.some((step) => fine.place(line + step) !== undefined));
    const neighbors = this.lines.flatMap((line) => along.map((step) => line + step));
    this.coarse = new Stencil(
      heap,
      box,
      neighbors.filter((neighbor) => neighbor < CENTER),
      lasts,
    );
    this.low = heap.keep(box.bytes, box.margin);
    this.high = heap.keep(box.bytes, box.margin);
    this.loss = heap.borrow(box.bytes, box.margin);
    this.table = heap.keep(4 * 24);
    this.zeros = heap.keep(3 * fine.box.steps[Math.max(axis, 1)], 32);
    this.bytes = axis === 0 ? 16 * Math.ceil((box.counts[0] + 1) / 4) : box.steps[axis];
  }

  /** Computes the weights, and the coarse stencil Pᵀ A P. */
  build(): void {
    const { heap, fine, coarse, axis, bytes } = this;
    const { kernels, origin } = heap;
    const [step, coarseStep, stride] = [fine.box.steps[axis], coarse.box.steps[axis], STRIDES[axis]];
    const [low, high, loss, sums] = [this.low, this.high, this.loss, coarse.sums].map((place) => origin + place);
    const sides = [-stride, stride].flatMap((side) => this.lines.flatMap((line) => fine.place(line + side) ?? []));
    const table = heap.write(this.table, sides);
    this.forEachRun(true, (f, c) =>
      kernels.weighRun(
        bytes,
        step,
        table,
        sides.length / 2,
        origin + f,
        origin + fine.sums + f,
        low + c,
        high + c,
        loss + c,
      ),
    );
    this.restrict(fine.sums, coarse.sums);
    const parts = this.lines.map((line) => {
      const three = [line - stride, line, line + stride];
      return {
        shift: coarse.box.offset(line),
        from: three.map((neighbor) => fine.place(neighbor)),
        to: three.map((neighbor) => (neighbor < CENTER ? coarse.place(neighbor) : undefined)),
      };
    });
    const source = (place: number | undefined, f: number): number =>
      origin + (place === undefined ? this.zeros : place + f);
    const target = (place: number | undefined, c: number): number => (place === undefined ? 0 : origin + place + c);
    this.forEachRun(false, (f, c) => {
      for (const { shift, from, to } of parts) {
        // prettier-ignore
        kernels.coarsenCouplings(
          bytes, step, coarseStep, shift,
          source(from[0], f), source(from[1], f), source(from[2], f),
          low + c, high + c, loss + c,
          target(to[0], c), target(to[1], c), target(to[2], c), sums + c,
        );
      }
    });
    coarse.finishDiagonal();
  }

  restrict(fine: number, coarse: number): void {
    const { bytes, low, high } = this;
    const { kernels, origin } = this.heap;
    const [step, coarseStep] = [this.fine.box.steps[this.axis], this.coarse.box.steps[this.axis]];
    this.forEachRun(false, (f, c) =>
      kernels.restrictRun(
        bytes,
        step,
        coarseStep,
        origin + low + c,
        origin + high + c,
        origin + fine + f,
        origin + coarse + c,
      ),
    );
  }

  interpolate(coarse: number, fine: number, adds: boolean): void {
    const { bytes, low, high } = this;
    const { kernels, origin } = this.heap;
    const [step, coarseStep] = [this.fine.box.steps[this.axis], this.coarse.box.steps[this.axis]];
    this.forEachRun(true, (f, c, isLast) =>
      kernels.interpolateRun(
        bytes,
        step,
        coarseStep,
        origin + low + c,
        origin + high + c,
        origin + fine + f,
        origin + coarse + c,
        adds,
        isLast,
      ),
    );
  }

  /** Visits the runs by their fine and coarse offsets. There is one more even point than there are coarse points. */
  private forEachRun(even: boolean, visit: (fine: number, coarse: number, isLast: boolean) => void): void {
    const { axis } = this;
    const { steps } = this.fine.box;
    const { counts, steps: coarseSteps } = this.coarse.box;
    const [ny, nz] = [1, 2].map((a) => (a < axis ? 1 : counts[a] + Number(even && a === axis)));
    const [dy, dz] = [1, 2].map((a) => steps[a] * (a === axis ? 2 : 1));
    for (let z = 0; z < nz; z++) {
      for (let y = 0; y < ny; y++) {
        visit(y * dy + z * dz, y * coarseSteps[1] + z * coarseSteps[2], (axis === 1 ? y : z) === counts[axis]);
      }
    }
  }
}
