/** Adapts the step to an estimate of its error. */
import type { LawSystem } from '../../methods/law/system.js';
import type { Parameter } from '../../problem/entry.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numberOption } from '../../problem/selection.js';
import type { Step, Track } from './multistep.js';

const usualTolerance = 1e-4;

export const toleranceOption: Parameter = {
  name: 'tolerance',
  summary:
    'For a nonlinear problem: the error that a step may make, against the range of the solution. The steps adapt to it, ' +
    'and `step` is then the longest.',
  otherwise: `${usualTolerance} if \`step\` is left out too, and else the steps are as given`,
  type: { kind: 'number', minimum: 1e-12, maximum: 0.1 },
};

/** Undefined where the steps are as given. A method that lags its coefficients cannot take a step back. */
export function toleranceOf({ time }: Problem, { equations }: LawSystem): number | undefined {
  const { options } = time as Selection;
  if (!equations || equations.lag) return undefined;
  return options.step && !options.tolerance ? undefined : numberOption(time as Selection, 'tolerance', usualTolerance);
}

export class ErrorControl {
  readonly first: number;
  /** The track that is watched, once that is settled, and its extremes so far. */
  readonly memory: { watched?: number; range: number[] } = { range: [Infinity, -Infinity] };

  constructor(
    private readonly system: LawSystem,
    private readonly tolerance: number,
    levelStep: number,
  ) {
    this.first = 1e-4 * levelStep;
  }

  /**
   * The error is the root mean square over the domain, against the range of the values so far. It is that of the stored
   * amount where there is one, since the head of a dry soil swings widely while hardly any water moves.
   */
  judge(step: Step, tracks: readonly Track[], next: readonly Track[]): { accepted: boolean; factor: number } {
    const { volumes, numbering } = this.system;
    const isWave = next[2] !== tracks[2];
    const k = this.memory.watched ?? Number(isWave || next[0].value.every((amount) => amount === 0));
    let [[least, most], sum, volume] = [this.memory.range, 0, 0];
    for (let i = 0; i < volumes.length; i++) {
      const unit = k === 0 ? volumes[i] : 1;
      if (!(volumes[i] > 0)) continue;
      least = Math.min(least, tracks[k].value[i] / unit, next[k].value[i] / unit);
      most = Math.max(most, tracks[k].value[i] / unit, next[k].value[i] / unit);
      volume += volumes[i];
      if (numbering.index[i] >= 0) sum += volumes[i] * (step.errorAt(i, tracks[k], next[k]) / unit) ** 2;
    }
    const scale = Math.max(most - least, 1e-6 * Math.max(most, -least));
    const excess = sum > 0 ? Math.sqrt(sum / volume) / (this.tolerance * scale) : 0;
    // From rest, or at a jump, the error may be a fixed share of the change however short the step is.
    const accepted = excess <= 1 || step.length <= this.first * (1 + 1e-9);
    if (accepted) this.memory.range = [least, most];
    if (k === 0) this.memory.watched = k;
    const factor = Math.min(2, Math.max(0.2, 0.85 * excess ** (-1 / (step.order + 1))));
    return { accepted, factor: Math.max(factor, this.first / step.length) };
  }
}
