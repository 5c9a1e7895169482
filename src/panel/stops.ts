/** The values that a slider stops at, and how one is written into a spec. */

function steps(from: number, to: number, value: (step: number) => number): number[] {
  return Array.from({ length: to - from + 1 }, (_, k) => value(from + k));
}

/** Ascending, with `value` among them. A whole number may be the size of a mesh, so it grows no more than fourfold. */
export function stopsAround(value: number, whole: boolean): number[] {
  const size = Math.abs(value);
  let sizes: number[];
  if (whole && size <= 8) sizes = steps(size <= 1 ? 0 : 1, Math.max(10, 4 * size), (k) => k);
  else if (whole) sizes = steps(-12, 8, (k) => Math.max(1, Math.round(size * 2 ** (k / 4))));
  else if (size === 0) sizes = steps(-20, 20, (k) => k / 20);
  else sizes = steps(-20, 20, (k) => (k === 0 ? size : Number((size * 10 ** (k / 20)).toPrecision(2))));
  const stops = sizes.filter(Number.isFinite).map((stop) => (value < 0 ? 0 - stop : stop));
  return [...new Set(stops)].sort((a, b) => a - b);
}
