/** The seam between methods and drivers for a law. Its states hold the values at all nodes. */
import type { Numbering } from '../../assembly/numbering.js';
import type { Solvable, State } from '../discretization.js';
import type { Iterate, Request } from './newton.js';

/** A time scheme takes the derivative of any y as `weight` · y less a history of it. */
export interface Stage {
  readonly time: number;
  readonly weight: number;
  /** Of the stored amounts, of u, and of u′. A steady stage has none. */
  readonly histories?: readonly Float64Array[];
}

/** Rates of the stored amount. */
export interface Flows {
  readonly inflow: number;
  readonly outflow: number;
  readonly source: number;
}

export interface Evaluation extends Iterate {
  /** The amount that each node stores. */
  readonly stored: Float64Array;
  /** The residual at all nodes, which at a prescribed one is what flows in there. */
  readonly forces: Float64Array;
  flows(): Flows;
}

export type Marched = Pick<Evaluation, 'nodal' | 'forces' | 'flows'>;

export interface LawState extends State {
  readonly forces?: Float64Array;
}

export interface Equations {
  evaluate(request: Request, stage: Stage): Evaluation | Promise<Evaluation>;
  /** For a method that lags its coefficients: called once with the solution that a step starts from. */
  lag?(nodal: Float64Array, time: number, isFirst: boolean): Promise<void>;
  /** A first guess for a steady problem without one. */
  guess(): Float64Array;
  /** Throws NotFinite where the law has no value. */
  requireFinite(nodal: Float64Array, stage: Stage): void;
}

export interface LawSystem extends Solvable {
  readonly numbering: Numbering;
  /** The volume that each nodal value stands for. */
  readonly volumes: Float64Array;
  /** What is solved at each step; or else the method takes the steps itself. */
  readonly equations?: Equations;
  /** Undefined asks for a shorter step. This one is a `share` of the usual. */
  march?(nodal: Float64Array, time: number, step: number, share: number): Promise<Marched | undefined>;
  /** The initial value and rate as they were written, also where the boundary says otherwise. */
  initial(): Float64Array[];
  prescribe(nodal: Float64Array, time: number): Float64Array;
  storedAt(nodal: Float64Array, time: number): Float64Array | Promise<Float64Array>;
  pointOf(entry: number): number[];
  /** What it carries from one step to the next: arrays, and records of counts. A run that goes on overwrites them. */
  memory?(): readonly object[];
  /** Counts of its own work so far. */
  work?(): Record<string, number | string>;
}

export function isLawSystem(system: Solvable): system is LawSystem {
  return 'storedAt' in system;
}

/** From the forces at the prescribed nodes, and from what the other conditions supply. */
export function flowsOf({ index }: Numbering, forces: Float64Array, supplied: Float64Array, source: number): Flows {
  let [inflow, outflow] = [0, 0];
  for (let k = 0; k < index.length; k++) {
    const flow = supplied[k] + (index[k] < 0 ? forces[k] : 0);
    if (flow > 0) inflow += flow;
    else outflow -= flow;
  }
  return { inflow, outflow, source };
}
