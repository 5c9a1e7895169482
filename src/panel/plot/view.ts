import type { Box } from '../../../solver/mesh/mesh.js';
import { formatScalar } from '../format.js';
import type { ColorScale } from './colors.js';
import type { Extent } from './quantity.js';
import type { Aspect, Rectangle, Size } from './layout.js';
import type { Coat } from './picture.js';
import type { Subject } from './subject.js';
import type { Pair, Viewport } from './viewport.js';

export interface Drawn {
  readonly frame: Rectangle;
  /** Of the whole drawing. */
  readonly height: number;
  readonly parts: readonly (SVGElement | false | undefined)[];
  /** What goes on the canvas, if anything. */
  readonly coats?: readonly Coat[];
  readonly scale: ColorScale;
  /** Set where the scale was fitted to the values in view. */
  readonly inView?: Extent;
}

export interface Reading {
  /** With all coordinates of the mesh; on a deformed shape, where the point was at rest. */
  readonly point: readonly number[];
  /** The coordinates worth telling, each with the width of the view along it. */
  readonly axes: readonly { readonly axis: number; readonly width: number }[];
  readonly values: readonly { readonly name: string; readonly value: number }[];
  /** Where the marker goes, if not under the pointer. */
  readonly at?: Pair;
}

/** One way to draw a subject: as a graph, flat, or in space. */
export interface View {
  aspect(subject: Subject): Aspect;
  /** Views of the same region pan and zoom together. */
  region(subject: Subject): string;
  visible(subject: Subject, viewport: Viewport): Box;
  draw(subject: Subject, viewport: Viewport, room: Size): Drawn;
  /** `at` is in fractions of the frame that was drawn last. */
  read(subject: Subject, viewport: Viewport, at: Pair): Reading | undefined;
}

export function axisName({ mesh }: Subject, axis: number): string {
  return mesh.abscissa ?? 'xyz'[axis];
}

/** What a picture must say of itself if it is not to mislead. */
export function remarksOn({ magnification }: Subject, toScale: boolean): string[] {
  const shape = magnification === undefined ? [] : [`deformed ×${formatScalar(magnification)}`];
  return toScale ? shape : ['not to scale', ...shape];
}

/** A log scale shows the size of a field that is negative somewhere. */
export function showsSize({ extent }: Subject, { log }: ColorScale): boolean {
  return Boolean(log && extent && extent.lower < 0);
}

/** The part of a box that is in view. */
export function boxInView({ lower, upper }: Box, viewport: Viewport): Box {
  const ends = lower.map((from, axis) => viewport.stretch(axis, from, upper[axis]));
  return { lower: ends.map(([from]) => from), upper: ends.map(([, to]) => to) };
}

export function pointIn({ lower, upper }: Box, at: readonly number[]): number[] {
  return lower.map((from, axis) => Math.min(upper[axis], from + at[axis] * (upper[axis] - from)));
}
