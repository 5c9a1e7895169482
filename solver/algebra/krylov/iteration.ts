import { addScaled, maximumNorm } from '../vector.js';

/** y = A x. */
export type LinearMap = (x: Float64Array, y: Float64Array) => void;

export interface IterationOptions {
  /**
   * The relative error to reach, as the preconditioned residual estimates it. Without it the aim is 1e-9, and up to 1e-6
   * is accepted where rounding in the residual hides anything smaller. A tolerance that is given is met, or the solve fails.
   */
  tolerance?: number;
  maxIterations?: number;
  /** Leaves no trace for later solves, so that none depends on which came before it. */
  forgets?: boolean;
  onProgress?(fraction: number): void;
}

export type Failure = 'limit' | 'stagnation' | 'indefinite' | 'not finite';

const CAUSES: Record<Failure, string> = {
  limit: 'it reached the limit on iterations',
  stagnation: 'the residual stopped falling',
  indefinite: 'the matrix or its preconditioner is singular or not positive definite',
  'not finite': 'it met a number that is not finite',
};

export class NotConverged extends Error {
  override readonly name = 'NotConverged';

  /** `residual` is the last estimate of the relative error. */
  constructor(
    readonly iterations: number,
    readonly residual: number,
    readonly reason: Failure,
  ) {
    super(`The iterative solver stopped after ${iterations} iterations: ${CAUSES[reason]}.`);
  }
}

const TOLERANCE = 1e-9;
const ROUNDING_LIMIT = 1e-6;
/** How far an estimate from a residual of rounding errors may lie above the error. */
const ROUNDING_GAP = 1000;
const MAX_ITERATIONS = 2000;

/** Counts the iterations of one solve, and decides when it ends. */
export class Monitor {
  readonly tolerance: number;
  readonly forgets: boolean;
  iterations = 0;
  private error = 1;
  private best = Infinity;
  private stalls = 0;
  private fraction = 0;
  private refused?: Float64Array;

  constructor(private readonly options: IterationOptions = {}) {
    this.tolerance = options.tolerance ?? TOLERANCE;
    this.forgets = options.forgets ?? false;
  }

  /** Announces one more iteration, from an iterate with this estimated error. */
  step(error: number): void {
    this.error = error;
    if (this.iterations >= (this.options.maxIterations ?? MAX_ITERATIONS)) throw this.failure('limit');
    this.iterations++;
    const fraction = Math.log(error) / Math.log(this.tolerance);
    if (fraction > this.fraction) this.fraction = Math.min(fraction, 1);
    this.options.onProgress?.(this.fraction);
  }

  /**
   * Judges x by the error that its true residual suggests, after the recurrence has promised convergence. Where rounding
   * spoils that estimate, the distance from the x that was refused before tells what the residual was worth.
   */
  accepts(error: number, x: Float64Array): boolean {
    if (error <= this.tolerance) return true;
    const { refused } = this;
    this.error = error;
    if (refused) {
      addScaled(refused, -1, x);
      this.error = maximumNorm(refused) / maximumNorm(x);
      const limit = this.options.tolerance ?? ROUNDING_LIMIT;
      if (this.error <= limit && error <= ROUNDING_GAP * limit) return true;
      this.stalls += Number(!(2 * this.error < this.best));
      this.best = Math.min(this.best, this.error);
      if (this.stalls > 1) throw this.failure('stagnation');
    }
    this.refused = x.slice();
    return false;
  }

  requireFinite(value: number): void {
    if (!Number.isFinite(value)) throw this.failure('not finite');
  }

  requirePositive(value: number): void {
    this.requireFinite(value);
    if (value <= 0) throw this.failure('indefinite');
  }

  failure(reason: Failure): NotConverged {
    return new NotConverged(this.iterations, this.error, reason);
  }
}

/** r = b − A x. */
export function formResidual(apply: LinearMap, b: Float64Array, x: Float64Array, r: Float64Array): void {
  apply(x, r);
  for (let i = 0; i < r.length; i++) r[i] = b[i] - r[i];
}
