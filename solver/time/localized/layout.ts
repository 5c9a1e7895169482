/** The patches and the windows of `localized`, from its options and their defaults. */
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { spacingOf } from '../../methods/index.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numberOption } from '../../problem/selection.js';
import { speedRange } from '../../problem/waves.js';

export interface Layout {
  readonly lower: readonly number[];
  readonly extents: readonly number[];
  /** Of the fine cells, along each axis. */
  readonly spacing: readonly number[];
  /** The coarse cells along each axis. */
  readonly counts: readonly number[];
  /** In fine layers. */
  readonly overlap: number;
  /** The steps between restarts. */
  readonly window: number;
  /** The fine layers that the fastest wave crosses in a window. */
  readonly cone: number;
  readonly periodic: boolean;
}

/** The time in which the fastest wave crosses a cell. */
export function crossingTime(problem: Problem): number {
  return Math.min(...spacingOf(problem)) / speedRange(problem)[1];
}

export function layoutOf(problem: Problem, time: Selection, step: number): Layout {
  const bounds = boundsOf(problem.domain);
  const extents = extentsOf(bounds);
  const spacing = spacingOf(problem);
  const longest = extents.indexOf(Math.max(...extents));
  const patches = numberOption(
    time,
    'patches',
    Math.max(1, Math.min(16, Math.floor(extents[longest] / spacing[longest] / 8))),
  );
  const counts = extents.map((extent) => Math.max(1, Math.round((patches * extent) / extents[longest])));
  const crossing = crossingTime(problem);
  const layers = extents[longest] / patches / spacing[longest];
  const restart = Math.min(
    numberOption(time, 'end'),
    numberOption(time, 'restart', (numberOption(time, 'overlap', 2 * layers) * crossing) / 2),
  );
  const window = Math.max(1, Math.floor((restart / step) * (1 + 1e-9)));
  const cone = (window * step) / crossing;
  // An implicit step reaches beyond the cone, the more so the longer it is.
  const overlap = numberOption(
    time,
    'overlap',
    Math.ceil(Math.max(2 * cone, cone + 12 * Math.max(1, step / crossing)) - 1e-6),
  );
  const periodic = problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic'));
  return { lower: bounds.lower, extents, spacing, counts, overlap, window, cone, periodic };
}

/** How far from its coarse node a patch reaches along an axis. */
export function reachOf({ extents, counts, overlap, spacing }: Layout, axis: number): number {
  return extents[axis] / counts[axis] + overlap * spacing[axis];
}

export function coversDomain(layout: Layout): boolean {
  return layout.extents.every((extent, axis) => reachOf(layout, axis) >= extent * (1 - 1e-9));
}

/** The unknowns of all patches together, over those of the whole mesh. */
export function workOf(layout: Layout): number {
  return layout.counts.reduce((work, count, axis) => {
    const reach = reachOf(layout, axis) / layout.extents[axis];
    const widths = Array.from(
      { length: count + 1 },
      (_, k) => Math.min(1, k / count + reach) - Math.max(0, k / count - reach),
    );
    return work * widths.reduce((sum, width) => sum + width);
  }, 1);
}
