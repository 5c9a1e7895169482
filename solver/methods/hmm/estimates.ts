/** The three errors of HMM apart, each relative to the solution in the energy norm. They are estimates, and no bounds. */
import { batchesOf } from '../../assembly/batch.js';
import { lagrange } from '../../element/lagrange.js';
import { gaussRule } from '../../element/quadrature.js';
import { boundsOf, extentsOf, interiorPoint } from '../../mesh/domain.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import { type Cell, CellSolver } from '../cell/cell-solver.js';
import type { MediumView, Solution } from '../discretization.js';
import { cellOf } from './cell.js';
import { isPeriodic } from './checks.js';

/** The gradient against its averages at the nodes: Zienkiewicz and Zhu, "A simple error estimator and adaptive procedure for practical engineering analysis", 1987. */
function macroError({ components: m, dimension }: Problem, { space, nodal }: Solution): number {
  const values = nodal(0, false);
  const slots = m * dimension;
  const [averages, shares] = [new Float64Array(space.nodeCount * slots), new Float64Array(space.nodeCount)];
  let [own, smooth] = [new Float64Array(0), new Float64Array(0)];
  const reserve = (count: number): void => {
    if (count > own.length) [own, smooth] = [new Float64Array(count), new Float64Array(count)];
  };
  for (const batch of batchesOf(space, (shape) => ({ points: lagrange(shape, space.degree).nodes, weights: [] }))) {
    const [nodes, count] = [batch.nodes(), batch.count * batch.size];
    reserve(count);
    for (let p = 0; p < count; p++) shares[nodes[p]]++;
    for (let slot = 0; slot < slots; slot++) {
      batch.interpolate(values, m, Math.floor(slot / dimension), slot % dimension, own);
      for (let p = 0; p < count; p++) averages[nodes[p] * slots + slot] += own[p];
    }
  }
  for (let k = 0; k < averages.length; k++) averages[k] /= shares[Math.floor(k / slots)];
  let [miss, whole] = [0, 0];
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 2 * space.degree))) {
    const [weights, count] = [batch.weights(), batch.count * batch.size];
    reserve(count);
    for (let slot = 0; slot < slots; slot++) {
      batch.interpolate(values, m, Math.floor(slot / dimension), slot % dimension, own);
      batch.interpolate(averages, slots, slot, -1, smooth);
      for (let p = 0; p < count; p++) {
        miss += weights[p] * (own[p] - smooth[p]) ** 2;
        whole += weights[p] * own[p] ** 2;
      }
    }
  }
  return whole > 0 ? Math.sqrt(miss / whole) : 0;
}

/** The largest difference of an entry, against its diagonal entries. */
function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const n = Math.sqrt(a.length);
  const diagonal = (i: number): number => a[i * (n + 1)];
  return Math.max(
    ...Array.from(a, (entry, k) => Math.abs(entry - b[k]) / Math.sqrt(diagonal(k % n) * diagonal(Math.floor(k / n)))),
  );
}

/** By Richardson, from the same cell on meshes of a half and a quarter, whose differences also give the order. */
function microError(cell: Cell, point: readonly number[], tensor: ArrayLike<number>): number {
  if (cell.mesh)
    return distance(
      tensor,
      CellSolver.of({ ...cell, degree: cell.degree === 4 ? 3 : cell.degree + 1 }).tensorAt(point),
    );
  const least = Math.min(...cell.counts);
  const on = (factor: number): number[] =>
    CellSolver.of({ ...cell, counts: cell.counts.map((count) => Math.round(count * factor)) }).tensorAt(point);
  if (least < (cell.inner ? 16 : 8)) return (4 / 3) * distance(tensor, on(2));
  const half = on(1 / 2);
  const [near, far] = [distance(tensor, half), distance(half, on(1 / 4))];
  return near / (Math.max(2, Math.min(4 ** cell.degree, far / near || 0)) - 1);
}

/** What is lost by a scale that is not 0 and, unless periodic cells fit the medium, by the rim of a cell. */
function modelingError(
  problem: Problem,
  cell: Cell,
  point: readonly number[],
  tensor: ArrayLike<number>,
): [number, number] {
  const scale = Math.min(cell.size, ...problem.scales.map(({ value }) => value));
  const separation = scale / Math.min(...extentsOf(boundsOf(problem.domain)));
  // The mesh of a cell need not have faces that match.
  const repeats = isPeriodic(problem, cell.size) && (!cell.mesh || cell.coupling === 'periodic');
  if (repeats && cell.coupling === 'periodic') return [separation, 0];
  const by = (coupling: Cell['coupling']): ArrayLike<number> =>
    coupling === cell.coupling ? tensor : CellSolver.of({ ...cell, coupling }).tensorAt(point);
  return [separation, repeats ? distance(tensor, by('periodic')) : distance(by('dirichlet'), by('neumann')) / 2];
}

/** The cells are judged at one point of the domain. */
export function estimateErrors(
  problem: Problem,
  selection: Selection,
  solution: Solution,
  { effective }: MediumView,
): Record<string, number | string> {
  if (!effective) return {};
  const cell = cellOf(problem, selection);
  const point = interiorPoint(problem.domain);
  const tensor = selection.spans.adapt ? CellSolver.of(cell).tensorAt(point) : effective(point);
  const [separation, resonance] = modelingError(problem, cell, point, tensor);
  // Averaging needs shared nodes, and an adaptive run has an estimator of its own and cells of many sizes.
  const isPlain = choiceOption(selection, 'macro') === 'conforming' && !selection.spans.adapt;
  if (!isPlain) return { modelingError: separation + resonance };
  const errors = {
    mesh: macroError(problem, solution),
    micro: microError(cell, point, tensor),
    cell: resonance,
    nothing: separation,
  };
  const [[refine]] = Object.entries(errors).sort(([, a], [, b]) => b - a);
  return { macroError: errors.mesh, microError: errors.micro, modelingError: separation + resonance, refine };
}
