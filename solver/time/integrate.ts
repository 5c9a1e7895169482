/** The time loop, for any scheme on any discretization. */
import { multiply, type SparseMatrix } from '../algebra/sparse.js';
import { dot, maximumNorm } from '../algebra/vector.js';
import type { Context } from '../methods/context.js';
import type { Discretization, State } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Selection } from '../problem/problem.js';
import { numberOption, optionSpan } from '../problem/selection.js';
import { figure } from '../problem/words.js';
import { schemeOf } from './index.js';
import { longestStep } from './scheme.js';

/** Looks at the levels that it wants, from 0 to the number of steps. */
export interface Observer {
  wants(level: number): boolean;
  observe(state: State): void;
}

const stepsBetweenChecks = 32;

function rayleighQuotient({ stiffness, mass, size }: Discretization, x: Float64Array): number {
  const product = new Float64Array(size);
  multiply(stiffness, x, product);
  const energy = dot(x, product);
  multiply(mass as SparseMatrix, x, product);
  return energy / dot(x, product);
}

export function integrate(
  system: Discretization,
  selection: Selection,
  steps: number,
  observers: readonly Observer[],
  context: Context,
): State {
  const scheme = schemeOf(selection);
  const region = scheme.region(selection);
  const end = numberOption(selection, 'end');
  const step = end / steps;
  const stepper = scheme.start(system, selection, step);
  let calm = 0;
  for (let level = 0; ; level++) {
    if (level % stepsBetweenChecks === 0 || level === steps) {
      const { time, rates } = stepper.state();
      const size = maximumNorm(rates[0]);
      // Growth alone may be physical. It is the scheme's if what grows is a mode beyond the stability region.
      const grew = level > 0 && !(size <= 100 * calm);
      const scaled = grew ? rates[0].map((entry) => entry / size) : undefined;
      const isUnstable =
        region && scaled && !(longestStep(region, Math.max(0, rayleighQuotient(system, scaled))) >= step);
      if (size !== 0 && (isUnstable || !Number.isFinite(size))) {
        const cause = `the step ${figure(step)} is unstable, or the equation's own solution grows without bound`;
        const message = `The solution blew up by t = ${figure(time)}: ${Number.isFinite(size) ? `the step ${figure(step)} is unstable` : cause}.`;
        throw new FindingError('cfl', optionSpan(selection, 'step'), message, { data: { time } });
      }
      if (level === 0 || grew) calm = size;
      context.progress('Stepping in time', level / steps);
    }
    for (const observer of observers) if (observer.wants(level)) observer.observe(stepper.state());
    if (level === steps) return { ...stepper.state(), time: end };
    stepper.advance();
  }
}
