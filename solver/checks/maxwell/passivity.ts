/** Whether a dispersive medium takes energy and never gives any. */
import { leastEigenvalue } from '../../algebra/small-matrix.js';
import { Sampler } from '../../assembly/sampler.js';
import { Graph } from '../../expression/graph.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { MaxwellSystem, Problem } from '../../problem/problem.js';
import { figure, located } from '../../problem/words.js';

/** By sampling the symmetric part of the reaction in the weights of the energy. */
export function checkPassive(
  problem: Problem,
  { size: n, reaction, weights, spans, electric, magnetic }: MaxwellSystem,
): Finding[] {
  const sampler = new Sampler(Graph.of(problem.nodes), [...reaction, ...weights]);
  const points = scatteredPoints(problem.domain, Graph.of(problem.nodes).depends(reaction, ~0) ? 1000 : 1);
  const samples = sampler.at(points);
  const seen = new Set<string>();
  for (let p = 0; p < points[0].length; p++) {
    const values = samples.map((each) => each[p]);
    if (seen.has(values.join())) continue;
    seen.add(values.join());
    // A variable without a weight is never excited, or never acts back.
    const live = [...spans.keys()].filter((k) => values[n * n + k] > 0);
    const scaled = live.flatMap((i) =>
      live.map((j) => values[i * n + j] * Math.sqrt(values[n * n + i] / values[n * n + j])),
    );
    const least = leastEigenvalue(scaled);
    if (!(least < -1e-9 * Math.max(...scaled.map(Math.abs)))) continue;
    const isField = (k: number): boolean => electric.includes(k) || magnetic.includes(k);
    const culprit =
      live.findLast((k) => !isField(k) && values[k * (n + 1)] < 0) ??
      live.find((k) => values[k * (n + 1)] < 0) ??
      live[live.length - 1];
    const point = points.map((axis) => axis[p]);
    const message =
      `This medium is active: at ${located(point)} it feeds energy in, at the rate ${figure(-least)}. ` +
      'A conductivity, a damping, a relaxation time and the strength of a polarization must not be negative.';
    return [finding('error', 'coercivity', spans[culprit], message, { data: { point, value: least } })];
  }
  return [];
}
