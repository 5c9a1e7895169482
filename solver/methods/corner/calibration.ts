/**
 * Finds the parameters γ of a corner on its own patch: Section 5 of Horger, Pustejovska and Wohlmuth, "Higher order
 * energy-corrected finite element methods". They make the discrete energy of each singular function the true one.
 */
import { NotPositiveDefinite } from '../../algebra/cholesky.js';
import { inverted } from '../../algebra/small-matrix.js';
import { combine, multiply, type SparseMatrix } from '../../algebra/sparse.js';
import { dot } from '../../algebra/vector.js';
import { batchesOf } from '../../assembly/batch.js';
import { allFacets } from '../../assembly/facets.js';
import { assembleMatrices } from '../../assembly/matrix.js';
import { gaussRule } from '../../element/quadrature.js';
import { facetNodes, lagrangeSpace, type Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { connect } from '../../mesh/connect.js';
import { type MeshCorner, turnBetween } from '../../mesh/corners.js';
import type { Point } from '../../mesh/geometry/curve.js';
import { refineUniformly } from '../../mesh/refine.js';
import { correctionsOf, laplaceTerms, Relaxation, type Variant } from './correction.js';
import { centerOfCell, exponentOf, interpolated, parameterCount, polarIn, singularAt } from './singular.js';

/** By degree: the parts of the two refinements from which the limit is extrapolated. */
const levels = [
  [32, 64],
  [16, 32],
  [8, 16],
  [6, 12],
];

function energyOf(matrix: SparseMatrix, field: Float64Array): number {
  const image = new Float64Array(field.length);
  multiply(matrix, field, image);
  return dot(field, image);
}

/** a(s, s) - 2 a(s, w). Since s is harmonic, that is an integral over the rim, where nothing is singular. */
function rimEnergy(space: Space, corner: MeshCorner, order: number, nodal: Float64Array): number {
  let sum = 0;
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 2 * space.degree + 12), allFacets(space))) {
    const own = new Float64Array(batch.count * batch.size);
    batch.interpolate(nodal, 1, 0, -1, own);
    own.forEach((value, p) => {
      const center = centerOfCell(space, batch.block.first + batch.cells[Math.floor(p / batch.size)]);
      const polar = polarIn(corner, [batch.coordinates(0)[p], batch.coordinates(1)[p]], center);
      const flux = [0, 1].reduce(
        (total, axis) => total + batch.normals(axis)[p] * singularAt(corner, order, polar, axis),
        0,
      );
      sum += batch.weights()[p] * flux * (singularAt(corner, order, polar) - 2 * value);
    });
  }
  return sum;
}

/** Newton's method for (5.3), on the patch with each edge in so many parts. Undefined if it fails. */
function rootOn(
  patch: MeshCorner,
  degree: number,
  variant: Variant,
  parts: number,
  start: readonly number[],
): number[] | undefined {
  const { spokes } = patch;
  const vertices = Int32Array.from(spokes.slice(1).flatMap((_, k) => [0, k + 1, k + 2]));
  const coarse = {
    ...connect(Float64Array.from([0, 0, ...spokes.flat()]), { shape: 'triangle', vertices }),
    sides: new Map(),
  };
  const space = lagrangeSpace(refineUniformly(coarse, parts).mesh, degree);
  const corner = { ...patch, spokes: spokes.map(([x, y]): Point => [x / parts, y / parts]) };
  const graph = Graph.of();
  const [stiffness] = assembleMatrices(graph, space, 1, [[{ terms: laplaceTerms(graph) }]]);
  const corrections = correctionsOf(space, corner, variant, start.length);
  const fields = start.map((_, i) => interpolated(space, corner, i + 1, space.mesh.boundary.cells));
  const targets = fields.map((field, i) => rimEnergy(space, corner, i + 1, field));
  const rim = new Set(facetNodes(space, allFacets(space)));
  const relaxation = new Relaxation(
    space,
    new Int32Array(space.nodeCount).map((_, k) => k).filter((node) => !rim.has(node)),
  );
  let gamma = [...start];
  for (let iteration = 0; iteration < 12; iteration++) {
    const matrix = corrections.reduce((sum, each, j) => combine(1, sum, -gamma[j], each), stiffness);
    relaxation.apply(matrix, fields);
    const defects = Float64Array.from(fields, (field, i) => targets[i] + energyOf(matrix, field));
    const inverse = inverted(
      fields.flatMap((field) => corrections.map((each) => energyOf(each, field))),
      gamma.length,
    );
    const steps = gamma.map((_, j) => dot(inverse.subarray(j * gamma.length, (j + 1) * gamma.length), defects));
    gamma = gamma.map((value, j) => value + steps[j]);
    // What remains is about the square of the step.
    if (Math.hypot(...steps) < 2e-5 * Math.max(1, Math.hypot(...gamma))) return gamma;
  }
  return undefined;
}

const known = new Map<string, readonly number[] | undefined>();

/** They depend on the shape of the cells at the corner, and on nothing else of the mesh. Undefined if none are found. */
export function parametersOf(
  { spokes, angle }: MeshCorner,
  degree: number,
  variant: Variant,
): readonly number[] | undefined {
  const longest = Math.max(...spokes.map((spoke) => Math.hypot(...spoke)));
  const polar = spokes.map((spoke, k) => [
    Math.hypot(...spoke) / longest,
    k === spokes.length - 1 ? angle : turnBetween(spokes[0], spoke),
  ]);
  const key = [degree, variant, ...polar.flat().map((x) => x.toFixed(8))].join();
  if (known.has(key)) return known.get(key);
  const patch: MeshCorner = {
    vertex: 0,
    point: [0, 0],
    angle,
    spokes: polar.map(([r, theta]) => [r * Math.cos(theta), r * Math.sin(theta)]),
  };
  const count = parameterCount(patch, degree);
  let limit: number[] | undefined;
  try {
    const coarse = rootOn(patch, degree, variant, levels[degree - 1][0], new Array<number>(count).fill(0));
    const fine = coarse && rootOn(patch, degree, variant, levels[degree - 1][1], coarse);
    // By (6.1), the error falls with this power of the cells' size.
    const ratio = 2 ** (2 * (degree - exponentOf(patch, count)));
    limit = fine?.map((value, j) => value + (value - (coarse as number[])[j]) / (ratio - 1));
  } catch (error) {
    if (!(error instanceof NotPositiveDefinite)) throw error;
  }
  known.set(key, limit);
  return limit;
}
