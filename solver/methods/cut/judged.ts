/** Builds the system, and tests what the theory leaves open: that the masses are positive, and the penalty is enough. */
import { Cholesky, NotPositiveDefinite } from '../../algebra/cholesky.js';
import { diagonal, submatrix } from '../../algebra/sparse.js';
import { coefficientsOf, isDiffusion, isReaction } from '../../assembly/form.js';
import { type Cut, cutOf } from '../../mesh/cut.js';
import { finding, FindingError } from '../../problem/finding.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { sampledRange } from '../../problem/medium.js';
import { formsOf, type Problem, type Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionFix, optionSpan } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { type Extension, extensionOf, isWhole } from './extension.js';
import { CutSystem, isLumped, volumesOf } from './system.js';

/** What is tried in turn where an option is left out. */
export const [usualThresholds, usualPenalties] = [
  [0.5, 0.3, 0.15, 0.05],
  [10, 20, 40, 80, 160],
];

/** In 1D, 2D and 3D: beyond so many unknowns, only those near the boundary are tested for coercivity. */
const mostFactored = [Infinity, 100_000, 15_000];

/** The unknowns within a few couplings of the boundary, or all. */
function testedUnknowns(
  { stiffness: { size, rowStart, columns }, dimension }: CutSystem,
  { mesh }: Cut,
  { matrix }: Extension,
): Int32Array {
  const all = new Int32Array(size).map((_, k) => k);
  if (size <= mostFactored[dimension - 1]) return all;
  let near = new Uint8Array(size);
  for (const cell of mesh.boundary.cells)
    for (const vertex of mesh.blocks[0].vertices.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1)))
      for (const unknown of matrix.columns.subarray(matrix.rowStart[vertex], matrix.rowStart[vertex + 1]))
        near[unknown] = 1;
  for (let layer = dimension; layer < 4; layer++) {
    const before = near;
    near = before.map((_, row) =>
      Number(columns.subarray(rowStart[row], rowStart[row + 1]).some((column) => before[column])),
    );
  }
  return all.filter((k) => near[k]);
}

function isCoercive(system: CutSystem, cut: Cut, extension: Extension): boolean {
  const [unknowns, d] = [testedUnknowns(system, cut, extension), system.dimension];
  const matrix = submatrix(system.companion(), unknowns);
  const points = new Float64Array(unknowns.length * d).map(
    (_, k) => extension.points[unknowns[Math.floor(k / d)] * d + (k % d)],
  );
  // A piece that nothing holds is singular, which is no fault of the penalty.
  const entries = diagonal(matrix);
  for (let row = 0; row < matrix.size; row++)
    matrix.values[matrix.columns.indexOf(row, matrix.rowStart[row])] += 1e-9 * Math.abs(entries[row]);
  try {
    new Cholesky(matrix, { dimension: d, points }).factor(matrix.values);
    return true;
  } catch (error) {
    if (error instanceof NotPositiveDefinite) return false;
    throw error;
  }
}

/** Without what may make the equation indefinite of its own right. */
function definitePartOf(problem: Problem): Problem {
  const { equation, boundaries } = problem;
  const others = formsOf(problem).flatMap(({ stiffness }) => stiffness.filter((term) => !isDiffusion(term)));
  if (others.every(isReaction) && coefficientsOf(others).every((scalar) => sampledRange(problem, scalar)[0] >= 0))
    return problem;
  return {
    ...problem,
    equation: { ...equation, stiffness: equation.stiffness.filter(isDiffusion) },
    boundaries: boundaries.map((line) => ({
      ...line,
      conditions: line.conditions.map((each) =>
        each.kind === 'flux' ? { ...each, form: { ...each.form, stiffness: [] } } : each,
      ),
    })),
  };
}

function positiveExtension(
  problem: Problem,
  selection: Selection,
  cut: Cut,
): { extension: Extension; threshold: number } {
  const single = choiceOption(selection, 'weights') === 'single';
  const tried = (
    threshold: number,
    isSingle: boolean,
  ): { extension: Extension; threshold: number; unknown: number } => {
    const extension = extensionOf(cut, threshold, isSingle);
    return {
      extension,
      threshold,
      unknown: isLumped(problem) ? volumesOf(cut, extension).findIndex((volume) => !(volume > 0)) : -1,
    };
  };
  const firstSound = (isSingle: boolean): ReturnType<typeof tried> =>
    usualThresholds
      .slice(1)
      .reduce(
        (last, threshold) => (last.unknown < 0 ? last : tried(threshold, isSingle)),
        tried(usualThresholds[0], isSingle),
      );
  const own =
    selection.options.threshold === undefined
      ? firstSound(single)
      : tried(numberOption(selection, 'threshold'), single);
  if (own.unknown < 0) return own;
  const point = [
    ...own.extension.points.subarray(own.unknown * problem.dimension, (own.unknown + 1) * problem.dimension),
  ];
  const lower = firstSound(single);
  const fixes = [
    ...(lower.unknown < 0 ? [optionFix(problem, selection, 'threshold', lower.threshold)] : []),
    ...(single ? [optionFix(problem, selection, 'weights', 'average')] : []),
    optionFix(problem, selection, 'mass', 'consistent'),
  ];
  const message = `The lumped mass of the unknown at ${located(point)} is not positive, so no step is stable. A lower 'threshold' extrapolates less far.`;
  throw new FindingError('coercivity', optionSpan(selection, 'threshold'), message, { data: { point }, fixes });
}

/** Throws a FindingError where the method would not be stable. */
export function judgedSystem(problem: Problem, selection: Selection, plan: MeshPlan): CutSystem {
  const cut = cutOf(plan.build());
  if (!cut.fractions.some(isWhole))
    throw new FindingError(
      'resolution',
      problem.mesh.span,
      'No cell of this mesh lies wholly in the domain. Refine it.',
    );
  const { extension, threshold } = positiveExtension(problem, selection, cut);
  const systemOf = (variant: Problem, penalty: number): CutSystem =>
    new CutSystem(variant, cut, extension, Math.min(...plan.spacing), { penalty, threshold });
  const definite = definitePartOf(problem);
  const isHeld = problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'value'));
  const firstCoercive = (penalties: readonly number[]): CutSystem | undefined => {
    for (const penalty of penalties) {
      const system = systemOf(definite, penalty);
      if (!isHeld || isCoercive(system, cut, extension))
        return definite === problem ? system : systemOf(problem, penalty);
    }
    return undefined;
  };
  const given = numberOption(selection, 'penalty', 0);
  const system = firstCoercive(given ? [given] : usualPenalties);
  if (!system) {
    const enough = given
      ? firstCoercive(usualPenalties.filter((penalty) => penalty > given))?.stats.penalty
      : undefined;
    const message = `With the penalty ${figure(given || Math.max(...usualPenalties))} the equations have a negative eigenvalue, so their solution means nothing. Raise it, or refine the mesh.`;
    throw new FindingError('coercivity', optionSpan(selection, 'penalty'), message, {
      fixes: enough ? [optionFix(problem, selection, 'penalty', enough)] : [],
    });
  }
  const { point, distance } = extension.furthest;
  if (distance > 3) {
    const source = distance < Infinity ? `${figure(distance, 2)} cells away` : 'another piece of the domain';
    const message = `Near ${located(point)} the domain is thinner than the cells, and the solution is extrapolated from ${source}. Refine the mesh.`;
    system.findings.push(finding('warning', 'resolution', problem.mesh.span, message, { data: { point } }));
  }
  return system;
}
