import type { Selection } from '../problem/problem.js';
import type { Task } from './context.js';
import { fem } from './fem/fem.js';
import { cellTask } from './hmm/cell-task.js';
import { hmm } from './hmm/hmm.js';
import { homogenize } from './homogenize/homogenize.js';
import { hybrid } from './hybrid/hybrid.js';
import type { MethodEntry } from './method.js';

export const methods: readonly MethodEntry[] = [fem, homogenize, hmm, hybrid];

/** What worker threads can be asked to do. */
export const methodTasks: readonly Task<never, never>[] = [cellTask];

export function methodOf(selection: Selection): MethodEntry {
  return methods.find(({ name }) => name === selection.name) as MethodEntry;
}

/** Whether the domain is taken as a cell, so that there is no solution. */
export function isCellOnly({ method }: { method: Selection }): boolean {
  return methodOf(method).checkAsCell !== undefined;
}
