/** The cell problem at one point: its medium, its correctors and its tensor, on the unit box. */
import { Graph, type Scalar } from '../../expression/graph.js';
import { type Cell, CellSolver } from '../../methods/cell/cell-solver.js';
import { macroSlots, matrixOfTerms } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { componentsOf, fieldMesh, valuesOnCells } from '../drawn.js';
import type { Field } from '../result.js';
import type { Answer } from './questions.js';

/** A corrector that vanishes would be drawn as noise. On the unit box, the size of one is about 1. */
function withoutRounding(values: Float64Array, size: number): Float64Array {
  return values.map((value) => (Math.abs(value) < 1e-12 * size ? 0 : value));
}

export function cellView(problem: Problem, cell: Cell, point: readonly number[]): Answer {
  const graph = Graph.of(cell.nodes);
  const solver = CellSolver.of(cell);
  const slots = macroSlots(problem);
  const n = slots.length;
  const exact = solver.tensorAt(point);
  const tensor = withoutRounding(Float64Array.from(exact), Math.max(...exact));
  const matrix = graph.substitute(matrixOfTerms(graph, cell.terms, slots), (variable) => {
    if (variable.kind === 'coordinate') return graph.constant(point[variable.axis]);
    if (variable.kind !== 'fast') return undefined;
    return graph.times(
      cell.size,
      graph.variable({ kind: cell.atCenters ? 'center' : 'coordinate', axis: variable.axis }),
    );
  });
  const isIsotropic = matrix.every((entry, k) => entry === (k % (n + 1) ? graph.zero : matrix[0]));
  const parts = (isIsotropic ? [matrix[0]] : matrix).map((entry): [Scalar, Scalar] => [entry, graph.zero]);
  const isElastic = problem.components > 1;
  const medium: Field = {
    name: 'medium',
    role: 'derived',
    caption: isElastic ? 'the stiffness, in Voigt notation' : undefined,
    mesh: 0,
    location: 'cell',
    ...componentsOf(isIsotropic ? [] : [n, n]),
    ...(isElastic && { components: matrix.map((_, k) => `${Math.floor(k / n) + 1}${(k % n) + 1}`) }),
    ...valuesOnCells(graph, parts, solver.space, cell.degree),
  };
  const correctors = solver.correctorsAt(point).map((nodal, j): Field => ({
    name: `corrector_${isElastic ? 'xyz'[slots[j].component] : ''}${'xyz'[slots[j].axis]}`,
    role: 'derived',
    mesh: 0,
    location: 'point',
    ...componentsOf(problem.unknowns[0].shape),
    frames: [withoutRounding(nodal, 1)],
  }));
  return {
    meshes: [fieldMesh(solver.space)],
    fields: [medium, ...correctors],
    point,
    cell: { size: cell.size, tensor: slots.map((_, i) => [...tensor.subarray(i * n, (i + 1) * n)]) },
  };
}
