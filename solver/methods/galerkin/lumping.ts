import { type Finding, finding } from '../../problem/finding.js';
import { idleOptions } from '../../problem/idle.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { formsOf, type Problem, type Selection, usedMeasures } from '../../problem/problem.js';
import { choiceOption, optionSpan } from '../../problem/selection.js';

export function checkLumping(problem: Problem, selection: Selection, mesh: MeshPlan, degree: number): Finding[] {
  if (choiceOption(selection, 'mass') !== 'lumped') return [];
  const span = optionSpan(selection, 'mass');
  const terms = formsOf(problem).flatMap(({ mass, damping }) => [...mass, ...damping]);
  if (terms.length === 0 && !usedMeasures(problem).some(({ kind }) => kind === 'eigenvalues'))
    return idleOptions(selection, ['mass'], 'A steady problem has no mass matrix');
  if (mesh.simplices && degree > 1) {
    const message = `Lumping simplices of degree ${degree} gives masses that are not positive, or loses the order. Use a grid, or the consistent mass.`;
    return [finding('error', 'method', span, message)];
  }
  return [];
}
