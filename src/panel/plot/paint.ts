/** Values as the GPU takes them. They are scaled while they are still double. */
import type { Frame } from '../../../solver/run/result.js';
import { fractionOf } from './axis.js';
import type { ColorScale } from './colors.js';
import { type Layer, valuesOn } from './layer.js';
import type { Quantity } from './quantity.js';
import { missing } from './shaders.js';

export interface Paint {
  readonly scale: ColorScale;
  readonly onCells: boolean;
  /** Two for a phase, which comes as the real and the imaginary part. */
  readonly channels: number;
  readonly data: Float32Array;
}

/** Where this is positive, the GPU takes the logarithm itself. A narrow range would lose digits there. */
export function logSpan({ log, lower, upper }: ColorScale): number {
  return log && upper > 1.01 * lower ? Math.log(upper / lower) : 0;
}

export function painted(values: Frame, onCells: boolean, scale: ColorScale): Paint {
  const data = new Float32Array(values.length);
  const relative = logSpan(scale) > 0;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (!Number.isFinite(value)) data[k] = missing;
    else data[k] = Math.max(-1e20, Math.min(1e20, relative ? value / scale.upper : fractionOf(scale, value)));
  }
  return { scale, onCells, channels: 1, data };
}

export function paintOf(layer: Layer, quantity: Quantity, frame: number, scale: ColorScale): Paint {
  const onCells = quantity.field.location === 'cell';
  if (quantity.part !== 'phase') return painted(valuesOn(layer, quantity, frame), onCells, scale);
  const [re, im] = (['real', 'imaginary'] as const).map((part) => valuesOn(layer, { ...quantity, part }, frame));
  let peak = Number.MIN_VALUE;
  for (let k = 0; k < re.length; k++) {
    const size = Math.abs(re[k]) + Math.abs(im[k]);
    if (size > peak && size < Infinity) peak = size;
  }
  const data = new Float32Array(2 * re.length);
  for (let k = 0; k < re.length; k++) {
    data[2 * k] = Number.isFinite(re[k] + im[k]) ? re[k] / peak : missing;
    data[2 * k + 1] = im[k] / peak;
  }
  return { scale, onCells, channels: 2, data };
}
