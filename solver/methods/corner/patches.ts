/** The mesh of `energy_corrected`: the spec's own, with a symmetric patch at each corner that lacks one. */
import { crissCrossed, fannedMesh, patchRadiusOf } from '../../mesh/corner-patches.js';
import { cornersOf, type MeshCorner, symmetryOf } from '../../mesh/corners.js';
import type { DrawnDomain } from '../../mesh/domain.js';
import { distance } from '../../mesh/geometry/curve.js';
import type { Corner } from '../../mesh/geometry/outline.js';
import { reentrantCorners } from '../../mesh/grading.js';
import type { Mesh } from '../../mesh/mesh.js';
import { refineUniformly } from '../../mesh/refine.js';
import { drawn } from '../../problem/library/domains.js';
import { type MeshPlan, planMesh, remembered } from '../../problem/library/meshes.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption } from '../../problem/selection.js';
import { parameterCount } from './singular.js';

/** The conditions G1 to G3 of the paper, as a `symmetryOf`. */
export function neededSymmetry({ angle }: Pick<MeshCorner, 'angle'>, degree: number): number {
  if (degree === 1) return Number(angle > 1.5 * Math.PI - 1e-9);
  return degree === 2 && angle < (4 / 3) * Math.PI - 1e-9 ? 1 : 2;
}

export function isCurvedCorner({ arriving, leaving }: Corner): boolean {
  return Boolean(arriving.circle ?? leaving.circle);
}

function patched(domain: DrawnDomain, line: Selection, degree: number, refine: number): Mesh {
  const corners = reentrantCorners(domain);
  const ownAt = (mesh: Mesh, { point }: Corner): MeshCorner | undefined =>
    cornersOf(domain, mesh).find((own) => distance(own.point, point) < 1e-6 * Math.hypot(...own.spokes[0]));
  const isSymmetric = (own?: MeshCorner): boolean =>
    own !== undefined && symmetryOf(own) >= neededSymmetry(own, degree);
  const plain = planMesh(domain, line, refine);
  if (line.name === 'simplex') {
    const lacking = corners.filter((corner) => !isSymmetric(ownAt(plain.build(), corner)));
    return lacking.length > 0 ? crissCrossed(domain, plain.build(), lacking) : plain.build();
  }
  // The cells at a corner of a Delaunay mesh serve only if they are as wide as a patch.
  const size = numberOption(line, 'size');
  const serves = (corner: Corner): boolean => {
    const radius = patchRadiusOf(domain, corner);
    const own = size >= radius ? ownAt(planMesh(domain, line).build(), corner) : undefined;
    return (
      isSymmetric(own) &&
      Math.hypot(...(own as MeshCorner).spokes[0]) >= radius &&
      refine >= parameterCount(corner, degree)
    );
  };
  if (corners.every(serves)) return plain.build();
  const mesh = drawn(line.span, () => fannedMesh(domain, size, (angle) => parameterCount({ angle }, degree) + 1));
  return refine > 1 ? refineUniformly(mesh, refine).mesh : mesh;
}

export function patchedPlan({ domain, mesh: line }: Problem, selection: Selection): MeshPlan {
  const [degree, refine] = [numberOption(selection, 'degree'), numberOption(selection, 'refine')];
  const plan = planMesh(domain, line, refine);
  const corners = reentrantCorners(domain);
  const staysAsItIs =
    choiceOption(selection, 'patch') === 'own' || !plan.simplices || numberOption(line, 'grading') < 1;
  if (staysAsItIs || corners.length === 0 || corners.some(isCurvedCorner)) return plan;
  const description = ['patched', domain, line.name, line.options, degree, refine];
  return { ...plan, build: () => remembered(description, () => patched(domain as DrawnDomain, line, degree, refine)) };
}
