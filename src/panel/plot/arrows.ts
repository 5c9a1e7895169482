/** Arrows for a vector field, flat or in space. */
import type { Box } from '../../../solver/mesh/mesh.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import type { Scaling } from './batch.js';
import type { Location } from './cell-index.js';
import { sidesOf } from './elements.js';
import type { Size } from './layout.js';
import type { Quantity } from './quantity.js';
import { valueIn } from './scene.js';
import { type Vector, cross, unit } from './vectors.js';

export interface Arrow {
  readonly point: Vector;
  readonly vector: Vector;
}

/** The distance between flat arrows, in pixels. */
export const arrowSpacing = 28;

/** The centers of so many equal parts of a box that lie in a view of it. */
export function centersIn(box: Box, counts: readonly number[], view: Box = box): number[][] {
  return sidesOf(box).reduce<number[][]>(
    (points, side, axis) => {
      const step = side / counts[axis];
      const index = (at: number): number => (at - box.lower[axis]) / step - 0.5;
      const [first, last] = [Math.ceil(index(view.lower[axis])), Math.floor(index(view.upper[axis]))];
      const line = Array.from({ length: last - first + 1 }, (_, k) => box.lower[axis] + (first + k + 0.5) * step);
      return points.flatMap((point) => line.map((at) => [...point, at]));
    },
    [[]],
  );
}

/** Of a complex field, the imaginary part if that is shown, and else the real part. */
export function vectorIn({ field, part }: Quantity, frame: number, location: Location): number[] {
  return field.components.map((_, component) =>
    valueIn({ field, component, part: part === 'imaginary' ? part : 'real' }, frame, location),
  );
}

export function longestOf(arrows: readonly Arrow[]): number {
  return Math.max(0, ...arrows.map(({ vector }) => Math.hypot(...vector) || 0));
}

/** An SVG path in pixels of the frame. Each arrow is centered on its point, and one of size `peak` nearly fills its place. */
export function flatArrows(arrows: readonly Arrow[], peak: number, view: Box, { width, height }: Size): string {
  const pixels = sidesOf(view).map((side, axis) => (axis === 0 ? width : -height) / side);
  const path = ({ point, vector }: Arrow): string => {
    const length = (0.8 * arrowSpacing * Math.hypot(...vector)) / peak;
    if (!(length > 1.5)) return '';
    const [dx, dy] = unit(vector.map((entry, axis) => entry * pixels[axis]));
    const [x, y] = point.map((at, axis) => (at - view.lower[axis]) * pixels[axis] + axis * height);
    const at = (along: number, aside: number): string =>
      `${(x + along * dx - aside * dy).toFixed(1)} ${(y + along * dy + aside * dx).toFixed(1)}`;
    const [tip, head] = [length / 2, Math.min(5, 0.45 * length)];
    return `M${at(-tip, 0)}L${at(tip, 0)}M${at(tip - head, head / 2)}L${at(tip, 0)}L${at(tip - head, -head / 2)}`;
  };
  return arrows.map(path).join('');
}

/** Each arrow becomes as many triangles. `reach` is the length of one of size 1, where the body is scaled. */
export const trianglesEach = 24;

export function solidArrows(arrows: readonly Arrow[], reach: number, { factors }: Scaling): FieldMesh {
  const sides = trianglesEach / 4;
  const points = arrows.flatMap(({ point, vector }) => {
    const length = reach * Math.hypot(...vector) || 0;
    const along = unit(vector.map((entry, axis) => entry * factors[axis] || 0));
    const first = unit(cross(along, Math.abs(along[2]) < 0.7 ? [0, 0, 1] : [1, 0, 0]));
    const second = cross(along, first);
    const at = (height: number, radius: number, k: number): number[] => {
      const [cosine, sine] = [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * k) / sides));
      return point.map(
        (p, a) => p + (length * (height * along[a] + cosine * first[a] + sine * second[a])) / factors[a],
      );
    };
    const [tail, neck, shaft, head] = [-0.5, 0.12, 0.05, 0.15];
    return Array.from({ length: sides }, (_, k) => [
      [at(tail, shaft, k), at(tail, shaft, k + 1), at(neck, shaft, k)],
      [at(neck, shaft, k), at(tail, shaft, k + 1), at(neck, shaft, k + 1)],
      [at(neck, 0, k), at(neck, head, k + 1), at(neck, head, k)],
      [at(neck, head, k), at(neck, head, k + 1), at(0.5, 0, k)],
    ]).flat(3);
  });
  const vertices = new Int32Array(points.length / 3).map((_, k) => k);
  return { dimension: 3, points: Float64Array.from(points), blocks: [{ shape: 'triangle', vertices }] };
}
