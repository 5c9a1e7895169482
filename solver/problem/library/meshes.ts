import { boundsOf, dimensionOf, type Domain, extentsOf } from '../../mesh/domain.js';
import { gridMesh, type GridCells } from '../../mesh/grid.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Entry } from '../entry.js';
import { FindingError } from '../finding.js';
import type { Selection } from '../problem.js';
import { numbersOption, optionSpan } from '../selection.js';
import { operand } from './call.js';

/** A mesh that is not built yet, so that it can be judged before anything is allocated. */
export interface MeshPlan {
  readonly simplices: boolean;
  readonly cells: number;
  readonly vertices: number;
  /** The greatest width of a cell along each axis. */
  readonly spacing: readonly number[];
  build(): Mesh;
}

export interface MeshEntry extends Entry {
  /** Throws a FindingError if the mesh does not fit the domain. `refine` cuts each edge into that many parts. */
  plan(domain: Domain, selection: Selection, refine: number): MeshPlan;
}

function gridEntry(name: string, cells: GridCells, summary: string): MeshEntry {
  const count = operand('n', 'The number of cells across the box: one for all axes, or one for each.', {
    kind: 'number',
    integer: true,
    minimum: 1,
  });
  return {
    name,
    category: 'mesh',
    summary,
    parameters: [{ ...count, repeated: true }],
    example: `${name}(32)`,
    plan: (domain, selection, refine) => {
      const dimension = dimensionOf(domain);
      const given = numbersOption(selection, 'n');
      if (given.length !== 1 && given.length !== dimension) {
        const takes = dimension === 1 ? 'one count' : `one count or ${dimension}`;
        throw new FindingError('shape', optionSpan(selection, 'n'), `In ${dimension}D, '${name}' takes ${takes}.`);
      }
      const extents = extentsOf(boundsOf(domain));
      const counts = extents.map((_, axis) => (given[axis] ?? given[0]) * refine);
      return {
        simplices: cells === 'simplex' && dimension > 1,
        cells: counts.reduce((product, n, axis) => product * n * (cells === 'simplex' ? axis + 1 : 1), 1),
        vertices: counts.reduce((product, n) => product * (n + 1), 1),
        spacing: extents.map((extent, axis) => extent / counts[axis]),
        build: () => gridMesh({ ...boundsOf(domain), counts }, cells),
      };
    },
  };
}

export const meshes: readonly MeshEntry[] = [
  gridEntry('grid', 'tensor', 'A uniform grid of intervals, quadrilaterals or hexahedra.'),
  gridEntry(
    'simplex',
    'simplex',
    'A uniform grid, cut along the diagonal from the lowest corner to the highest into 2 triangles or 6 tetrahedra.',
  ),
];

export function planMesh(domain: Domain, selection: Selection, refine = 1): MeshPlan {
  const entry = meshes.find(({ name }) => name === selection.name) as MeshEntry;
  return entry.plan(domain, selection, refine);
}
