/** Several steps of a stencil in one pass over a part of its arrays. Threads share such passes as tiles in space and time. */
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

/** An end of a tile: where it lies at the first step, and by how many reaches it moves with each. */
type End = readonly [entry: number, slope: number];

export interface Round {
  /** Of the kernel. */
  readonly kind: number;
  readonly depth: number;
  /** The addresses of the newest level and of the one before it. */
  readonly levels: readonly [number, number];
}

interface Tile extends Round {
  readonly ends: readonly [End, End];
  /** The state of each tile, the place of this one there, and those of the tiles that come before it. */
  readonly states: Int32Array;
  readonly index: number;
  readonly needs: readonly number[];
}

const [idle, begun, done] = [0, 1, 2];
/** In waits of 100 ms: a tile that takes so long has lost its thread. */
const patience = 1200;

export function blockOf(reach: number): number {
  return Math.max(4096, 2 * reach);
}

/** The steps follow each other through the arrays, each one reach behind the last, so that they share the cache. */
export function pass(
  kernels: StencilKernels,
  { size, reach, scale, matrix, stride, offsets, count }: StencilLayout,
  { kind, depth, levels }: Round,
  [[lower, lowerSlope], [upper, upperSlope]]: Tile['ends'] = [
    [0, 0],
    [size, 0],
  ],
): void {
  const block = blockOf(reach);
  for (let front = lower; front < upper + (1 + upperSlope) * depth * reach; front += block) {
    for (let s = 0; s < depth; s++) {
      const from = Math.max(lower + s * lowerSlope * reach, front - s * reach);
      const to = Math.min(upper + s * upperSlope * reach, front - s * reach + block);
      if (from < to)
        kernels.leap(kind, 8 * from, 8 * to, levels[s & 1], levels[1 - (s & 1)], scale, matrix, stride, offsets, count);
    }
  }
}

/**
 * In each round, `strips` tiles narrow from step to step, and then those between them widen. A strip must be as wide
 * as two reaches for each step. Threads claim tiles in this order, so a slow one takes fewer.
 */
export function tilesOf({ size }: StencilLayout, rounds: readonly Round[], strips: number): Tile[] {
  const each = 2 * strips - 1;
  const states = new Int32Array(new SharedArrayBuffer(4 * each * rounds.length));
  const cut = (k: number, slope: number): End =>
    k === 0 ? [0, 0] : k === strips ? [size, 0] : [8 * Math.floor((k * size) / (8 * strips)), slope];
  return rounds.flatMap((round, r) =>
    Array.from({ length: each }, (_, k): Tile => {
      const [index, gap] = [r * each + k, k - strips];
      if (gap >= 0)
        return {
          ...round,
          states,
          index,
          ends: [cut(gap + 1, -1), cut(gap + 1, 1)],
          needs: [index - strips, index - strips + 1],
        };
      const gaps = [k - 1, k].filter((other) => r > 0 && other >= 0 && other < strips - 1);
      return {
        ...round,
        states,
        index,
        ends: [cut(k, 1), cut(k + 1, -1)],
        needs: gaps.map((other) => (r - 1) * each + strips + other),
      };
    }),
  );
}

function lost(): Error {
  return new Error('A thread ended in the middle of a time step. Run again, or with one thread.');
}

function awaitTile(states: Int32Array, index: number): void {
  for (let [state, waits] = [Atomics.load(states, index), 0]; state !== done; state = Atomics.load(states, index))
    if (Atomics.wait(states, index, state, 100) === 'timed-out' && ++waits > patience) throw lost();
}

export const tileTask: Task<StencilLayout, Tile, void> = {
  name: 'stencil',
  sharesMemory: true,
  prepare(layout) {
    const kernels = bind(binary, layout.memory) as StencilKernels;
    return (tile) => {
      const { states, index } = tile;
      // It works in place, so it cannot be done again.
      if (Atomics.compareExchange(states, index, idle, begun) !== idle) throw lost();
      for (const other of tile.needs) awaitTile(states, other);
      pass(kernels, layout, tile, tile.ends);
      Atomics.store(states, index, done);
      Atomics.notify(states, index);
    };
  },
};
