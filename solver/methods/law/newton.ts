/**
 * Newton's method with a line search. Where that finds no descent it takes a step of Picard's iteration, and where the
 * law is flat, as the p-Laplacian is at rest, one along the solution of Laplace's equation.
 */
import { NotConverged } from '../../algebra/krylov/iteration.js';
import { Singular } from '../../algebra/pivoted.js';
import { briefVector, dot, maximumNorm } from '../../algebra/vector.js';
import type { Tangent } from '../../assembly/law-terms.js';

export type Way = Tangent | 'laplace';

/** The equations at some nodal values. */
export interface Iterate {
  readonly nodal: Float64Array;
  /** Over the unknowns. */
  readonly residual: Float64Array;
  /** The size of the terms whose sum the residual is. */
  readonly gross: number;
  /** Solves in place with the matrix that was asked for. */
  solve(b: Float64Array): void;
}

/** The equations at these values, with this matrix. Whoever drives the iteration answers, at once or later. */
export interface Request {
  readonly nodal: Float64Array;
  readonly way?: Way;
}

export interface Outcome<I extends Iterate> {
  readonly converged: boolean;
  readonly last: I;
  /** The residual against its terms: at the start, and after each iteration. */
  readonly history: readonly number[];
  readonly fallbacks: number;
  /** Values at which the law had none, if that came in the way. */
  readonly undefinedAt?: Float64Array;
}

export type Iteration<I extends Iterate> = Generator<Request, Outcome<I>, I>;

export interface Limits {
  readonly iterations: number;
  /** Against its terms, a residual that is small enough. */
  readonly residual: number;
}

/** Against the unknown, a step of Newton's after which the error is about its square. */
const lastStep = 1e-8;

function sizeOf({ residual }: Iterate): number {
  return Math.sqrt(dot(residual, residual));
}

function shareOf({ residual, gross }: Iterate): number {
  let sum = 0;
  for (let k = 0; k < residual.length; k++) sum += Math.abs(residual[k]);
  return sum === 0 ? 0 : sum / gross;
}

function moved(nodal: Float64Array, index: Int32Array, step: Float64Array, length: number): Float64Array {
  const next = nodal.slice();
  for (let k = 0; k < index.length; k++) if (index[k] >= 0) next[k] -= length * step[index[k]];
  return next;
}

function stepOf(iterate: Iterate): Float64Array | undefined {
  const step = briefVector(iterate.residual.length);
  step.set(iterate.residual);
  try {
    iterate.solve(step);
  } catch (error) {
    if (error instanceof Singular || error instanceof NotConverged) return undefined;
    throw error;
  }
  return maximumNorm(step) < Infinity ? step : undefined;
}

/**
 * The length of Laplace's step is unknown by many powers of ten. It goes as far as the residual keeps pointing along it,
 * which is to the least energy where there is one.
 */
function* alongLaplace<I extends Iterate>(from: I, index: Int32Array): Generator<Request, I | undefined, I> {
  const step = stepOf(yield { nodal: from.nodal, way: 'laplace' });
  let [short, long] = [-40, 40];
  for (let k = 0; step && k < 12; k++) {
    const power = (short + long) / 2;
    const { residual } = yield { nodal: moved(from.nodal, index, step, 3 ** power) };
    if (dot(step, residual) > 0) short = power;
    else long = power;
  }
  return step && short > -40 && long < 40
    ? yield { nodal: moved(from.nodal, index, step, 3 ** short), way: 'newton' }
    : undefined;
}

/** `index` has the unknown of each nodal value.  */
export function* newton<I extends Iterate>(start: Float64Array, index: Int32Array, limits: Limits): Iteration<I> {
  let last = yield { nodal: start, way: 'newton' };
  const history = [shareOf(last)];
  let [fallbacks, undefinedAt]: [number, Float64Array | undefined] = [0, undefined];
  const outcome = (converged: boolean): Outcome<I> => ({ converged, last, history, fallbacks, undefinedAt });

  function* search(
    step: Float64Array | undefined,
    tries: number,
    allowance: number,
  ): Generator<Request, I | undefined, I> {
    const before = sizeOf(last);
    for (let k = 0, length = 1; step && k < tries; k++) {
      const trial = yield { nodal: moved(last.nodal, index, step, length), way: 'newton' };
      const size = sizeOf(trial);
      if (size < (allowance - 1e-4 * length) * before) return trial;
      if (!(size < Infinity)) undefinedAt = trial.nodal;
      length /= size < 100 * before ? 2 : 8;
    }
    return undefined;
  }

  if (!(sizeOf(last) < Infinity)) undefinedAt = start;
  while (undefinedAt !== start && !(shareOf(last) <= limits.residual) && history.length <= limits.iterations) {
    const step = stepOf(last);
    if (step && maximumNorm(step) <= lastStep * maximumNorm(last.nodal)) {
      const final = yield { nodal: moved(last.nodal, index, step, 1) };
      if (sizeOf(final) < Infinity) history.push(shareOf((last = final)));
      return outcome(true);
    }
    let next = yield* search(step, 7, 1);
    if (!next) {
      fallbacks++;
      // Picard's residuals need not fall at each step.
      next =
        (yield* search(stepOf(yield { nodal: last.nodal, way: 'picard' }), 4, 4)) ?? (yield* alongLaplace(last, index));
    }
    if (!next) break;
    history.push(shareOf((last = next)));
  }
  return outcome(shareOf(last) <= limits.residual);
}

export function iterated<I extends Iterate>(iteration: Iteration<I>, evaluate: (request: Request) => I): Outcome<I> {
  let state = iteration.next();
  while (!state.done) state = iteration.next(evaluate(state.value));
  return state.value;
}

/** The same for equations that may take other threads. */
export async function awaited<I extends Iterate>(
  iteration: Iteration<I>,
  evaluate: (request: Request) => I | Promise<I>,
): Promise<Outcome<I>> {
  let state = iteration.next();
  while (!state.done) {
    const answer = evaluate(state.value);
    state = iteration.next(answer instanceof Promise ? await answer : answer);
  }
  return state.value;
}
