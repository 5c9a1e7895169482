/** The bounds of Voigt and Reuss: the mean of the tensor over a cell, and the inverse of the mean of its inverse. */
import { inverted } from '../../algebra/small-matrix.js';
import { addScaled } from '../../algebra/vector.js';
import { batchesOf } from '../../assembly/batch.js';
import type { FormTerm } from '../../assembly/form.js';
import { ruleForForm } from '../../assembly/matrix.js';
import { pointwiseBits, Sampler } from '../../assembly/sampler.js';
import type { Space } from '../../element/space.js';
import { Graph } from '../../expression/graph.js';
import { macroSlots, matrixOfTerms } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';

/** By the rule of the matrix, so that they bound the computed tensor too. A hole or a void makes Reuss' bound 0. */
export function boundsOver(
  problem: Problem,
  space: Space,
  terms: readonly FormTerm[],
  volume: number,
): Record<'voigt' | 'reuss', number[]> {
  const graph = Graph.of(problem.nodes);
  const slots = macroSlots(problem);
  const entries = matrixOfTerms(graph, terms, slots);
  const distinct = [...new Set(entries)];
  const columns = entries.map((entry) => distinct.indexOf(entry));
  const sampler = new Sampler(graph, distinct);
  const [sum, inverseSum] = [new Float64Array(entries.length), new Float64Array(entries.length)];
  let filled = 0;
  // Most media are made of a few phases, so equal neighbors are taken together.
  const current = new Float64Array(distinct.length);
  let weight = 0;
  const flush = (): void => {
    if (weight === 0) return;
    const tensor = Float64Array.from(columns, (column) => current[column]);
    addScaled(sum, weight / volume, tensor);
    addScaled(inverseSum, weight / volume, inverted(tensor, slots.length));
    filled += weight;
    weight = 0;
  };
  for (const batch of batchesOf(space, ruleForForm(space, terms, graph.depends(distinct, pointwiseBits)))) {
    const [samples, weights] = [sampler.on(batch), batch.weights()];
    for (let p = 0; p < batch.count * batch.size; p++) {
      for (let k = 0; k < current.length; k++) {
        if (samples[k][p] === current[k]) continue;
        flush();
        current[k] = samples[k][p];
      }
      weight += weights[p];
    }
  }
  flush();
  const isSolid = filled > volume * (1 - 1e-9) && inverseSum.every(Number.isFinite);
  return { voigt: [...sum], reuss: isSolid ? [...inverted(inverseSum, slots.length)] : entries.map(() => 0) };
}
