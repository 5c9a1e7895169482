/** The three errors of HMM apart, each relative to the solution in the energy norm. They are estimates, and no bounds. */
import { coefficientsOf } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { OpenRim } from '../cell/cell-problem.js';
import { type Cell, CellSolver } from '../cell/cell-solver.js';
import { CellFallsApart, regridded, isLarge } from '../cell/cell.js';
import type { CellSample, MediumView, Solution } from '../discretization.js';
import { isPeriodic } from './checks.js';
import { classifyCells } from '../cell/distinct-cells.js';
import { macroError } from './macro-error.js';

/** The tensor of a cell problem with some of its settings changed. */
type TensorWith = (change?: Partial<Cell>) => ArrayLike<number>;

/** The largest difference of an entry, against its diagonal entries. */
function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const n = Math.sqrt(a.length);
  const diagonal = (i: number): number => a[i * (n + 1)] || b[i * (n + 1)] || 1;
  return Math.max(
    ...Array.from(a, (entry, k) => Math.abs(entry - b[k]) / Math.sqrt(diagonal(k % n) * diagonal(Math.floor(k / n)))),
  );
}

/** By Richardson, from the same cell on meshes of a half and a quarter, whose differences also give the order. */
function microError(cell: Cell, tensorWith: TensorWith): number {
  const tensor = tensorWith();
  const mayGrow = !isLarge(cell);
  if (cell.mesh && mayGrow && cell.degree < 4) return distance(tensor, tensorWith({ degree: cell.degree + 1 }));
  if (cell.mesh)
    return distance(tensor, tensorWith(cell.degree > 1 ? { degree: cell.degree - 1 } : regridded(cell, 1 / 2)));
  const on = (factor: number): ArrayLike<number> => tensorWith(regridded(cell, factor));
  if (mayGrow && Math.min(...cell.counts) < (cell.inner ? 16 : 8)) return (4 / 3) * distance(tensor, on(2));
  const half = on(1 / 2);
  const [near, far] = [distance(tensor, half), distance(half, on(1 / 4))];
  return near / (Math.max(2, Math.min(4 ** cell.degree, far / near || 0)) - 1);
}

/** What is lost by the rim of a cell, unless periodic cells fit the medium. */
function resonanceError(cell: Cell, tensorWith: TensorWith, isPeriodicMedium: boolean): number {
  if (isPeriodicMedium && cell.coupling === 'periodic') return 0;
  // The rim matters as much on a coarser mesh, where it costs less to tell.
  const coarser = isLarge(cell) ? regridded(cell, 1 / 2) : undefined;
  const by = (coupling: Cell['coupling']): ArrayLike<number> =>
    coupling === cell.coupling && !coarser ? tensorWith() : tensorWith({ ...coarser, coupling });
  // The mesh of a cell need not have faces that match.
  const canTie = !cell.mesh || coarser !== undefined;
  if (isPeriodicMedium && canTie) return distance(by(cell.coupling), by('periodic'));
  // No uniform flux can enter a rim that has pores.
  return distance(by('dirichlet'), by(cell.solid !== undefined && canTie ? 'periodic' : 'neumann')) / 2;
}

/** The root mean squares of both errors. Cells that differ by a factor have the same, and are judged once. */
function cellErrors(problem: Problem, samples: readonly CellSample[]): { micro: number; resonance: number } {
  const [{ cell: first }] = samples;
  const points = samples[0].point.map((_, axis) => Float64Array.from(samples, ({ point }) => point[axis]));
  const { classes } = classifyCells(Graph.of(first.nodes), coefficientsOf(first.terms), points);
  const isPeriodicMedium = isPeriodic(problem, first.size);
  const variants = new Map<string, Cell>();
  let [micro, resonance] = [0, 0];
  samples.forEach(({ cell, point, tensor }, k) => {
    const alike = [...samples.keys()].filter((j) => classes[j] === classes[k] && samples[j].cell === cell);
    if (alike[0] !== k) return;
    const own = tensor ?? CellSolver.of(cell).tensorAt(point);
    const tensorWith: TensorWith = (change) => {
      if (!change) return own;
      const variant = { ...cell, ...change };
      const key = `${variant.counts.join()} ${variant.degree} ${variant.coupling}`;
      if (!variants.has(key)) variants.set(key, variant);
      try {
        return CellSolver.of(variants.get(key) ?? variant).tensorAt(point);
      } catch (error) {
        // A coarser mesh may lose the thin walls of a porous cell, which is no fault of the run.
        if (error instanceof CellFallsApart || error instanceof OpenRim) return own.map(() => 0);
        throw error;
      }
    };
    micro += alike.length * microError(cell, tensorWith) ** 2;
    resonance += alike.length * resonanceError(cell, tensorWith, isPeriodicMedium) ** 2;
  });
  return { micro: Math.sqrt(micro / samples.length), resonance: Math.sqrt(resonance / samples.length) };
}

export function estimateErrors(
  problem: Problem,
  _selection: Selection,
  solution: Solution,
  medium: MediumView,
): Record<string, number | string> {
  const samples = medium.cellSamples?.();
  if (!samples) return {};
  const { micro, resonance } = cellErrors(problem, samples);
  const scale = Math.min(samples[0].cell.size, ...problem.scales.map(({ value }) => value));
  const separation = scale / Math.min(...extentsOf(boundsOf(problem.domain)));
  const errors = { mesh: macroError(problem, solution), micro, cell: resonance, nothing: separation };
  const [[refine]] = Object.entries(errors).sort(([, a], [, b]) => b - a);
  return { macroError: errors.mesh, microError: micro, modelingError: separation + resonance, refine };
}
