/** The relative error of the gradient on the macro mesh, by two recoveries of a better gradient. */
import { dot } from '../../algebra/vector.js';
import { type Batch, batchesOf, batchOn } from '../../assembly/batch.js';
import { VALUE } from '../../assembly/form.js';
import { lagrange } from '../../element/lagrange.js';
import { gaussRule } from '../../element/quadrature.js';
import { lagrangeSpace, type Space } from '../../element/space.js';
import { referenceCells } from '../../mesh/shape.js';
import type { Problem } from '../../problem/problem.js';
import type { Solution } from '../discretization.js';
import { exponentsOf, fitWeights, monomialsAt } from './polynomial-fit.js';

/** The solver's own gradient, on a space whose cells share their nodes. */
interface Gradient {
  readonly space: Space;
  readonly slots: number;
  /** The greatest degree of which it holds all polynomials, or a bound on that. */
  readonly degree: number;
  /** One entry at the points of a batch on that space. */
  at(batch: Batch, slot: number): Float64Array;
}

function gradientOf({ components: m, dimension: d }: Problem, { space, nodal, gradient, joined }: Solution): Gradient {
  const values = nodal(0, false);
  const twins = new WeakMap<Batch, Batch>();
  const at = (batch: Batch, slot: number): Float64Array => {
    const out = new Float64Array(batch.count * batch.size);
    if (!gradient) batch.interpolate(values, m, Math.floor(slot / d), slot % d, out);
    else {
      const twin = twins.get(batch) ?? batchOn(space, space.blocks[0], batch.rule, batch.cells);
      twins.set(batch, twin);
      twin.cells.set(batch.cells);
      twin.refill(batch.count).interpolate(gradient[slot], 1, 0, VALUE, out);
    }
    return out;
  };
  const degree = gradient ? space.degree : space.degree - 1;
  return { space: joined ? lagrangeSpace(joined, space.degree) : space, slots: m * d, degree, at };
}

/**
 * The squares of the distance to the averages at the nodes, and of the gradient: Zienkiewicz and Zhu, "A simple error
 * estimator and adaptive procedure for practical engineering analysis", 1987.
 */
function againstAverages({ space, slots, at }: Gradient): { miss: number; whole: number; volume: number } {
  const [averages, shares] = [new Float64Array(space.nodeCount * slots), new Float64Array(space.nodeCount)];
  for (const batch of batchesOf(space, (shape) => ({ points: lagrange(shape, space.degree).nodes, weights: [] }))) {
    const [nodes, count] = [batch.nodes(), batch.count * batch.size];
    for (let p = 0; p < count; p++) shares[nodes[p]]++;
    for (let slot = 0; slot < slots; slot++)
      for (let p = 0, own = at(batch, slot); p < count; p++) averages[nodes[p] * slots + slot] += own[p];
  }
  for (let k = 0; k < averages.length; k++) averages[k] /= shares[Math.floor(k / slots)];
  let [miss, whole, volume] = [0, 0, 0];
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 2 * space.degree))) {
    const [weights, smooth] = [batch.weights(), new Float64Array(batch.count * batch.size)];
    for (let p = 0; p < smooth.length; p++) volume += weights[p];
    for (let slot = 0; slot < slots; slot++) {
      const own = at(batch, slot);
      batch.interpolate(averages, slots, slot, VALUE, smooth);
      for (let p = 0; p < own.length; p++) {
        miss += weights[p] * (own[p] - smooth[p]) ** 2;
        whole += weights[p] * own[p] ** 2;
      }
    }
  }
  return { miss, whole, volume };
}

const patchCount = 16;

/** Some cells of the first block, each followed by those that share a facet with it. */
function patchesOf({ mesh }: Space): number[][] {
  const [{ vertices, shape }] = mesh.blocks;
  const { vertices: corners, facets } = referenceCells[shape];
  const [n, cells] = [corners.length, vertices.length / corners.length];
  const spread = Array.from({ length: patchCount }, (_, k) => Math.floor((((k + 0.5) * 0.618034) % 1) * cells));
  const chosen = cells <= patchCount ? Array.from({ length: cells }, (_, cell) => cell) : [...new Set(spread)];
  const own = chosen.map((cell) => [...vertices.subarray(cell * n, (cell + 1) * n)]);
  const around = new Map(own.flat().map((vertex): [number, number[]] => [vertex, []]));
  vertices.forEach((vertex, k) => around.get(vertex)?.push(Math.floor(k / n)));
  return chosen.map((cell, k) => {
    const met = own[k].flatMap((vertex) => around.get(vertex) ?? []);
    return [...new Set([cell, ...met])].filter((other) => met.filter((c) => c === other).length >= facets[0].length);
  });
}

/**
 * The mean square of the distance to a polynomial of two degrees more, fitted over the neighbors of some cells. Averages
 * miss an error that is the same on both sides of a facet: an even one on intervals and boxes, or that of a normal flux.
 */
function againstPatches({ space, slots, degree, at }: Gradient): number {
  const [block] = space.blocks;
  const axes = [0, 1, 2].slice(0, space.mesh.dimension);
  const exponents = exponentsOf(axes.length, degree + 2);
  const rule = gaussRule(block.element.shape, 2 * degree + 2);
  let [miss, volume] = [0, 0];
  for (const patch of patchesOf(space)) {
    const batch = batchOn(space, block, rule, patch);
    const weights = [...batch.weights()];
    const offsets = weights.map((_, p) => axes.map((a) => batch.coordinates(a)[p] - batch.centers(a)[0]));
    const fit = fitWeights(exponents, offsets, weights, 0);
    if (!fit) continue;
    const monomials = rule.points.map((_, p) => Float64Array.from(monomialsAt(exponents, offsets[p])));
    monomials.forEach((_, p) => (volume += weights[p]));
    for (let slot = 0; slot < slots; slot++) {
      const own = at(batch, slot);
      const coefficients = Float64Array.from(fit, (row) => dot(row, own));
      monomials.forEach((row, p) => (miss += weights[p] * (own[p] - dot(row, coefficients)) ** 2));
    }
  }
  return volume > 0 ? miss / volume : 0;
}

export function macroError(problem: Problem, solution: Solution): number {
  const gradient = gradientOf(problem, solution);
  const { miss, whole, volume } = againstAverages(gradient);
  const [{ shape }] = gradient.space.mesh.blocks;
  const isBlind = gradient.degree > 0 && (shape === 'interval' || !referenceCells[shape].simplex || solution.gradient);
  return whole > 0 ? Math.sqrt(Math.max(miss, isBlind ? volume * againstPatches(gradient) : 0) / whole) : 0;
}
