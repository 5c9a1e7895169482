import type { Planes } from '../../../kernels/multigrid.js';
import type { LinearMap } from '../../krylov/iteration.js';
import type { SparseMatrix } from '../../sparse.js';
import { exactSolver } from '../level.js';
import { loadStencil, matrixOf, type Survey } from './conversion.js';
import { Halving } from './halving.js';
import { Heap } from './heap.js';
import { type Box, Stencil } from './stencil.js';

/** A box with no more points is factored. */
export const COARSEST = 400;
/** An axis is halved if its couplings have this share of the strongest: only then does the smoother work along it. */
const STRONG = 0.35;
/** A level is cycled twice if its visits then cost less than this to the power of its depth, as a share of the finest. */
const DECAY = 0.4;

/** The places of the vectors of one box. */
interface Vectors {
  readonly b: number;
  readonly x: number;
  readonly residual: number;
  /** The result of the first of two cycles. */
  readonly first?: number;
}

interface Level extends Vectors {
  readonly stencil: Stencil;
  readonly planes: Planes;
  readonly halvings: readonly Halving[];
  /** A vector on each box between this level and the next. */
  readonly between: readonly number[];
}

/** The halvings from each level to the next, x last since it is the slowest. */
function planLevels(heap: Heap, finest: Stencil, survey: Survey): { halvings: Halving[]; borrowed: number }[] {
  const strengths = [...survey.strengths];
  const plan = [];
  for (let stencil = finest; stencil.box.size > COARSEST;) {
    const open = [2, 1, 0].filter((axis) => stencil.box.counts[axis] > 2);
    const strongest = Math.max(...open.map((axis) => strengths[axis]));
    const axes = open.filter((axis) => !(strongest > 0 && strengths[axis] < STRONG * strongest));
    const halvings = axes.map((axis, k) => {
      const halving = new Halving(heap, stencil, axis, k === axes.length - 1);
      stencil = halving.coarse;
      strengths[axis] /= 4;
      return halving;
    });
    plan.push({ halvings, borrowed: heap.release() });
  }
  return plan;
}

/** The levels of a stencil and their cycle, for the matrix divided by its largest diagonal entry. */
export class Hierarchy {
  readonly heap = new Heap();
  readonly levels: readonly Level[];
  /** One more vector on the finest box. */
  readonly spare: number;
  private readonly exact: LinearMap;
  private readonly coarsest: Float64Array;

  constructor(matrix: SparseMatrix, box: Box, survey: Survey) {
    const { heap } = this;
    const finest = new Stencil(heap, box, survey.neighbors, true);
    const plan = planLevels(heap, finest, survey);
    const stencils = [finest, ...plan.map(({ halvings }) => halvings[halvings.length - 1].coarse)];
    const vector = ({ bytes, margin }: Box): number => heap.borrow(bytes, margin);
    const cost = ({ box, neighbors }: Stencil): number => box.size * (neighbors.length + 2);
    this.spare = vector(box);
    let visits = 1;
    const levels = stencils.map((stencil, depth) => {
      const halvings = plan[depth]?.halvings ?? [];
      const twice = halvings.length > 0 && 2 * visits * cost(stencil) <= DECAY ** depth * cost(finest);
      if (twice) visits *= 2;
      const [b, x, residual] = [0, 1, 2].map(() => vector(stencil.box));
      const between = halvings.slice(0, -1).map(({ coarse }) => vector(coarse.box));
      return { stencil, halvings, b, x, residual, between, first: twice ? vector(stencil.box) : undefined };
    });

    heap.open();
    loadStencil(heap, finest, matrix, 1 / survey.largestDiagonal);
    for (const { halvings, borrowed } of plan) {
      for (const halving of halvings) halving.build();
      heap.clear(borrowed);
    }
    for (const { box, diagonal } of stencils) heap.kernels.invertDiagonal(box.bytes, heap.origin + diagonal);
    this.levels = levels.map((level) => ({ ...level, planes: level.stencil.planes() }));
    const last = matrixOf(heap, stencils[stencils.length - 1]);
    this.exact = exactSolver(last);
    this.coarsest = new Float64Array(last.size);
  }

  /** y = A x, for two places. */
  multiply(depth: number, x: number, y: number): void {
    const { kernels, origin } = this.heap;
    const { planes, stencil } = this.levels[depth];
    kernels.multiplyStencil(...planes, origin + stencil.sums, origin + x, origin + y);
  }

  /** From the level's b to its x. */
  cycle(depth: number): void {
    const { kernels, origin } = this.heap;
    const { stencil, planes, halvings, between, b, x, residual } = this.levels[depth];
    const next = this.levels[depth + 1];
    if (!next) return this.solveCoarsest();
    kernels.relaxForward(...planes, origin + stencil.diagonal, origin + b, origin + x, origin + residual);
    halvings.forEach((halving, k) => halving.restrict(between[k - 1] ?? residual, between[k] ?? next.b));
    this.cycle(depth + 1);
    if (next.first !== undefined) this.cycleAgain(depth + 1, next.first);
    for (let k = halvings.length - 1; k >= 0; k--)
      halvings[k].interpolate(between[k] ?? next.x, between[k - 1] ?? x, k === 0);
    kernels.relaxBackward(...planes, origin + stencil.diagonal, origin + b, origin + x);
  }

  private cycleAgain(depth: number, first: number): void {
    const { heap } = this;
    const { kernels, origin } = heap;
    const { stencil, b, x, residual } = this.levels[depth];
    const { bytes } = stencil.box;
    heap.view(first, bytes).set(heap.view(x, bytes));
    this.multiply(depth, x, residual);
    kernels.addMultiple(bytes, origin + b, origin + b, -1, origin + residual);
    this.cycle(depth);
    kernels.addMultiple(bytes, origin + x, origin + x, 1, origin + first);
  }

  private solveCoarsest(): void {
    const { heap, coarsest } = this;
    const { stencil, b, x } = this.levels[this.levels.length - 1];
    const { box } = stencil;
    const [from, to, count] = [heap.view(b, box.bytes), heap.view(x, box.bytes), box.counts[0]];
    box.forEachLine((first, index) => {
      for (let i = 0; i < count; i++) coarsest[first + i] = from[index + i];
    });
    this.exact(coarsest, coarsest);
    box.forEachLine((first, index) => {
      for (let i = 0; i < count; i++) to[index + i] = coarsest[first + i];
    });
  }
}
