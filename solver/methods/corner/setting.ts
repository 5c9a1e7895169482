/** What `energy_corrected` reads off a problem and its mesh. */
import { coefficientsOf, isDiffusion, sameSlot, VALUE } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { endsOfFacet, type MeshCorner, vertexAt } from '../../mesh/corners.js';
import { between, distance, distanceTo, type Point } from '../../mesh/geometry/curve.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type Measure, type Problem, timeOrder } from '../../problem/problem.js';

/** Of a steady, real -div(a grad(u)) = f with a constant number a: that number. */
export function conductivityOf(problem: Problem): number | undefined {
  const { equation, components, complex, dimension } = problem;
  const { stiffness, load, law } = equation;
  const isLaplacian =
    stiffness.length === 2 &&
    stiffness.every(
      (term) => isDiffusion(term) && sameSlot(term.test, term.trial) && term.coefficient === stiffness[0].coefficient,
    );
  const isPlain =
    dimension === 2 &&
    components === 1 &&
    !complex &&
    !law &&
    timeOrder(equation) === 0 &&
    load.every(({ test }) => test.axis === VALUE);
  return isPlain && isLaplacian ? Graph.of(problem.nodes).value(stiffness[0].coefficient) : undefined;
}

/** f/a. */
export function sourceOf(problem: Problem): Scalar {
  const graph = Graph.of(problem.nodes);
  return graph.times(1 / (conductivityOf(problem) as number), graph.sum(coefficientsOf(problem.equation.load)));
}

export function isOnEdge({ point, spokes }: MeshCorner, ends: readonly Point[]): boolean {
  return [spokes[0], spokes[spokes.length - 1]].some(([x, y]) =>
    ends.every(
      (end) =>
        Math.hypot(x, y) * distance(point, end) * (1 - 1e-12) <= x * (end[0] - point[0]) + y * (end[1] - point[1]),
    ),
  );
}

/** The distance to the next corner, and to any facet but those of its edges that are `held`. */
export function reachOf(
  mesh: Mesh,
  corner: MeshCorner,
  corners: readonly MeshCorner[],
  held: ReadonlySet<number>,
): number {
  let reach = Math.min(...corners.map(({ point }) => distance(point, corner.point) || Infinity));
  for (const facet of mesh.boundary.cells.keys()) {
    const [from, to] = endsOfFacet(mesh, facet).map((vertex) => vertexAt(mesh, vertex));
    if (!held.has(facet) || !isOnEdge(corner, [from, to]))
      reach = Math.min(reach, distanceTo(between(from, to), corner.point));
  }
  return reach;
}

/** The one that an output means: the nearest to its point. */
export function cornerMeant<C extends MeshCorner>(corners: readonly C[], { point }: Measure & { kind: 'corner' }): C {
  return point
    ? corners.reduce((best, each) => (distance(each.point, point) < distance(best.point, point) ? each : best))
    : corners[0];
}
