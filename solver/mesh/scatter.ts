import { boundsOf, contains, type Domain, interiorPoint } from './domain.js';

/** The fractional parts of the multiples of these fill the unit box evenly, and resonate with no rational period. */
const steps = [
  [],
  [0.6180339887498949],
  [0.7548776662466927, 0.5698402909980532],
  [0.8191725133961645, 0.6710436067037893, 0.5497004779019703],
];

/** Up to `count` points spread over the inside of the domain, as one array for each axis. Always the same ones. */
export function scatteredPoints(domain: Domain, count: number): Float64Array[] {
  const { lower, upper } = boundsOf(domain);
  const coordinates = lower.map(() => new Float64Array(count));
  const point = [...lower];
  let found = 0;
  for (let k = 1; found < count && k < 20 * count; k++) {
    for (let axis = 0; axis < lower.length; axis++) {
      point[axis] = lower[axis] + (upper[axis] - lower[axis]) * ((0.5 + k * steps[lower.length][axis]) % 1);
      coordinates[axis][found] = point[axis];
    }
    if (contains(domain, point)) found++;
  }
  // A sliver of its bounds may be missed altogether.
  if (found === 0) return interiorPoint(domain).map((x) => Float64Array.of(x));
  return coordinates.map((axis) => axis.subarray(0, found));
}
