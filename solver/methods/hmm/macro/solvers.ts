/** The values of the option `macro` of `hmm`. */
import { batchesOf } from '../../../assembly/batch.js';
import { coefficientsOf, isDiffusion } from '../../../assembly/form.js';
import { Sampler } from '../../../assembly/sampler.js';
import { gaussRule } from '../../../element/quadrature.js';
import { lagrangeSpace, type Space } from '../../../element/space.js';
import { Graph } from '../../../expression/graph.js';
import { separateScales } from '../../../expression/scales.js';
import { Depends } from '../../../expression/variable.js';
import { cellCount, type Mesh } from '../../../mesh/mesh.js';
import type { CellShape } from '../../../mesh/shape.js';
import type { Parameter } from '../../../problem/entry.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption, selectionOption } from '../../../problem/selection.js';
import type { Cell } from '../../cell/cell-solver.js';
import type { Context } from '../../context.js';
import type { Discretization, MediumView } from '../../discretization.js';
import { tableBindings } from '../../galerkin/solution.js';
import { inCell } from '../cell.js';
import { isCollocated } from '../collocation.js';
import { type EffectiveMedium, effectiveMedium } from '../effective-medium.js';
import { finiteDifference } from './differences.js';
import type { MacroElement } from './element.js';
import { localDiscontinuous } from './ldg.js';
import { controlVolume, crouzeixRaviart } from './linear.js';
import { covolume, mixed } from './mixed.js';
import type { Family } from './polynomials.js';
import { designFor } from './sites.js';
import { MacroSystem } from './system.js';

export interface MacroSolver {
  readonly name: string;
  readonly summary: string;
  readonly cells: readonly ('simplices' | 'boxes')[];
  /** The least and the greatest. */
  readonly degrees: readonly [number, number];
  element(shape: CellShape, degree: number, family: Family): MacroElement;
}

const solvers: readonly MacroSolver[] = [
  {
    name: 'crouzeix_raviart',
    summary: 'Linear elements on simplices that are continuous only at the centers of facets.',
    cells: ['simplices'],
    degrees: [1, 1],
    element: crouzeixRaviart,
  },
  {
    name: 'control_volume',
    summary: 'Linear elements on simplices whose fluxes balance on a volume around each vertex.',
    cells: ['simplices'],
    degrees: [1, 1],
    element: controlVolume,
  },
  {
    name: 'mixed',
    summary: 'Fluxes of a `family` and of degree 1 to 3, which balance on each cell, and a `u` of one degree less.',
    cells: ['simplices', 'boxes'],
    degrees: [0, 3],
    element: mixed,
  },
  {
    name: 'covolume',
    summary: 'As the lowest `mixed`, on simplices, with the law of the flux tested on a volume around each facet.',
    cells: ['simplices'],
    degrees: [0, 1],
    element: covolume,
  },
  {
    name: 'ldg',
    summary: 'The local discontinuous Galerkin method in one dimension, from `degree = 0` on.',
    cells: ['boxes'],
    degrees: [0, 4],
    element: (_, degree) => localDiscontinuous(degree),
  },
  {
    name: 'finite_difference',
    summary: 'Block-centered differences on a `grid`, for any tensor.',
    cells: ['boxes'],
    degrees: [1, 1],
    element: finiteDifference,
  },
];

export const macroOption: Parameter = {
  name: 'macro',
  summary: 'The solver on the coarse mesh. All but `conforming` are for steady scalar equations without advection.',
  default: 'conforming',
  type: {
    kind: 'choice',
    values: {
      conforming: 'Continuous Lagrange elements.',
      ...Object.fromEntries(solvers.map(({ name, summary }) => [name, summary])),
    },
  },
};

export const familyOption: Parameter = {
  name: 'family',
  summary: 'The fluxes of `macro = mixed`.',
  default: 'raviart_thomas',
  type: {
    kind: 'choice',
    values: {
      raviart_thomas:
        'Those of Raviart and Thomas, and of Nédélec in 3D. Degree k is RTₖ₋₁, whose error has the order k.',
      bdm: 'Those of Brezzi, Douglas and Marini, with all polynomials of degree k. Their error has the order k + 1.',
    },
  },
};

export function elementOf(solver: MacroSolver, selection: Selection, shape: CellShape): MacroElement {
  return solver.element(shape, numberOption(selection, 'degree'), choiceOption(selection, 'family') as Family);
}

/** Undefined for `conforming`. */
export function macroSolverOf(selection: Selection): MacroSolver | undefined {
  return solvers.find(({ name }) => name === choiceOption(selection, 'macro'));
}

/** The medium as an element with one point sees it, also where the tensor was fitted. */
function heldAtCenters(graph: Graph, space: Space, medium: EffectiveMedium): EffectiveMedium {
  const { form, tables, tensor } = medium;
  const columns = tensor.entries.map(() => new Float64Array(cellCount(space.mesh)));
  const sampler = new Sampler(graph, tensor.entries);
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0))) {
    sampler
      .on(batch, tableBindings(tables))
      .forEach((values, k) => columns[k].set(values.subarray(0, batch.count), batch.block.first + batch.cells[0]));
  }
  const entries = columns.map((_, k) => graph.variable({ kind: 'table', column: tables.length + k }));
  const stiffness = form.stiffness.map((term) =>
    isDiffusion(term)
      ? { ...term, coefficient: entries[term.test.axis * space.mesh.dimension + term.trial.axis] }
      : term,
  );
  return { ...medium, form: { ...form, stiffness }, tables: [...tables, ...columns], tensor: { ...tensor, entries } };
}

/** Whether the tensor, or the mean of anything that oscillates, changes over the domain. */
function cellsVary(problem: Problem, { size, terms }: Cell): boolean {
  const graph = Graph.of(problem.nodes);
  const { stiffness, load } = problem.equation;
  const { scalars } = separateScales(graph, coefficientsOf(load));
  const averaged = [...scalars, ...inCell(problem, size, coefficientsOf(stiffness))].filter((scalar) =>
    graph.depends(scalar, Depends.fast),
  );
  return graph.depends([...coefficientsOf(terms), ...averaged], Depends.coordinate);
}

export async function discretizeWith(
  solver: MacroSolver,
  problem: Problem,
  selection: Selection,
  { mesh, cell, view }: { mesh: Mesh; cell: Cell; view: MediumView },
  context: Context,
): Promise<Discretization> {
  const space = lagrangeSpace(mesh, 1);
  const element = elementOf(solver, selection, mesh.blocks[0].shape);
  const graph = Graph.of(problem.nodes);
  const [[first, second], [center]] = [element.tensorRule.points, gaussRule(element.field.shape, 0).points];
  const isAtCenters = !second && first.every((x, axis) => x === center[axis]);
  const varies = cellsVary(problem, cell);
  const atSites =
    varies && !isAtCenters
      ? designFor(problem, space, element, cell.size, isCollocated(problem, selection))
      : undefined;
  const design = selectionOption(selection, 'tensor')?.name === 'least_squares' ? undefined : atSites;
  const fitted = await effectiveMedium(problem, selection, space, cell, context, { design, sites: atSites?.points });
  const { form, tables, tensor, cellProblems, samples, cellSamples } = isAtCenters
    ? heldAtCenters(graph, space, fitted)
    : fitted;
  context.progress('Assembling');
  const medium = { ...view, effectiveField: tensor, cellSamples };
  const stats = { cellProblems };
  return new MacroSystem(problem, space, element, { form, tables, medium, stats, samples: design && samples });
}
