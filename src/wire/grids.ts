/** A uniform grid of degree 1 travels without its points and cells, which are most of a large result. */
import { type GridCells, gridInterior } from '../../solver/mesh/grid.js';
import type { Grid } from '../../solver/mesh/mesh.js';
import { referenceCells } from '../../solver/mesh/shape.js';
import type { FieldMesh } from '../../solver/run/result.js';

const tag = '$grid';
const parts = ['dimension', 'points', 'blocks', 'grid'];

/** Nothing, unless the value is such a mesh and no more. */
export function foldedGrid(value: Record<string, unknown>): unknown {
  const { grid, blocks, points } = value as Partial<FieldMesh>;
  if (!grid || !blocks || !points) return undefined;
  if (Object.entries(value).some(([name, part]) => part !== undefined && !parts.includes(name))) return undefined;
  return { [tag]: grid, cells: referenceCells[blocks[0].shape].simplex ? 'simplex' : 'tensor' };
}

export function unfoldedGrid(value: Record<string, unknown>): FieldMesh | undefined {
  return value[tag] ? gridInterior(value[tag] as Grid, value.cells as GridCells) : undefined;
}
