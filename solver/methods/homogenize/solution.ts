/** The tensor and the correctors of the one cell, from the store or from a solve. */
import type { SolverChoice } from '../../algebra/linear-solver.js';
import { coefficientsOf, type FormTerm } from '../../assembly/form.js';
import { contentOf } from '../../expression/content.js';
import { Graph } from '../../expression/graph.js';
import { isSymmetric, macroSlots } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import type { CellProblem } from '../cell/cell-problem.js';
import { type SolvedSystem, solveSystem } from '../cell/cell-system.js';
import { fillVoids } from '../cell/voids.js';
import type { Context } from '../context.js';
import { recalled } from '../store.js';

export interface CellSolution extends Pick<SolvedSystem, 'tensor' | 'stats'> {
  correctors(): { name: string; nodal: Float64Array }[];
}

/** The correctors are an entry of their own, since they are large and most runs draw none. */
export function solutionOf(
  problem: Problem,
  terms: readonly FormTerm[],
  cell: CellProblem,
  solver: SolverChoice,
  context: Context,
): CellSolution {
  const graph = Graph.of(problem.nodes);
  let solved: SolvedSystem | undefined;
  const solve = (): SolvedSystem =>
    (solved ??= solveSystem(graph, terms, cell, {
      symmetric: isSymmetric(problem, terms),
      solver,
      onProgress: (fraction) => context.progress('Solving cell problems', fraction),
    }));
  const { mesh, degree, points, blocks } = cell.space;
  const content = [
    mesh.grid ?? [points, blocks.map(({ nodes }) => nodes), mesh.blocks.map(({ bends }) => bends)],
    blocks.map(({ element }) => element.shape),
    [degree, cell.components, cell.coupling, solver],
    terms.map(({ test, trial }) => [test, trial]),
    contentOf(graph, coefficientsOf(terms)),
  ];
  const names = macroSlots(problem).map(
    ({ component, axis }) => `corrector_${problem.components > 1 ? 'xyz'[component] : ''}${'xyz'[axis]}`,
  );
  return {
    ...recalled(['cell tensor', content], context, () => ({ tensor: solve().tensor, stats: solve().stats })),
    correctors: () =>
      recalled(['cell correctors', content], context, () => {
        fillVoids(cell, solve().nodal);
        return cell.correctors().map((nodal, j) => ({ name: names[j], nodal }));
      }),
  };
}
