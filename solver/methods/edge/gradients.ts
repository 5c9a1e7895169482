/** The fields without a curl, which a spectrum must leave out. */
import type { Positions } from '../../algebra/cholesky.js';
import { lowestEigenvalues } from '../../algebra/lowest-eigenvalues.js';
import { compacted, fromRows, product, type Rectangular, rowOf, transpose } from '../../algebra/rectangular.js';
import { combine, diagonal, multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import type { HierarchicalSpace } from '../../element/hierarchical/space.js';
import { hierarchicalSpace } from '../../element/hierarchical/space.js';
import type { Problem } from '../../problem/problem.js';
import { TraceConstraints } from './constraints.js';

/**
 * Over the unknowns, with a column for each free vertex: the gradients of the hats, and each component of a vector that is a
 * hat. The integral along an edge is the difference of its ends for the first, and their mean times its span for the others.
 */
export function nodalSpacesOf(
  problem: Problem,
  space: HierarchicalSpace,
  { numbering }: TraceConstraints,
): Rectangular[] {
  const { points, dimension: d } = space.mesh;
  const potentials = hierarchicalSpace(space.mesh, 1, ['scalar']);
  const { index: ofVertex, size: width } = new TraceConstraints(problem, potentials).numbering;
  const { size } = numbering;
  const ends = new Int32Array(2 * size).fill(-1);
  space.bases.forEach(({ functions }, cell) => {
    const [own, corners] = [space.functionsOn(cell), potentials.functionsOn(cell)];
    functions.forEach(({ vertices, slot }, i) => {
      const row = numbering.index[own[i]];
      for (let end = 0; end < 2 && row >= 0 && vertices.length === 2 && slot === 0; end++)
        ends[2 * row + end] = corners[vertices[end]];
    });
  });
  const pairs = {
    size,
    rowStart: new Int32Array(size + 1).map((_, row) => 2 * row),
    columns: ends.map((vertex) => (vertex < 0 ? -1 : ofVertex[vertex])),
  };
  const span = (row: number, axis: number): number =>
    points[ends[2 * row + 1] * d + axis] - points[ends[2 * row] * d + axis];
  const weights = [
    (k: number) => 2 * (k % 2) - 1,
    ...Array.from({ length: d }, (_, axis) => (k: number) => span(k >> 1, axis) / 2),
  ];
  return weights.map((weight) =>
    compacted({
      ...pairs,
      width,
      values: new Float64Array(2 * size).map((_, k) => (pairs.columns[k] < 0 ? 0 : weight(k))),
    }),
  );
}

/** All fields without a curl but for those around holes: a column for each free vertex and for each bubble. */
export function gradientsOf(problem: Problem, space: HierarchicalSpace, constraints: TraceConstraints): Rectangular {
  const [hats] = nodalSpacesOf(problem, space, constraints);
  const { index, size } = constraints.numbering;
  const rows = Array.from({ length: size }, (_, row) => rowOf(hats, row));
  let { width } = hats;
  space.bases.forEach(({ functions }, cell) =>
    space.functionsOn(cell).forEach((k, i) => {
      if (functions[i].isGradient && rows[index[k]]?.size === 0) rows[index[k]].set(width++, 1);
    }),
  );
  return fromRows(rows, width);
}

/** A penalty on the divergence lifts the gradients above the eigenvalues that are wanted, and leaves those as they are. */
export function solenoidalModes(
  stiffness: SparseMatrix,
  mass: SparseMatrix,
  gradients: Rectangular,
  count: number,
  positions?: Positions,
): ReturnType<typeof lowestEigenvalues> | undefined {
  const loads = product(mass, gradients);
  const divergence = transpose(loads);
  const sizes = new Float64Array(gradients.width);
  const laplacian = product(transpose(gradients), loads);
  for (let row = 0; row < sizes.length; row++)
    for (let k = laplacian.rowStart[row]; k < laplacian.rowStart[row + 1]; k++)
      if (laplacian.columns[k] === row) sizes[row] = laplacian.values[k];
  const penalty = product(
    { ...loads, values: loads.values.map((value, k) => value / (sizes[loads.columns[k]] || 1)) },
    divergence,
  );
  const masses = diagonal(mass);
  const ratios = diagonal(stiffness)
    .map((entry, k) => Math.abs(entry) / masses[k])
    .sort();
  const image = new Float64Array(mass.size);
  for (
    let weight = (2 + count) * ratios[Math.floor(0.9 * ratios.length)], tries = 0;
    tries < 4;
    weight *= 30, tries++
  ) {
    const modes = lowestEigenvalues(combine(1, stiffness, weight, penalty), mass, count, positions);
    const isGradient = (vector: Float64Array): boolean => {
      multiply(penalty, vector, image);
      return (
        weight * dot(vector, image) > 1e-6 * Math.max(...modes.values.map(Math.abs), 1e-4 * ratios[ratios.length >> 1])
      );
    };
    if (!modes.vectors.some(isGradient)) return modes;
  }
  return undefined;
}
