import type { Solvable } from '../methods/discretization.js';
import type { LocalizationQuantity } from '../problem/problem.js';

export function localizationFigure({ medium, stats }: Solvable, quantity: LocalizationQuantity): number {
  const tails = medium.basis?.()?.tails ?? [1];
  if (quantity === 'layers') return (stats.layers as number | undefined) ?? tails.length - 1;
  // The outermost layer is cut short by the rim of the patch or by the boundary.
  const last = tails.length > 2 ? tails.length - 2 : tails.length - 1;
  return last > 0 ? tails[last] ** (1 / last) : 0;
}
