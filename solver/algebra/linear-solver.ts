/** Chooses how to solve a linear system, and falls back on another way where that is allowed. */
import { Cholesky, NotPositiveDefinite, OutOfMemory } from './cholesky.js';
import { conjugateGradients } from './krylov/cg.js';
import { gmres } from './krylov/gmres.js';
import { type IterationOptions, type LinearMap, NotConverged } from './krylov/iteration.js';
import { minres } from './krylov/minres.js';
import { auxiliaryCycle } from './multigrid/auxiliary.js';
import { Multigrid, type Structure } from './multigrid/multigrid.js';
import { PivotedFactorization } from './pivoted.js';
import { diagonal, multiply, position, type SparseMatrix } from './sparse.js';
import { addScaled, maximumNorm, scale } from './vector.js';

export type SolverChoice = 'automatic' | 'direct' | 'multigrid' | 'cg' | 'minres' | 'gmres';

export interface LinearSystem {
  readonly real: SparseMatrix;
  /** On the same pattern. */
  readonly imaginary?: SparseMatrix;
  /** Whether it equals its transpose. */
  readonly symmetric: boolean;
  readonly dimension: number;
  readonly structure: Structure;
  /** A positive definite matrix near a system that is not. Left out for a mass matrix, which needs only its diagonal. */
  companion?(): SparseMatrix;
}

interface Way {
  readonly name: string;
  /** In place. Gives the number of iterations. */
  solve(b: Float64Array, options: IterationOptions): number;
}

/** A diagonal entry may have cancelled to rounding, as in Helmholtz' equation; its terms were as large as its row. */
function termSizes(real: SparseMatrix, imaginary?: SparseMatrix): Float64Array {
  const sizes = real.values.map((value, k) => Math.abs(value) + Math.abs(imaginary?.values[k] ?? 0));
  for (let row = 0; row < real.size; row++)
    sizes[position(real, row, row)] = maximumNorm(sizes.subarray(real.rowStart[row], real.rowStart[row + 1]));
  return sizes;
}

function direct({ real, imaginary, symmetric, structure }: LinearSystem): Way {
  const way = (name: string, factorization: { solve(b: Float64Array): void }): Way => ({
    name,
    solve: (b) => {
      factorization.solve(b);
      return 0;
    },
  });
  if (symmetric && !imaginary) {
    try {
      const cholesky = new Cholesky(real, structure.positions);
      cholesky.factor(real.values);
      return way('cholesky', cholesky);
    } catch (error) {
      if (!(error instanceof NotPositiveDefinite)) throw error;
    }
  }
  const pivoted = new PivotedFactorization(real, { symmetric, complex: imaginary !== undefined }, structure.positions);
  pivoted.factor(real.values, imaginary?.values, termSizes(real, imaginary));
  return way(symmetric ? 'ldlt' : 'lu', pivoted);
}

/**
 * A complex system acts on the real parts followed by the imaginary ones. With `mirrored`, the second half of the
 * equations is negated, which makes a symmetric system real and symmetric.
 */
function realForm({ real, imaginary }: LinearSystem, mirrored: boolean): LinearMap {
  if (!imaginary) return (x, y) => multiply(real, x, y);
  const n = real.size;
  const product = new Float64Array(n);
  return (x, y) => {
    for (const [own, other, sign] of [
      [0, n, -1],
      [n, 0, 1],
    ]) {
      multiply(real, x.subarray(own), y.subarray(own));
      multiply(imaginary, x.subarray(other), product);
      addScaled(y.subarray(own, own + n), sign, product);
    }
    if (mirrored) scale(y.subarray(n), -1);
  };
}

function jacobi(matrix: SparseMatrix): LinearMap {
  const entries = diagonal(matrix);
  return (x, y) => {
    for (let k = 0; k < entries.length; k++) y[k] = x[k] / entries[k];
  };
}

function cycleFor(matrix: SparseMatrix, structure: Structure): LinearMap {
  return structure.auxiliary
    ? auxiliaryCycle(matrix, structure.auxiliary())
    : new Multigrid(matrix, structure).precondition;
}

function iterative(system: LinearSystem, name: 'cg' | 'minres' | 'gmres'): Way {
  const { real, imaginary, structure, companion } = system;
  const n = real.size;
  const mirrored = name === 'minres' && imaginary !== undefined;
  let iterate: (b: Float64Array, x: Float64Array, options: IterationOptions) => number;
  if (name === 'cg' && companion && !structure.auxiliary) {
    const multigrid = new Multigrid(real, structure);
    iterate = (b, x, options) => multigrid.solve(b, x, options);
  } else {
    const cycle = companion ? cycleFor(companion(), structure) : jacobi(real);
    const precondition: LinearMap = (x, y) => {
      for (let at = 0; at < x.length; at += n) cycle(x.subarray(at, at + n), y.subarray(at, at + n));
    };
    const apply = realForm(system, mirrored);
    iterate = (b, x, options) => ({ cg: conjugateGradients, minres, gmres })[name](apply, precondition, b, x, options);
  }
  return {
    name,
    solve: (b, options) => {
      const x = new Float64Array(b.length);
      const load = mirrored ? b.map((entry, k) => (k < n ? entry : -entry)) : b;
      const iterations = iterate(load, x, options);
      b.set(x);
      return iterations;
    },
  };
}

/** The size from which multigrid beats a factorization. Its levels cost far less on a lattice, and more in elasticity. */
function breakEven({ dimension, structure }: LinearSystem, often: boolean): number {
  if (dimension === 1) return Infinity;
  if (dimension === 3) return often ? 30_000 : structure.lattice ? 3_000 : 12_000;
  if (structure.lattice) return often ? 500_000 : 20_000;
  return often || structure.components || structure.auxiliary ? 1_500_000 : 400_000;
}

function waysFor(system: LinearSystem, choice: SolverChoice, often: boolean): (() => Way)[] {
  const { symmetric, imaginary, dimension, real } = system;
  const krylov = (name: 'cg' | 'minres' | 'gmres') => (): Way => iterative(system, name);
  const factored = (): Way => direct(system);
  if (choice === 'direct' || real.size === 0) return [factored];
  if (choice !== 'automatic' && choice !== 'multigrid') return [krylov(choice)];
  const mayBeDefinite = symmetric && !imaginary;
  const [first, last] = mayBeDefinite
    ? [[krylov('cg')], [krylov('minres')]]
    : [[], [krylov(symmetric && system.structure.auxiliary ? 'minres' : 'gmres')]];
  if (choice === 'multigrid') return [...first, ...last];
  if (real.size < breakEven(system, often)) return [factored, ...first, ...last];
  // For edge elements in 3D, even an indefinite problem is iterated sooner than factored.
  if (system.structure.auxiliary && symmetric && dimension === 3) return [krylov('minres'), factored];
  // In 3D a large factorization costs more than trying GMRES first.
  return !symmetric && dimension === 3 && real.size > 50_000 ? [...last, factored] : [...first, factored, ...last];
}

export class LinearSolver {
  iterations = 0;
  private way?: Way;
  private readonly untried: (() => Way)[];

  /** `often` says that there will be many right-hand sides, as in time steps. */
  constructor(system: LinearSystem, choice: SolverChoice, often = false) {
    this.untried = waysFor(system, choice, often);
  }

  get name(): string {
    return this.way?.name ?? '';
  }

  /** In place. Throws Singular, NotConverged or OutOfMemory. */
  solve(b: Float64Array, options: IterationOptions = {}): void {
    for (;;) {
      try {
        this.way ??= (this.untried.shift() as () => Way)();
        this.iterations += this.way.solve(b, options);
        return;
      } catch (error) {
        const isPassing =
          error instanceof NotConverged || error instanceof OutOfMemory || error instanceof NotPositiveDefinite;
        if (!isPassing || this.untried.length === 0) throw error;
        this.way = undefined;
      }
    }
  }
}
