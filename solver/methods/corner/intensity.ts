/** The stress intensity factors of a solution, by (2.13) of the paper, and the singular parts that they restore. */
import { combine, type SparseMatrix } from '../../algebra/sparse.js';
import { batchOn } from '../../assembly/batch.js';
import { allFacets } from '../../assembly/facets.js';
import { VALUE } from '../../assembly/form.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { Sampler } from '../../assembly/sampler.js';
import { gaussRule } from '../../element/quadrature.js';
import { blockOf, facetNodes, type Space } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { type MeshCorner, vertexAt } from '../../mesh/corners.js';
import { distance } from '../../mesh/geometry/curve.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Reconstruction } from '../method.js';
import { laplaceTerms, Relaxation } from './correction.js';
import {
  centerOfCell,
  countBelow,
  exponentOf,
  interpolated,
  nodesOfCell,
  polarIn,
  rulesAround,
  singularAt,
} from './singular.js';

export interface CorrectedCorner extends MeshCorner {
  /** Within this distance the domain is a sector, and its edges hold the unknown. */
  readonly reach: number;
  readonly gamma: readonly number[];
  /** -Σ γⱼ Cⱼ. */
  readonly correction: SparseMatrix;
}

/** The cut-off falls from 1 at this share of the reach to 0 at all of it, with a slope of (t (1 - t))⁷. */
const plateau = 0.1;
const binomials = [6435, 5005, 3003, 1365, 455, 105, 15, 1];

/** η, η′ and η″. */
function cutOff(r: number, reach: number): number[] {
  const width = (1 - plateau) * reach;
  const t = Math.max(0, Math.min(1, (reach - r) / width));
  const slope = 8 * binomials[0] * (t * (1 - t)) ** 6;
  return [
    binomials.reduce((sum, factor, k) => sum + factor * t ** (8 + k) * (1 - t) ** (7 - k), 0),
    (-slope * t * (1 - t)) / width,
    (7 * slope * (1 - 2 * t)) / width ** 2,
  ];
}

/** Those with some or with all of their vertices within the reach. */
function cellsWithin({ mesh }: Space, { point, reach }: CorrectedCorner, which: 'some' | 'every'): number[] {
  const isNear = (vertex: number): boolean => distance(vertexAt(mesh, vertex), point) <= reach;
  return Array.from({ length: cellCount(mesh) }, (_, cell) => cell).filter((cell) =>
    mesh.blocks[0].vertices.subarray(3 * cell, 3 * cell + 3)[which](isNear),
  );
}

/** For -Δu = `source`: ∫ (f d + u Δd)/(iπ), with the dual function d = η r^-λ sin(λ θ). */
export function intensityOf(
  graph: Graph,
  source: Scalar,
  space: Space,
  corner: CorrectedCorner,
  nodal: Float64Array,
  order: number,
): number {
  const [exponent, sampler] = [exponentOf(corner, order), new Sampler(graph, [source])];
  // The graded rule comes so near that a point may round to the corner itself.
  sampler.strict = false;
  const usual = gaussRule('triangle', 2 * space.degree + 8);
  let sum = 0;
  for (const cell of cellsWithin(space, corner, 'some')) {
    const [block, center] = [blockOf(space, cell), centerOfCell(space, cell)];
    const apex = space.mesh.blocks[0].vertices.subarray(3 * cell, 3 * cell + 3).indexOf(corner.vertex);
    const batch = batchOn(space, block, rulesAround(5)[apex] ?? usual, [cell - block.first]);
    const [values, [sources], weights] = [new Float64Array(batch.size), sampler.on(batch), batch.weights()];
    const [x, y] = [batch.coordinates(0), batch.coordinates(1)];
    batch.interpolate(nodal, 1, 0, VALUE, values);
    values.forEach((value, q) => {
      const [r, theta] = polarIn(corner, [x[q], y[q]], center);
      const [eta, slope, bend] = cutOff(r, corner.reach);
      const factor = sources[q] * eta + (value - nodal[corner.vertex]) * (bend + ((1 - 2 * exponent) * slope) / r);
      if (r > 0) sum += weights[q] * factor * r ** -exponent * Math.sin(exponent * theta);
    });
  }
  return sum / (order * Math.PI);
}

/**
 * Σ μᵢ (sᵢ - wᵢ), where wᵢ is what the method makes of sᵢ: Corollary 2.3, but over all exponents below the degree. As the
 * method does not pollute, wᵢ may be found within the reach alone, and so for any domain.
 */
export function singularPartsOf(
  space: Space,
  corners: readonly CorrectedCorner[],
  intensity: (corner: CorrectedCorner, order: number) => number,
): Reconstruction {
  const graph = Graph.of();
  const [stiffness] = assembleMatrices(graph, space, 1, [[{ terms: laplaceTerms(graph) }]]);
  const parts = corners.map((corner) => {
    const cells = new Set(cellsWithin(space, corner, 'every'));
    const factors = Array.from({ length: countBelow(corner, space.degree) }, (_, i) => intensity(corner, i + 1));
    const nodal = new Float64Array(space.nodeCount);
    factors.forEach((factor, i) =>
      interpolated(space, corner, i + 1, cells).forEach((value, node) => (nodal[node] += factor * value)),
    );
    const isFree = new Uint8Array(space.nodeCount).fill(1);
    for (let cell = 0, count = cellCount(space.mesh); cell < count; cell++)
      if (!cells.has(cell)) for (const node of nodesOfCell(space, cell)) isFree[node] = 0;
    for (const node of facetNodes(space, allFacets(space))) isFree[node] = 0;
    new Relaxation(
      space,
      Int32Array.from(isFree.keys()).filter((node) => isFree[node]),
    ).apply(combine(1, stiffness, 1, corner.correction), [nodal]);
    return { corner, cells, factors, nodal };
  });
  return (point, probe, _, __, axis) =>
    parts.reduce((sum, { corner, cells, factors, nodal }) => {
      if (!cells.has(probe.cell)) return sum;
      const polar = polarIn(corner, point, centerOfCell(space, probe.cell));
      return factors.reduce(
        (own, factor, i) => own + factor * singularAt(corner, i + 1, polar, axis),
        sum - probe.value(nodal, 1, 0, axis),
      );
    }, 0);
}
