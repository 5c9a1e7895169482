/** One corrected basis function, with its patch and its decay. */
import type { Positions } from '../../algebra/cholesky.js';
import type { Space } from '../../element/space.js';
import { interiorPoint } from '../../mesh/domain.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { numbersOption } from '../../problem/selection.js';
import type { BasisView } from '../discretization.js';
import { FineField } from './fine-fields.js';
import type { MultiscaleSpace } from './space.js';

export function nearestUnknown(
  { dimension: d, points }: Positions,
  target: readonly number[],
): { unknown: number; point: number[] } {
  const distance = (k: number): number => Math.hypot(...target.map((x, axis) => points[k * d + axis] - x));
  let unknown = 0;
  for (let k = 1; k * d < points.length; k++) if (distance(k) < distance(unknown) * (1 - 1e-9)) unknown = k;
  return { unknown, point: [...points.subarray(unknown * d, (unknown + 1) * d)] };
}

/** Where the function lies that is drawn without a click. */
export function inspectedPoint({ domain }: Problem, selection: Selection): readonly number[] {
  const named = numbersOption(selection, 'inspect');
  return named.length > 0 ? named : interiorPoint(domain);
}

/** From the layers of coarse cells that a function lives on, and its energy on each cell. */
export function localized(
  space: Space,
  rings: readonly (readonly number[])[],
  energyOn: (cell: number) => number,
): Pick<BasisView, 'patch' | 'tails'> {
  const layers = new Float64Array(cellCount(space.mesh)).fill(NaN);
  rings.forEach((ring, layer) => ring.forEach((cell) => (layers[cell] = layer)));
  const energies = rings.map((ring) => ring.reduce((sum, cell) => sum + energyOn(cell), 0));
  const from = (layer: number): number => energies.slice(layer).reduce((sum, energy) => sum + Math.max(0, energy), 0);
  return { patch: { space, layers }, tails: energies.map((_, layer) => Math.sqrt(from(layer) / from(0))) };
}

/** That of the unknown nearest to a point, or to the one that the spec names. */
export function basisView(
  problem: Problem,
  selection: Selection,
  space: MultiscaleSpace,
): (near?: readonly number[]) => BasisView | undefined {
  const { coarse, functions, data, layers } = space;
  return (near = inspectedPoint(problem, selection)) => {
    if (coarse.size === 0) return undefined;
    const { unknown, point } = nearestUnknown(coarse.positions(), near);
    const amplitudes = new Float64Array(data.count).fill(1, unknown, unknown + 1);
    const own = [...coarse.rows.keys()].filter((element) => coarse.rows[element].includes(unknown));
    const rings = coarse.neighborhood
      .rings(own, layers + 1)
      .map((ring) => ring.filter((element) => functions.functionsOn[element].includes(unknown)))
      .filter((ring) => ring.length > 0);
    const field = new FineField(space, amplitudes);
    return {
      point,
      nodal: rings.flat().map((element) => field.on(element))[0],
      ...localized(coarse.nesting.coarse, rings, (element) => functions.energyOn(element, amplitudes)),
    };
  };
}
