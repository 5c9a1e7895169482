/** y = A x. */
export type LinearMap = (x: Float64Array, y: Float64Array) => void;

export interface IterationOptions {
  /**
   * The relative error to reach, as the preconditioned residual estimates it. Without it the aim is 1e-9, and up to 1e-6
   * is accepted where rounding in the residual hides anything smaller. A tolerance that is given is met, or the solve fails.
   */
  tolerance?: number;
  maxIterations?: number;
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
const MAX_ITERATIONS = 2000;

/** Counts the iterations of one solve, and decides when it ends. */
export class Monitor {
  readonly tolerance: number;
  iterations = 0;
  private error = 1;
  private best = Infinity;
  private stalls = 0;
  private fraction = 0;

  constructor(private readonly options: IterationOptions = {}) {
    this.tolerance = options.tolerance ?? TOLERANCE;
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

  /** Judges the error of the true residual, after the recurrence has promised convergence. */
  accepts(error: number): boolean {
    this.error = error;
    if (error <= this.tolerance) return true;
    this.stalls = error * 2 < this.best ? 0 : this.stalls + 1;
    this.best = Math.min(this.best, error);
    if (this.stalls === 0) return false;
    if (this.options.tolerance === undefined && error <= ROUNDING_LIMIT) return true;
    if (this.stalls < 3) return false;
    throw this.failure('stagnation');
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
