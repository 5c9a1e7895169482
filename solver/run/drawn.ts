/** Spaces and expressions in the form in which they are drawn. */
import { batchesOf } from '../assembly/batch.js';
import { type Bindings, Sampler } from '../assembly/sampler.js';
import { lagrange } from '../element/lagrange.js';
import type { Rule } from '../element/quadrature.js';
import type { Space } from '../element/space.js';
import type { Parts } from '../expression/complex.js';
import type { Graph } from '../expression/graph.js';
import { latticeCells } from '../mesh/lattice.js';
import { cellCount } from '../mesh/mesh.js';
import type { CellShape } from '../mesh/shape.js';
import type { Field, FieldMesh, Values } from './result.js';

export function componentsOf(shape: readonly number[]): Pick<Field, 'rank' | 'components'> {
  const labels = shape.map((length) =>
    Array.from({ length }, (_, k) => (shape.every((n) => n <= 3) ? 'xyz'[k] : String(k + 1))),
  );
  const components = labels.reduce((all, axis) => all.flatMap((first) => axis.map((label) => first + label)), ['']);
  return components.length === 1
    ? { rank: 'scalar', components: [''] }
    : { rank: shape.length === 1 ? 'vector' : 'matrix', components };
}

/** The cells between the nodes of a space. */
export function fieldMesh({ mesh, points, blocks, degree }: Space): FieldMesh {
  const { dimension, grid } = mesh;
  if (degree === 1) return { dimension, points, blocks: mesh.blocks, grid };
  const cut = blocks.map(({ element, nodes, count }) => {
    const local = latticeCells(element.shape, degree).flat();
    const vertices = new Int32Array(count * local.length);
    for (let cell = 0, at = 0; cell < count; cell++)
      for (const i of local) vertices[at++] = nodes[cell * element.size + i];
    return { shape: element.shape, vertices };
  });
  const elements = { degree, blocks: blocks.map(({ element: { shape }, nodes }) => ({ shape, nodes })) };
  return { dimension, points, blocks: cut, elements, grid };
}

/** The centers of the cells between the nodes of an element. */
function centersRule(shape: CellShape, degree: number): Rule {
  const { nodes } = lagrange(shape, degree);
  const points = latticeCells(shape, degree).map((cell) =>
    nodes[0].map((_, axis) => cell.reduce((sum, i) => sum + nodes[i][axis], 0) / cell.length),
  );
  return { points, weights: [] };
}

/** At the centers of the cells that come of cutting each edge into so many parts. */
export function valuesOnCells(
  graph: Graph,
  parts: readonly Parts[],
  space: Space,
  cuts: number,
  bindings?: Bindings,
): Values {
  const framesOf = (part: number): Float64Array[] => {
    const sampler = new Sampler(
      graph,
      parts.map((pair) => pair[part]),
    );
    sampler.strict = false;
    const frame = new Float64Array(cellCount(space.mesh) * cuts ** space.mesh.dimension * parts.length);
    let at = 0;
    for (const batch of batchesOf(space, (shape) => centersRule(shape, cuts))) {
      const samples = sampler.on(batch, bindings);
      for (let p = 0; p < batch.count * batch.size; p++) for (const values of samples) frame[at++] = values[p];
    }
    return [frame];
  };
  return { frames: framesOf(0), imaginary: parts.some(([, im]) => im !== graph.zero) ? framesOf(1) : undefined };
}
