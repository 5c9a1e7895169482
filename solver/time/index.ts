import type { Task } from '../methods/context.js';
import type { Selection } from '../problem/problem.js';
import { damped4 } from './damped4/scheme.js';
import { backwardEuler, bdf2, crankNicolson } from './implicit.js';
import { patchTask } from './localized/patch-task.js';
import { localized } from './localized/scheme.js';
import { modifiedEquation } from './modified-equation/scheme.js';
import { leapfrog } from './newmark/leapfrog.js';
import { newmark } from './newmark/newmark.js';
import { tileTask } from './newmark/stencil-pass.js';
import { euler, rk4 } from './runge-kutta.js';
import type { SchemeEntry } from './scheme.js';

/** The first that fits an equation is the one that findings suggest. */
export const schemes: readonly SchemeEntry[] = [
  leapfrog,
  newmark,
  bdf2,
  crankNicolson,
  backwardEuler,
  euler,
  rk4,
  modifiedEquation,
  damped4,
  localized,
];

/** What worker threads can be asked to do. */
export const schemeTasks: readonly Task<never, never>[] = [patchTask, tileTask];

export function schemeOf(selection: Selection): SchemeEntry {
  return schemes.find(({ name }) => name === selection.name) as SchemeEntry;
}
