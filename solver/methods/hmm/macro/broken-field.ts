/** Fields that jump between cells. */
import { lagrangeSpace, type Space } from '../../../element/space.js';
import { takenApart } from '../../../mesh/broken.js';
import { matrixProduct } from './element.js';
import { forEachCell, type MacroMesh } from './local-systems.js';

export interface BrokenField {
  readonly space: Space;
  readonly value: Float64Array;
  /** By axis. */
  readonly gradient: readonly Float64Array[];
}

/** From the values at all nodes of the layout. */
export function brokenField(mesh: MacroMesh, values: Float64Array): BrokenField {
  const { size: n, field } = mesh.element;
  const space = lagrangeSpace({ ...takenApart(mesh.space.mesh), affine: true }, field.degree);
  const d = space.mesh.dimension;
  const [{ nodes }] = space.blocks;
  const [value, ...gradient] = Array.from({ length: d + 1 }, () => new Float64Array(space.nodeCount));
  const own = new Float64Array(n);
  forEachCell(mesh, (cell, matrices) => {
    for (let i = 0; i < n; i++) own[i] = values[mesh.layout.nodes[cell * n + i]];
    const first = cell * field.size;
    matrixProduct(matrices.value, own, n).forEach((entry, k) => (value[nodes[first + k]] = entry));
    matrixProduct(matrices.gradient, own, n).forEach(
      (entry, k) => (gradient[k % d][nodes[first + Math.floor(k / d)]] = entry),
    );
  });
  return { space, value, gradient };
}
