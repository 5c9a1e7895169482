/** The expressions of a law at points that are spread over the domain, for one state after another. */
import { NotFinite, Sampler } from '../assembly/sampler.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends, position } from '../expression/variable.js';
import { scatteredPoints } from '../mesh/scatter.js';
import type { Problem } from './problem.js';

/** Every component of the unknown has the `value`, and its derivatives in time are 0. */
export interface TrialState {
  readonly value: number;
  /** In the order of `gradientSlots`; 0 where left out. */
  readonly gradient?: readonly number[];
  readonly time?: number;
}

export class LawSampler {
  /** By axis. There is only one if nothing varies in space. */
  readonly points: readonly Float64Array[];
  private readonly sampler: Sampler;

  constructor({ nodes, domain, dimension }: Problem, scalars: readonly Scalar[], count = 200) {
    const graph = Graph.of(nodes);
    const uniform = graph.substitute(scalars, (v) => {
      if (v.kind === 'normal' || v.kind === 'side' || (v.kind === 'unknown' && v.rate > 0)) return graph.zero;
      if (v.kind !== 'unknown') return undefined;
      return graph.variable({
        kind: 'measure',
        index: v.axes.length > 0 ? 1 + v.component * dimension + v.axes[0] : 0,
        entry: 0,
      });
    });
    this.points = scatteredPoints(domain, graph.depends(scalars, position & ~Depends.table) ? count : 1);
    this.sampler = new Sampler(graph, uniform);
    this.sampler.strict = false;
  }

  /** For each expression, its values at the points, until the next call. */
  at({ value, gradient, time }: TrialState): readonly Float64Array[] {
    const constant = (v: { kind: string; index?: number }): number =>
      v.index ? (gradient?.[v.index - 1] ?? 0) : value;
    return this.sampler.at(this.points, { time, constant });
  }

  /** The first term that has no value, if there is one. */
  undefinedAt(state: TrialState): NotFinite | undefined {
    this.sampler.strict = true;
    try {
      this.at(state);
      return undefined;
    } catch (error) {
      if (error instanceof NotFinite) return error;
      throw error;
    } finally {
      this.sampler.strict = false;
    }
  }

  pointAt(p: number): number[] {
    return this.points.map((axis) => axis[p]);
  }
}

/** So many values from one end to the other, or the one if they are the same. */
export function spanning([from, to]: readonly number[], count: number): number[] {
  return from === to ? [from] : Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
}

/** Of positive values; the typical one in a medium whose logarithm varies. */
export function geometricMean(values: ArrayLike<number>): number {
  return Math.exp(Array.from(values, Math.log).reduce((sum, each) => sum + each) / values.length);
}
