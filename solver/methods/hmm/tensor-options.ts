/** The values of the option `tensor` of `hmm`. */
import type { Space } from '../../element/space.js';
import type { Entry } from '../../problem/entry.js';
import type { Selection } from '../../problem/problem.js';
import { optionSpan, selectionOption } from '../../problem/selection.js';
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
      {
        name: 'layers',
        summary:
          'The layers of cells around each macro cell whose vertices are fitted. More of them steady the fit on a graded ' +
          'mesh. That a polynomial stays below twice its values at the vertices is proved only for far wider patches than are practical.',
        otherwise: 'the fewest that fix the polynomial',
        type: { kind: 'number', integer: true, minimum: 1, maximum: 8 },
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
  return atVertices(space.mesh, tensor);
}
