import { boundsOf, contains, type Domain, extentsOf } from '../../mesh/domain.js';
import { scatteredPoints } from '../../mesh/scatter.js';

export interface Lowest {
  readonly point: readonly number[];
  readonly value: number;
}

/** Gives one number for each point; the points come as one array for each axis. NaN counts as no answer. */
export type Objective = (points: readonly Float64Array[]) => ArrayLike<number>;

function lowestAmong(objective: Objective, points: readonly Float64Array[], count: number): Lowest[] {
  const values = objective(points);
  const lowest: Lowest[] = [];
  for (let p = 0; p < points[0].length; p++) {
    if (!(values[p] < (lowest[count - 1]?.value ?? Infinity))) continue;
    lowest.push({ point: points.map((axis) => axis[p]), value: values[p] });
    lowest.sort((a, b) => a.value - b.value).splice(count);
  }
  return lowest;
}

function byAxis(points: readonly (readonly number[])[], dimension: number): Float64Array[] {
  return Array.from({ length: dimension }, (_, axis) => Float64Array.from(points, (point) => point[axis]));
}

/** Points that are one of `offsets` away from the center along each axis, in units of `widths`. */
function around(center: readonly number[], widths: readonly number[], offsets: readonly number[]): number[][] {
  return center.reduce<number[][]>(
    (points, x, axis) => points.flatMap((p) => offsets.map((o) => [...p, x + o * widths[axis]])),
    [[]],
  );
}

/**
 * A low value of a function on the closed domain: the best of a lattice, which has the round numbers, and of scattered
 * points, which meet every phase of a fast oscillation, improved by a pattern search over all length scales.
 * It proves nothing about the points that it did not visit.
 */
export function searchLowest(domain: Domain, objective: Objective, samples: number): Lowest | undefined {
  const bounds = boundsOf(domain);
  const extents = extentsOf(bounds);
  const d = extents.length;
  const inside = (points: number[][]): Float64Array[] =>
    byAxis(
      points.filter((point) => contains(domain, point)),
      d,
    );
  const parts = [200, 40, 10][d - 1];
  const lattice = around(
    bounds.lower,
    extents,
    Array.from({ length: parts + 1 }, (_, k) => k / parts),
  );
  const starts = [
    ...lowestAmong(objective, inside(lattice), 2),
    ...lowestAmong(objective, scatteredPoints(domain, samples), 4),
  ];
  const clamped = (point: number[]): number[] =>
    point.map((x, axis) => Math.max(bounds.lower[axis], Math.min(bounds.upper[axis], x)));
  const improved = starts.map((start) => {
    let best = start;
    for (let width = 1 / parts, moves = 0; width > 1e-13 && best.value >= 0 && moves < 150; moves++) {
      const widths = extents.map((extent) => extent * width);
      const [next] = lowestAmong(objective, inside(around(best.point, widths, [-1, 0, 1]).map(clamped)), 1);
      if (next && next.value < best.value) best = next;
      else width /= 2;
    }
    return best;
  });
  return improved.reduce<Lowest | undefined>(
    (best, next) => (best && best.value <= next.value ? best : next),
    undefined,
  );
}
