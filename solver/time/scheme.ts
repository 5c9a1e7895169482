import type { Discretization, State } from '../methods/discretization.js';
import type { Entry, Parameter } from '../problem/entry.js';
import type { Selection } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';

/** A scheme under way. It starts at time 0. */
export interface Stepper {
  advance(): void;
  /** The present level. Its arrays may be overwritten by the next step. */
  state(): State;
}

/** The condition step^power · λ ≤ bound, on the largest eigenvalue λ of the stiffness against the mass. */
export interface StabilityRegion {
  readonly power: number;
  readonly bound: number;
}

export interface SchemeEntry extends Entry {
  readonly category: 'scheme';
  /** The orders in time of the equations that it integrates. */
  readonly orders: readonly number[];
  /** Absent where every step is stable. */
  region(selection: Selection): StabilityRegion | undefined;
  start(discretization: Discretization, selection: Selection, step: number): Stepper;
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
    otherwise: 'a step that is proved stable',
    type: { kind: 'number', above: 0 },
  },
];

/** The fewest steps of at most this length that reach the end. */
export function stepCount(selection: Selection, step: number): number {
  return Math.max(1, Math.ceil((numberOption(selection, 'end') / step) * (1 - 1e-9)));
}

/** The step that will be taken, if one is given. */
export function givenStep(selection: Selection): number | undefined {
  const step = numberOption(selection, 'step');
  return step > 0 ? numberOption(selection, 'end') / stepCount(selection, step) : undefined;
}

export function longestStep({ power, bound }: StabilityRegion, eigenvalue: number): number {
  return (bound / eigenvalue) ** (1 / power);
}
