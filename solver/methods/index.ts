import type { Selection } from '../problem/problem.js';
import type { Task } from './context.js';
import { fem } from './fem/fem.js';
import { cellTask } from './hmm/cell-task.js';
import { hmm } from './hmm/hmm.js';
import type { MethodEntry } from './method.js';

export const methods: readonly MethodEntry[] = [fem, hmm];

/** What worker threads can be asked to do. */
export const methodTasks: readonly Task<never, never>[] = [cellTask];

export function methodOf(selection: Selection): MethodEntry {
  return methods.find(({ name }) => name === selection.name) as MethodEntry;
}
