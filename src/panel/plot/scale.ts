/** From the values of a field and the user's wishes to a scale. */
import { valueOn } from './axis.js';
import { type ColorScale, colorScale, phaseScale } from './colors.js';
import type { Extent, Quantity } from './quantity.js';
import type { Settings } from './settings.js';
import { ticksOn } from './ticks.js';

/** A coefficient of more contrast than this starts on a log scale. */
const highContrast = 1000;

export function usualKind({ field }: Quantity, whole: Extent | undefined): Settings['scale'] {
  const steep = field.role === 'coefficient' && whole && whole.lower > 0 && whole.upper >= highContrast * whole.lower;
  return field.logarithmic || steep ? 'logarithmic' : undefined;
}

/** Without a kind, the palette goes by the `whole` extent. Typed ends that make no scale are passed over. */
export function scaleOf(quantity: Quantity, settings: Settings, extent?: Extent, whole = extent): ColorScale {
  if (quantity.part === 'phase') return phaseScale;
  const { lower, upper, least } = extent ?? { lower: 0, upper: 0, least: Infinity };
  const peak = Math.max(-lower, upper);
  const kind = settings.scale;
  let scale: ColorScale = { palette: 'sequential', lower, upper };
  if (kind === 'logarithmic' && least <= peak) scale = { ...scale, lower: least, upper: peak, log: true };
  else if (kind === 'diverging') scale = { palette: 'diverging', lower: -peak, upper: peak };
  else if (!kind) scale = colorScale({ lower, upper }, whole);
  if (settings.lower === undefined && settings.upper === undefined) return scale;

  const mirrored = (end?: number): number | undefined => (scale.palette === 'diverging' && end ? -end : undefined);
  const from = settings.lower ?? (Number(settings.upper) > 0 ? mirrored(settings.upper) : undefined) ?? scale.lower;
  const to = settings.upper ?? (Number(settings.lower) < 0 ? mirrored(settings.lower) : undefined) ?? scale.upper;
  if (!(from < to) || (scale.log && from <= 0)) return scale;
  return { ...scale, palette: kind || from === -to ? scale.palette : 'sequential', lower: from, upper: to };
}

/** Round values inside the scale. */
export function contourLevels(scale: ColorScale): number[] {
  if (!(scale.upper > scale.lower)) return [];
  const span = scale.upper - scale.lower;
  const inner = ticksOn(scale, 12).ticks.filter(({ fraction }) => Math.abs(fraction - 0.5) < 0.5 - 1e-6);
  const isZero = (level: number): boolean => !scale.log && Math.abs(level) < 1e-9 * span;
  // The contour of zero would follow a mere undershoot, and the rounding errors where nothing happens.
  return inner
    .map(({ fraction }) => valueOn(scale, fraction))
    .filter((level) => !isZero(level) || Math.min(-scale.lower, scale.upper) > span / 20)
    .map((level) => (isZero(level) ? 1e-4 * span : level));
}

/** Evenly along the scale. Each half of one that is symmetric about zero ends where the values do. */
export function isoLevels(scale: ColorScale, extent: Extent | undefined, count: number, shift: number): number[] {
  return Array.from({ length: count }, (_, k) => {
    // At the very ends of the scale there is no surface.
    const level = valueOn(scale, Math.min(0.999, Math.max(0.001, (k + shift) / count)));
    if (!extent || scale.lower !== -scale.upper || extent.lower >= 0 || extent.upper <= 0) return level;
    return level * Math.min(1, (level < 0 ? -extent.lower : extent.upper) / scale.upper);
  });
}

/** A log scale shows sizes, so each of its levels stands for two values of a field that changes sign. */
export function withSigns(levels: number[], signed: boolean): number[] {
  return signed ? [...levels.map((level) => -level).reverse(), ...levels] : levels;
}
