/** The inlay hints that need no numerics: computed constants, the size of the mesh and the kind of the equation. */
import type { Note } from '../../../solver/problem/finding.js';
import { planMesh } from '../../../solver/problem/library/meshes.js';
import type { Expression, Spec } from '../../../solver/problem/spec.js';
import { mentionsOf } from '../../../solver/problem/syntax.js';
import { counted, figure } from '../../../solver/problem/words.js';
import type { Analysis } from './analysis.js';
import { kindOf, recognition } from './recognition.js';

/** Whether a value differs from run to run, while the outline knows only the first. */
export function isSwept(spec: Spec, value: Expression): boolean {
  if (spec.sweeps.length === 0) return false;
  const { declarations } = mentionsOf(spec, [value]);
  return spec.sweeps.some(({ declaration }) => declarations.has(declaration));
}

export function outlineNotes({ spec, outline: { problem } }: Analysis): Note[] {
  if (!problem) return [];
  const constants = spec.declarations.flatMap((declaration, index) => {
    if (declaration.kind !== 'param' && declaration.kind !== 'scale') return [];
    const { name, value } = declaration;
    const isLiteral = (value.kind === 'negate' ? value.operand : value).kind === 'number';
    const varies = spec.sweeps.some((sweep) => sweep.declaration === index) || isSwept(spec, value);
    if (isLiteral || varies || !Object.hasOwn(problem.params, name.text)) return [];
    const number = problem.params[name.text];
    return { span: value.span, label: `= ${figure(number)}`, detail: `Its value is ${figure(number, 10)}.` };
  });
  const meshes = spec.meshes
    .filter(({ value }) => !isSwept(spec, value))
    .map(({ span }) => {
      const { cells, isFullGrid, spacing } = planMesh(problem.domain, problem.mesh);
      const count = isFullGrid ? counted(cells) : `about ${counted(Number(cells.toPrecision(2)))}`;
      const label = `${count} cell${cells === 1 ? '' : 's'}`;
      return { span, label, detail: `The mesh has ${label}, up to ${figure(Math.max(...spacing), 3)} wide.` };
    });
  const equation = { span: problem.equation.span, label: kindOf(problem), detail: recognition(problem).join(' ') };
  return [...constants, ...meshes, equation];
}
