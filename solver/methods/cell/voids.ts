/** The parts of a cell that carry nothing: voids, and the grains that float in them. */
import { LinearSolver } from '../../algebra/linear-solver.js';
import { diagonal, multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { extend, numberUnknowns, restrict } from '../../assembly/numbering.js';
import { reducedCopy } from '../../assembly/reduce.js';
import { Graph } from '../../expression/graph.js';
import { connectedSets } from '../../mesh/pieces.js';
import { gradientSlots } from '../../problem/medium.js';
import { structureOn } from '../galerkin/structure.js';
import type { CellProblem } from './cell-problem.js';

/** Extends the cell's fields harmonically to the nodes within voids, as they would be in a very soft phase. */
export function fillVoids(problem: CellProblem, nodal: SparseMatrix): void {
  const { space, components: m, fields, affine } = problem;
  const { dimension } = space.mesh;
  const entries = diagonal(nodal);
  if (!entries.includes(0)) return;
  const held = new Uint8Array(space.nodeCount).map((_, node) => Number(entries[node * m] !== 0));
  if (problem.coupling === 'dirichlet') for (const node of problem.rimNodes) held[node] = 1;
  const numbering = numberUnknowns(held, problem.twinNodes());
  if (numbering.size === 0 || !held.includes(1)) return;
  const graph = Graph.of();
  const terms = gradientSlots({ components: 1, dimension }).map((slot) => ({
    test: slot,
    trial: slot,
    coefficient: graph.one,
  }));
  const [laplacian] = assembleMatrices(graph, space, 1, [[{ terms }]]);
  const real = reducedCopy(laplacian, numbering);
  const structure = structureOn(space, numbering, 1, () => []);
  const solver = new LinearSolver({ real, symmetric: true, dimension, structure, companion: () => real }, 'automatic');
  const [corrector, product] = [new Float64Array(held.length), new Float64Array(held.length)];
  fields.forEach((field, j) => {
    for (let c = 0; c < m; c++) {
      for (let node = 0; node < held.length; node++) corrector[node] = field[node * m + c] - affine[j][node * m + c];
      multiply(laplacian, corrector, product);
      const change = restrict(numbering, product);
      solver.solve(change, { tolerance: 1e-6 });
      extend(numbering, change, product.fill(0));
      for (let node = 0; node < held.length; node++) field[node * m + c] -= product[node];
    }
  });
}

/** The sets of nodes that run on without end when periodic cells are laid side by side. */
function endlessSets(problem: CellProblem, twins: Int32Array, ofNode: Int32Array): Set<number> {
  const { points, mesh } = problem.space;
  const d = mesh.dimension;
  // The step from a cell to its neighbor, as one number whose digits are its entries.
  const step = (from: number, to: number): number =>
    [1, 1e4, 1e8]
      .slice(0, d)
      .reduce((sum, digit, axis) => sum + digit * Math.round(points[from * d + axis] - points[to * d + axis]), 0);
  const ties = new Map<number, [number, number][]>();
  const tie = (from: number, to: number): void => {
    const own = ties.get(ofNode[from]) ?? [];
    own.push([ofNode[to], step(from, to)]);
    ties.set(ofNode[from], own);
  };
  twins.forEach((twin, node) => {
    if (twin === node) return;
    tie(node, twin);
    tie(twin, node);
  });
  const [endless, offsets] = [new Set<number>(), new Map<number, number>()];
  for (const start of ties.keys()) {
    if (offsets.has(start)) continue;
    offsets.set(start, 0);
    const cluster = [start];
    let winds = false;
    for (const set of cluster) {
      for (const [other, shift] of ties.get(set) ?? []) {
        const offset = (offsets.get(set) ?? 0) + shift;
        if (!offsets.has(other)) {
          offsets.set(other, offset);
          cluster.push(other);
        }
        winds ||= offsets.get(other) !== offset;
      }
    }
    if (winds) for (const set of cluster) endless.add(set);
  }
  return endless;
}

/** Of the solid elements of a cell on the unit box, those that hang together with other cells. */
export function percolating(problem: CellProblem, isSolid: Uint8Array): Uint8Array {
  const { blocks, nodeCount } = problem.space;
  const [{ nodes, element }] = blocks;
  const { size } = element;
  const { ofNode } = connectedSets(nodeCount, [{ nodes: nodes.filter((_, k) => isSolid[Math.floor(k / size)]), size }]);
  const twins = problem.twinNodes();
  const kept = twins
    ? endlessSets(problem, twins, ofNode)
    : new Set(Array.from(problem.rimNodes, (node) => ofNode[node]));
  return isSolid.map((solid, c) => Number(solid && kept.has(ofNode[nodes[c * size]])));
}
