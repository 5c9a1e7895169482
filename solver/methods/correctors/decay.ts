/** How many layers a patch needs, from the correctors of some elements. */
import type { PatchSolver, Seeds } from './patch-solver.js';
import type { Neighborhood } from './patches.js';

export interface LayerChoice {
  readonly layers: number;
  /** The relative change of the sampled functions in the energy norm, if their patches get one more layer. */
  readonly change: number;
}

/** Spread evenly, and out of step with the rows of any grid. */
function samplesOf(within: Uint8Array, count: number): number[] {
  const all = [...within.keys()].filter((element) => within[element]);
  if (all.length <= count) return all;
  const stride = all.length / count;
  return Array.from({ length: count }, (_, k) => all[Math.floor(stride * (k + (((k + 1) * 0.6180339887498949) % 1)))]);
}

/**
 * The fewest layers, up to `most`, beyond which the functions change by less than `tolerance`. They minimize the energy
 * over nested spaces, so the square of a change is the energy that it gains.
 */
export async function chooseLayers(
  solver: PatchSolver,
  neighborhood: Neighborhood,
  within: Uint8Array,
  seeds: readonly (readonly Seeds[])[],
  { tolerance, most, samples }: { tolerance: number; most: number; samples: number },
): Promise<LayerChoice> {
  const centers = samplesOf(within, samples);
  const energies = async (layers: number): Promise<number[]> => {
    const patches = centers.map((center) => neighborhood.patchOf(center, layers, within));
    return (await solver.solve(patches, seeds, 'Measuring the decay', true)).map(({ energy }) => energy);
  };
  for (let layers = 1, before = await energies(1); ; layers++) {
    const after = await energies(layers + 1);
    const gains = after.map((energy, k) => (energy > 0 ? Math.max(0, before[k] / energy - 1) : 0));
    const change = Math.sqrt(gains.reduce((sum, gain) => sum + gain / gains.length, 0));
    if (change <= tolerance || layers >= most) return { layers, change };
    before = after;
  }
}
