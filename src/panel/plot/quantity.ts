/** The one real number that is drawn of a field that may have components and be complex. */
import type { Field, Frame } from '../../../solver/run/result.js';

export const parts = ['real', 'imaginary', 'modulus', 'phase'] as const;
export type Part = (typeof parts)[number];

export interface Quantity {
  readonly field: Field;
  /** The magnitude is the Euclidean or Frobenius norm, of the real part, the imaginary part or both. */
  readonly component: number | 'magnitude';
  readonly part: Part;
}

export interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** The quantity from the components that start at `start`. */
function reduce(
  { field, component, part }: Quantity,
  re: ArrayLike<number>,
  im: ArrayLike<number> | undefined,
  start: number,
): number {
  if (component === 'magnitude') {
    let sum = 0;
    for (let k = start; k < start + field.components.length; k++) {
      if (part !== 'imaginary') sum += re[k] * re[k];
      if (part !== 'real' && im) sum += im[k] * im[k];
    }
    return Math.sqrt(sum);
  }
  const k = start + component;
  if (part === 'real' || !im) return re[k];
  if (part === 'imaginary') return im[k];
  return part === 'modulus' ? Math.sqrt(re[k] * re[k] + im[k] * im[k]) : Math.atan2(im[k], re[k]);
}

/** A steady field of a run in time has one frame, which holds throughout. */
export function frameOf(field: Field, frame: number): number {
  return Math.min(frame, field.frames.length - 1);
}

/** The quantity at each point or cell. The array may be the field's own. */
export function valuesOf(quantity: Quantity, frame: number): Float32Array | Float64Array {
  const { field, component, part } = quantity;
  const re = field.frames[frameOf(field, frame)];
  const im = field.imaginary?.[frameOf(field, frame)];
  const width = field.components.length;
  if (width === 1 && component === 0 && part === 'real') return re;
  const values = new Float64Array(re.length / width);
  for (let k = 0; k < values.length; k++) values[k] = reduce(quantity, re, im, k * width);
  return values;
}

/** The quantity of a weighted sum of points or cells. Components are summed first, so a phase does not jump. */
export function valueAt(quantity: Quantity, frame: number, terms: readonly (readonly [number, number])[]): number {
  const { field } = quantity;
  const width = field.components.length;
  const sum = (data: ArrayLike<number>): number[] =>
    field.components.map((_, k) =>
      terms.reduce((total, [index, weight]) => total + weight * data[index * width + k], 0),
    );
  const im = field.imaginary?.[frameOf(field, frame)];
  return reduce(quantity, sum(field.frames[frameOf(field, frame)]), im && sum(im), 0);
}

export interface Extent extends Range {
  /** The least size that is more than a rounded zero, where a log scale begins; infinite if all values are zero. */
  readonly least: number;
}

/** Of the finite values, if any. A spread of mere rounding counts as none. */
export function extentOf(values: Frame): Extent | undefined {
  let [lower, upper, least] = [Infinity, -Infinity, Infinity];
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value < lower && value > -Infinity) lower = value;
    if (value > upper && value < Infinity) upper = value;
  }
  if (lower > upper) return undefined;
  const noise = (values.BYTES_PER_ELEMENT === 4 ? 2.5e-7 : 1e-12) * Math.max(-lower, upper);
  if (upper - lower <= noise) lower = upper;
  if (lower > 0) return { lower, upper, least: lower };
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (size < least && size > noise) least = size;
  }
  return { lower, upper, least };
}

export function joined(extents: readonly (Extent | undefined)[]): Extent | undefined {
  const all = extents.filter((extent) => extent !== undefined);
  if (all.length === 0) return undefined;
  const of = (end: keyof Extent): number[] => all.map((extent) => extent[end]);
  const [lower, upper] = [Math.min(...of('lower')), Math.max(...of('upper'))];
  const constant = upper - lower <= 1e-12 * Math.max(-lower, upper);
  return { lower: constant ? upper : lower, upper, least: Math.min(...of('least')) };
}

/** The range of the finite values at the points or cells, if any, in one frame or else in all. */
export function rangeOf(quantity: Quantity, only?: number): Range | undefined {
  const frames = only === undefined ? [...quantity.field.frames.keys()] : [only];
  const extent = joined(frames.map((frame) => extentOf(valuesOf(quantity, frame))));
  return extent && { lower: extent.lower, upper: extent.upper };
}

/** As it is written on paper: `u`, `|E|`, `Re E.x`, `arg u`. */
export function labelOf({ field, component, part }: Quantity): string {
  const suffix = component === 'magnitude' ? '' : field.components[component];
  const name = suffix ? `${field.name}.${suffix}` : field.name;
  const prefix = field.imaginary ? { real: 'Re ', imaginary: 'Im ', modulus: '', phase: 'arg ' }[part] : '';
  return component === 'magnitude' || part === 'modulus' ? `|${prefix}${name}|` : prefix + name;
}
