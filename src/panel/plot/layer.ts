import { vertexCount } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { Field, FieldMesh, Frame } from '../../../solver/run/result.js';
import { once } from './memo.js';
import { type Quantity, frameOf, valuesOf } from './quantity.js';

/**
 * Straight cells that are made from a mesh in order to draw them: finer ones, a slice, its edges, a contour. Their
 * points have the mesh's coordinates, whatever the dimension of the cells.
 */
export interface Layer {
  readonly mesh: FieldMesh;
  /** Data on the source, with `width` numbers for each point or cell, as data on the layer. */
  carry(data: Frame, width: number, location: Field['location']): Frame;
}

/** The cells of a mesh as they are. */
export const itself = once((mesh: FieldMesh): Layer => ({
  mesh: mesh.elements ? { ...mesh, elements: undefined, grid: undefined } : mesh,
  carry: (data) => data,
}));

/** `second` was made from the mesh of `first`. */
export function chain(first: Layer, second: Layer): Layer {
  return {
    mesh: second.mesh,
    carry: (data, width, location) => second.carry(first.carry(data, width, location), width, location),
  };
}

export function gathered(data: Frame, width: number, indices: ArrayLike<number>): Float64Array {
  const result = new Float64Array(indices.length * width);
  for (let k = 0; k < indices.length; k++)
    for (let c = 0; c < width; c++) result[k * width + c] = data[indices[k] * width + c];
  return result;
}

/** A linear function of each point of a mesh. */
export function heights({ dimension, points }: FieldMesh, direction: readonly number[]): Float64Array {
  const result = new Float64Array(points.length / dimension);
  direction.forEach((weight, axis) => {
    if (weight !== 0) for (let k = 0; k < result.length; k++) result[k] += weight * points[dimension * k + axis];
  });
  return result;
}

export function coordinate(mesh: FieldMesh, axis: number): Float64Array {
  return heights(mesh, [0, 0, 0].with(axis, 1));
}

/** With only some of its coordinates. */
export function flattened(layer: Layer, axes: readonly number[]): Layer {
  const { dimension, points, blocks } = layer.mesh;
  if (axes.length === dimension) return layer;
  const flat = new Float64Array(axes.length * vertexCount(layer.mesh));
  axes.forEach((axis, to) => {
    for (let k = 0; k < points.length / dimension; k++) flat[axes.length * k + to] = points[dimension * k + axis];
  });
  return { ...layer, mesh: { dimension: axes.length, points: flat, blocks } };
}

/** Components are carried first, so a magnitude or a phase is that of the interpolated field. */
export function valuesOn(layer: Layer, quantity: Quantity, time: number): Frame {
  const { field } = quantity;
  const carried = (frames: readonly Frame[]): Frame[] => [
    layer.carry(frames[frameOf(field, time)], field.components.length, field.location),
  ];
  const imaginary = field.imaginary && carried(field.imaginary);
  return valuesOf({ ...quantity, field: { ...field, frames: carried(field.frames), imaginary } }, 0);
}

/** Cell data as point data: the mean of the cells about each point. */
export function averaged(mesh: FieldMesh, values: Frame): Float64Array {
  const [sums, counts] = [new Float64Array(vertexCount(mesh)), new Float64Array(vertexCount(mesh))];
  let cell = 0;
  for (const { shape, vertices } of mesh.blocks) {
    const corners = referenceCells[shape].vertices.length;
    for (let start = 0; start < vertices.length; start += corners, cell++) {
      if (!Number.isFinite(values[cell])) continue;
      for (let k = start; k < start + corners; k++) {
        sums[vertices[k]] += values[cell];
        counts[vertices[k]]++;
      }
    }
  }
  return sums.map((sum, k) => sum / counts[k]);
}

/** A quantity at the points of a layer, as its contours and isosurfaces need it. */
export function continuousOn(layer: Layer, source: FieldMesh, quantity: Quantity, time: number): Frame {
  return quantity.field.location === 'point'
    ? valuesOn(layer, quantity, time)
    : layer.carry(averaged(source, valuesOf(quantity, time)), 1, 'point');
}
