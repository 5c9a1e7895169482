/** The cost of assembling and solving one linear system. */
import { coefficientsOf, isReaction } from '../../assembly/form.js';
import type { Cost } from '../../methods/method.js';
import { isSymmetric, sampledRange } from '../../problem/medium.js';
import { type Problem } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';

export type Work = Pick<Cost, 'seconds' | 'bytes'>;

const flopsPerSecond = 8e9;

export interface System {
  readonly dimension: number;
  readonly unknowns: number;
  /** The entries in a row. */
  readonly width: number;
  /** The unknowns that a separator has for each of its nodes, against scalar elements of degree 1. */
  readonly thickness: number;
  /** Whether it has stencils in the place of index arrays. */
  readonly isLattice: boolean;
}

export function together(...parts: Work[]): Work {
  const sum = (key: keyof Work): number => parts.reduce((total, part) => total + part[key], 0);
  return { seconds: sum('seconds'), bytes: sum('bytes') };
}

/** Nested dissection: the fill and the work follow from the first separator (George, 1973). */
export function factorization({ dimension: d, unknowns, width, thickness }: System): Work {
  const separator = thickness * (unknowns / thickness) ** (1 - 1 / d);
  const fill = [0, 2.2 * separator ** 2 * Math.log2(unknowns + 1), 6 * separator ** 2][d - 1] + unknowns * width;
  return { seconds: ([0, 20, 8][d - 1] * separator ** 3) / flopsPerSecond + 2e-8 * fill, bytes: 12 * fill };
}

export function multigrid({ unknowns, width, isLattice }: System): Work {
  if (isLattice) return { seconds: unknowns * (3e-7 + 3e-8 * width), bytes: unknowns * (60 + 3 * width) };
  return { seconds: unknowns * width * 3e-7, bytes: unknowns * (100 + 25 * width) };
}

export function assembly({ unknowns, width, isLattice }: System): Work {
  if (isLattice) return { seconds: unknowns * (1e-7 + 3e-9 * width ** 2), bytes: unknowns * (40 + 4 * width) };
  return { seconds: unknowns * width * 2.5e-7, bytes: unknowns * (80 + 28 * width) };
}

/** Follows the choice of `LinearSolver`. */
export function isFactored(
  problem: Problem,
  { dimension, unknowns, isLattice, thickness }: System,
  often: boolean,
): boolean {
  const choice = choiceOption(problem.method, 'solver') ?? 'automatic';
  if (choice !== 'automatic') return choice === 'direct';
  if (problem.equation.hasCurl) return dimension === 2 || problem.equation.system !== undefined || unknowns < 12_000;
  if (dimension === 1 || (!often && !isDefinite(problem) && (dimension === 2 || isWavy(problem)))) return true;
  if (dimension === 3) return unknowns < (often ? 30_000 : isLattice ? 3_000 : 12_000);
  return unknowns < (isLattice ? (often ? 500_000 : 20_000) : often || thickness > 1 ? 1_500_000 : 400_000);
}

/** Whether a reaction has the sign of Helmholtz' equation. */
function isWavy(problem: Problem): boolean {
  const reactions = coefficientsOf(problem.equation.stiffness.filter(isReaction));
  return reactions.some((scalar) => sampledRange(problem, scalar)[0] < 0);
}

function isDefinite(problem: Problem): boolean {
  return !problem.complex && isSymmetric(problem, problem.equation.stiffness) && !isWavy(problem);
}

export function steadySolve(problem: Problem, system: System): Work {
  if (!isFactored(problem, system, false))
    return together(...new Array<Work>(problem.equation.hasCurl ? 3 : 1).fill(multigrid(system)));
  const { seconds, bytes } = factorization(system);
  const factor = (problem.complex ? 2 : 1) * (isDefinite(problem) ? 1 : 1.5);
  return { seconds: seconds * factor ** 1.5, bytes: bytes * factor };
}
