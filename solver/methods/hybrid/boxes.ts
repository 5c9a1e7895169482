/** Boxes, and unions of them. */
import { extentsOf } from '../../mesh/domain.js';
import type { Box } from '../../mesh/mesh.js';

export function touch(a: Box, b: Box): boolean {
  return a.lower.every((start, axis) => start <= b.upper[axis] && b.lower[axis] <= a.upper[axis]);
}

export function holds({ lower, upper }: Box, point: readonly number[]): boolean {
  return point.every((x, axis) => lower[axis] <= x && x <= upper[axis]);
}

export function volumeOf(box: Box): number {
  return extentsOf(box).reduce((product, extent) => product * extent);
}

export function widened({ lower, upper }: Box, by: number): Box {
  return { lower: lower.map((x) => x - by), upper: upper.map((x) => x + by) };
}

export function hull(a: Box, b: Box): Box {
  return {
    lower: a.lower.map((x, axis) => Math.min(x, b.lower[axis])),
    upper: a.upper.map((x, axis) => Math.max(x, b.upper[axis])),
  };
}

/** Where the boxes lie apart along an axis, its ends come out reversed. */
export function common(a: Box, b: Box): Box {
  return {
    lower: a.lower.map((x, axis) => Math.max(x, b.lower[axis])),
    upper: a.upper.map((x, axis) => Math.min(x, b.upper[axis])),
  };
}

/** What the boxes have inside a window. */
export function clippedTo(window: Box, boxes: readonly Box[]): Box[] {
  return boxes.map((box) => common(box, window)).filter((box) => extentsOf(box).every((extent) => extent > 0));
}

/** Each way to take one item from each list; the first list runs fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>((all, list) => list.flatMap((item) => all.map((start) => [...start, item])), [[]]);
}

export function ascending(numbers: readonly number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** The volume of a union, slab by slab from an axis on. */
export function unitedVolume(boxes: readonly Box[], axis = 0): number {
  if (boxes.length === 0) return 0;
  if (axis === boxes[0].lower.length) return 1;
  const stops = ascending(boxes.flatMap(({ lower, upper }) => [lower[axis], upper[axis]]));
  return stops.slice(1).reduce((sum, to, k) => {
    const across = boxes.filter(({ lower, upper }) => lower[axis] <= stops[k] && to <= upper[axis]);
    return sum + (to - stops[k]) * unitedVolume(across, axis + 1);
  }, 0);
}

/** The coordinates along an axis at which a union has a face. */
export function facesOfUnion(boxes: readonly Box[], axis: number): number[] {
  const sections = (some: readonly Box[]): number =>
    unitedVolume(some.map(({ lower, upper }) => ({ lower: lower.with(axis, 0), upper: upper.with(axis, 1) })));
  return ascending(boxes.flatMap(({ lower, upper }) => [lower[axis], upper[axis]])).filter((x) => {
    const before = boxes.filter(({ lower, upper }) => lower[axis] < x && x <= upper[axis]);
    const after = boxes.filter(({ lower, upper }) => lower[axis] <= x && x < upper[axis]);
    return Math.min(sections(before), sections(after)) < (1 - 1e-12) * sections([...before, ...after]);
  });
}
