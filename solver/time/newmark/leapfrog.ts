import { isDiagonal, type SparseMatrix } from '../../algebra/sparse.js';
import { maximumNorm } from '../../algebra/vector.js';
import type { Executor } from '../../methods/context.js';
import type { Discretization } from '../../methods/discretization.js';
import { type SchemeEntry, schemeOptions, type Setup, type Stepper } from '../scheme.js';
import { diagonalOffsets, StencilSteps } from './stencil-steps.js';
import { Newmark } from './stepper.js';

const central = { beta: 0, gamma: 0.5 };

/** Keeping two levels loses about steps^1.5 units of rounding on a slow mode, which up to here is below 1e-8. */
const mostFusedSteps = 200_000;
/** Rounding 2 - τ²K/m shifts a slow mode by about steps² units, which up to here is likewise below 1e-8. */
const mostFoldedSteps = 10_000;
/** Unknowns. With fewer, a run is over before another thread has started. */
const leastForThreads = 100_000;

/** Leapfrog with diagonal mass and damping on a uniform grid. The plain scheme starts it and reads it. */
class FusedLeapfrog extends Newmark {
  private readonly stencil: StencilSteps;
  private readonly forced: boolean;
  private isAhead = false;

  constructor(system: Discretization, step: number, steps: number, offsets: readonly number[], team?: Executor) {
    super(system, step, central, 'discrete');
    const { scale, inertia, load } = (this.stencil = new StencilSteps(system.stiffness, offsets, team));
    const masses = (system.mass as SparseMatrix).values;
    this.forced = system.damping !== undefined || system.loadVaries || maximumNorm(this.loads.at(0)) !== 0;
    for (let k = 0; k < masses.length; k++) {
      const drag = system.damping ? (step / 2) * system.damping.values[k] : 0;
      scale[k] = (step * step) / (masses[k] + drag);
      if (this.forced) inertia[k] = (masses[k] - drag) / (masses[k] + drag);
    }
    if (this.forced) load.set(this.loads.at(0));
    else if (steps <= mostFoldedSteps) this.stencil.foldUniformScale();
  }

  override async advance(steps: number): Promise<void> {
    const { stencil, system, step } = this;
    const end = this.level + steps;
    if (this.level === 0) {
      stencil.previous.set(this.u);
      super.advance(1);
      stencil.value.set(this.u);
    }
    this.isAhead ||= end > this.level;
    for (; system.loadVaries && this.level < end; this.level++) {
      system.load(this.level * step, 0, stencil.load);
      await stencil.advance(1, true);
    }
    await stencil.advance(end - this.level, this.forced);
    this.level = end;
  }

  override value(): Float64Array {
    return this.level === 0 ? this.u : this.stencil.value;
  }

  override rates(): Float64Array[] {
    this.catchUp();
    return super.rates();
  }

  override energy(): number {
    this.catchUp();
    return super.energy();
  }

  override save(): Float64Array[] {
    return [this.u, this.v, this.stencil.value, this.stencil.previous];
  }

  override restore(level: number, saved: readonly Float64Array[]): void {
    super.restore(level, saved);
    this.stencil.value.set(saved[2]);
    this.stencil.previous.set(saved[3]);
    this.isAhead = level > 1;
  }

  private catchUp(): void {
    if (!this.isAhead) return;
    const { value, previous } = this.stencil;
    this.u.set(value);
    for (let k = 0; k < value.length; k++) this.v[k] = (value[k] - previous[k]) / this.step;
    this.isAhead = false;
  }
}

function fusedOffsets({ mass, damping, stiffness, size }: Discretization): number[] | undefined {
  const isExplicit = [mass, damping].every((matrix) => !matrix || isDiagonal(matrix));
  return isExplicit && size > 0 ? diagonalOffsets(stiffness) : undefined;
}

function isWorthThreads({ size, loadVaries }: Discretization): boolean {
  return size >= leastForThreads && !loadVaries;
}

function startLeapfrog({ system, step, steps, context: { executor } }: Setup): Stepper {
  const offsets = steps <= mostFusedSteps ? fusedOffsets(system) : undefined;
  const team = (executor.threads ?? 1) > 1 && isWorthThreads(system) ? executor : undefined;
  return offsets
    ? new FusedLeapfrog(system, step, steps, offsets, team)
    : new Newmark(system, step, central, 'discrete');
}

export const leapfrog: SchemeEntry = {
  name: 'leapfrog',
  category: 'scheme',
  summary:
    'Explicit central differences for waves, with or without damping: second order, and conserving energy. The step has a limit.',
  example: 'leapfrog(end = 1, step = 0.01)',
  parameters: schemeOptions,
  orders: [2],
  region: () => ({ power: 2, bound: 4 }),
  usesThreads: (system) => isWorthThreads(system) && fusedOffsets(system) !== undefined,
  start: startLeapfrog,
};
