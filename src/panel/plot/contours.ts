import { cellCount } from '../../../solver/mesh/mesh.js';
import type { FieldMesh, Frame } from '../../../solver/run/result.js';
import { type Batch, type Scaling, batchOf } from './batch.js';
import type { ColorScale } from './colors.js';
import { levelSet } from './level-set.js';
import { painted } from './paint.js';

/** More would cover the picture. */
const mostSegments = 400e3;

/** The lines of each level on a surface, unless they are too many to tell apart. */
export function contoursOf(
  mesh: FieldMesh,
  values: Frame,
  levels: readonly number[],
  scale: ColorScale,
  scaling: Scaling,
): Batch[] | undefined {
  const batches: Batch[] = [];
  let segments = 0;
  for (const level of levels) {
    const lines = levelSet(mesh, values, level).mesh;
    if ((segments += cellCount(lines)) > mostSegments) return undefined;
    batches.push(batchOf(lines, scaling, painted(new Float64Array(cellCount(lines)).fill(level), true, scale)));
  }
  return batches;
}
