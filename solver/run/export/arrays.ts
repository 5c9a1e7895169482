/** Fields on a uniform grid as arrays indexed [z, y, x], followed by the components. */
import type { Content } from '../../formats/export/bytes.js';
import { npy } from '../../formats/export/npy.js';
import type { LagrangeCells } from '../../formats/export/vtu.js';
import type { Grid } from '../../mesh/mesh.js';
import type { Field, Frame } from '../result.js';

/** One frame's real part and, of a complex field, its imaginary part. */
export type Parts = readonly Frame[];

/** The place of each node in the lattice, with x fastest. */
function placesOf({ lower, upper, counts }: Grid, { points, degree, dimension }: LagrangeCells): Int32Array {
  const places = new Int32Array(points.length / dimension);
  for (let axis = dimension - 1; axis >= 0; axis--) {
    const n = counts[axis] * degree;
    const scale = n / (upper[axis] - lower[axis]);
    for (let k = 0; k < places.length; k++)
      places[k] = places[k] * (n + 1) + Math.round((points[k * dimension + axis] - lower[axis]) * scale);
  }
  return places;
}

function tensorShape({ components }: Field): number[] {
  const last = components[components.length - 1];
  return /^[xyz]*$/.test(last) ? [...last].map((axis) => 'xyz'.indexOf(axis) + 1) : [components.length];
}

/** Nodal values lie on the lattice of the nodes. A box has the mean of its cells, which are of one size. */
export function gridArray(grid: Grid, cells: LagrangeCells, field: Field, frames: readonly Parts[]): Content {
  const places = field.location === 'point' ? placesOf(grid, cells) : undefined;
  const sides = grid.counts.map((n) => (places ? n * cells.degree + 1 : n)).reverse();
  const size = sides.reduce((product, n) => product * n);
  const width = field.components.length;
  const arrays = frames.map((parts) => {
    const out = new Float64Array(size * width * parts.length);
    parts.forEach((values, part) => {
      const each = values.length / width / size;
      for (let k = 0; k < size; k++) {
        for (let c = 0; c < width; c++) {
          let sum = 0;
          for (let i = 0; i < each; i++) sum += values[(k * each + i) * width + c];
          out[((places ? places[k] : k) * width + c) * parts.length + part] = sum / each;
        }
      }
    });
    return out;
  });
  const inTime = frames.length > 1 ? [frames.length] : [];
  return npy([...inTime, ...sides, ...tensorShape(field)], arrays, frames[0].length === 2);
}
