/** Where a macro solver has its cell problems: at the points of its rule, some of which lie on facets. */
import { batchesOf } from '../../../assembly/batch.js';
import { Sampler } from '../../../assembly/sampler.js';
import type { Space } from '../../../element/space.js';
import { Graph } from '../../../expression/graph.js';
import { vertexWeights } from '../../../mesh/lattice.js';
import { cellCount } from '../../../mesh/mesh.js';
import { materialOf } from '../../../problem/medium.js';
import type { Problem } from '../../../problem/problem.js';
import { inCell } from '../cell.js';
import { type Design, type Fit, gaussPoints } from '../design.js';
import { slowParts } from '../../cell/distinct-cells.js';
import { exponentsOf, fitWeights } from '../polynomial-fit.js';
import type { MacroElement } from './element.js';

/** The share of the way from a facet to the center at which the medium is read from inside. */
const hair = 1e-6;
/** Of the relative change over that way; a greater one is a jump. */
const smallChange = 1e-4;

/**
 * The points of the rule on all cells, by axis. One on a facet stays there if the slow parts of the medium are
 * continuous up to it, so that both cells share its problem. It moves inside at a jump, and unless the slow coordinates
 * are frozen, so far that the cell problem does not reach across the facet.
 */
function sitesOn(
  problem: Problem,
  space: Space,
  { tensorRule: rule, field }: MacroElement,
  size: number,
  isFrozen: boolean,
): Float64Array[] {
  const graph = Graph.of(problem.nodes);
  const [d, count] = [space.mesh.dimension, rule.points.length];
  const points = Array.from({ length: d }, () => new Float64Array(cellCount(space.mesh) * count));
  const onFacet = rule.points.map((point) => Math.min(...vertexWeights(field.shape, point)) < 1e-12);
  const sampler = new Sampler(graph, slowParts(graph, inCell(problem, size, materialOf(problem.equation))).parts);
  sampler.strict = false;
  for (const batch of batchesOf(space, () => rule)) {
    const [first, length] = [(batch.block.first + batch.cells[0]) * count, batch.count * count];
    const own = points.map((all) => all.subarray(first, first + length));
    own.forEach((axis, a) => axis.set(batch.coordinates(a).subarray(0, length)));
    if (!onFacet.includes(true)) continue;
    const shares = new Float64Array(batch.count).map((_, c) => {
      const inverse = batch.inverses().subarray(c * d * d, (c + 1) * d * d);
      const reach = isFrozen ? 0 : inverse.reduce((sum, entry) => sum + (Math.abs(entry) * size) / 2, 0);
      return Math.min(1, hair + (d + 1) * reach);
    });
    const inside = own.map((axis, a) => {
      const centers = batch.centers(a);
      return axis.map((x, p) => x + shares[Math.floor(p / count)] * (centers[Math.floor(p / count)] - x));
    });
    const [here, near] = [own, inside].map((where) => (isFrozen ? sampler.at(where).map((part) => part.slice()) : []));
    for (let p = 0; p < length; p++) {
      const isSmooth = here.every((part, k) => Math.abs(part[p] - near[k][p]) <= smallChange * Math.abs(near[k][p]));
      if (onFacet[p % count] && !(isFrozen && isSmooth)) own.forEach((axis, a) => (axis[p] = inside[a][p]));
    }
  }
  return points;
}

/** The solver takes the tensors at the sites as they are. Outputs, reactions and sources take the fit through them. */
export function designFor(
  problem: Problem,
  space: Space,
  element: MacroElement,
  size: number,
  isFrozen: boolean,
): Design {
  const { weights } = element.tensorRule;
  const [points, centers] = [sitesOn(problem, space, element, size, isFrozen), gaussPoints(space, 0).points];
  const exponents = exponentsOf(space.mesh.dimension, element.tensorDegree);
  const whole = weights.reduce((sum, weight) => sum + weight);
  const mean = exponents.map((_, j) => Float64Array.from(weights, (weight) => (j === 0 ? weight / whole : 0)));
  const fitOn = (cell: number): Fit => {
    const own = weights.map((_, q) => cell * weights.length + q);
    if (exponents.length === 1) return { points: own, weights: mean };
    const offsets = own.map((p) => points.map((axis, a) => axis[p] - centers[a][cell]));
    return { points: own, weights: fitWeights(exponents, offsets, weights, 0) ?? mean };
  };
  return { points, centers, exponents, fitOn };
}
