import { coefficientsOf } from '../../assembly/form.js';
import { type Finding, finding } from '../../problem/finding.js';
import { checkGrains, grainsOf } from '../../problem/grain.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { borderDataOf, materialOf, oscillationOf } from '../../problem/medium.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { choiceOption, methodEdit } from '../../problem/selection.js';
import { figure, written } from '../../problem/words.js';

/** With fewer, the elements see an average of the medium that is not the effective one. */
const nodesPerPeriod = 4;

export function checkResolution(problem: Problem, selection: Selection, mesh: MeshPlan, degree: number): Finding[] {
  const unresolved = checkScale(problem, selection, mesh, degree);
  if (unresolved.length > 0) return unresolved;
  const spacing = mesh.spacing.map((width) => width / degree);
  const grains = grainsOf(problem, [...materialOf(problem.equation), ...coefficientsOf(problem.equation.load)]);
  return checkGrains(grains, spacing, 'the mesh', problem.mesh.span);
}

function checkScale(problem: Problem, selection: Selection, mesh: MeshPlan, degree: number): Finding[] {
  const inside = oscillationOf(problem, [...materialOf(problem.equation), ...coefficientsOf(problem.equation.load)]);
  const oscillation = inside ?? oscillationOf(problem, borderDataOf(problem));
  if (!oscillation) return [];
  const { scale, axes } = oscillation;
  const spacing = Math.max(...axes.map((axis) => mesh.spacing[axis])) / degree;
  if (spacing * nodesPerPeriod <= scale.value * (1 + 1e-9)) return [];
  const options = [
    ...(problem.scales.length > 1 ? [`cell = ${written(scale.name)}`] : []),
    ...(choiceOption(selection, 'mass') === 'lumped' ? ['mass = lumped'] : []),
    ...(choiceOption(selection, 'sample') === 'center' ? ['sample = center'] : []),
  ];
  const mayHomogenize = inside && selection.name === 'fem';
  const message =
    `The mesh cannot resolve the scale ${scale.name} = ${figure(scale.value)}: its nodes are ${figure(spacing)} apart, ` +
    `and '${selection.name}' needs at least ${nodesPerPeriod} to a period. Refine the mesh${mayHomogenize ? ", or use 'hmm', which need not resolve it" : ''}.`;
  return [
    finding('warning', 'resolution', selection.written ? selection.span : problem.mesh.span, message, {
      data: { scale: scale.value, spacing },
      fixes: mayHomogenize
        ? [{ title: 'Switch to hmm', edits: [methodEdit(problem, selection, `hmm(${options.join(', ')})`)] }]
        : [],
    }),
  ];
}
