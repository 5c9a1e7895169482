import type { MediumView, Solution } from '../methods/discretization.js';
import type { Problem } from '../problem/problem.js';
import type { Stage } from './adapt.js';
import type { Measurer } from './measures.js';
import type { Drawing } from './result.js';

/** A run at its end. It is no plain data, and holds on to the method's matrices. */
export interface Solved {
  readonly problem: Problem;
  readonly medium: MediumView;
  /** The method's own, and then those of the references. */
  readonly solutions: readonly Solution[];
  readonly measurer: Measurer;
  /** Of a method that adapts its mesh. */
  readonly stages?: readonly Stage[];
}

/** Looks into a run whose fields were asked for. */
export interface Watcher {
  /** The solution up to its newest frame. Its lists grow as the run goes on. `curves` draws the histories up to now. */
  onFrame?(soFar: Drawing, curves: () => Drawing): void;
  onSolved?(solved: Solved): void;
}
