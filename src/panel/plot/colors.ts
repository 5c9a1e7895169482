import { interpolateRainbow, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import type { Axis } from './axis.js';
import type { Range } from './quantity.js';

export const palettes = {
  sequential: interpolateViridis,
  diverging: (fraction: number): string => interpolateRdBu(1 - fraction),
  cyclic: interpolateRainbow,
} as const;

export type Palette = keyof typeof palettes;

export interface ColorScale extends Axis {
  readonly palette: Palette;
}

/** An undershoot below this share of the peak is not a change of sign worth half the colors. */
const notable = 0.05;

/** The palette goes by the `whole` range in time, so that it does not change from frame to frame. */
export function colorScale({ lower, upper }: Range, whole: Range = { lower, upper }): ColorScale {
  const peak = Math.max(-lower, upper);
  if (Math.min(-whole.lower, whole.upper) > notable * Math.max(-whole.lower, whole.upper)) {
    return { palette: 'diverging', lower: -peak, upper: peak };
  }
  return { palette: 'sequential', lower, upper };
}

export const phaseScale: ColorScale = { palette: 'cyclic', lower: -Math.PI, upper: Math.PI };

/** Red, green and blue, from 0 to 255, of `#rrggbb` or `rgb(…)`. */
export function channelsOf(color: string): number[] {
  const hex = color.startsWith('#');
  const channels = color.match(hex ? /\w\w/g : /[\d.]+/g) ?? [];
  return [0, 1, 2].map((k) => parseInt(channels[k] ?? '0', hex ? 16 : 10));
}

/** A palette as 256 RGBA colors. */
export function paletteBytes(palette: Palette): Uint8Array {
  const bytes = new Uint8Array(4 * 256).fill(255);
  for (let index = 0; index < 256; index++) {
    bytes.set(channelsOf(palettes[palette](index / 255)), 4 * index);
  }
  return bytes;
}
