/** The number and the cost of the cell problems. */
import { coefficientsOf } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Cell, isLarge, unknownsOf } from '../../methods/cell/cell.js';
import { classifyCells } from '../../methods/cell/distinct-cells.js';
import { firstCell, mostGrowth } from '../../methods/hmm/adaptive/options.js';
import { fieldCellOf, scalarProblemOf } from '../../methods/hmm/maxwell/cells.js';
import { isTwoScale, matrixCellOf } from '../../methods/hmm/resonant/inclusions.js';
import { backgroundOf } from '../../methods/hybrid/medium.js';
import { type MeshPlan, planMesh } from '../../problem/library/meshes.js';
import { macroSlots } from '../../problem/medium.js';
import { type Problem } from '../../problem/problem.js';
import { selectionOption } from '../../problem/selection.js';
import { assembly, factorization, multigrid, type Work } from './solves.js';

/** The share of the axes along which cells differ by more than a factor; equal cells are solved once. */
function varyingShare({ domain, dimension }: Problem, { nodes, terms }: Cell): number {
  const points = scatteredPoints(domain, 24);
  const varies = (axis: number): boolean => {
    const line = points.map((values, other) => (other === axis ? values : values.map(() => values[0])));
    return classifyCells(Graph.of(nodes), coefficientsOf(terms), line).representatives.length > 1;
  };
  return points.filter((_, axis) => varies(axis)).length / dimension;
}

export function cellWork(problem: Problem, cell: Cell): Work {
  const { dimension, components } = problem;
  const width = components * (cell.degree + 2) ** dimension * 0.8 ** (dimension - 1);
  const system = { dimension, unknowns: unknownsOf(cell), width, thickness: components, isLattice: false };
  const [built, solved] = [assembly(system), isLarge(cell) ? multigrid(system) : factorization(system)];
  // Small cells share their pattern and its analysis.
  const share = isLarge(cell) ? macroSlots(problem).length / 2 : dimension === 3 ? 0.5 : 0.2;
  return { seconds: share * (built.seconds + solved.seconds), bytes: built.bytes + solved.bytes };
}

export function cellProblemsOf(
  problem: Problem,
  mesh: MeshPlan,
  degree: number,
): (Work & { count: number }) | undefined {
  const { method, dimension } = problem;
  const cell =
    method.name === 'hmm'
      ? (problem.equation.hasCurl ? fieldCellOf : isTwoScale(problem) ? matrixCellOf : firstCell)(problem, method)
      : method.name === 'hybrid' && backgroundOf(problem, method).cell;
  if (!cell) return undefined;
  const [tensor, adapt] = [selectionOption(method, 'tensor')?.name, selectionOption(method, 'adapt')];
  const coarse = method.name === 'hybrid' ? planMesh(problem.domain, problem.mesh) : mesh;
  const share = varyingShare(problem, cell);
  // Each refinement replaces a part of the cells, so about twice the last mesh is solved in all.
  const points = tensor === 'least_squares' ? coarse.vertices : coarse.cells * degree ** dimension * (adapt ? 2 : 1);
  const distinct = coarse.isFullGrid ? points ** share : points ** Math.ceil(share);
  const count = Math.ceil(tensor === 'interpolated' ? Math.min(distinct, 30 ** (share * dimension)) : distinct);
  const growth = adapt ? Math.min(mostGrowth(adapt, cell), 2) : 1;
  const { seconds, bytes } = cellWork(problem.equation.hasCurl ? scalarProblemOf(problem) : problem, {
    ...cell,
    counts: cell.counts.map((n) => n * growth),
  });
  // The errors of a few cells are estimated on other meshes.
  return { count, seconds: (count + 8) * seconds, bytes };
}
