/** Where the cells lie, and how their results become a polynomial on each macro cell. */
import { batchesOf } from '../../assembly/batch.js';
import { byAxis } from '../../assembly/sampler.js';
import { gaussRule } from '../../element/quadrature.js';
import { blockOf, lagrangeSpace, type Space } from '../../element/space.js';
import type { Span } from '../../expression/span.js';
import { cellCount, type Mesh } from '../../mesh/mesh.js';
import { FindingError, replacement } from '../../problem/finding.js';
import type { Selection } from '../../problem/problem.js';
import { choiceOption, numberOption, optionSpan } from '../../problem/selection.js';
import { located } from '../../problem/words.js';
import { exponentsOf, fitWeights } from './polynomial-fit.js';

export interface Fit {
  readonly points: readonly number[];
  /** For each monomial in the distance from the cell's center, the weight of each of the points. */
  readonly weights: readonly Float64Array[];
}

export interface Design {
  /** By axis. */
  readonly points: readonly Float64Array[];
  readonly centers: readonly Float64Array[];
  readonly exponents: readonly number[][];
  /** Absent where the points are the centers, and the polynomials constants. */
  fitOn?(cell: number): Fit;
}

/** The points of a Gauss rule on all cells, and where those of each cell start. */
export function gaussPoints(
  space: Space,
  degree: number,
): { points: Float64Array[]; weights: Float64Array; starts: Int32Array } {
  const count = space.blocks.reduce(
    (sum, block) => sum + block.count * gaussRule(block.element.shape, degree).points.length,
    0,
  );
  const points = Array.from({ length: space.mesh.dimension }, () => new Float64Array(count));
  const [weights, starts] = [new Float64Array(count), new Int32Array(cellCount(space.mesh) + 1)];
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, degree))) {
    const first = batch.block.first + batch.cells[0];
    for (let c = 0; c < batch.count; c++) starts[first + c + 1] = starts[first + c] + batch.size;
    const length = batch.count * batch.size;
    points.forEach((all, axis) => all.set(batch.coordinates(axis).subarray(0, length), starts[first]));
    weights.set(batch.weights().subarray(0, length), starts[first]);
  }
  return { points, weights, starts };
}

function offsetsOf(
  { points, centers }: Pick<Design, 'points' | 'centers'>,
  cell: number,
  chosen: readonly number[],
): number[][] {
  return chosen.map((p) => points.map((axis, a) => axis[p] - centers[a][cell]));
}

/** For elements of degree k, the projection onto degree k - 1 by a rule of degree 2k - 2, which keeps their order. */
export function atGaussPoints(space: Space, span: Span): Design {
  const centers = gaussPoints(space, 0).points;
  const exponents = exponentsOf(space.mesh.dimension, space.degree - 1);
  if (space.degree === 1) return { points: centers, centers, exponents };
  const { points, weights, starts } = gaussPoints(space, 2 * space.degree - 2);
  const fitOn = (cell: number): Fit => {
    const own = Array.from({ length: starts[cell + 1] - starts[cell] }, (_, q) => starts[cell] + q);
    const fit = fitWeights(
      exponents,
      offsetsOf({ points, centers }, cell, own),
      own.map((p) => weights[p]),
      0,
    );
    if (fit) return { points: own, weights: fit };
    const message = `The cell at ${located(centers.map((axis) => axis[cell]))} is too thin to fit the tensor on. Use degree 1, or a better mesh.`;
    throw new FindingError('method', span, message);
  };
  return { points, centers, exponents, fitOn };
}

/** For each vertex, its neighbors in any cell. */
function neighborsOf({ blocks, nodeCount }: Space): Set<number>[] {
  const neighbors = Array.from({ length: nodeCount }, () => new Set<number>());
  for (const { nodes, element } of blocks) {
    nodes.forEach((node, k) => {
      const first = k - (k % element.size);
      for (let i = 0; i < element.size; i++) neighbors[node].add(nodes[first + i]);
    });
  }
  return neighbors;
}

/**
 * Cells at the vertices alone, and a fit over a patch of whole layers, by default the first that fixes the polynomial:
 * Li, Ming and Tang, "An efficient high order heterogeneous multiscale method for elliptic problems", 2012.
 */
export function atVertices(mesh: Mesh, tensor: Selection): Design {
  const [degree, layers] = [numberOption(tensor, 'degree'), numberOption(tensor, 'layers', Infinity)];
  const fit = choiceOption(tensor, 'fit');
  const space = lagrangeSpace(mesh, 1);
  const [points, centers] = [byAxis(space.points, mesh.dimension), gaussPoints(space, 0).points];
  const exponents = exponentsOf(mesh.dimension, degree);
  const neighbors = neighborsOf(space);
  const fitOn = (cell: number): Fit => {
    const { nodes, element, first } = blockOf(space, cell);
    let patch = [...nodes.subarray((cell - first) * element.size, (cell - first + 1) * element.size)];
    for (let layer = 1, before = 0; patch.length > before; layer++) {
      before = patch.length;
      patch = [...new Set([...patch, ...patch.flatMap((vertex) => [...neighbors[vertex]])])];
      if (layer < layers && layers < Infinity && patch.length > before) continue;
      const offsets = offsetsOf({ points, centers }, cell, patch);
      const weights =
        patch.length >= exponents.length &&
        fitWeights(exponents, offsets, undefined, fit === 'constrained' ? element.size : 0);
      if (!weights) continue;
      if (layer <= layers) return { points: patch, weights };
      const message = `The cell at ${located(centers.map((axis) => axis[cell]))} needs ${layer} layers to fix a polynomial of degree ${degree}.`;
      const call = `${tensor.name}(degree = ${degree}${tensor.spans.fit ? `, fit = ${fit}` : ''})`;
      throw new FindingError('method', optionSpan(tensor, 'layers'), message, {
        fixes: [replacement('Let the patches grow as needed', tensor.span, call)],
      });
    }
    throw new FindingError(
      'method',
      tensor.span,
      `The vertices of the mesh fix no polynomial of degree ${degree}. Refine the mesh, or lower the degree.`,
    );
  };
  return { points, centers, exponents, fitOn };
}

/** From a column over the points to one over the macro cells for each monomial: that of result k and monomial j is at k · count + j. */
export function coefficientsOn(design: Design, columns: readonly Float64Array[]): Float64Array[] {
  const { fitOn, exponents, centers } = design;
  if (!fitOn) return [...columns];
  const tables = columns.flatMap(() => exponents.map(() => new Float64Array(centers[0].length)));
  for (let cell = 0; cell < centers[0].length; cell++) {
    const { points, weights } = fitOn(cell);
    columns.forEach((column, k) =>
      weights.forEach((weight, j) => {
        let sum = 0;
        for (let p = 0; p < points.length; p++) sum += weight[p] * column[points[p]];
        tables[k * exponents.length + j][cell] = sum;
      }),
    );
  }
  return tables;
}
