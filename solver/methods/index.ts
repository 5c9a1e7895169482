import type { Problem, Selection } from '../problem/problem.js';
import type { Task } from './context.js';
import { patchTask } from './correctors/patch-task.js';
import { fem } from './fem/fem.js';
import { cellTask } from './hmm/cell-task.js';
import { hmm } from './hmm/hmm.js';
import { homogenize } from './homogenize/homogenize.js';
import { hybrid } from './hybrid/hybrid.js';
import { lod } from './lod/lod.js';
import type { MethodEntry } from './method.js';

export const methods: readonly MethodEntry[] = [fem, homogenize, hmm, hybrid, lod];

/** What worker threads can be asked to do. */
export const methodTasks: readonly Task<never, never>[] = [cellTask, patchTask];

export function methodOf(selection: Selection): MethodEntry {
  return methods.find(({ name }) => name === selection.name) as MethodEntry;
}

/** Whether the domain is taken as a cell, so that there is no solution. */
export function isCellOnly({ method }: { method: Selection }): boolean {
  return methodOf(method).checkAsCell !== undefined;
}

/** Along each axis, how far apart the cells are that carry the unknowns. */
export function spacingOf(problem: Problem): readonly number[] {
  const { mesh, coarse } = methodOf(problem.method).plan(problem, problem.method);
  return coarse ?? mesh.spacing;
}
