import { addScaled } from '../algebra/vector.js';
import type { Discretization } from '../methods/discretization.js';

/** The load at the last few times that were asked for, since steps share theirs. */
export class RecentLoads {
  private readonly recent: { time: number; load: Float64Array }[] = [];

  constructor(private readonly system: Discretization) {}

  /** Not to be changed. */
  at(time: number): Float64Array {
    const { recent, system } = this;
    const known = recent.find((entry) => entry.time === time || !system.loadVaries);
    if (known) return known.load;
    const load = system.load(time, 0, recent.length === 3 ? recent.shift()?.load : undefined);
    recent.push({ time, load });
    return load;
  }

  /** Writes Σ weight · load(time). The weights add up to 1. */
  blend(out: Float64Array, parts: readonly (readonly [weight: number, time: number])[]): Float64Array {
    const used = parts.filter(([weight]) => weight !== 0);
    if (!this.system.loadVaries || used.length === 1) out.set(this.at(used[0][1]));
    else {
      out.fill(0);
      for (const [weight, time] of used) addScaled(out, weight, this.at(time));
    }
    return out;
  }
}
