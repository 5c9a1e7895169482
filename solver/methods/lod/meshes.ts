/** The fine mesh of `lod`, which is nested in the coarse one. */
import { nest, type Nesting } from '../../element/nesting.js';
import type { DrawnDomain } from '../../mesh/domain.js';
import type { Grading } from '../../mesh/grading.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type Refinement, refineUniformly } from '../../mesh/refine.js';
import { FindingError } from '../../problem/finding.js';
import { gradingOf, type MeshPlan, planMesh } from '../../problem/library/meshes.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { optionSpan } from '../../problem/selection.js';
import type { Design } from './design.js';

function gradingFor({ domain }: Problem, selection: Selection, { coarse, isGraded }: Design): Grading | undefined {
  if (!isGraded) return undefined;
  if (domain.kind !== 'imported' && (coarse.simplices || coarse.spacing.length !== 2))
    return gradingOf(domain as DrawnDomain, selection, Math.max(...coarse.spacing));
  const message = "Only the triangles of 'simplex' and 'delaunay' can be graded.";
  throw new FindingError('method', optionSpan(selection, 'grading'), message);
}

function refined({ coarse, refine }: Design, grading?: Grading): Refinement {
  const graded = grading?.refine(coarse.build());
  if (graded && refine === 1) return graded;
  const { mesh, parents } = refineUniformly(graded?.mesh ?? coarse.build(), refine);
  return { mesh, parents: graded ? parents.map((cell) => graded.parents[cell]) : parents };
}

export function finePlan(problem: Problem, selection: Selection, design: Design): MeshPlan {
  const grading = gradingFor(problem, selection, design);
  const uniform = planMesh(problem.domain, problem.mesh, design.refine);
  if (!grading) return uniform;
  const added = Math.ceil(grading.addedArea() / (uniform.spacing[0] * uniform.spacing[1]));
  return {
    simplices: true,
    cells: uniform.cells + 2 * added,
    vertices: uniform.vertices + added,
    spacing: uniform.spacing,
    build: (): Mesh => refined(design, grading).mesh,
  };
}

export function nestingOf(problem: Problem, selection: Selection, design: Design): Nesting {
  const coarse = design.coarse.build();
  // A finer grid is the very mesh of a reference, and is quick to search and to draw.
  if (!design.isGraded && (coarse.grid || coarse.affine))
    return nest(coarse, finePlan(problem, selection, design).build());
  const { mesh, parents } = refined(design, gradingFor(problem, selection, design));
  return nest(coarse, mesh, parents);
}
