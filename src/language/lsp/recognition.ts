/** What the solver took an equation for, in words. */
import { coefficientsOf, isReaction, sameSlot } from '../../../solver/assembly/form.js';
import { Graph } from '../../../solver/expression/graph.js';
import { describeScales } from '../../../solver/problem/declarations.js';
import { isNonlinear } from '../../../solver/problem/law.js';
import { isSymmetric, materialOf, sampledRange, seesOnlyStrain } from '../../../solver/problem/medium.js';
import { type Problem, timeOrder } from '../../../solver/problem/problem.js';
import { listed } from '../../../solver/problem/words.js';

/** As in "damped wave equation". */
export function kindOf(problem: Problem): string {
  const { equation, components, dimension } = problem;
  const order = timeOrder(equation);
  const damped = order === 2 && equation.damping.length > 0 ? 'damped ' : '';
  const reactions = equation.stiffness.filter((term) => isReaction(term) && sameSlot(term.test, term.trial));
  const oscillates =
    order === 0 && !equation.law && coefficientsOf(reactions).some((scalar) => sampledRange(problem, scalar)[0] < 0);
  if (equation.system) return "Maxwell's equations";
  if (equation.hasCurl) return oscillates ? 'time-harmonic Maxwell equation' : 'curl–curl equation';
  if (components === dimension && components > 1 && seesOnlyStrain(problem)) {
    const steady = oscillates ? 'time-harmonic elasticity' : equation.law ? 'elasticity' : 'linear elasticity';
    return [steady, 'elasticity with viscous drag', `${damped}elastic wave equation`][order];
  }
  const processes = [equation.origins.advection && 'advection', reactions.length > 0 && 'reaction'].filter(Boolean);
  const diffusion = `${[...processes, 'diffusion'].join('–')} equation`;
  const kind = [
    oscillates ? 'Helmholtz equation' : diffusion,
    processes.length > 0 ? `transient ${diffusion}` : 'heat equation',
    `${damped}wave equation`,
  ][order];
  return components > 1 ? `vector ${kind}` : kind;
}

/** Plain text, by paragraphs. */
export function recognition(problem: Problem): string[] {
  const { equation, dimension, nodes, scales } = problem;
  const traits = [
    ['steady', 'first order in time', 'second order in time'][equation.system ? 1 : timeOrder(equation)],
    equation.hasCurl ? 'edge elements' : 'second order in space',
    isSymmetric(problem, equation.stiffness) ? 'symmetric' : 'not symmetric',
    ...(problem.complex ? ['complex'] : []),
  ];
  const parts = (['mass', 'damping', 'flux', 'advection', 'reaction', 'source'] as const)
    .filter((part) => equation.origins[part])
    .map((part) => (part === 'damping' && equation.mass.length === 0 ? 'storage' : part));
  const split = scales.length > 0 && describeScales(Graph.of(nodes), materialOf(equation));
  return [
    `Recognized as: ${isNonlinear(problem) ? 'nonlinear ' : ''}${kindOf(problem)} in ${dimension}D; ${traits.join(', ')}.`,
    `Terms: ${listed(parts, 'and')}.${split ? ` In the medium, ${split}.` : ''}`,
  ];
}
