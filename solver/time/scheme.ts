import type { Context } from '../methods/context.js';
import type { Discretization, Stepper } from '../methods/discretization.js';
import type { Entry, Parameter } from '../problem/entry.js';
import type { Finding } from '../problem/finding.js';
import type { Problem, Selection } from '../problem/problem.js';

export type { Stepper };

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
  readonly solvesLaws?: true;
  /** For the scheme of `problem.time`; absent where every step is stable. */
  region(problem: Problem, time: Selection): StabilityRegion | undefined;
  /** Cheap. Whatever the scheme cannot solve is an error here. */
  check?(problem: Problem, time: Selection): Finding[];
  /** The step where none is given, if the scheme wants another than the usual. */
  usualStep?(problem: Problem): number;
  /** Whether its steps on this system will use threads, which are then started early. */
  usesThreads?(system: Discretization): boolean;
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

export function longestStep({ power, bound }: Pick<StabilityRegion, 'power' | 'bound'>, eigenvalue: number): number {
  return (bound / eigenvalue) ** (1 / power);
}
