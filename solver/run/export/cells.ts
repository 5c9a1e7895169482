/** A field's elements with equally spaced nodes, which VTK's cells and arrays have. Ours are at Gauss-Lobatto points. */
import { lagrange, tabulate } from '../../element/lagrange.js';
import type { LagrangeCells } from '../../formats/export/vtu.js';
import { latticePoints } from '../../mesh/lattice.js';
import type { FieldMesh, Frame } from '../result.js';

/** The values of the same polynomials at the equally spaced nodes. Up to degree 2 the nodes are the same. */
export function equispaced({ elements, points, dimension }: FieldMesh, values: Frame): Frame {
  if (!elements || elements.degree <= 2) return values;
  const { degree, blocks } = elements;
  const isDone = new Uint8Array(points.length / dimension);
  const width = values.length / isDone.length;
  const out = new Float64Array(values.length);
  for (const { shape, nodes } of blocks) {
    const element = lagrange(shape, degree);
    const lattice = latticePoints(shape, degree).map((point) => point.map((k) => k / degree));
    const basis = tabulate(element, { points: lattice, weights: [] }).values;
    const n = element.size;
    for (let at = 0; at < nodes.length; at += n) {
      for (let i = 0; i < n; i++) {
        const node = nodes[at + i];
        if (isDone[node]) continue;
        isDone[node] = 1;
        for (let c = 0; c < width; c++) {
          // As a change to the node's own value, so that a constant stays exact, and so a flat side flat.
          const own = values[node * width + c];
          let change = 0;
          for (let j = 0; j < n; j++) change += basis[i * n + j] * (values[nodes[at + j] * width + c] - own);
          out[node * width + c] = own + change;
        }
      }
    }
  }
  return out;
}

/** The straight cells that the panel draws. */
export function straightCells({ dimension, points, blocks }: FieldMesh): LagrangeCells {
  return { dimension, points, degree: 1, blocks: blocks.map(({ shape, vertices }) => ({ shape, nodes: vertices })) };
}

/** The elements themselves. Their maps are polynomials of the same degree, so curved ones are exact too. */
export function wholeCells(mesh: FieldMesh): LagrangeCells {
  const { dimension, elements, points } = mesh;
  if (!elements) return straightCells(mesh);
  return { dimension, ...elements, points: equispaced(mesh, points) as Float64Array };
}
