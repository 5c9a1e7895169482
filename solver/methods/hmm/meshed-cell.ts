/** A medium that is made of the regions of a Gmsh cell is solved on that cell's own mesh. */
import { batchesOf } from '../../assembly/batch.js';
import { NoTwin } from '../../assembly/periodic.js';
import { gaussRule } from '../../element/quadrature.js';
import { lagrangeSpace } from '../../element/space.js';
import { evaluate } from '../../expression/compile.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import { remembered } from '../../expression/tables/table.js';
import { Depends } from '../../expression/variable.js';
import { boundingBox, cellCount, type Mesh } from '../../mesh/mesh.js';
import { FindingError } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, optionEdit, optionSpan } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { CellProblem } from '../cell/cell-problem.js';
import type { Cell } from '../cell/cell-solver.js';

/** On the unit box and with straight cells, with the share of the box that it fills. */
const asUnitCell = remembered((source: Mesh): { mesh: Mesh; filled: number; untwinned?: readonly number[] } => {
  const { dimension, boundary, sides, blocks } = source;
  const { lower, upper } = boundingBox(source);
  const points = source.points.map(
    (x, k) => (x - lower[k % dimension]) / (upper[k % dimension] - lower[k % dimension]),
  );
  const mesh = {
    dimension,
    boundary,
    sides,
    points,
    blocks: blocks.map(({ shape, vertices }) => ({ shape, vertices })),
  };
  const space = lagrangeSpace(mesh, 1);
  let filled = 0;
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 2)))
    filled += batch
      .weights()
      .subarray(0, batch.count * batch.size)
      .reduce((sum, weight) => sum + weight, 0);
  try {
    new CellProblem(space, 1, 'periodic');
    return { mesh, filled };
  } catch (error) {
    if (!(error instanceof NoTwin)) throw error;
    return { mesh, filled, untwinned: error.point.map((x, axis) => lower[axis] + x * (upper[axis] - lower[axis])) };
  }
});

/** Undefined unless the medium, in slow and fast coordinates, lays one such mesh exactly over the cell. */
export function meshedCell(
  problem: Problem,
  selection: Selection,
  graph: Graph,
  medium: readonly Scalar[],
  size: number,
): Pick<Cell, 'mesh' | 'counts'> | undefined {
  const uses = graph.reachable(medium).flatMap((scalar) => {
    const { table, operands } = graph.nodes[scalar];
    return table?.kind === 'region' && graph.depends(scalar, Depends.fast) ? { source: table.mesh, operands } : [];
  });
  if (uses.some(({ source }) => asUnitCell(source).filled < 1 - 1e-6)) {
    const message = `The cell's mesh has holes, which '${selection.name}' would fill. Mesh them as a soft region, or take the tensor from 'homogenize'.`;
    throw new FindingError('method', selection.span, message);
  }
  if (uses.length === 0 || selection.spans.micro || selection.spans.adapt) return undefined;
  const [{ source }] = uses;
  const { lower, upper } = boundingBox(source);
  const liesOver = (operands: readonly Scalar[], shares: readonly number[]): boolean =>
    !graph.depends(operands, Depends.coordinate) &&
    evaluate(graph, operands, (variable) => ('axis' in variable ? size * shares[variable.axis] : 0)).every(
      (x, axis) => Math.abs((x - lower[axis]) / (upper[axis] - lower[axis]) - shares[axis]) < 1e-9,
    );
  const fits = uses.every(
    (use) =>
      use.source === source &&
      liesOver(use.operands, [0.113, 0.871, 0.449]) &&
      liesOver(use.operands, [0.937, 0.291, 0.617]),
  );
  if (!fits || source.blocks.length > 1 || source.dimension !== problem.dimension) return undefined;
  const { mesh, untwinned } = asUnitCell(source);
  if (untwinned && choiceOption(selection, 'coupling') === 'periodic') {
    const message = `The node at ${located(untwinned)} of the cell's mesh has no twin on the opposite face. Mesh opposite faces alike, or sample the cell on a grid.`;
    const fixes = [
      {
        title: 'Sample it on a grid',
        edits: [optionEdit(problem, selection, 'micro', `grid(${mesh.dimension === 3 ? 24 : 128})`)],
      },
    ];
    throw new FindingError('boundary', optionSpan(selection, 'coupling'), message, {
      data: { point: untwinned },
      fixes,
    });
  }
  return { mesh, counts: lower.map(() => Math.ceil(cellCount(mesh) ** (1 / mesh.dimension))) };
}
