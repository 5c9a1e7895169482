/** The time loop, for any scheme on any discretization. */
import { maximumNorm } from '../algebra/vector.js';
import type { State } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Selection } from '../problem/problem.js';
import { numberOption, optionSpan } from '../problem/selection.js';
import { figure } from '../problem/words.js';
import { schemeOf } from './index.js';
import { inertiaOf, quadratic } from './operators.js';
import { longestStep, type Setup, type Stepper } from './scheme.js';

/** What the check before the run made of the step. */
export type StepVerdict = 'stable' | 'doubtful' | 'unstable';

/** A run in time. It stops with an error once it has blown up. */
export class Integration {
  level = 0;
  readonly steps: number;
  private readonly time: Selection;
  private readonly stepper: Stepper;
  private readonly stepsBetweenChecks: number;
  /** The size of the solution when it was last found sound, and when it first had one. */
  private calm: number;
  private early: number;

  /** `wants` need not count the levels at which this looks itself. */
  constructor(
    private readonly setup: Setup,
    private readonly verdict: StepVerdict,
  ) {
    this.steps = setup.steps;
    this.time = setup.problem.time as Selection;
    this.stepsBetweenChecks = verdict === 'stable' ? 64 : 4;
    const wants = (level: number): boolean => this.checks(level) || setup.wants(level);
    this.stepper = setup.system.stepper?.(setup.step) ?? schemeOf(this.time).start({ ...setup, wants }, this.time);
    this.early = this.calm = maximumNorm(this.stepper.value());
  }

  /** Goes on to the next level that anyone looks at. */
  async advance(): Promise<void> {
    let next = this.level + 1;
    while (!this.checks(next) && !this.setup.wants(next)) next++;
    await this.stepper.advance(next - this.level);
    this.level = next;
    if (this.checks(next)) this.requireSound();
  }

  /** Its arrays may be overwritten by the next step. */
  state(): State {
    const { stepper } = this;
    return {
      time: numberOption(this.time, 'end') * (this.level / this.steps),
      value: stepper.value(),
      rates: () => stepper.rates(),
    };
  }

  /** The scheme's own discrete energy; with boundary values other than 0, which no scheme conserves, the plain one. */
  energy(): number {
    return this.setup.system.drivenEnergy?.(this.state()) ?? this.stepper.energy();
  }

  save(): unknown {
    const { level, calm, early } = this;
    return { level, calm, early, parts: level > 0 ? this.stepper.save() : [] };
  }

  restore(saved: unknown): void {
    const { level, calm, early, parts } = saved as {
      level: number;
      calm: number;
      early: number;
      parts: Float64Array[];
    };
    [this.level, this.calm, this.early] = [level, calm, early];
    if (level > 0) this.stepper.restore(level, parts);
  }

  private checks(level: number): boolean {
    return level % this.stepsBetweenChecks === 0 || level >= this.steps;
  }

  /** Growth alone may be physical. It is the scheme's if what grows is a mode beyond the stability region. */
  private requireSound(): void {
    const { problem, system, step } = this.setup;
    const { time, value = new Float64Array(0) } = this.state();
    const size = maximumNorm(value);
    this.early ||= size;
    if (size <= 100 * this.calm) return;
    if (size < 1e150 && !this.isUnstable(value, size)) {
      this.calm = size;
      return;
    }
    const by = `The solution blew up by t = ${figure(time)}`;
    if (this.verdict !== 'stable') {
      throw new FindingError('cfl', optionSpan(this.time, 'step'), `${by}: the step ${figure(step)} is unstable.`, {
        data: { time },
      });
    }
    const cause = system.loadVaries ? 'a source, a boundary value or the equation itself' : 'the equation itself';
    const span = (problem.equation.origins.reaction ?? problem.equation).span;
    throw new FindingError('solver', span, `${by}. The step is stable, so it is ${cause} that makes it grow.`, {
      data: { time },
    });
  }

  private isUnstable(value: Float64Array, size: number): boolean {
    if (this.verdict === 'stable') return false;
    if (this.verdict === 'unstable' && size > 1e8 * this.early) return true;
    const { problem, system, step } = this.setup;
    const region = schemeOf(this.time).region(problem, this.time);
    const scaled = value.map((entry) => entry / size);
    const quotient = quadratic(system.stiffness, scaled) / quadratic(inertiaOf(system), scaled);
    return region !== undefined && !region.window && !region.damped && longestStep(region, quotient) < step;
  }
}
