/** Complex tensors are coercive if one rotation in the complex plane makes their real parts positive definite everywhere. */
import { leastEigenvalue } from '../algebra/small-matrix.js';
import { Sampler } from '../assembly/sampler.js';
import { splitComplex } from '../expression/complex.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { scatteredPoints } from '../mesh/scatter.js';
import type { Problem } from './problem.js';

export interface Witness {
  readonly point: readonly number[];
  /** The first entry there of each tensor, as its real and its imaginary part. */
  readonly values: readonly (readonly number[])[];
}

/** By sampling. Undefined if there is such a rotation; else the point that is worst under the best one. */
export function leavesHalfPlane(problem: Problem, tensors: readonly (readonly Scalar[])[]): Witness | undefined {
  const graph = Graph.of(problem.nodes);
  const parts = tensors.map((entries) => splitComplex(graph, entries));
  const sampler = new Sampler(graph, parts.flat(2));
  sampler.strict = false;
  const points = scatteredPoints(problem.domain, 400);
  const samples = sampler.at(points);
  const distinct = new Map(Array.from(points[0], (_, p) => [samples.map((each) => each[p]).join(), p]));
  const rows = [...distinct.values()].flatMap((p) => {
    const values = samples.map((each) => each[p]);
    const own = parts.map(({ length }) => values.splice(0, 2 * length));
    return own.flat().every(Number.isFinite) ? { p, own } : [];
  });
  const worstUnder = (angle: number): { margin: number; row?: (typeof rows)[number] } => {
    let worst: ReturnType<typeof worstUnder> = { margin: Infinity };
    for (const row of rows) {
      for (const values of row.own) {
        const turned = values.flatMap((value, k) =>
          k % 2 ? [] : value * Math.cos(angle) + values[k + 1] * Math.sin(angle),
        );
        const margin = leastEigenvalue(turned) / (Math.hypot(...values) || 1);
        if (margin < worst.margin) worst = { margin, row };
      }
    }
    return worst;
  };
  // The margin is unimodal about its peak, so a coarse search and its refinements find even a narrow one.
  let [center, width] = [0, Math.PI];
  for (let round = 0; round < 12 && !(worstUnder(center).margin > 1e-10); round++, width /= 4) {
    const angles = Array.from({ length: 9 }, (_, k) => center + ((k - 4) * width) / 4).map((angle) => ({
      angle,
      ...worstUnder(angle),
    }));
    center = angles.reduce((best, each) => (each.margin > best.margin ? each : best)).angle;
  }
  const { margin, row } = worstUnder(center);
  return row && !(margin > 1e-10)
    ? { point: points.map((axis) => axis[row.p]), values: row.own.map((values) => values.slice(0, 2)) }
    : undefined;
}
