/** The driver for a method that refines its own mesh. */
import type { Space } from '../element/space.js';
import type { Context } from '../methods/context.js';
import type { AdaptiveStep, Assessment, Discretization } from '../methods/discretization.js';
import { FindingError } from '../problem/finding.js';
import type { Measure, Problem } from '../problem/problem.js';
import { solveSteady } from './steady.js';

/** What is kept of one mesh to draw it. */
export interface Stage extends Pick<Assessment, 'fields'> {
  readonly space: Space;
  readonly nodal: Float64Array;
}

export interface Adapted extends Pick<Assessment, 'fields' | 'findings'> {
  /** On the last mesh. */
  readonly system: Discretization;
  readonly solved: ReturnType<typeof solveSteady>;
  readonly steps: readonly AdaptiveStep[];
  readonly stages: readonly Stage[];
}

/** Undefined if the method keeps its mesh. */
export async function adapt(problem: Problem, first: Discretization, context: Context): Promise<Adapted | undefined> {
  const steps: AdaptiveStep[] = [];
  const stages: Stage[] = [];
  for (let system = first; system.assess;) {
    context.progress('Solving');
    const solved = solveSteady(problem, system, context);
    const solution = system.solution(solved.state);
    const { step, fields, findings, next } = system.assess(solution);
    steps.push(step);
    stages.push({ space: solution.space, nodal: solution.nodal(0, false), fields });
    if (!next) return { system, solved, steps, stages, fields, findings };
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
