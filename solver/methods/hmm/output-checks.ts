/** Outputs that take the fine medium where `hmm` has only its macro mesh and its macro solution. */
import { coefficientsOf, isDiffusion } from '../../assembly/form.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { extentsOf } from '../../mesh/domain.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { materialOf, oscillationOf } from '../../problem/medium.js';
import { type Problem, usedMeasures } from '../../problem/problem.js';
import { written } from '../../problem/words.js';
import { leastWindowCells } from '../method.js';

/** The oscillating coefficients that stand in some terms of the equation, as a message calls them. */
function fastCoefficients(problem: Problem, terms: readonly Scalar[]): Map<Scalar, string> {
  const parts = new Set(Graph.of(problem.nodes).reachable(terms));
  const named = problem.coefficients.flatMap(({ name, entries }) =>
    entries.map((entry) => [entry, `'${name}'`] as const),
  );
  const all = [...terms.map((term) => [term, 'the coefficient'] as const), ...named];
  return new Map(all.filter(([entry]) => parts.has(entry) && oscillationOf(problem, [entry])));
}

/** The coefficient that multiplies the gradient of the macro solution somewhere in the expressions. */
function factorOfGradient(graph: Graph, scalars: readonly Scalar[], among: Map<Scalar, string>): string | undefined {
  const isMacroSlope = (scalar: Scalar): boolean =>
    graph.depends(scalar, Depends.gradient) &&
    graph.variables([scalar]).every((v) => v.kind !== 'unknown' || (v.solution === 0 && !v.fine));
  const nameOf = (scalar: Scalar): string | undefined => {
    const { operation, operands } = graph.nodes[scalar];
    const varying = operands.filter((operand) => graph.value(operand) === undefined);
    const isMultiple = (operation === 'negate' || operation === 'multiply') && varying.length === 1;
    return among.get(scalar) ?? (isMultiple ? nameOf(varying[0]) : undefined);
  };
  return graph
    .reachable(scalars)
    .filter((scalar) => graph.nodes[scalar].operation === 'multiply')
    .flatMap((scalar) => {
      const [a, b] = graph.nodes[scalar].operands;
      return [
        [a, b],
        [b, a],
      ].flatMap(([factor, other]) => {
        const name = nameOf(factor);
        return name && isMacroSlope(other) ? name : [];
      });
    })
    .at(0);
}

export function checkAliasedOutputs(problem: Problem, mesh: MeshPlan): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, unknowns } = problem;
  const conductivities = fastCoefficients(problem, coefficientsOf(equation.stiffness.filter(isDiffusion)));
  const medium = fastCoefficients(problem, [...materialOf(equation), ...coefficientsOf(equation.load)]);
  const uses = usedMeasures(problem).filter((measure) => 'entries' in measure);
  return uses.flatMap((use) => {
    const { entries, span } = use;
    const factor = factorOfGradient(graph, entries, conductivities);
    if (factor) {
      const message =
        `'${unknowns[0].name}' is the homogenized solution, so its gradient times ${factor} is neither the mean flux nor the ` +
        `local one. For the mean use 'effective', 'flux' or 'stress'; for the local one, fine(…).`;
      return finding('warning', 'resolution', span, message);
    }
    if (!('place' in use)) return [];
    // The fine view and a reference bring a mesh of their own.
    if (graph.variables(entries).some((v) => v.kind === 'unknown' && (v.fine || v.solution > 0))) return [];
    const sampled = graph.reachable(entries).findLast((scalar) => medium.has(scalar));
    const oscillation = sampled === undefined ? undefined : oscillationOf(problem, [sampled]);
    if (sampled === undefined || !oscillation) return [];
    const { scale, axes } = oscillation;
    const widths = use.window ? extentsOf(use.window).map((extent) => extent / leastWindowCells) : mesh.spacing;
    if (axes.every((axis) => 4 * Math.min(widths[axis], mesh.spacing[axis]) <= scale.value * (1 + 1e-9))) return [];
    const message =
      `The mesh only samples ${medium.get(sampled)} here, which varies on the scale ${written(scale.name)}, so this can be far off. ` +
      'Give a box of one period as the place.';
    return finding('warning', 'resolution', span, message);
  });
}
