/** The checks that need no solve. Each stage assumes that those before it found no error. */
import { lagrangeSpace } from '../element/space.js';
import { Graph } from '../expression/graph.js';
import { Depends } from '../expression/variable.js';
import { Constraints } from '../methods/galerkin/constraints.js';
import { placeConditions } from '../methods/galerkin/sides.js';
import { methodOf } from '../methods/index.js';
import { type Finding, finding, hasErrors } from '../problem/finding.js';
import { isSymmetric, materialOf, seesOnlyCurl } from '../problem/medium.js';
import { formsOf, type Problem, variantsOf } from '../problem/problem.js';
import { choiceOption, optionSpan } from '../problem/selection.js';
import { checkCoercivity } from './coercivity.js';
import { guarded } from './failure.js';
import { requireFiniteData } from './finite.js';
import { checkMeasures, checkReferences } from './outputs.js';
import { checkSolvable } from './singular.js';
import { checkSize } from './size.js';
import { checkTime } from './time.js';

function checkTreatable(problem: Problem): Finding[] {
  const { equation, method } = problem;
  if (seesOnlyCurl(problem)) {
    return [
      finding(
        'error',
        'method',
        equation.origins.flux.span,
        'A flux that has only the curl needs edge elements, which no method has.',
      ),
    ];
  }
  const solver = choiceOption(method, 'solver');
  if (solver !== 'cg' && solver !== 'minres') return [];
  const isReal = !Graph.of(problem.nodes).depends(formsOf(problem).flatMap(materialOf), Depends.imaginary);
  if (isSymmetric(problem, equation.stiffness) && (isReal || solver === 'minres')) return [];
  const message = `'${solver}' needs a ${solver === 'cg' ? 'real and ' : ''}symmetric equation. Use gmres or direct.`;
  return [finding('error', 'method', optionSpan(method, 'solver'), message)];
}

function checkOnMesh(problem: Problem): Finding[] {
  const space = lagrangeSpace(methodOf(problem.method).plan(problem, problem.method).mesh.build(), 1);
  const { conditions, findings } = placeConditions(problem, space);
  if (hasErrors(findings)) return [...findings];
  const constraints = new Constraints(problem, space, conditions);
  return [...findings, ...checkSolvable(problem, space, conditions, constraints)];
}

type Check = (problem: Problem) => readonly Finding[] | void;

/** The check, for the problem and for each reference. */
function ofEach(check: Check): Check {
  return (problem) => variantsOf(problem).flatMap((variant) => guarded(variant, () => check(variant)));
}

const stages: readonly (readonly Check[])[] = [
  [requireFiniteData, checkReferences, checkTime, checkMeasures],
  [ofEach(checkTreatable), ofEach(checkSize), ofEach((variant) => (variant.time ? checkTime(variant) : []))],
  [checkCoercivity],
  [ofEach((variant) => methodOf(variant.method).check(variant, variant.method)), ofEach(checkOnMesh)],
];

export function checkProblem(problem: Problem): Finding[] {
  const findings: Finding[] = [];
  for (const stage of stages) {
    findings.push(...stage.flatMap((check) => guarded(problem, () => check(problem))));
    if (hasErrors(findings)) break;
  }
  return findings;
}
