/** Where a domain is not convex. */
import { batchesOf } from '../../assembly/batch.js';
import { allFacets } from '../../assembly/facets.js';
import { gaussRule } from '../../element/quadrature.js';
import { lagrangeSpace } from '../../element/space.js';
import { reentrantCorners } from '../../mesh/grading.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import type { Problem } from '../../problem/problem.js';

/** A larger mesh is not built for the sake of a hint. */
export const searchedVertices = 20_000;
/** The cosine of the largest turn between two facets that follow a smooth curve. */
const smooth = Math.cos(0.9);

/** A vertex at which two boundary facets face each other. */
function hollowVertex(mesh: Mesh): number[] | undefined {
  const space = lagrangeSpace(mesh, 1);
  const axes = Array.from({ length: mesh.dimension }, (_, axis) => axis);
  const pointOf = (node: number): number[] => axes.map((axis) => space.points[node * axes.length + axis]);
  const atNode = new Map<number, { center: number[]; normal: number[] }[]>();
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0), allFacets(space))) {
    for (let c = 0; c < batch.count; c++) {
      const center = axes.map((axis) => batch.coordinates(axis)[c]);
      const normal = axes.map((axis) => batch.normals(axis)[c]);
      const along = (vector: readonly number[]): number => axes.reduce((sum, a) => sum + normal[a] * vector[a], 0);
      const { size } = batch.block.element;
      const nodes = [...batch.nodes().subarray(c * size, (c + 1) * size)];
      const depths = nodes.map((node) => along(center) - along(pointOf(node)));
      for (const node of nodes.filter((_, k) => depths[k] < 0.25 * Math.max(...depths))) {
        const others = atNode.get(node) ?? [];
        if (others.some((other) => along(other.normal) < smooth && along(other.center) > along(center)))
          return pointOf(node);
        atNode.set(node, [...others, { center, normal }]);
      }
    }
  }
  return undefined;
}

/** A point of a re-entrant corner or edge, if there is one. */
export function reentrantCorner({ domain, dimension }: Problem, mesh: MeshPlan): number[] | undefined {
  if (domain.kind === 'box' || dimension === 1) return undefined;
  if (domain.kind !== 'imported' && dimension === 2) return reentrantCorners(domain).map(({ point }) => [...point])[0];
  return mesh.vertices > searchedVertices ? undefined : hollowVertex(mesh.build());
}
