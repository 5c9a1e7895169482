import type { Context } from '../methods/context.js';
import type { Discretization } from '../methods/discretization.js';
import type { Entry, Parameter } from '../problem/entry.js';
import type { Finding } from '../problem/finding.js';
import type { Problem, Selection } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';

/** A scheme under way. It starts at time 0. The arrays that it gives may be overwritten by the next step. */
export interface Stepper {
  advance(steps: number): void | Promise<void>;
  value(): Float64Array;
  /** The first derivative in time and, for a wave, the second. */
  rates(): readonly Float64Array[];
  /** The energy that the scheme conserves or dissipates. */
  energy(): number;
}

export interface Setup {
  readonly problem: Problem;
  readonly system: Discretization;
  readonly step: number;
  readonly steps: number;
  readonly context: Context;
  /** Whether anyone will look at this level. */
  wants(level: number): boolean;
}

/** The condition step^power · λ ≤ bound, on the largest eigenvalue λ of the stiffness against the mass. */
export interface StabilityRegion {
  readonly power: number;
  readonly bound: number;
  /** Beyond the bound, the scheme is stable again from here to there. */
  readonly window?: readonly [number, number];
  /** Present where damping moves the limit. */
  readonly damped?: {
    /** A step that is stable for all eigenvalues up to `eigenvalue`, and all rates of damping in a range. */
    safeStep(eigenvalue: number, rates: readonly [number, number]): number;
    /** Whether a step beyond the bound is unstable with any damping. */
    readonly onlyShortens: boolean;
  };
}

export interface SchemeEntry extends Entry {
  readonly category: 'scheme';
  /** The orders in time of the equations that it integrates. */
  readonly orders: readonly number[];
  /** For the scheme of `problem.time`; absent where every step is stable. */
  region(problem: Problem, time: Selection): StabilityRegion | undefined;
  /** Cheap. Whatever the scheme cannot solve is an error here. */
  check?(problem: Problem, time: Selection): Finding[];
  /** The step where none is given, if the scheme wants another than the usual. */
  usualStep?(problem: Problem): number;
  start(setup: Setup, time: Selection): Stepper;
}

/** The options that every scheme takes. */
export const schemeOptions: readonly Parameter[] = [
  {
    name: 'end',
    summary: 'The time at which the run ends; it starts at 0.',
    required: true,
    type: { kind: 'number', above: 0 },
  },
  {
    name: 'step',
    summary: 'The time step. One that does not divide `end` is shortened until it does.',
    otherwise: 'a stable step that suits the mesh',
    type: { kind: 'number', above: 0 },
  },
];

/** The fewest steps of at most this length that reach the end. */
export function stepCount(time: Selection, step: number): number {
  return Math.max(1, Math.ceil((numberOption(time, 'end') / step) * (1 - 1e-9)));
}

/** The step that will be taken, if one is given. */
export function givenStep(time: Selection): number | undefined {
  const step = numberOption(time, 'step');
  return step > 0 ? numberOption(time, 'end') / stepCount(time, step) : undefined;
}

export function longestStep({ power, bound }: Pick<StabilityRegion, 'power' | 'bound'>, eigenvalue: number): number {
  return (bound / eigenvalue) ** (1 / power);
}

/** A call of another scheme with the `end` and the `step` of this one, as they were written. */
export function schemeCall({ text }: Problem, { spans }: Selection, name: string, ...options: string[]): string {
  const kept = ['end', 'step'].flatMap((option) =>
    spans[option] ? `${option} = ${text.slice(spans[option].start, spans[option].end)}` : [],
  );
  return `${name}(${[...kept, ...options].join(', ')})`;
}
