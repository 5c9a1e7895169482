import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { interiorPoint } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
import { materialOf } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { located } from '../../problem/words.js';
import type { CloseUp } from '../discretization.js';
import { samplingOf } from './cell.js';
import { withHoles } from './meshed-cell.js';
import { frozenAt } from './porous.js';

/** On the macro mesh a fast coefficient would alias, so it is shown on one cell. */
function closeUp(problem: Problem, size: number, entries: readonly Scalar[]): CloseUp | undefined {
  const graph = Graph.of(problem.nodes);
  const point = interiorPoint(problem.domain);
  const { scalars, separable } = separateScales(graph, entries);
  if (separable && !graph.depends(scalars, Depends.fast) && samplingOf(problem) === 'frozen') return undefined;
  if (!graph.depends(entries, Depends.coordinate | Depends.center)) return undefined;
  const isFrozen = separable && graph.depends(scalars, Depends.fast);
  const frozen = frozenAt(graph, withHoles(graph, scalars), point);
  const lower = point.map((x) => (isFrozen ? 0 : x - size / 2));
  const counts = point.map(() => [512, 192, 48][point.length - 1]);
  const mesh = gridMesh({ lower, upper: lower.map((x) => x + size), counts }, 'tensor');
  return { mesh, entries: isFrozen ? frozen : entries, caption: `one cell at ${located(point)}` };
}

/** A raster that the medium only calls, as in cell(x/eps, y/eps), is shown as it is called, and not stretched over the part. */
function asCalled(problem: Problem, entries: readonly Scalar[]): readonly Scalar[] {
  const graph = Graph.of(problem.nodes);
  const { table } = graph.nodes[entries[0]];
  if (entries.length > 1 || table?.kind !== 'raster') return entries;
  const uses = graph.reachable(materialOf(problem.equation)).filter((scalar) => graph.nodes[scalar].table === table);
  return uses.length === 0 || uses.includes(entries[0]) ? entries : [uses[0]];
}

export function closeUpOf(problem: Problem, size: number): (entries: readonly Scalar[]) => CloseUp | undefined {
  return (entries) => closeUp(problem, size, asCalled(problem, entries));
}
