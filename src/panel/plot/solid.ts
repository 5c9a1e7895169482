/** The surfaces and lines of a mesh in 3D. */
import { gridInterior } from '../../../solver/mesh/grid.js';
import { vertexCount } from '../../../solver/mesh/mesh.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { boundaryOf, sharpEdgesOf } from './boundary.js';
import { around, degreeOf, elementsOf, sizeOf } from './elements.js';
import { type Layer, averaged, chain, itself, valuesOn } from './layer.js';
import { levelSet } from './level-set.js';
import { once } from './memo.js';
import { type Parts, cutsFor, partsOf, piecesOf } from './pieces.js';
import { type Quantity, valuesOf } from './quantity.js';

function cutUp(mesh: FieldMesh, parts: readonly Parts[], dimension: number, budget: number): Layer {
  const count = sizeOf(parts.map(({ elements }) => elements));
  const wanted = dimension === 1 && degreeOf(mesh) === 1 ? 1 : 32;
  return piecesOf(mesh, parts, cutsFor(mesh, count, dimension, wanted, budget));
}

/** The coarsest mesh with the same boundary that is known. */
export const hullOf = once((mesh: FieldMesh): FieldMesh => {
  if (!mesh.grid) return mesh;
  return { ...gridInterior({ ...mesh.grid, counts: mesh.grid.counts.map(() => 1) }, 'tensor'), grid: undefined };
});

/** `rest` is the mesh before it was deformed. */
export function surfaceOf(mesh: FieldMesh, rest: FieldMesh, budget = 25e3): Layer {
  return cutUp(mesh, boundaryOf(rest), 2, budget);
}

/** The sharp edges of a body, or the boundary of a region in the plane. */
export function outlineOf(mesh: FieldMesh, rest: FieldMesh): Layer {
  if (mesh.grid) return outlineOf(hullOf(mesh), hullOf(mesh));
  return cutUp(mesh, mesh.dimension === 3 ? sharpEdgesOf(rest) : boundaryOf(rest), 1, 5e3);
}

/** The edges of the elements on the surface. */
export function surfaceLinesOf(mesh: FieldMesh, rest: FieldMesh): Layer {
  const parts = boundaryOf(rest).flatMap((part) =>
    around(part.corners).map((corner, k, ring) => ({ ...part, corners: [corner, ring[(k + 1) % ring.length]].sort() })),
  );
  return cutUp(mesh, parts, 1, 50e3);
}

/** Its cells face the greater values. That of cell data goes by their means at the points. */
export function isosurfaceOf(mesh: FieldMesh, quantity: Quantity, frame: number, level: number): Layer {
  const own = valuesOf(quantity, frame);
  if (quantity.field.location === 'cell') return levelSet(itself(mesh).mesh, averaged(mesh, own), level);
  if (vertexCount(mesh) > 100e3) return levelSet(itself(mesh).mesh, own, level);
  // Between its nodes, a polynomial may pass their values by this share of their spread.
  const overshoot = degreeOf(mesh) > 1 ? 0.3 : 0;
  const selection = elementsOf(mesh).map(({ element: { size }, nodes, count }) => {
    const passed: number[] = [];
    for (let e = 0; e < count; e++) {
      let lower = Infinity;
      let upper = -Infinity;
      for (let k = e * size; k < (e + 1) * size; k++) {
        lower = Math.min(lower, own[nodes[k]]);
        upper = Math.max(upper, own[nodes[k]]);
      }
      const margin = overshoot * (upper - lower);
      if (lower - margin <= level && level <= upper + margin) passed.push(e);
    }
    return passed;
  });
  const pieces = piecesOf(mesh, partsOf(mesh, selection, 'cells'), cutsFor(mesh, sizeOf(selection), 3, 24, 100e3));
  return chain(pieces, levelSet(pieces.mesh, valuesOn(pieces, quantity, frame), level));
}
