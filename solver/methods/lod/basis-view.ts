/** One corrected basis function, with its patch and its decay. */
import { interiorPoint } from '../../mesh/domain.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numbersOption } from '../../problem/selection.js';
import type { BasisView } from '../discretization.js';
import { FineField } from './fine-fields.js';
import type { MultiscaleSpace } from './space.js';

function nearestUnknown({ coarse }: MultiscaleSpace, target: readonly number[]): { unknown: number; point: number[] } {
  const { dimension: d, points } = coarse.positions();
  const distance = (k: number): number => Math.hypot(...target.map((x, axis) => points[k * d + axis] - x));
  let unknown = 0;
  for (let k = 1; k < coarse.size; k++) if (distance(k) < distance(unknown) * (1 - 1e-9)) unknown = k;
  return { unknown, point: [...points.subarray(unknown * d, (unknown + 1) * d)] };
}

/** That of the unknown nearest to a point, or to the one that the spec names. */
export function basisView(
  problem: Problem,
  selection: Selection,
  space: MultiscaleSpace,
): (near?: readonly number[]) => BasisView | undefined {
  const { coarse, functions, data, layers } = space;
  const named = numbersOption(selection, 'inspect');
  return (near = named.length > 0 ? named : interiorPoint(problem.domain)) => {
    if (coarse.size === 0) return undefined;
    const { unknown, point } = nearestUnknown(space, near);
    const amplitudes = new Float64Array(data.count).fill(1, unknown, unknown + 1);
    const own = [...coarse.rows.keys()].filter((element) => coarse.rows[element].includes(unknown));
    const rings = coarse.neighborhood
      .rings(own, layers + 1)
      .map((ring) => ring.filter((element) => functions.functionsOn[element].includes(unknown)))
      .filter((ring) => ring.length > 0);
    const field = new FineField(space, amplitudes);
    const patch = new Float64Array(coarse.rows.length).fill(NaN);
    rings.forEach((ring, layer) => ring.forEach((element) => (patch[element] = layer)));
    const energies = rings.map((ring) =>
      ring.reduce((sum, element) => sum + functions.energyOn(element, amplitudes), 0),
    );
    const from = (layer: number): number => energies.slice(layer).reduce((sum, energy) => sum + Math.max(0, energy), 0);
    return {
      point,
      nodal: rings.flat().map((element) => field.on(element))[0],
      patch: { space: coarse.nesting.coarse, layers: patch },
      tails: energies.map((_, layer) => Math.sqrt(from(layer) / from(0))),
    };
  };
}
