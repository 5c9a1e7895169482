/** The boundary of a mesh and its sharp edges, as parts of its elements. */
import type { Element } from '../../../solver/element/lagrange.js';
import { EntityTable } from '../../../solver/mesh/entities.js';
import { gridBoundary } from '../../../solver/mesh/grid.js';
import { vertexCount } from '../../../solver/mesh/mesh.js';
import { referenceCells } from '../../../solver/mesh/shape.js';
import type { FieldMesh } from '../../../solver/run/result.js';
import { around, boxOf, elementsOf, sidesOf } from './elements.js';
import { once, remembered } from './memo.js';
import type { Parts } from './pieces.js';
import { between, cross, dot, unit } from './vectors.js';

/** Facets that meet at more than 40° make an edge. */
const bluntest = Math.cos((40 * Math.PI) / 180);

/** Along each axis of a mesh; nearer points count as one. */
const ticks = 2 ** 22;

/** The node at each vertex. */
const vertexNodes = once(({ shape, nodes }: Element) =>
  referenceCells[shape].vertices.map((vertex) =>
    nodes.findIndex((node) => node.every((at, axis) => Math.abs(at - vertex[axis]) < 1e-9)),
  ),
);

/** A number for the place of each node. Elements with nodes of their own, as for edge fields, are joined again by it. */
const placesOf = once((mesh: FieldMesh): Int32Array => {
  const { points, dimension } = mesh;
  const count = vertexCount(mesh);
  const places = new Int32Array(count);
  if (elementsOf(mesh).reduce((sum, { nodes }) => sum + nodes.length, 0) !== count) return places.map((_, k) => k);
  const [{ lower }, sides] = [boxOf(mesh), sidesOf(boxOf(mesh))];
  const table = new EntityTable(ticks);
  // The offset keeps the points of a grid away from where the tick changes.
  const tick = (node: number, axis: number): number =>
    axis < dimension
      ? Math.floor(((points[dimension * node + axis] - lower[axis]) / sides[axis]) * (ticks - 1) + 0.37)
      : 0;
  return places.map((_, node) => {
    const [y, z] = [tick(node, 1), tick(node, 2)];
    return table.index((tick(node, 0) + Math.imul(y, 40503) + Math.imul(z, 9973)) & (ticks - 1), y, z);
  });
});

export const boundaryOf = once((mesh: FieldMesh): Parts[] => {
  const blocks = elementsOf(mesh);
  const parts = blocks.flatMap(({ element }, block) =>
    referenceCells[element.shape].facets.map((corners) => ({ block, corners, elements: [] as number[] })),
  );
  if (mesh.grid) {
    const { cells, local } = gridBoundary(mesh.grid.counts, blocks[0].element.shape).boundary;
    cells.forEach((cell, f) => parts[local[f]].elements.push(cell));
    return parts;
  }
  const [table, places] = [new EntityTable(vertexCount(mesh)), placesOf(mesh)];
  const uses = new Uint8Array(parts.reduce((sum, { block }) => sum + blocks[block].count, 0));
  const numbers = parts.map(({ block, corners }) => {
    const { element, nodes, count } = blocks[block];
    const local = corners.map((vertex) => vertexNodes(element)[vertex]);
    return new Int32Array(count).map((_, e) => {
      // Its lowest three vertices tell a facet from all others.
      let a = 2 ** 30;
      let b = a;
      let c = a;
      for (const k of local) {
        const node = places[nodes[e * element.size + k]];
        c = Math.min(c, Math.max(b, node));
        b = Math.min(b, Math.max(a, node));
        a = Math.min(a, node);
      }
      const facet = table.index(a, b, local.length > 2 ? c : -1);
      uses[facet]++;
      return facet;
    });
  });
  numbers.forEach((facets, k) => facets.forEach((facet, e) => uses[facet] === 1 && parts[k].elements.push(e)));
  return parts;
});

/** Of a mesh in 3D. */
export const sharpEdgesOf = once((mesh: FieldMesh): Parts[] => {
  const { points } = mesh;
  const [table, places] = [new EntityTable(vertexCount(mesh)), placesOf(mesh)];
  const normals: number[][] = [];
  const parts = new Map<string, Parts & { elements: number[] }>();
  for (const { block, corners, elements } of boundaryOf(mesh)) {
    const { element, nodes } = elementsOf(mesh)[block];
    const ring = around(corners);
    const inner = vertexNodes(element).find((_, vertex) => !corners.includes(vertex)) ?? 0;
    for (const e of elements) {
      const own = ring.map((vertex) => nodes[e * element.size + vertexNodes(element)[vertex]]);
      const across = unit(cross(between(points, own[0], own[1]), between(points, own[0], own[2])));
      const side = Math.sign(dot(across, between(points, own[0], nodes[e * element.size + inner])));
      const normal = across.map((entry) => side * entry);
      for (let k = 0; k < own.length; k++) {
        const next = (k + 1) % own.length;
        const [from, to] = [places[own[k]], places[own[next]]];
        const edge = table.index(Math.min(from, to), Math.max(from, to), -1);
        if (edge === normals.length) normals.push(normal);
        else if (dot(normals[edge], normal) < bluntest) {
          const ends = [ring[k], ring[next]].sort();
          remembered(parts, [block, ...ends].join(), () => ({ block, corners: ends, elements: [] })).elements.push(e);
        }
      }
    }
  }
  return [...parts.values()];
});
