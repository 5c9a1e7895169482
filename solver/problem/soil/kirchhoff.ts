/**
 * The Kirchhoff transform β(s) = ∫ Kr dh of a soil, regularized and tabulated: Cao, Yu and Yue, "A completely discrete
 * heterogeneous multiscale finite element method for multiscale Richards' equation of van Genuchten-Mualem model", 2014.
 */
import { gaussRule } from '../../element/quadrature.js';
import { compile } from '../../expression/compile.js';
import type { Graph, Scalar } from '../../expression/graph.js';
import type { SeriesTable } from '../../expression/tables/series.js';
import { derivativesBy } from '../../expression/tangent.js';
import { Depends, type UnknownVariable } from '../../expression/variable.js';
import type { Curves } from './soil.js';

export type Regularization = 'clamp' | 'slope';

export interface Transform {
  readonly potential: SeriesTable;
  readonly permeability: SeriesTable;
}

const intervals = 4096;
/** How far beyond 0 and 1 the transform goes on as a line, for iterates that overshoot. */
const reach = 1000;

/** Dense towards both ends, and with the points at which the clamp sets in. */
function gradedPoints(delta: number): Float64Array {
  const points = Array.from({ length: intervals + 1 }, (_, k) => Math.sin((Math.PI * k) / (2 * intervals)) ** 2);
  for (let gap = 1e-4; gap > 1e-14; gap /= 1.1) points.push(gap, 1 - gap);
  return Float64Array.from(new Set([...points, delta, 1 - delta])).sort();
}

/** Undefined where the shape of the curves varies from place to place. */
export function transformOf(
  graph: Graph,
  curves: Curves,
  regularization: Regularization,
  delta: number,
): Transform | undefined {
  const leaf: UnknownVariable = { kind: 'unknown', solution: 0, component: 0, axes: [], rate: 0 };
  const permeability = curves.permeability(graph.variable(leaf));
  const [slope, rise] = derivativesBy(graph, [curves.reducedHead(graph.variable(leaf)), permeability], leaf);
  const diffusivity = graph.multiply(permeability, slope);
  if (graph.depends(diffusivity, ~(Depends.unknown | Depends.scale))) return undefined;
  const sampled = (scalar: Scalar, at: ArrayLike<number>): Float64Array => {
    const values = new Float64Array(at.length);
    compile(graph, [scalar]).run(at.length, [Float64Array.from(at)], [values]);
    return values;
  };

  const xs = gradedPoints(delta);
  const { points, weights } = gaussRule('interval', 5);
  const margin = regularization === 'clamp' ? delta : 1e-15;
  const sites = [...xs.subarray(1)].flatMap((end, k) => points.map(([x]) => xs[k] + x * (end - xs[k])));
  const slopes = sampled(
    diffusivity,
    sites.map((s) => Math.min(1 - margin, Math.max(margin, s))),
  ).map((value) => (regularization === 'slope' ? Math.min(1 / delta, Math.max(delta, value || 0)) : value || 0));
  const ys = new Float64Array(xs.length);
  for (let k = 1; k < xs.length; k++)
    ys[k] =
      ys[k - 1] +
      (xs[k] - xs[k - 1]) * weights.reduce((sum, w, q) => sum + w * slopes[(k - 1) * weights.length + q], 0);

  const orderOf = (scalar: Scalar, near: number, far: number): number => {
    const [a, b] = sampled(scalar, [near, far]);
    return Math.log10(b / a);
  };
  const wet = -orderOf(diffusivity, 1 - 1e-10, 1 - 1e-9);
  const transform = {
    dry: orderOf(diffusivity, 1e-7, 1e-6),
    wet,
    rough: -2 * orderOf(rise, 1 - 1e-10, 1 - 1e-9) > wet + 0.02,
    ...(regularization === 'slope' && { leastSlope: delta }),
  };
  const common = { kind: 'series', stepwise: false, atNodes: true } as const;
  return {
    potential: {
      ...common,
      key: `kirchhoff ${diffusivity} ${regularization} ${delta}`,
      xs: Float64Array.of(-reach, ...xs, 1 + reach),
      ys: Float64Array.of(-reach * slopes[0], ...ys, ys[ys.length - 1] + reach * slopes[slopes.length - 1]),
      transform,
    },
    permeability: {
      ...common,
      key: `permeability ${permeability}`,
      xs,
      ys: sampled(permeability, xs).map((value) => value || 0),
    },
  };
}
