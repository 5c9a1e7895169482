/** Several steps of a stencil in one pass through its arrays, and such passes behind each other on several threads. */
import { binary } from '../../kernels/generated/shared-stencil.js';
import { bind } from '../../kernels/workspace.js';
import type { Task } from '../../methods/context.js';

export interface StencilKernels {
  leap(
    kind: number,
    from: number,
    to: number,
    value: number,
    other: number,
    scale: number,
    matrix: number,
    stride: number,
    offsets: number,
    count: number,
  ): void;
}

/** Where the arrays lie, in bytes. */
export interface StencilLayout {
  readonly memory: object;
  readonly size: number;
  /** How far a step looks, rounded up to a whole cache line. */
  readonly reach: number;
  readonly scale: number;
  readonly matrix: number;
  readonly stride: number;
  readonly offsets: number;
  readonly count: number;
}

export interface Pass {
  /** Of the kernel. */
  readonly kind: number;
  readonly depth: number;
  /** The addresses of the newest level and of the one before it. */
  readonly levels: readonly [number, number];
  /** With other threads: for each pass, one more than the entry below which it has done all its steps. */
  readonly marks?: Int32Array;
  readonly index: number;
}

const ended = 2 ** 31 - 1;
/** In waits of 100 ms: a pass that stands still for so long has lost its thread. */
const patience = 1200;

export function blockOf(reach: number): number {
  return Math.max(4096, 2 * reach);
}

function awaitMark(marks: Int32Array, index: number, entry: number): void {
  for (let [mark, waits] = [Atomics.load(marks, index), 0]; mark <= entry; mark = Atomics.load(marks, index))
    if (Atomics.wait(marks, index, mark, 100) === 'timed-out' && ++waits > patience) throw lost();
}

function lost(): Error {
  return new Error('A thread ended in the middle of a time step. Run again, or with one thread.');
}

/** The steps follow each other through the arrays, each one reach behind the last, so that they share the cache. */
export function pass(
  kernels: StencilKernels,
  layout: StencilLayout,
  { kind, depth, levels, marks, index }: Pass,
): void {
  const { size, reach, scale, matrix, stride, offsets, count } = layout;
  const block = blockOf(reach);
  // It works in place, so it cannot be done again.
  if (marks && Atomics.compareExchange(marks, index, 0, 1) !== 0) throw lost();
  for (let front = 0; front < size + depth * reach; front += block) {
    if (marks && index > 0) awaitMark(marks, index - 1, front + block + reach);
    for (let s = 0; s < depth; s++) {
      const from = Math.max(0, front - s * reach);
      const to = Math.min(size, front - s * reach + block);
      if (from < to)
        kernels.leap(kind, 8 * from, 8 * to, levels[s & 1], levels[1 - (s & 1)], scale, matrix, stride, offsets, count);
    }
    if (!marks) continue;
    const isLast = front + block >= size + depth * reach;
    Atomics.store(marks, index, isLast ? ended : 1 + Math.max(0, front + block - (depth - 1) * reach));
    Atomics.notify(marks, index);
  }
}

/** Each pass waits only for the one before it, which some thread has claimed already. */
export const passTask: Task<StencilLayout, Pass, void> = {
  name: 'stencil',
  sharesMemory: true,
  prepare(layout) {
    const kernels = bind(binary, layout.memory) as StencilKernels;
    return (chunk) => pass(kernels, layout, chunk);
  },
};
