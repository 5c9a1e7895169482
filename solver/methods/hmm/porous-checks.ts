/** What `hmm` asks of a cell with holes or voids. */
import { Graph } from '../../expression/graph.js';
import { interiorPoint } from '../../mesh/domain.js';
import { FindingError } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { optionSpan } from '../../problem/selection.js';
import { CellSolver } from '../cell/cell-solver.js';
import { type Cell, isLarge, unknownsOf } from '../cell/cell.js';
import { setting } from './fixes.js';
import { footprintOf } from './meshed-cell.js';
import { firstOrderOf, sampledInCell } from './porous.js';

/** A cell of more unknowns is left to the run. */
const triedUnknowns = 20_000;

/** Throws what cannot be solved. */
export function requirePorousCell(problem: Problem, selection: Selection, cell: Cell): void {
  const { solid, size } = cell;
  if (solid === undefined) return;
  const graph = Graph.of(problem.nodes);
  const { origins } = problem.equation;
  const point = interiorPoint(problem.domain);
  const hasHoles = footprintOf(graph, [solid]) !== undefined;
  const filling = [selection, ...problem.references.map(({ method }) => method)].find(({ name }) => name !== 'hmm');
  if (hasHoles && filling) {
    const message = `The cell's mesh has holes, which '${filling.name}' would fill. Mesh them as a soft region.`;
    throw new FindingError('method', filling.span, message);
  }
  if (hasHoles && cell.mesh && cell.inner) {
    const fixes = [setting(problem, selection, { average: 'whole' })];
    throw new FindingError('method', optionSpan(selection, 'average'), 'A mesh with holes has no inner average.', {
      fixes,
    });
  }
  if (firstOrderOf(problem).length > 0 && (hasHoles || sampledInCell(graph, [solid], size, point)[0].includes(0))) {
    const message = `With holes or voids in the cell, '${selection.name}' cannot solve for a term that has just one derivative.`;
    throw new FindingError('method', (origins.advection ?? origins.flux).span, message);
  }
}

/** Throws if the solid does not percolate, which only a solve tells for certain. */
export function requirePercolation(problem: Problem, cell: Cell): void {
  if (cell.solid !== undefined && unknownsOf(cell) <= triedUnknowns && !isLarge(cell))
    CellSolver.of(cell).tensorAt(interiorPoint(problem.domain));
}
