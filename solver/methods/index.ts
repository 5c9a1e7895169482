import type { Finding } from '../problem/finding.js';
import { hasLaw } from '../problem/law.js';
import type { Problem, Selection } from '../problem/problem.js';
import type { Context, Task } from './context.js';
import { energyCorrected } from './corner/energy-corrected.js';
import { constrainedPatchTask } from './correctors/constrained-patch.js';
import { patchTask } from './correctors/patch-task.js';
import { cut } from './cut/cut.js';
import type { Discretization } from './discretization.js';
import { edgeTask } from './fd-hmm/edge-task.js';
import { fdHmm } from './fd-hmm/fd-hmm.js';
import { fem } from './fem/fem.js';
import { cellTask } from './hmm/cell-task.js';
import { hmm } from './hmm/hmm.js';
import { lawCellTask } from './hmm/law/cell-task.js';
import { homogenize } from './homogenize/homogenize.js';
import { hybrid } from './hybrid/hybrid.js';
import type { LawSystem } from './law/system.js';
import { lod } from './lod/lod.js';
import type { MethodEntry } from './method.js';

export const methods: readonly MethodEntry[] = [fem, homogenize, hmm, fdHmm, hybrid, lod, energyCorrected, cut];

/** What worker threads can be asked to do. */
export const methodTasks: readonly Task<never, never>[] = [
  cellTask,
  lawCellTask,
  edgeTask,
  patchTask,
  constrainedPatchTask,
];

export function methodOf(selection: Selection): MethodEntry {
  return methods.find(({ name }) => name === selection.name) as MethodEntry;
}

/** Whether the problem is solved as a law, which a linear one is only by a method that knows no other way. */
export function isSolvedAsLaw(problem: Problem): boolean {
  return hasLaw(problem) || !methodOf(problem.method).discretize;
}

/** For a problem that passed its checks. */
export function discretize(problem: Problem, context: Context): Promise<Discretization | LawSystem> {
  const method = methodOf(problem.method);
  const make = isSolvedAsLaw(problem)
    ? method.discretizeLaw
    : (problem.equation.hasCurl ? method.edges : method)?.discretize;
  return (make as NonNullable<typeof make>)(problem, problem.method, context);
}

export function checkMethod(problem: Problem): Finding[] {
  const method = methodOf(problem.method);
  return ((problem.equation.hasCurl && method.edges) || method).check(problem, problem.method);
}

export function isHomogenized(problem: Problem): boolean {
  const { homogenizes, homogenizesFor } = methodOf(problem.method);
  return homogenizesFor?.(problem) ?? homogenizes;
}

export function hasOfflineStage(problem: Problem): boolean {
  return !hasLaw(problem) && (methodOf(problem.method).hasOfflineStage?.(problem) ?? false);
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
