/** The driver for a method that refines its own mesh. */
import type { Context } from '../methods/context.js';
import type { AdaptiveStep, Assessment, Discretization } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Measure, Problem } from '../problem/problem.js';
import { solveSteady } from './steady.js';

export interface Adapted extends Pick<Assessment, 'fields' | 'findings'> {
  /** On the last mesh. */
  readonly system: Discretization;
  readonly solved: ReturnType<typeof solveSteady>;
  readonly steps: readonly AdaptiveStep[];
}

/** Undefined if the method keeps its mesh. */
export async function adapt(problem: Problem, first: Discretization, context: Context): Promise<Adapted | undefined> {
  const steps: AdaptiveStep[] = [];
  for (let system = first; system.assess;) {
    context.progress('Solving');
    const solved = solveSteady(problem, system, context);
    const { step, fields, findings, next } = system.assess(system.solution(solved.state));
    steps.push(step);
    if (!next) return { system, solved, steps, fields, findings };
    system = await next();
  }
  return undefined;
}

export function adaptationFigure(
  steps: readonly AdaptiveStep[],
  { quantity, step = steps.length - 1, span }: Measure & { kind: 'adaptation' },
): number {
  if (step >= steps.length) throw new FindingError('value', span, `The loop ended at step ${steps.length - 1}.`);
  return quantity === 'steps' ? step : steps[step][quantity === 'cell_problems' ? 'cellProblems' : quantity];
}
