/** Fixes that turn a spec to `lod`. */
import { Graph } from '../../expression/graph.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import type { Fix } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import { lameOf, sampledRange } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { choiceOption, methodEdit, numberOption, optionEdit, optionRemoval } from '../../problem/selection.js';

function takesLod({ method, complex }: Problem): boolean {
  return method.name === 'fem' && numberOption(method, 'degree') === 1 && !complex;
}

function callWith({ method }: Problem, ...options: string[]): string {
  return `lod(${[...options, ...(choiceOption(method, 'sample') === 'center' ? ['sample = center'] : [])].join(', ')})`;
}

/** Takes the grading from the mesh line to the fine mesh of `lod`. */
export function gradingFix(problem: Problem, title: string): Fix[] {
  const { mesh, method, text } = problem;
  const span = mesh.spans.grading;
  if (!span || !(numberOption(mesh, 'grading') < 1) || (method.name !== 'lod' && !takesLod(problem))) return [];
  const grading = text.slice(span.start, span.end);
  const options = [
    `grading = ${grading}`,
    ...(numberOption(method, 'refine') > 1 ? [`refine = ${numberOption(method, 'refine')}`] : []),
    `mass = ${choiceOption(method, 'mass') === 'lumped' ? 'lumped' : 'corrected'}`,
  ];
  const edit =
    method.name === 'lod'
      ? optionEdit(problem, method, 'grading', grading)
      : methodEdit(problem, method, callWith(problem, ...options));
  return [{ title, edits: [optionRemoval(problem, mesh, 'grading'), edit] }];
}

/** Henning and Persson, "A multiscale method for linear elasticity reducing Poisson locking", 2016: h ≤ √(μ/λ). */
export function unlockedParts(problem: Problem, spacing: readonly number[]): number {
  const lame = lameOf(problem);
  const ratio = lame ? sampledRange(problem, Graph.of(problem.nodes).divide(lame.lambda, lame.mu))[1] : 0;
  const size = Math.max(...extentsOf(boundsOf(problem.domain)));
  return Math.ceil((Math.max(...spacing) / size) * Math.sqrt(Math.max(0, ratio)) - 1e-9);
}

/** That bound is weak: a mesh 4 times as fine is still 15% off. In 3D it is all that can be afforded. */
export function lockingFix(problem: Problem): Fix[] {
  if (!takesLod(problem)) return [];
  const parts = Math.max(
    4,
    (problem.dimension === 3 ? 1 : 4) * unlockedParts(problem, planMesh(problem.domain, problem.mesh).spacing),
  );
  const call = callWith(problem, `refine = ${Math.max(parts, numberOption(problem.method, 'refine'))}`);
  return [{ title: 'Switch to lod, which hardly locks', edits: [methodEdit(problem, problem.method, call)] }];
}
