import { contains, dimensionOf, type Domain } from './domain.js';
import { bricksOf, centerOf, solidBoxes } from './geometry/bricks.js';
import { distance, distanceTo } from './geometry/curve.js';
import { outlineOf } from './geometry/outline.js';

import { mayMeetBox } from './imported.js';
import type { Box } from './mesh.js';

/** False only if a box within the domain's bounds lies wholly outside the domain. */
export function mayOverlap(domain: Domain, box: Box): boolean {
  if (domain.kind === 'imported') return mayMeetBox(domain, box);
  if (domain.kind === 'implicit') return domain.mayReach(box);
  const center = centerOf(box);
  if (domain.kind === 'box' || contains(domain, center)) return true;
  if (dimensionOf(domain) === 2) {
    const radius = distance(center, box.upper);
    return outlineOf(domain).edges.some((edge) => distanceTo(edge, [center[0], center[1]]) <= radius);
  }
  return solidBoxes(bricksOf(domain)).some(({ lower, upper }) =>
    lower.every((x, axis) => x <= box.upper[axis] && upper[axis] >= box.lower[axis]),
  );
}
