/** Poses a problem on nested meshes to the corrector engine. */
import type { FormTerm } from '../../assembly/form.js';
import type { Integral } from '../../assembly/matrix.js';
import type { Numbering } from '../../assembly/numbering.js';
import type { CoarseElement, ElementMesh } from '../correctors/elements.js';

import type { CoarseSpace } from './coarse-space.js';
import { entriesOf, type LocalAssembly } from './local-assembly.js';

export function elementMeshOf(
  space: CoarseSpace,
  assembly: LocalAssembly,
  forms: readonly (readonly Integral<FormTerm>[])[],
  { size, index }: Numbering,
  mayFloat: boolean,
): ElementMesh {
  const assemblers = forms.map((integrals) => assembly.matrices(integrals));

  const elements = space.nesting.cells.map((cell, element): CoarseElement => {
    const layout = assembly.layoutOf(cell);
    const [entries, rows] = [entriesOf(cell.nodes, space.components), space.rows[element]];
    const rim = entries.length - layout.inner;
    const links = new Int32Array(rim + rows.length);
    for (let k = 0; k < rim; k++) links[k] = index[entries[layout.inner + k]];
    for (let k = 0; k < rows.length; k++) links[rim + k] = rows[k] < 0 ? -1 : size + rows[k];
    return { layout, constraints: space.functionals.on(cell), entries, links, center: cell.center };
  });
  const assemble: ElementMesh['assemble'] = (element, values) =>
    assemblers.forEach((add, f) => add(element, values[f]));
  return { elements, skeletonSize: size, constraintCount: space.size, mayFloat, formCount: forms.length, assemble };
}
