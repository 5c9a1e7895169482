/** A medium that is made of the regions of a Gmsh cell is solved on that cell's own mesh. */
import { NoTwin } from '../../assembly/periodic.js';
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
import { requireRim } from '../cell/cell-problem.js';
import type { Cell } from '../cell/cell.js';
import { measureOf } from '../cell/measure.js';

/** On the unit box and with straight cells, and whether it leaves holes in the box. */
const asUnitCell = remembered((source: Mesh): { mesh: Mesh; hasHoles: boolean; untwinned?: readonly number[] } => {
  const { dimension, boundary, sides, blocks, pieces } = source;
  const { lower, upper } = boundingBox(source);
  const points = source.points.map(
    (x, k) => (x - lower[k % dimension]) / (upper[k % dimension] - lower[k % dimension]),
  );
  const mesh = {
    dimension,
    boundary,
    sides,
    points,
    pieces,
    blocks: blocks.map(({ shape, vertices }) => ({ shape, vertices })),
  };
  const space = lagrangeSpace(mesh, 1);
  const hasHoles = measureOf(space) < 1 - 1e-6;
  try {
    requireRim(space, 'periodic');
    return { mesh, hasHoles };
  } catch (error) {
    if (!(error instanceof NoTwin)) throw error;
    return { mesh, hasHoles, untwinned: error.point.map((x, axis) => lower[axis] + x * (upper[axis] - lower[axis])) };
  }
});

/** Where the medium, in slow and fast coordinates, asks for a region of a Gmsh cell. */
function usesOf(graph: Graph, medium: readonly Scalar[]): { source: Mesh; key: string; operands: readonly Scalar[] }[] {
  return graph.reachable(medium).flatMap((scalar) => {
    const { table, operands } = graph.nodes[scalar];
    if ((table?.kind !== 'region' && table?.kind !== 'footprint') || !graph.depends(scalar, Depends.fast)) return [];
    return { source: table.mesh, key: table.mesh.zones?.key ?? table.key, operands };
  });
}

/** 0 in the holes of the medium's Gmsh cells, and 1 elsewhere. Undefined if they have none. */
export function footprintOf(graph: Graph, medium: readonly Scalar[]): Scalar | undefined {
  const footprints = usesOf(graph, medium)
    .filter(({ source }) => asUnitCell(source).hasHoles)
    .map(({ source, key, operands }) =>
      graph.lookup({ kind: 'footprint', key: `${key} footprint`, mesh: source }, operands),
    );
  return footprints.length > 0 ? [...new Set(footprints)].reduce((a, b) => graph.multiply(a, b)) : undefined;
}

/** The expressions, in slow and fast coordinates, with 0 in those holes. */
export function withHoles(graph: Graph, medium: readonly Scalar[]): Scalar[] {
  const footprint = footprintOf(graph, medium) ?? graph.one;
  return medium.map((scalar) => graph.multiply(footprint, scalar));
}

/** Undefined unless the medium, in slow and fast coordinates, lays one such mesh exactly over the cell. */
export function meshedCell(
  problem: Problem,
  selection: Selection,
  graph: Graph,
  medium: readonly Scalar[],
  size: number,
): Pick<Cell, 'mesh' | 'counts'> | undefined {
  const uses = usesOf(graph, medium);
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
