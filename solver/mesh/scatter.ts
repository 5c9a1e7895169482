import { boundsOf, contains, type Domain, interiorPoint, reaches } from './domain.js';
import { type ImportedDomain, pointOfCell, zonesOf } from './imported.js';
import { cellCount } from './mesh.js';

/** The fractional parts of the multiples of these fill the unit box evenly, and resonate with no rational period. */
const steps = [
  [],
  [0.6180339887498949],
  [0.7548776662466927, 0.5698402909980532],
  [0.8191725133961645, 0.6710436067037893, 0.5497004779019703],
];

/** Goes by cells, which needs no search. Where there is room, each zone gets a point, however small it is. */
function scatteredOverCells(domain: ImportedDomain, count: number): Float64Array[] {
  const { mesh, inside } = domain;
  const zones = count >= 100 && mesh.zones?.ofCell.some(Boolean) ? zonesOf(domain) : [];
  const points = zones.slice(0, count >> 1).map((zone) => zone.inside);
  for (let k = 0, spread = count - points.length, cells = cellCount(mesh); k < spread; k++) {
    const shares = steps[inside.length].map((step) => (0.5 + (k + 1) * step) % 1);
    points.push(pointOfCell(mesh, Math.floor(((k + 0.5) / spread) * cells), shares));
  }
  return inside.map((_, axis) => Float64Array.from(points, (point) => point[axis]));
}

/** Up to `count` points spread over the inside of the domain, as one array for each axis. Always the same ones. */
export function scatteredPoints(domain: Domain, count: number): Float64Array[] {
  if (domain.kind === 'imported') return scatteredOverCells(domain, count);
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

/** Whether a box lies in the domain, as far as its corners and some hundred points within it show. */
export function holdsBox(
  domain: Domain,
  { lower, upper }: { lower: readonly number[]; upper: readonly number[] },
): boolean {
  const corners = Array.from({ length: 1 << lower.length }, (_, k) =>
    lower.map((x, axis) => ((k >> axis) & 1 ? upper[axis] : x)),
  );
  const inner = scatteredPoints({ kind: 'box', lower, upper }, 500);
  return [...corners, ...Array.from(inner[0], (_, p) => inner.map((axis) => axis[p]))].every((point) =>
    reaches(domain, point),
  );
}
