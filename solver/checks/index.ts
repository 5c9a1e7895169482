/** The checks that need no solve. Each stage assumes that those before it found no error. */
import { lagrangeSpace } from '../element/space.js';
import { Constraints } from '../methods/galerkin/constraints.js';
import { placeConditions } from '../methods/galerkin/sides.js';
import { methodOf } from '../methods/index.js';
import { type Finding, finding, hasErrors } from '../problem/finding.js';
import { type Problem, type Selection, usedMeasures } from '../problem/problem.js';
import { checkCoercivity } from './coercivity.js';
import { guarded } from './failure.js';
import { requireFiniteData } from './finite.js';
import { checkSolvable } from './singular.js';
import { checkSize } from './size.js';
import { checkTime } from './time.js';
import { isSymmetric } from '../problem/medium.js';

function methodsOf({ method, references }: Problem): Selection[] {
  return [method, ...references.map((reference) => reference.method)];
}

function checkTreatable(problem: Problem): Finding[] {
  const { equation } = problem;
  const refuse = (what: string): Finding[] => [finding('error', 'method', equation.span, `No method solves ${what}.`)];
  if (problem.complex) return refuse('complex problems');
  if (problem.components > 1) return refuse('for a vector');
  return isSymmetric(problem, equation.stiffness) ? [] : refuse('an equation that is not symmetric');
}

function checkEffective(problem: Problem): Finding[] {
  const measure = usedMeasures(problem).find(({ kind }) => kind === 'effective');
  if (!measure || methodOf(problem.method).homogenizes) return [];
  return [
    finding('error', 'method', measure.span, `'${problem.method.name}' computes no effective tensor. Use 'hmm'.`),
  ];
}

function checkOnMesh(problem: Problem): Finding[] {
  const space = lagrangeSpace(methodOf(problem.method).plan(problem, problem.method).mesh.build(), 1);
  const { conditions, findings } = placeConditions(problem, space);
  if (hasErrors(findings)) return [...findings];
  const constraints = new Constraints(problem, space, conditions);
  for (const imaginary of [false, true])
    constraints.prescribe(new Float64Array(space.nodeCount * problem.components), 0, 0, imaginary);
  return [...findings, ...checkSolvable(problem, space, conditions, constraints)];
}

type Check = (problem: Problem) => readonly Finding[] | void;

const stages: readonly (readonly Check[])[] = [
  [
    requireFiniteData,
    checkTime,
    checkEffective,
    (problem) => methodsOf(problem).flatMap((method) => checkSize(problem, method)),
  ],
  [checkCoercivity],
  [
    checkTreatable,
    (problem) =>
      methodsOf(problem).flatMap((method) => guarded(problem, () => methodOf(method).check(problem, method))),
    checkOnMesh,
  ],
];

export function checkProblem(problem: Problem): Finding[] {
  const findings: Finding[] = [];
  for (const stage of stages) {
    findings.push(...stage.flatMap((check) => guarded(problem, () => check(problem))));
    if (hasErrors(findings)) break;
  }
  return findings;
}
