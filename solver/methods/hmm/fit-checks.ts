/** Whether a fit by least squares suits the mesh, the medium and the elements. */
import { lagrangeSpace } from '../../element/space.js';
import { canJump, Graph } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { type Finding, finding, type Fix } from '../../problem/finding.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { materialOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan, selectionOption } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import { reentrantCorner, searchedVertices } from './corners.js';
import { atVertices, gaussPoints } from './design.js';
import { setting } from './fixes.js';

/** The ratio of the widest cell to the narrowest from which a mesh counts as graded. */
const gradedRatio = 8;

function withDegree(problem: Problem, tensor: Selection, degree: number): Fix[] {
  return [{ title: `Fit with degree ${degree}`, edits: [optionEdit(problem, tensor, 'degree', String(degree))] }];
}

/** Throws where a patch fixes no polynomial. Vertices that are enough in number may still lie on too few lines. */
function requirePatches(problem: Problem, tensor: Selection, plan: MeshPlan): void {
  const across = extentsOf(boundsOf(problem.domain)).map((extent, axis) => extent / plan.spacing[axis]);
  const isThin = Math.min(...across) < 2 * numberOption(tensor, 'degree');
  if (plan.vertices > searchedVertices || !(isThin || tensor.spans.layers)) return;
  const mesh = plan.build();
  const design = atVertices(mesh, tensor);
  // The smallest patches are those at the boundary.
  for (const cell of tensor.spans.layers ? new Set(mesh.boundary.cells) : [0]) design.fitOn?.(cell);
}

function checkSmoothness(problem: Problem, selection: Selection, tensor: Selection): Finding[] {
  const graph = Graph.of(problem.nodes);
  const isRough = graph
    .reachable(separateScales(graph, materialOf(problem.equation)).scalars)
    .filter((s) => graph.depends(s, Depends.coordinate) && !graph.depends(s, Depends.fast))
    .some((s) => canJump(graph.nodes[s]) || ['abs', 'min', 'max'].includes(graph.nodes[s].operation));
  if (!isRough) return [];
  const message =
    'The medium has a jump or a kink in the slow coordinates, which a polynomial fit smears. Solve the cells directly, on a mesh that follows it.';
  const fixes = [{ title: 'Set the tensor to direct', edits: [optionEdit(problem, selection, 'tensor', 'direct')] }];
  return [finding('warning', 'cell', tensor.span, message, { fixes })];
}

/** Λ, the most by which a polynomial on a patch exceeds its values at the vertices, grows with its degree there. */
function checkGrading(problem: Problem, tensor: Selection, plan: MeshPlan): Finding[] {
  const m = numberOption(tensor, 'degree');
  if (m < 3 || tensor.spans.layers || plan.isFullGrid || plan.vertices > searchedVertices) return [];
  const volumes = gaussPoints(lagrangeSpace(plan.build(), 1), 0).weights.sort();
  const ratio = (volumes[volumes.length - 1] / volumes[0]) ** (1 / problem.dimension);
  if (ratio < gradedRatio) return [];
  const message = `The cells of this mesh differ in width by a factor of ${figure(ratio, 2)}, and a fit of degree ${m} may then swing between its vertices. Wider patches steady it.`;
  return [
    finding('hint', 'cell', optionSpan(tensor, 'degree'), message, {
      fixes: [setting(problem, tensor, { layers: String(m) })],
    }),
  ];
}

function checkConvex(problem: Problem, selection: Selection, tensor: Selection, plan: MeshPlan): Finding[] {
  // An elastic part has a hint of its own on that corner.
  if ((problem.components > 1 && numberOption(selection, 'degree') > 1) || numberOption(problem.mesh, 'grading', 1) < 1)
    return [];
  const point = reentrantCorner(problem, plan);
  if (!point) return [];
  const message = `The domain is not convex at ${located(point)}, so the order of the fit in l2 is not guaranteed.`;
  return [finding('hint', 'resolution', tensor.span, message, { data: { point } })];
}

export function checkFit(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const tensor = selectionOption(selection, 'tensor');
  if (tensor?.name !== 'least_squares') return [];
  const { dimension } = problem;
  const [k, m] = [selection, tensor].map((each) => numberOption(each, 'degree'));
  const span = optionSpan(tensor, 'degree');
  if (choiceOption(tensor, 'fit') === 'constrained' && !mesh.simplices && m < dimension) {
    const message = `A polynomial of degree ${m} cannot pass through all corners of a box. Raise it to ${dimension}, or use fit = free.`;
    return [finding('error', 'method', span, message, { fixes: withDegree(problem, tensor, dimension) })];
  }
  requirePatches(problem, tensor, mesh);
  const rough = checkSmoothness(problem, selection, tensor);
  if (rough.length > 0) return rough;
  const message = `A fit of degree ${m} limits the order to ${m + 1}, where elements of degree ${k} have ${k + 1} in l2 and ${k} in h1.`;
  return [
    ...(m < k
      ? [finding(m < k - 1 ? 'warning' : 'hint', 'cell', span, message, { fixes: withDegree(problem, tensor, k) })]
      : []),
    ...checkGrading(problem, tensor, mesh),
    ...checkConvex(problem, selection, tensor, mesh),
  ];
}
