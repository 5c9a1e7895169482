/** The prescribed traces and the periodic ties of the first field of a hierarchical space. */
import { Interpolation } from '../../assembly/interpolation.js';
import { type Numbering, numberUnknowns } from '../../assembly/numbering.js';
import { NoTwin } from '../../assembly/periodic.js';
import { functionsOnFacets, type HierarchicalSpace } from '../../element/hierarchical/space.js';
import { splitComplex } from '../../expression/complex.js';
import { timeDerivative } from '../../expression/derivative.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boundingBox } from '../../mesh/mesh.js';
import { referenceCells } from '../../mesh/shape.js';
import type { Problem } from '../../problem/problem.js';
import { unmatchedSides } from '../galerkin/constraints.js';
import { placeConditions, type PlacedCondition } from '../galerkin/sides.js';

/** For each function, the lowest that it is tied to across the bounding box, where these facets lie on it. Throws NoTwin. */
export function twinsOf(space: HierarchicalSpace, facets: Iterable<number>): Int32Array {
  const { mesh, points, labels, geometry } = space;
  const d = mesh.dimension;
  const { lower, upper } = boundingBox(mesh);
  const scaled = (x: number, axis: number): number =>
    Math.floor((1e7 * (x - lower[axis])) / (upper[axis] - lower[axis]) + 0.4142);
  const isTied = lower.map(() => false);
  for (const facet of facets) {
    const { nodes, element, first } = geometry.blocks.findLast(
      (block) => block.first <= mesh.boundary.cells[facet],
    ) as (typeof geometry.blocks)[number];
    const corners = referenceCells[element.shape].facets[mesh.boundary.local[facet]].map(
      (i) => nodes[(mesh.boundary.cells[facet] - first) * element.size + i],
    );
    const axis = lower.findIndex((_, a) =>
      [0, 1e7].some((end) => corners.every((vertex) => scaled(mesh.points[vertex * d + a], a) === end)),
    );
    if (axis >= 0) isTied[axis] = true;
  }
  const known = new Map<string, number[]>();
  const twins = Int32Array.from(labels.keys());
  for (let k = 0; k < space.size; k++) {
    const place = lower.map((_, axis) => scaled(points[k * d + axis], axis));
    const rims = place.filter((x, axis) => isTied[axis] && x % 1e7 === 0).length;
    if (rims === 0) continue;
    const key = `${rims} ${labels[k]} ${place.map((x, axis) => (isTied[axis] ? x % 1e7 : x))}`;
    known.set(key, [...(known.get(key) ?? []), k]);
  }
  for (const [key, members] of known) {
    if (members.length < 2 ** Number(key[0]))
      throw new NoTwin([...points.subarray(members[0] * d, (members[0] + 1) * d)]);
    for (const member of members) twins[member] = members[0];
  }
  return twins;
}

export class TraceConstraints {
  readonly conditions: readonly PlacedCondition[];
  readonly numbering: Numbering;
  /** 1 for the functions whose coefficients are given. */
  readonly prescribed: Uint8Array;
  readonly twins?: Int32Array;
  readonly varies: boolean;
  readonly homogeneous: boolean;
  private readonly graph: Graph;
  private readonly given: readonly {
    readonly values: readonly Scalar[];
    readonly facets: Int32Array;
    interpolation?: Interpolation;
  }[];

  constructor(
    problem: Problem,
    private readonly space: HierarchicalSpace,
  ) {
    const graph = (this.graph = Graph.of(problem.nodes));
    this.conditions = placeConditions(problem, space.geometry).conditions;
    const lines = this.conditions.filter(({ condition, boundary }) => condition === boundary.conditions[0]);
    this.given = lines
      .filter(({ condition }) => condition.kind === 'value')
      .map(({ boundary, facets }) => ({
        facets,
        values: boundary.conditions.flatMap((each) => (each.kind === 'value' ? each.value : [])),
      }));
    const values = this.given.flatMap((each) => each.values);
    this.varies = graph.depends(values, Depends.time);
    this.homogeneous = values.every((value) => value === graph.zero);
    this.prescribed = functionsOnFacets(
      space,
      this.given.flatMap(({ facets }) => [...facets]),
    );
    const periodic = lines.filter(({ condition }) => condition.kind === 'periodic');
    try {
      this.twins =
        periodic.length > 0
          ? twinsOf(
              space,
              periodic.flatMap(({ facets }) => [...facets]),
            )
          : undefined;
    } catch (error) {
      throw error instanceof NoTwin ? unmatchedSides(periodic[0].boundary, error) : error;
    }
    this.numbering = numberUnknowns(this.prescribed, this.twins);
  }

  /** Writes the prescribed coefficients, or a derivative of them in time. */
  prescribe(full: Float64Array, time: number, rate = 0, imaginary = false): Float64Array {
    const { graph, space } = this;
    for (const line of this.homogeneous ? [] : this.given) {
      const scalars = splitComplex(
        graph,
        line.values.map((value) => timeDerivative(graph, value, rate)),
      ).map((parts) => parts[Number(imaginary)]);
      (line.interpolation ??= new Interpolation(space, 0, line.facets)).write(graph, scalars, full, { time });
    }
    return full;
  }
}
