import { coefficientsOf } from '../assembly/form.js';
import { NotFinite, Sampler } from '../assembly/sampler.js';
import { splitComplex } from '../expression/complex.js';
import { Graph } from '../expression/graph.js';
import { Depends } from '../expression/variable.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { FindingError } from '../problem/finding.js';
import { borderDataOf, lameOf, materialOf } from '../problem/medium.js';
import { type Problem } from '../problem/problem.js';

/** Throws NotFinite if the medium, a source or an initial value is undefined on a whole part of the domain. */
export function requireFiniteData(problem: Problem): void {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const lame = lameOf(problem);
  if (lame && Math.abs(graph.value(lame.lambda) ?? 0) === Infinity) {
    const message = "λ is infinite, as it is at a Poisson's ratio of 0.5. The ratio must lie between -1 and 0.5.";
    throw new FindingError('coercivity', graph.nodes[lame.lambda].origin ?? equation.origins.flux.span, message);
  }
  const inside = [
    ...(equation.law ? [] : materialOf(equation)),
    ...coefficientsOf(equation.load),
    ...problem.initials.map(({ value }) => value),
  ];
  const steady = splitComplex(graph, inside)
    .flat()
    .filter((scalar) => !graph.depends(scalar, Depends.time));
  new Sampler(graph, steady).at(scatteredPoints(problem.domain, 1000));
  for (const scalar of splitComplex(graph, borderDataOf(problem)).flat()) {
    const value = graph.value(scalar) ?? 0;
    if (!Number.isFinite(value)) throw new NotFinite(graph.nodes[scalar].origin, [], value);
  }
}
