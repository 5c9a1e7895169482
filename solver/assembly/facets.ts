import { gaussRule } from '../element/quadrature.js';
import type { Space } from '../element/space.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { batchesOf } from './batch.js';
import { type Bindings, Sampler } from './sampler.js';

export function allFacets({ mesh }: Space): Int32Array {
  return new Int32Array(mesh.boundary.cells.length).map((_, facet) => facet);
}

/** The boundary facets at whose centers a condition holds, ascending. */
export function facetsWhere(graph: Graph, space: Space, indicator: Scalar, bindings?: Bindings): Int32Array {
  const { variable } = graph.nodes[indicator];
  if (variable?.kind === 'side')
    return (
      space.mesh.sides.get(variable.name)?.toSorted() ??
      (variable.name === 'all' ? allFacets(space) : new Int32Array(0))
    );
  const sampler = new Sampler(graph, [indicator]);
  const chosen = new Uint8Array(space.mesh.boundary.cells.length);
  for (const batch of batchesOf(space, (shape) => gaussRule(shape, 0), allFacets(space))) {
    const [holds] = sampler.on(batch, bindings);
    for (let c = 0; c < batch.count; c++) chosen[batch.facets?.[c] ?? 0] = holds[c];
  }
  return allFacets(space).filter((facet) => chosen[facet]);
}
