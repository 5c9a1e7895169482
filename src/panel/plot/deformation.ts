/** A mesh moved by a magnified displacement. */
import type { Box } from '../../../solver/mesh/mesh.js';
import type { Field, FieldMesh, Frame, Run } from '../../../solver/run/result.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import { boxOf, sidesOf } from './elements.js';
import { extentOver } from './extent.js';

/** Whether a field points somewhere in the space of its mesh. */
export function isDirected(field: Field, { dimension }: FieldMesh): boolean {
  return dimension > 1 && field.rank === 'vector' && field.components.length === dimension;
}

/** The field itself, or else the first one on its mesh that can move the points. */
export function displacementFor(run: Run, field: Field): Field | undefined {
  return [field, ...run.fields].find(
    (other) => other.mesh === field.mesh && other.location === 'point' && isDirected(other, run.meshes[field.mesh]),
  );
}

/** The root mean square of the change of a displacement along two edges of each cell, over that of their lengths. */
function steepness({ dimension, points, blocks }: FieldMesh, frame: Frame): number {
  let [rise, run] = [0, 0];
  for (const { shape, vertices } of blocks) {
    const corners = referenceCells[shape].vertices.length;
    for (let start = 0; start < vertices.length; start += corners) {
      for (let k = start + 1; k <= start + 2; k++) {
        for (let axis = 0; axis < dimension; axis++) {
          const from = dimension * vertices[start] + axis;
          const to = dimension * vertices[k] + axis;
          rise += (frame[to] - frame[from]) ** 2 || 0;
          run += (points[to] - points[from]) ** 2;
        }
      }
    }
  }
  return Math.sqrt(rise / run);
}

/**
 * The greatest of 1, 2, 5, 10, … that moves no point by more than an eighth of the body, nor shears it so much that
 * it folds; and then `steps` further along that series.
 */
export function magnification(mesh: FieldMesh, field: Field, steps = 0): number {
  const peak = extentOver(mesh, { field, component: 'magnitude', part: 'real' })?.upper ?? 0;
  const stride = Math.ceil(field.frames.length / 8);
  const slope = Math.max(...field.frames.filter((_, k) => k % stride === 0).map((frame) => steepness(mesh, frame)));
  const most = Math.min(Math.max(...sidesOf(boxOf(mesh))) / 8 / peak, 0.25 / slope);
  if (!Number.isFinite(most)) return 1;
  const term = (n: number): number => Number(`${[1, 2, 5][n - 3 * Math.floor(n / 3)]}e${Math.floor(n / 3)}`);
  let n = Math.ceil(3 * Math.log10(most)) + 1;
  while (term(n) > most * (1 + 1e-9)) n--;
  return term(n + steps);
}

/** A point without a finite displacement stays. */
export function deformed(mesh: FieldMesh, frame: Frame, factor: number): FieldMesh {
  const points = mesh.points.map((at, k) => (Number.isFinite(frame[k]) ? at + factor * frame[k] : at));
  return { ...mesh, points, grid: undefined };
}

/** The box that holds the body at rest and in every frame. */
export function sweptBox(mesh: FieldMesh, { frames }: Field, factor: number): Box {
  const { dimension, points } = mesh;
  const [lower, upper] = [[...boxOf(mesh).lower], [...boxOf(mesh).upper]];
  for (const frame of frames) {
    for (let k = 0; k < points.length; k++) {
      const at = points[k] + factor * frame[k];
      if (at < lower[k % dimension] && at > -Infinity) lower[k % dimension] = at;
      if (at > upper[k % dimension] && at < Infinity) upper[k % dimension] = at;
    }
  }
  return { lower, upper };
}
