/** The values that a quantity takes on a mesh, also between its nodes. */
import type { FieldMesh, Frame } from '../../../solver/run/result.js';
import { degreeOf, elementCount, everything } from './elements.js';
import { type Layer, valuesOn } from './layer.js';
import { once, remembered } from './memo.js';
import { cutsFor, partsOf, piecesOf } from './pieces.js';
import { type Extent, type Quantity, extentOf, frameOf, joined, valuesOf } from './quantity.js';

/** Points between the nodes of few elements, where their polynomials may pass the values at the nodes. */
const betweenNodes = once((mesh: FieldMesh): Layer | undefined => {
  const cuts = degreeOf(mesh) > 1 ? cutsFor(mesh, elementCount(mesh), mesh.dimension, 64, 10e3) : 1;
  return cuts > 1 ? piecesOf(mesh, partsOf(mesh, everything(mesh), 'cells'), cuts) : undefined;
});

const measured = once((_: Frame) => new Map<string, Extent | undefined>());

/** In one frame, or else in all. Each frame is measured once. */
export function extentOver(mesh: FieldMesh, quantity: Quantity, only?: number): Extent | undefined {
  const { field, component, part } = quantity;
  const frames = only === undefined ? [...field.frames.keys()] : [frameOf(field, only)];
  return joined(
    frames.map((frame) =>
      remembered(measured(field.frames[frame]), `${component} ${part}`, () => {
        const nodal = extentOf(valuesOf(quantity, frame));
        const layer = field.location === 'point' ? betweenNodes(mesh) : undefined;
        const finer = layer && nodal && nodal.upper > nodal.lower && extentOf(valuesOn(layer, quantity, frame));
        if (!finer) return nodal;
        const noise = 1e-9 * (nodal.upper - nodal.lower);
        const lower = finer.lower < nodal.lower - noise ? finer.lower : nodal.lower;
        return { lower, upper: finer.upper > nodal.upper + noise ? finer.upper : nodal.upper, least: nodal.least };
      }),
    ),
  );
}
