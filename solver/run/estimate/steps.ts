/** The number and the cost of the time steps of a linear problem. */
import { methodOf, spacingOf } from '../../methods/index.js';
import { type Problem, type Selection, timeOrder } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { givenStep, stepCount } from '../../problem/steps.js';
import { speedRange } from '../../problem/waves.js';
import { schemeOf } from '../../time/index.js';
import { longestStep } from '../../time/scheme.js';
import { usualStep } from '../transient.js';
import { assembly, factorization, isFactored, multigrid, type System, together, type Work } from './solves.js';

/** From λ ≈ c² Σ k/h², where k is 4 with a lumped mass and 12 without, and grows with the degree. */
function roughStep(problem: Problem, time: Selection, degree: number): number | undefined {
  const region = schemeOf(time).region(problem, time);
  if (!region) return undefined;
  const widths = methodOf(problem.method).plan(problem, problem.method).mesh.finest ?? spacingOf(problem);
  const stiffness = (choiceOption(problem.method, 'mass') === 'lumped' ? 4 : 12) * degree ** 2.4;
  return longestStep(region, speedRange(problem)[1] ** 2 * widths.reduce((sum, h) => sum + stiffness / h ** 2, 0));
}

export function stepsOf(problem: Problem, time: Selection, safeStep: number | undefined): number {
  const { degree } = methodOf(problem.method).plan(problem, problem.method);
  return stepCount(time, givenStep(time) ?? usualStep(problem, safeStep ?? roughStep(problem, time, degree)));
}

/** The products with the stiffness in one step. */
function stagesOf(time: Selection): number {
  if (time.name === 'modified_equation') return numberOption(time, 'order') / 2 + numberOption(time, 'extra');
  return { rk4: 4, damped4: 5, localized: 3 }[time.name] ?? 1;
}

export function stepping(problem: Problem, time: Selection, system: System, steps: number): Work {
  const { unknowns, width, isLattice } = system;
  const isExplicit = schemeOf(time).region(problem, time) !== undefined;
  const isDiagonal = isExplicit && choiceOption(problem.method, 'mass') === 'lumped';
  const isFused = isDiagonal && isLattice && time.name === 'leapfrog' && problem.equation.damping.length === 0;
  const product = isFused ? unknowns * 3e-9 : unknowns * (6e-9 + 1.5e-9 * width);
  const factored = !isDiagonal && isFactored(problem, system, true) ? factorization(system) : undefined;
  const solve = isDiagonal ? 0 : factored ? 1e-10 * factored.bytes : isExplicit ? 20 * product : 40 * product;
  const setup = isDiagonal ? [] : [factored ?? multigrid(system)];
  const matrices = timeOrder(problem.equation) + (isExplicit ? 0 : 1);
  // A step that has a limit is judged first, by some hundred products.
  const count = steps * stagesOf(time) + (isExplicit ? 60 : 0);
  return together(...setup, {
    seconds: count * (product + solve + 1e-6) + assembly(system).seconds,
    bytes: unknowns * (80 + (isDiagonal ? 0 : 12 * matrices * width)),
  });
}
