import { binary } from './generated/multigrid.js';
import { allocate, type Workspace } from './workspace.js';

/** The number of rows, and the addresses of their starts, indices and values. */
export type Rows = [size: number, starts: number, indices: number, values: number];

/** Where the table of a stencil starts and ends, and the bytes of each of its planes. */
export type Planes = [table: number, end: number, bytes: number];
/** The bytes of a run of coarse values, and those between fine and between coarse neighbors along the axis. */
export type Run = [bytes: number, step: number, coarseStep: number];

/** What assembly/multigrid/index.ts exports. */
export interface MultigridKernels {
  multiplyLower(...args: [...Rows, diagonal: number, x: number, y: number]): void;
  sweepForward(...args: [...Rows, diagonal: number, b: number, x: number, residual: number]): void;
  sweepBackward(...args: [...Rows, diagonal: number, b: number, x: number, work: number]): void;
  restrictRows(...args: [...Rows, fine: number, coarse: number]): void;
  interpolateRows(...args: [...Rows, fine: number, coarse: number]): void;
  relaxForward(...args: [...Planes, inverse: number, b: number, x: number, residual: number]): void;
  relaxBackward(...args: [...Planes, inverse: number, b: number, x: number]): void;
  multiplyStencil(...args: [...Planes, sums: number, x: number, y: number]): void;
  finishDiagonal(...args: [...Planes, sums: number, diagonal: number]): void;
  invertDiagonal(bytes: number, diagonal: number): void;
  addMultiple(bytes: number, target: number, x: number, factor: number, y: number): void;
  innerProduct(bytes: number, x: number, y: number): number;
  largestModulus(bytes: number, x: number): number;
  weighRun(
    bytes: number,
    step: number,
    planes: number,
    count: number,
    origin: number,
    sums: number,
    low: number,
    high: number,
    loss: number,
  ): void;
  coarsenCouplings(
    ...args: [
      ...Run,
      shift: number,
      down: number,
      level: number,
      up: number,
      low: number,
      high: number,
      loss: number,
      coarseDown: number,
      coarseLevel: number,
      coarseUp: number,
      sums: number,
    ]
  ): void;
  restrictRun(...args: [...Run, low: number, high: number, fine: number, coarse: number]): void;
  interpolateRun(
    ...args: [...Run, low: number, high: number, fine: number, coarse: number, adds: boolean, isLast: boolean]
  ): void;
}

export function allocateForMultigrid<Real extends string, Integer extends string>(
  reals: Record<Real, number>,
  integers: Record<Integer, number>,
): Workspace<Real, Integer, MultigridKernels> {
  return allocate(reals, integers, binary);
}
