import { Graph, type Scalar } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { interiorPoint } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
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

export function closeUpOf(problem: Problem, size: number): (entries: readonly Scalar[]) => CloseUp | undefined {
  return (entries) => closeUp(problem, size, entries);
}
