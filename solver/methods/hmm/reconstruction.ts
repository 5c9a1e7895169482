/** `fine(u)`: U + δ Σ χⱼ(x/δ) Gⱼ, with the correctors χ of each macro cell's center and the macro gradient or strain G. */
import { coefficientsOf, VALUE } from '../../assembly/form.js';
import { Probe } from '../../element/probe.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { covers } from '../../expression/tables/footprint.js';
import { hasLaw } from '../../problem/law.js';
import { entriesOfSlot, macroSlots } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption } from '../../problem/selection.js';
import { type Cell, CellSolver } from '../cell/cell-solver.js';
import { classifyCells } from '../cell/distinct-cells.js';
import type { FineScale, Reconstruction } from '../method.js';
import { finestCell } from './adaptive/options.js';
import { isUniform, samplingOf } from './cell.js';
import { gaussPoints } from './design.js';
import { variesInCell } from './flux-sources.js';
import { firstOrderOf } from './porous.js';

/** Correctors are solved for when a point asks, and kept up to this many values. */
const mostKept = 2e7;

/** `at` gives the correctors of a macro cell and moves `micro` to the point; in a hole there are none. */
export function correctorsOn(
  cell: Cell,
  space: Space,
): { micro: Probe; at(point: ArrayLike<number>, macroCell: number): Float64Array[] | undefined } {
  const solver = CellSolver.of(cell);
  const micro = new Probe(solver.space);
  const centers = gaussPoints(space, 0).points;
  // A factor in the medium does not change the correctors.
  const { classes } = classifyCells(Graph.of(cell.nodes), coefficientsOf(cell.terms), centers);
  const known = new Map<number, Float64Array[]>();
  const within = new Float64Array(centers.length);
  const at = (point: ArrayLike<number>, macroCell: number): Float64Array[] | undefined => {
    for (let a = 0; a < within.length; a++) within[a] = point[a] / cell.size - Math.floor(point[a] / cell.size);
    // That of the nearest element would run wild in a hole.
    if (cell.mesh && cell.solid !== undefined && !covers(cell.mesh, within)) return undefined;
    micro.moveTo(within);
    let correctors = known.get(classes[macroCell]);
    if (correctors) return correctors;
    correctors = solver.correctorsAt(centers.map((axis) => axis[macroCell]));
    if (known.size * correctors.length * correctors[0].length > mostKept) known.clear();
    known.set(classes[macroCell], correctors);
    return correctors;
  };
  return { micro, at };
}

export function reconstructionOn(problem: Problem, cell: Cell, space: Space): Reconstruction {
  const { components: m } = problem;
  const slots = macroSlots(problem).map((slot) => entriesOfSlot(slot, m));
  const { micro, at } = correctorsOn(cell, space);
  return (point, macro, nodal, component, axis) => {
    let sum = 0;
    at(point, macro.cell)?.forEach((corrector, j) => {
      const strain = slots[j].reduce((total, entry) => total + macro.value(nodal, m, entry.component, entry.axis), 0);
      sum += strain * micro.value(corrector, m, component, axis);
    });
    return axis === VALUE ? cell.size * sum : sum;
  };
}

export function fineScaleOn(cell: Cell, on: FineScale['on']): FineScale {
  return { period: cell.size, spacing: cell.counts.map((count) => cell.size / (count * cell.degree)), on };
}

export function fineScaleOf(problem: Problem, selection: Selection): FineScale | string {
  if (hasLaw(problem)) return 'needs a linear problem';
  const cell = finestCell(problem, selection);
  if (variesInCell(problem, cell, firstOrderOf(problem)))
    return 'needs a flux whose oscillating terms all hold the gradient';
  if (cell.coupling !== 'periodic') return 'needs periodic coupling';
  if (samplingOf(problem) !== 'frozen' && !isUniform(problem))
    return 'needs a medium with fast coordinates, such as x/eps';
  if (!['conforming', 'crouzeix_raviart', 'control_volume'].includes(choiceOption(selection, 'macro') ?? ''))
    return 'needs macro = conforming, crouzeix_raviart or control_volume';
  return fineScaleOn(cell, (space) => reconstructionOn(problem, cell, space));
}
