/** The elements of Crouzeix and Raviart for a law: linear on each simplex, with a node at the center of each facet. */
import { batchesOf } from '../../../assembly/batch.js';
import { numberUnknowns, positionsOf } from '../../../assembly/numbering.js';
import { Sampler } from '../../../assembly/sampler.js';
import { type Element, lagrange } from '../../../element/lagrange.js';
import { gaussRule } from '../../../element/quadrature.js';
import { lagrangeSpace, type Space } from '../../../element/space.js';
import { Graph } from '../../../expression/graph.js';
import { takenApart } from '../../../mesh/broken.js';
import { EntityTable } from '../../../mesh/entities.js';
import { type Mesh, vertexCount } from '../../../mesh/mesh.js';
import { type CellShape, referenceCells } from '../../../mesh/shape.js';
import type { Problem } from '../../../problem/problem.js';
import { placeConditions } from '../../galerkin/sides.js';
import type { Elements } from '../../law/elements.js';

/** The function of the facet opposite vertex k is 1 - d λₖ. */
function elementOn(shape: CellShape): Element {
  const linear = lagrange(shape, 1);
  const d = linear.size - 1;
  return {
    ...linear,
    nodes: linear.nodes.map((vertex) => vertex.map((x) => (1 - x) / d)),
    evaluate: (point, values, gradients) => {
      linear.evaluate(point, values, gradients);
      for (let k = 0; k <= d; k++) values[k] = 1 - d * values[k];
      for (let k = 0; k < (d + 1) * d; k++) gradients[k] *= -d;
    },
  };
}

/** The vertices, which only map the cells, follow the nodes among the points. */
function spaceOn(mesh: Mesh): Space {
  const { dimension: d, points } = mesh;
  const [{ shape, vertices }] = mesh.blocks;
  const n = d + 1;
  const table = new EntityTable(vertexCount(mesh));
  const cornersOf = (k: number): number[] =>
    referenceCells[shape].facets[k % n].map((i) => vertices[k - (k % n) + i]).sort((a, b) => a - b);
  const nodes = vertices.map((_, k) => {
    const [first, second = -1, third] = cornersOf(k);
    return table.index(first, second, third);
  });
  const all = new Float64Array(table.count * d + points.length);
  all.set(points, table.count * d);
  nodes.forEach((node, k) => {
    for (let axis = 0; axis < d; axis++)
      all[node * d + axis] = cornersOf(k).reduce((sum, vertex) => sum + points[vertex * d + axis], 0) / d;
  });
  const gathering =
    (list: Int32Array, offset: number) =>
    (cell: number, out: Int32Array, at: number): void => {
      for (let i = 0; i < n; i++) out[at + i] = list[cell * n + i] + offset;
    };
  const geometry = { element: lagrange(shape, 1), gather: gathering(vertices, table.count) };
  const block = {
    element: elementOn(shape),
    nodes,
    gather: gathering(nodes, 0),
    geometry,
    first: 0,
    count: nodes.length / n,
    affine: true,
  };
  return { mesh: { ...mesh, grid: undefined }, degree: 1, nodeCount: table.count, points: all, blocks: [block] };
}

export function nonconformingElements(problem: Problem, mesh: Mesh): Elements {
  const graph = Graph.of(problem.nodes);
  const space = spaceOn(mesh);
  const [{ nodes, element }] = space.blocks;
  const [n, d] = [element.size, mesh.dimension];
  const { conditions } = placeConditions(problem, lagrangeSpace(mesh, 1));
  const [given, isGiven] = [new Float64Array(space.nodeCount), new Uint8Array(space.nodeCount)];
  for (const { condition, facets } of conditions) {
    if (condition.kind !== 'value') continue;
    const sampler = new Sampler(graph, [condition.value]);
    for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0), facets)) {
      const [values] = sampler.on(batch);
      for (let c = 0; c < batch.count; c++) {
        const node = nodes[batch.cells[c] * n + (batch.facet as number)];
        [given[node], isGiven[node]] = [values[c], 1];
      }
    }
  }
  const numbering = numberUnknowns(isGiven);
  const isHeld = [
    problem.equation,
    ...conditions.flatMap(({ condition }) => (condition.kind === 'flux' ? condition.form : [])),
  ].some(({ stiffness }) => stiffness.some(({ test, trial }) => test.axis < 0 && trial.axis < 0));
  /** At each vertex of each cell, from the sum over the cell's nodes and the one opposite. */
  const atVertices = (nodal: Float64Array, combine: (sum: number, opposite: number) => number): Float64Array =>
    Float64Array.from(nodes, (node, k) =>
      combine(
        nodes.subarray(k - (k % n), k - (k % n) + n).reduce((sum, each) => sum + nodal[each], 0),
        nodal[node],
      ),
    );
  return {
    space,
    conditions,
    numbering,
    structure: { positions: positionsOf(space, numbering) },
    motions: () => (isHeld || isGiven.includes(1) ? [] : [new Float64Array(space.nodeCount).fill(1)]),
    prescribe: (nodal) => {
      isGiven.forEach((is, k) => is && (nodal[k] = given[k]));
      return nodal;
    },
    shown: {
      space: lagrangeSpace(takenApart(mesh), 1),
      values: (nodal) => atVertices(nodal, (sum, opposite) => sum - d * opposite),
      forces: (nodal) =>
        atVertices(
          nodal.map((force, k) => force * isGiven[k]),
          (sum, opposite) => (sum - opposite) / d,
        ),
    },
  };
}
