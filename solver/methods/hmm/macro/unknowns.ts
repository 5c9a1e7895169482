/** Where the unknowns of a macro element lie on a mesh, and which of them the boundary conditions fix. */
import { type Batch, batchesOf } from '../../../assembly/batch.js';
import { type Numbering, numberUnknowns } from '../../../assembly/numbering.js';
import { rimFaces } from '../../../assembly/periodic.js';
import { Sampler } from '../../../assembly/sampler.js';
import type { Space } from '../../../element/space.js';
import { Graph } from '../../../expression/graph.js';
import { EntityTable } from '../../../mesh/entities.js';
import { boundingBox, cellCount } from '../../../mesh/mesh.js';
import { referenceCells } from '../../../mesh/shape.js';
import { FindingError } from '../../../problem/finding.js';
import type { Problem } from '../../../problem/problem.js';
import { located } from '../../../problem/words.js';
import type { Constraints } from '../../galerkin/constraints.js';
import { facetsWith, type PlacedCondition } from '../../galerkin/sides.js';
import { type MacroElement, matrixProduct, projectionOn } from './element.js';

/** A node is the place of an unknown before any is prescribed or tied. */
export interface Layout {
  /** The nodes of each cell, one cell after another. */
  readonly nodes: Int32Array;
  readonly points: Float64Array;
  readonly numbering: Numbering;
  /** For each node; 0 where it is free. */
  readonly prescribed: Float64Array;
}

function cornersOf({ blocks }: Space): Int32Array {
  const corners = new Int32Array(blocks.reduce((sum, { nodes }) => sum + nodes.length, 0));
  for (const { nodes, first, element } of blocks) corners.set(nodes, first * element.size);
  return corners;
}

export function onVertices(space: Space, constraints: Constraints): Layout {
  const prescribed = constraints.prescribe(new Float64Array(space.nodeCount), 0, 0, false);
  return { nodes: cornersOf(space), points: space.points, numbering: constraints.numbering, prescribed };
}

/** The facets first, and then the nodes within the cells. */
function numberFacets(space: Space, { size, field, trace }: MacroElement): Pick<Layout, 'nodes' | 'points'> {
  const { facets, vertices, dimension: d } = referenceCells[field.shape];
  const [corners, cells] = [cornersOf(space), cellCount(space.mesh)];
  const table = new EntityTable(space.nodeCount);
  const nodes = new Int32Array(cells * size);
  const points = new Float64Array(nodes.length * d);
  const place = (node: number, among: readonly number[], weights: readonly number[]): void => {
    for (let a = 0; a < d; a++)
      points[node * d + a] = among.reduce((sum, vertex, k) => sum + weights[k] * space.points[vertex * d + a], 0);
  };
  const [places, center] = [trace.places(), vertices.map(() => 1 / vertices.length)];
  for (let cell = 0; cell < cells; cell++) {
    facets.forEach((facet, f) => {
      const own = facet.map((k) => corners[cell * vertices.length + k]);
      const sorted = [...own].sort((a, b) => a - b);
      const first = table.index(sorted[0], sorted[1] ?? -1, sorted[2]) * trace.size;
      trace
        .ranks(own)
        .forEach((rank, j) => place((nodes[cell * size + f * trace.size + j] = first + rank), own, places[j]));
    });
  }
  let count = table.count * trace.size;
  for (let cell = 0; cell < cells; cell++) {
    const own = vertices.map((_, k) => corners[cell * vertices.length + k]);
    for (let i = facets.length * trace.size; i < size; i++) place((nodes[cell * size + i] = count++), own, center);
  }
  return { nodes, points: points.slice(0, count * d) };
}

/** For each node, the lowest that it is tied to: facets face each other across the bounding box. */
function facetTwins(
  space: Space,
  conditions: readonly PlacedCondition[],
  points: Float64Array,
  nodesOf: (facet: number) => Int32Array,
): Int32Array | undefined {
  const periodic = conditions.find(({ condition }) => condition.kind === 'periodic');
  if (!periodic) return undefined;
  const { lower, upper } = boundingBox(space.mesh);
  const d = lower.length;
  const twins = new Int32Array(points.length / d).map((_, node) => node);
  const faces = rimFaces(space, facetsWith(conditions, 0, 'periodic')).map((facets) =>
    [...facets].flatMap((facet) => [...nodesOf(facet)]),
  );
  const tolerances = upper.map((end, a) => 1e-6 * (end - lower[a]));
  for (let axis = 0; axis < d; axis++) {
    for (const node of faces[2 * axis + 1]) {
      const twin = faces[2 * axis].find((other) =>
        tolerances.every((most, a) => a === axis || Math.abs(points[node * d + a] - points[other * d + a]) < most),
      );
      if (twin === undefined) {
        const point = [...points.subarray(node * d, (node + 1) * d)];
        const message = `The facet at ${located(point)} has no periodic twin: the opposite side is cut in another way.`;
        throw new FindingError('boundary', periodic.boundary.span, message, { data: { point } });
      }
      twins[Math.max(node, twin)] = Math.min(node, twin);
    }
  }
  return twins;
}

/** The nodes on a facet of the boundary. */
export function facetNodes(
  { mesh }: Space,
  { size, trace }: MacroElement,
  nodes: Int32Array,
  facet: number,
): Int32Array {
  const first = mesh.boundary.cells[facet] * size + mesh.boundary.local[facet] * trace.size;
  return nodes.subarray(first, first + trace.size);
}

/** The basis of the trace, with a row for each point of a batch of facets. */
export function traceOn({ space, rule, facets }: Batch, { trace }: MacroElement): Float64Array {
  const local = space.mesh.boundary.local[facets?.[0] ?? 0];
  return Float64Array.from(rule.points.flatMap((point) => trace.at(local, point)));
}

/** A facet with a prescribed value takes its projection, which at the lowest order is its mean. */
export function onFacets(
  problem: Problem,
  space: Space,
  element: MacroElement,
  conditions: readonly PlacedCondition[],
): Layout {
  const { nodes, points } = numberFacets(space, element);
  const nodesOf = (facet: number): Int32Array => facetNodes(space, element, nodes, facet);
  const prescribed = new Float64Array(points.length / problem.dimension);
  const isFixed = new Uint8Array(prescribed.length);
  for (const { condition, facets } of conditions) {
    if (condition.kind !== 'value') continue;
    const sampler = new Sampler(Graph.of(problem.nodes), [condition.value]);
    for (const batch of batchesOf(space, element.dataRule, facets)) {
      const [values] = sampler.on(batch);
      const projection = projectionOn(traceOn(batch, element), batch.rule.weights);
      batch.facets?.subarray(0, batch.count).forEach((facet, c) => {
        const projected = matrixProduct(projection, values.subarray(c * batch.size, (c + 1) * batch.size), batch.size);
        nodesOf(facet).forEach((node, j) => ([isFixed[node], prescribed[node]] = [1, projected[j]]));
      });
    }
  }
  const numbering = numberUnknowns(isFixed, facetTwins(space, conditions, points, nodesOf));
  return { nodes, points, numbering, prescribed };
}
