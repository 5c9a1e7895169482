/** The values of the option `tensor` of `hmm`. */
import type { Space } from '../../element/space.js';
import { canJump, Graph } from '../../expression/graph.js';
import { separateScales } from '../../expression/scales.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import type { Entry } from '../../problem/entry.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { materialOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan, selectionOption } from '../../problem/selection.js';
import { atGaussPoints, atVertices, type Design } from './design.js';

export const tensorEntries: readonly Entry[] = [
  {
    name: 'direct',
    category: 'tensor',
    summary: 'A cell problem at each sampling point. Cells that are equal, or differ by a factor, are solved once.',
  },
  {
    name: 'least_squares',
    category: 'tensor',
    summary:
      'A cell problem at each vertex of the mesh, whatever the degree, and a polynomial fitted to them on each macro ' +
      'cell. The effective tensor must be smooth.',
    example: 'least_squares(degree = 2)',
    paper: {
      authors: 'R. Li, P. Ming and F. Tang',
      title: 'An efficient high order heterogeneous multiscale method for elliptic problems',
      year: 2012,
    },
    parameters: [
      {
        name: 'degree',
        summary: 'The degree of the fit. That of the elements keeps their order.',
        default: 2,
        type: { kind: 'number', integer: true, minimum: 1, maximum: 4 },
      },
      {
        name: 'fit',
        summary: "Whether the polynomial passes through the values at the cell's own vertices.",
        default: 'constrained',
        type: { kind: 'choice', values: { constrained: 'It does, which is more accurate.', free: 'It need not.' } },
      },
    ],
  },
  {
    name: 'interpolated',
    category: 'tensor',
    summary:
      'Cell problems at as many points as the tolerance needs, however fine the mesh. The interpolation is checked on ' +
      'further cells; where it fails, as at a jump, the cells are solved one by one.',
    example: 'interpolated(tolerance = 1e-6)',
    parameters: [
      {
        name: 'tolerance',
        summary: 'The error allowed in the tensor, against its largest entry.',
        default: 1e-6,
        type: { kind: 'number', minimum: 1e-12, maximum: 0.01 },
      },
    ],
  },
];

export function designOf(selection: Selection, space: Space): Design {
  const tensor = selectionOption(selection, 'tensor');
  if (tensor?.name !== 'least_squares') return atGaussPoints(space, optionSpan(selection, 'degree'));
  return atVertices(
    space.mesh,
    numberOption(tensor, 'degree'),
    choiceOption(tensor, 'fit') === 'constrained',
    tensor.span,
  );
}

export function checkFit(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const tensor = selectionOption(selection, 'tensor');
  if (tensor?.name !== 'least_squares') return [];
  const { dimension } = problem;
  const [k, m] = [selection, tensor].map((each) => numberOption(each, 'degree'));
  const span = optionSpan(tensor, 'degree');
  const raise = (to: number): Pick<Finding, 'fixes'> => ({
    fixes: [{ title: `Fit with degree ${to}`, edits: [optionEdit(problem, tensor, 'degree', String(to))] }],
  });
  if (choiceOption(tensor, 'fit') === 'constrained' && !mesh.simplices && m < dimension) {
    const message = `A polynomial of degree ${m} cannot pass through all corners of a box. Raise it to ${dimension}, or use fit = free.`;
    return [finding('error', 'method', span, message, raise(dimension))];
  }
  // Vertices that are enough in number may still lie on too few lines.
  const across = extentsOf(boundsOf(problem.domain)).map((extent, axis) => extent / mesh.spacing[axis]);
  if (Math.min(...across) < 2 * m && mesh.vertices < 20_000) atVertices(mesh.build(), m, false, tensor.span).fitOn?.(0);
  const graph = Graph.of(problem.nodes);
  const slow = graph
    .reachable(separateScales(graph, materialOf(problem.equation)).scalars)
    .filter((s) => !graph.depends(s, Depends.fast));
  if (
    slow.some(
      (s) =>
        graph.depends(s, Depends.coordinate) &&
        (canJump(graph.nodes[s]) || ['abs', 'min', 'max'].includes(graph.nodes[s].operation)),
    )
  ) {
    const message =
      'The medium has a jump or a kink in the slow coordinates, which a polynomial fit smears. Solve the cells directly, on a mesh that follows it.';
    const fixes = [{ title: 'Set the tensor to direct', edits: [optionEdit(problem, selection, 'tensor', 'direct')] }];
    return [finding('warning', 'cell', tensor.span, message, { fixes })];
  }
  if (m >= k) return [];
  const message = `A fit of degree ${m} limits the order to ${m + 1}, where elements of degree ${k} have ${k + 1} in l2 and ${k} in h1.`;
  return [finding(m < k - 1 ? 'warning' : 'hint', 'cell', span, message, raise(k))];
}
