/** The time loop, for any scheme on any discretization. */
import { multiply, type SparseMatrix } from '../algebra/sparse.js';
import { dot, maximumNorm } from '../algebra/vector.js';
import type { Discretization, State } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Selection } from '../problem/problem.js';
import { numberOption, optionSpan } from '../problem/selection.js';
import { figure } from '../problem/words.js';
import { schemeOf } from './index.js';
import type { Stepper } from './scheme.js';
import { longestStep } from './scheme.js';

const stepsBetweenChecks = 32;

function rayleighQuotient({ stiffness, mass, size }: Discretization, x: Float64Array): number {
  const product = new Float64Array(size);
  multiply(stiffness, x, product);
  const energy = dot(x, product);
  multiply(mass as SparseMatrix, x, product);
  return energy / dot(x, product);
}

/** A run in time, one step at a time. It stops with an error once it has blown up. */
export class Integration {
  level = 0;
  private readonly end: number;
  private readonly stepper: Stepper;
  /** The size of the solution when it was last found sound. */
  private calm: number;

  constructor(
    private readonly system: Discretization,
    private readonly selection: Selection,
    readonly steps: number,
  ) {
    this.end = numberOption(selection, 'end');
    this.stepper = schemeOf(selection).start(system, selection, this.end / steps);
    this.calm = maximumNorm(this.state().rates[0]);
  }

  advance(): void {
    this.stepper.advance();
    if (++this.level % stepsBetweenChecks === 0 || this.level === this.steps) this.requireSound();
  }

  /** Its arrays may be overwritten by the next step. */
  state(): State {
    return { time: this.end * (this.level / this.steps), rates: this.stepper.state().rates };
  }

  /** Growth alone may be physical. It is the scheme's if what grows is a mode beyond the stability region. */
  private requireSound(): void {
    const { selection, system } = this;
    const { time, rates } = this.state();
    const size = maximumNorm(rates[0]);
    if (size <= 100 * this.calm) return;
    const step = this.end / this.steps;
    const region = schemeOf(selection).region(selection);
    const quotient = Math.max(
      0,
      rayleighQuotient(
        system,
        rates[0].map((entry) => entry / size),
      ),
    );
    if (Number.isFinite(size) && !(region && longestStep(region, quotient) < step)) {
      this.calm = size;
      return;
    }
    const doubt = Number.isFinite(size) ? '' : ", or the equation's own solution grows without bound";
    const message = `The solution blew up by t = ${figure(time)}: the step ${figure(step)} is unstable${doubt}.`;
    throw new FindingError('cfl', optionSpan(selection, 'step'), message, { data: { time } });
  }
}
