/** Where damping or advection keeps the eigenvalues from deciding, the scheme itself is tried on random data. */
import { fillRandom, maximumNorm } from '../../algebra/vector.js';
import { inline } from '../../methods/context.js';
import type { Discretization } from '../../methods/discretization.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { schemeOf } from '../../time/index.js';

const [laps, lap] = [12, 25];

export class Trial {
  private readonly unforced: Discretization;
  /** How fast the equation's own solutions grow, as a rate in time. */
  private natural?: number;

  constructor(
    private readonly problem: Problem,
    system: Discretization,
    private readonly safeStep: number,
  ) {
    const zeros = (): Float64Array => new Float64Array(system.size);
    const overrides: Partial<Discretization> = {
      loadVaries: false,
      ritzStart: undefined,
      load: (_time, _rate, out) => out?.fill(0) ?? zeros(),
      initial: () => {
        const value = zeros();
        fillRandom(value);
        return { value, rate: zeros() };
      },
    };
    this.unforced = Object.assign(Object.create(system) as Discretization, overrides);
  }

  /** Whether data without a load grow at this step, and faster than they do at a safe one. */
  async grows(step: number): Promise<boolean> {
    this.natural ??= Math.max(0, (await this.growth(this.safeStep)).late) / this.safeStep;
    const { total, late } = await this.growth(step);
    return total > Math.log(100) && late > 0.01 + 2 * this.natural * step;
  }

  /** The longest step that does not grow, to 0.3%. `beyond` is known to be unstable, or Infinity. */
  async limit(beyond: number): Promise<number> {
    let [stable, unstable] = [this.safeStep, beyond];
    if (beyond < Infinity && !(await this.grows(beyond * 0.997))) return beyond;
    while (unstable > 1.003 * stable && stable < 1e6 * this.safeStep) {
      const step = unstable < Infinity ? Math.sqrt(stable * unstable) : stable * Math.max(1.1, stable / this.safeStep);
      if (await this.grows(step)) unstable = step;
      else stable = step;
    }
    return stable;
  }

  /** The logarithm of the growth: in all, and for each step of the last laps. */
  private async growth(step: number): Promise<{ total: number; late: number }> {
    const { problem } = this;
    const time = problem.time as Selection;
    const context = { executor: inline, progress: (): void => undefined };
    const stepper = schemeOf(time).start(
      { problem, system: this.unforced, step, steps: laps * lap, context, wants: (level) => level % lap === 0 },
      time,
    );
    const sizes = [Math.log(maximumNorm(stepper.value()))];
    while (sizes.length <= laps) {
      await stepper.advance(lap);
      sizes.push(Math.log(maximumNorm(stepper.value())));
      if (!(sizes[sizes.length - 1] < 200)) return { total: Infinity, late: Infinity };
    }
    // The greatest of two laps, since one may catch an oscillation at a node.
    const [earlier, last] = [Math.max(...sizes.slice(-6, -4)), Math.max(...sizes.slice(-2))];
    return { total: last - sizes[0], late: (last - earlier) / (4 * lap) || 0 };
  }
}
