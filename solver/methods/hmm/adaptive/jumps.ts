/** Finds the jumps of the medium that the first meshes miss, and grids that follow them. */
import { batchesOf } from '../../../assembly/batch.js';
import { coefficientsOf } from '../../../assembly/form.js';
import { Sampler } from '../../../assembly/sampler.js';
import { gaussRule } from '../../../element/quadrature.js';
import { lagrangeSpace } from '../../../element/space.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { Depends } from '../../../expression/variable.js';
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import { gridMesh } from '../../../mesh/grid.js';
import type { Box, Mesh } from '../../../mesh/mesh.js';
import { referenceCells } from '../../../mesh/shape.js';
import { type Finding, finding } from '../../../problem/finding.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { optionSpan } from '../../../problem/selection.js';
import { located } from '../../../problem/words.js';
import type { Cell } from '../../cell/cell-solver.js';
import { cellOf } from '../cell.js';
import { regridded } from '../macro/mesh-checks.js';
import { cutsOf, microFix } from '../micro-checks.js';

/** Larger first meshes are not searched for jumps. */
const searchedCells = 50_000;

/** The parts of the medium that are constant between jumps. */
function switchesOf(graph: Graph, { terms }: Cell): Scalar[] {
  const stepwise = ['less', 'atMost', 'sign', 'floor', 'ceil'];
  return graph.reachable(coefficientsOf(terms)).filter((scalar) => stepwise.includes(graph.nodes[scalar].operation));
}

/** A point of a cell of the mesh within which one of the switches changes. */
function cutCell(graph: Graph, switches: readonly Scalar[], mesh: Mesh): number[] | undefined {
  const sampler = new Sampler(graph, switches);
  sampler.strict = false;
  const space = lagrangeSpace(mesh, 1);
  const { vertices } = referenceCells[space.blocks[0].element.shape];
  const [center] = gaussRule(space.blocks[0].element.shape, 0).points;
  const points = [center, ...vertices.map((vertex) => vertex.map((x, axis) => x + 1e-6 * (center[axis] - x)))];
  for (const batch of batchesOf(space, () => ({ points, weights: [] }))) {
    for (const values of sampler.on(batch)) {
      for (let p = 0; p < batch.count * batch.size; p++) {
        const cell = Math.floor(p / batch.size);
        if (Math.abs(values[p] - values[cell * batch.size]) > 0)
          return center.map((_, axis) => batch.centers(axis)[cell]);
      }
    }
  }
  return undefined;
}

/** The least finer grid of a box, of up to about four times the counts, that has its lines on the jumps. */
function alignedCounts(
  graph: Graph,
  switches: readonly Scalar[],
  box: Box,
  counts: readonly number[],
): number[] | undefined {
  const least = Math.min(...counts);
  for (let n = least + 1, searched = 0; n <= 4 * least + 16 && searched < searchedCells; n++) {
    const finer = counts.map((count) => Math.round((count * n) / least));
    if (!cutCell(graph, switches, gridMesh({ ...box, counts: finer }, 'simplex'))) return finer;
    searched += finer.reduce((product, count) => product * count);
  }
  return undefined;
}

function checkSlowJumps(problem: Problem, switches: readonly Scalar[], plan: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  const point = switches.length > 0 && plan.cells <= searchedCells && cutCell(graph, switches, plan.build());
  if (!point) return [];
  const box = boundsOf(problem.domain);
  const counts = extentsOf(box).map((extent, axis) => Math.round(extent / plan.spacing[axis]));
  const aligned = plan.isFullGrid && alignedCounts(graph, switches, box, counts);
  const message = `The medium jumps within the mesh's cell at ${located(point)}. The estimate does not see that error: lay the edges of the first mesh along the jump.`;
  const fixes = aligned ? regridded(problem, aligned) : [];
  return [finding('warning', 'cell', problem.mesh.span, message, { data: { point }, fixes })];
}

function checkFastJumps(problem: Problem, selection: Selection, switches: readonly Scalar[], cell: Cell): Finding[] {
  if (switches.length === 0) return [];
  const cuts = cutsOf(problem, cell, switches);
  const finer = Array.from({ length: 32 }, (_, k) => cell.counts.map(() => Math.max(...cell.counts) + k + 1));
  const isCut = cuts(cell.counts);
  const aligned = isCut && finer.find((counts) => !cuts(counts));
  const message =
    "The medium jumps within a cell problem, whose error may then fall more slowly than 'adapt' assumes." +
    (isCut ? ' Choose a count that puts the lines of its mesh on the jumps.' : '');
  const fixes = aligned ? microFix(problem, selection, cell, aligned) : [];
  return [finding('hint', 'cell', optionSpan(selection, 'micro'), message, { fixes })];
}

export function checkJumps(problem: Problem, selection: Selection, cell: Cell, plan: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  // Without collocation, the slow switches of `cell` would count as fast ones.
  const switches = switchesOf(graph, cellOf(problem, selection));
  const [fast, slow] = [true, false].map((isFast) => switches.filter((s) => graph.depends(s, Depends.fast) === isFast));
  return [...checkSlowJumps(problem, slow, plan), ...checkFastJumps(problem, selection, fast, cell)];
}
