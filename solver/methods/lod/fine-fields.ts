/** Between amplitudes of the corrected functions and fields on the fine mesh. */
import { applied } from '../correctors/corrected-functions.js';
import { localSize } from '../correctors/elements.js';
import type { MultiscaleSpace } from './space.js';

/** A combination of the corrected functions. Each element is filled in only once it is looked at. */
export class FineField {
  private readonly values: Float64Array;
  private readonly isDone: Uint8Array;

  constructor(
    private readonly space: MultiscaleSpace,
    private readonly amplitudes: Float64Array,
  ) {
    this.values = new Float64Array(space.constraints.numbering.index.length);
    this.isDone = new Uint8Array(space.coarse.nesting.cells.length);
  }

  /** Right on this element, at least. */
  on(element: number): Float64Array {
    const { space, amplitudes, values } = this;
    if (this.isDone[element]) return values;
    this.isDone[element] = 1;
    space.functions.writeField(element, amplitudes, values);
    const { layout, entries } = space.functions.condensation.mesh.elements[element];
    for (const [number, bubble] of space.data.bubbles)
      for (let k = 0; k < layout.inner; k++) values[entries[k]] += amplitudes[number] * bubble[entries[k]];
    return values;
  }

  whole(): Float64Array {
    for (let element = this.isDone.indexOf(0); element >= 0; element = this.isDone.indexOf(0, element))
      this.on(element);
    return this.values;
  }
}

/** What a load over the fine nodes makes of each corrected function without its bubble, or of each plain hat. */
export function tested({ coarse, functions }: MultiscaleSpace, load: Float64Array, withHats: boolean): Float64Array {
  const { elements } = functions.condensation.mesh;
  const { owner, cells } = coarse.nesting;
  const m = coarse.components;
  const out = new Float64Array(functions.count);
  let local = new Float64Array(0);
  elements.forEach(({ layout, entries }, element) => {
    local = local.length === localSize(layout) ? local.fill(0) : new Float64Array(localSize(layout));
    const { nodes } = cells[element];
    for (let i = 0, k = 0; i < nodes.length; i++)
      for (let c = 0; c < m; c++, k++) if (owner[nodes[i]] === element) local[k] = load[entries[k]];
    if (!withHats) return functions.addTested(element, local, out);
    const { functions: hats, vectors } = coarse.hatsOn(element);
    for (let f = 0, at = 0; f < hats.length; f++) {
      let sum = 0;
      for (let k = 0; k < local.length; k++) sum += vectors[at++] * local[k];
      out[hats[f]] += sum;
    }
  });
  return out;
}

/** Adds the operator of an order in time, times a fine field. */
export function addFineProduct(
  space: MultiscaleSpace,
  order: number,
  field: Float64Array,
  out: Float64Array,
): Float64Array {
  const { mesh, kinds, kindOf } = space.functions.condensation;
  for (const [element, { entries }] of mesh.elements.entries()) {
    const { layout, forms } = kinds[kindOf[element]];
    const local = new Float64Array(localSize(layout));
    for (let k = 0; k < entries.length; k++) local[k] = field[entries[k]];
    for (const form of space.formsByOrder[order]) {
      const product = applied(layout, forms[form], local);
      for (let k = 0; k < entries.length; k++) out[entries[k]] += product[k];
    }
  }
  return out;
}
