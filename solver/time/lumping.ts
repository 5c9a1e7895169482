import { methodOf } from '../methods/index.js';
import type { Fix } from '../problem/finding.js';
import type { Problem } from '../problem/problem.js';
import { methodEdit, optionEdit } from '../problem/selection.js';

/** The fix that lumps the mass, where the elements allow it. */
export function lumpingFixes(problem: Problem): Fix[] {
  const { method } = problem;
  const { mesh, degree } = methodOf(method).plan(problem, method);
  if (method.options.mass === 'lumped' || (mesh.simplices && degree > 1)) return [];
  const edit = method.written
    ? optionEdit(problem, method, 'mass', 'lumped')
    : methodEdit(problem, method, 'fem(mass = lumped)');
  return [{ title: 'Lump the mass', edits: [edit] }];
}
