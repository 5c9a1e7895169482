/** The checks that need no solve. Each stage assumes that those before it found no error. */
import { hierarchicalSpace } from '../element/hierarchical/space.js';
import { lagrangeSpace } from '../element/space.js';
import { Graph } from '../expression/graph.js';
import { Depends } from '../expression/variable.js';
import { TraceConstraints } from '../methods/edge/constraints.js';
import { checkResonance } from '../methods/edge/resonance.js';
import { Constraints } from '../methods/galerkin/constraints.js';
import { placeConditions } from '../methods/galerkin/sides.js';
import { checkMethod, isSolvedAsLaw, methodOf } from '../methods/index.js';
import { type Finding, finding, hasErrors, refusal } from '../problem/finding.js';
import { isSymmetric, materialOf } from '../problem/medium.js';
import { formsOf, type Problem, variantsOf } from '../problem/problem.js';
import { choiceOption, optionSpan } from '../problem/selection.js';
import { checkAccuracy, checkInitialValues } from './accuracy.js';
import { checkCoercivity } from './coercivity.js';
import { checkReentrantCorners } from './corners.js';
import { checkDefined } from './definedness.js';
import type { Effort } from './effort.js';
import { guarded } from './failure.js';
import { requireFiniteData } from './finite.js';
import { withFittingMethods } from './fitting.js';
import { checkLawAccuracy, checkSaturations } from './law/advice.js';
import { checkLawMeasures, checkLawMethod } from './law/fit.js';
import { checkLawDefined } from './law/monotone.js';
import { checkCurlFit } from './maxwell/fit.js';
import { checkMeasures, checkReferences, checkSampledOutputs } from './outputs.js';
import { checkEquilibrium, checkPieces, checkSolvable } from './singular.js';
import { checkSize } from './size.js';
import { checkTime } from './time.js';

function checkDomainFit(problem: Problem): Finding[] {
  const { domain, method } = problem;
  if (domain.kind !== 'implicit' || methodOf(method).isUnfitted) return [];
  return refusal(method.span, `'${method.name}' needs a mesh that fits the domain, and this one is implicit.`);
}

function checkTreatable(problem: Problem): Finding[] {
  const { equation, method } = problem;
  if (equation.hasCurl) return [];
  const solver = choiceOption(method, 'solver');
  if (solver !== 'cg' && solver !== 'minres') return [];
  const isReal = !Graph.of(problem.nodes).depends(formsOf(problem).flatMap(materialOf), Depends.imaginary);
  if (isSymmetric(problem, equation.stiffness) && (isReal || solver === 'minres')) return [];
  const message = `'${solver}' needs a ${solver === 'cg' ? 'real and ' : ''}symmetric equation. Use gmres or direct.`;
  return [finding('error', 'method', optionSpan(method, 'solver'), message)];
}

function checkOnMesh(problem: Problem): Finding[] {
  const method = methodOf(problem.method);
  const { mesh: plan } = method.plan(problem, problem.method);
  if (method.checkAsCell)
    return [...guarded(problem, () => method.checkAsCell?.(problem, lagrangeSpace(plan.build(), 1)))];
  // Without boundary lines or sources there is nothing to place or to balance.
  if (problem.time && problem.boundaries.length === 0 && !problem.initials.some(({ isLoad }) => isLoad)) return [];
  const space = lagrangeSpace(plan.build(), 1);
  const { conditions, findings: ofSides } = placeConditions(problem, space);
  const findings = [...ofSides, ...((!hasErrors(ofSides) && method.checkOnMesh?.(problem, space, conditions)) || [])];
  const has = (kind: string): boolean => conditions.some(({ condition }) => condition.kind === kind);
  const isHeld = problem.components === 1 && has('value') && !has('periodic') && (space.mesh.pieces ?? 1) === 1;
  if (problem.equation.hasCurl && has('periodic'))
    void new TraceConstraints(problem, hierarchicalSpace(space.mesh, 1, ['scalar']));
  if (hasErrors(findings) || isHeld || problem.equation.hasCurl) return [...findings];
  const constraints = new Constraints(problem, space, conditions);
  const loose = [checkPieces, checkEquilibrium].flatMap((check) => check(problem, space, conditions, constraints));
  return [...findings, ...(loose.length > 0 ? loose : checkSolvable(problem, space, conditions, constraints))];
}

type Check = (problem: Problem, effort: Effort) => readonly Finding[] | void;

/** The check, for the problem and for each reference. */
function ofEach(check: Check): Check {
  return (problem, effort) => variantsOf(problem).flatMap((variant) => guarded(variant, () => check(variant, effort)));
}

function ofLaw(check: Check): Check {
  return (problem, effort) => (problem.equation.law ? check(problem, effort) : []);
}

/** A check that needs the mesh, which a quick answer cannot wait for. */
function onMesh(check: Check): Check {
  return (problem, effort) => (effort === 'quick' ? [] : check(problem, effort));
}

type Stage = readonly Check[];

function inStages(stages: readonly Stage[], problem: Problem, effort: Effort): Finding[] {
  const findings: Finding[] = [];
  for (const stage of stages) {
    findings.push(...stage.flatMap((check) => guarded(problem, () => check(problem, effort))));
    if (hasErrors(findings)) break;
  }
  return findings;
}

/** Those of the checks below that tell whether a method takes an equation. */
const fitStages = [checkDomainFit, checkCurlFit, checkLawMethod, checkMethod].map((check) => [check]);

/** The check, for the problem and for each reference, with the methods that would pass it. */
function ofEachMethod(check: Check): Check {
  return ofEach((variant, effort) =>
    withFittingMethods(
      variant,
      guarded(variant, () => check(variant, effort)),
      (trial) => inStages(fitStages, trial, 'quick'),
    ),
  );
}

/** These build no mesh. */
const planStages: readonly Stage[] = [
  [ofEachMethod(checkDomainFit)],
  [ofEachMethod(checkCurlFit)],
  [requireFiniteData, ofEachMethod(checkLawMethod), checkReferences, checkMeasures, checkLawMeasures],
  [ofEach(checkTreatable), ofEachMethod(checkSize), checkDefined, ofLaw(checkLawDefined), ofLaw(checkSaturations)],
  [checkCoercivity],
  [ofEachMethod(checkMethod)],
  [
    checkTime,
    (problem) =>
      variantsOf(problem)
        .slice(1)
        .flatMap((variant) =>
          variant.time
            ? checkTime(variant).filter(({ severity }) => severity === 'error' || variant.time !== problem.time)
            : [],
        ),
  ],
];

const meshStages: readonly Stage[] = [
  [onMesh(ofEach(checkOnMesh))],
  [
    ofEach((variant) => (isSolvedAsLaw(variant) ? checkLawAccuracy : checkAccuracy)(variant)),
    checkSampledOutputs,
    checkResonance,
    checkReentrantCorners,
    onMesh(checkInitialValues),
  ],
];

/** `checkCost` has the last word before anything large is allocated. */
export function checkProblem(problem: Problem, effort: Effort, checkCost: Check = () => []): Finding[] {
  return inStages([...planStages, [checkCost], ...meshStages], problem, effort);
}
