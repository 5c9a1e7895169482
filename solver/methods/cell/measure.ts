import { batchesOf } from '../../assembly/batch.js';
import { gaussRule } from '../../element/quadrature.js';
import type { Space } from '../../element/space.js';

/** The volume of a space's cells, or the area of some of its boundary facets. */
export function measureOf(space: Space, facets?: Int32Array): number {
  let sum = 0;
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 2), facets)) {
    const weights = batch.weights();
    for (let p = 0; p < batch.count * batch.size; p++) sum += weights[p];
  }
  return sum;
}
