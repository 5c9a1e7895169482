/** Whether the methods can give what the outputs and the references ask for. */
import { Graph, type Scalar } from '../expression/graph.js';
import type { Span } from '../expression/span.js';
import { Depends, type UnknownVariable } from '../expression/variable.js';
import { isCellOnly, isHomogenized, methodOf } from '../methods/index.js';
import { referenceOptions } from '../methods/method.js';
import { fineScalesIn, windowFor } from '../methods/windows.js';
import { type Finding, refusal } from '../problem/finding.js';
import { checkGrains, grainsOf } from '../problem/grain.js';
import { isSymmetric, materialOf } from '../problem/medium.js';
import type { Selection } from '../problem/problem.js';
import {
  followed,
  formsOf,
  measuresUnder,
  type Problem,
  scalarsOfMeasure,
  timeOrder,
  usedMeasures,
  variantsOf,
} from '../problem/problem.js';
import { numberOption, optionSpan } from '../problem/selection.js';
import { stepCount } from '../problem/steps.js';
import { guarded } from './failure.js';

function unknownsIn({ nodes }: Problem, scalars: readonly Scalar[]): UnknownVariable[] {
  return Graph.of(nodes)
    .variables(scalars)
    .filter((variable) => variable.kind === 'unknown');
}

export function checkReferences(problem: Problem): Finding[] {
  const { method, time } = problem;
  const misplaced = referenceOptions
    .filter(({ name }) => method.spans[name])
    .flatMap(({ name }) =>
      refusal(method.spans[name], `Only a 'reference' takes this option. Use the '${name}' line.`),
    );
  const variants = variantsOf(problem);
  const ownTimes = variants.flatMap((variant) => (variant.time && variant.time !== time ? variant.time : []));
  const mistimed = ownTimes.flatMap((own) => {
    if (!time) return refusal(own.span, "The spec has no 'time' line, so a reference has no scheme.");
    return numberOption(own, 'end') === numberOption(time, 'end')
      ? []
      : refusal(optionSpan(own, 'end'), "A reference ends when the 'time' line does.");
  });
  const countOf = (line?: Selection): number => (line ? stepCount(line, numberOption(line, 'step')) : NaN);
  const keepsStep = (own?: Selection): boolean => own === time || countOf(own) % countOf(time) === 0;
  const outOfStep = followed(problem).filter(({ entries }) => {
    const inside = measuresUnder(Graph.of(problem.nodes), problem.measures, entries).flatMap(scalarsOfMeasure);
    return unknownsIn(problem, inside).some(({ solution }) => !keepsStep(variants[solution].time));
  });
  const cells = variants.slice(1).filter(isCellOnly);
  return [
    ...cells.flatMap(({ method: { span } }) =>
      refusal(span, "'homogenize' gives no solution, so it cannot be a reference."),
    ),
    ...misplaced,
    ...mistimed,
    ...outOfStep.flatMap(({ span }) =>
      refusal(span, "A history can follow a reference only if the reference's step divides that of the 'time' line."),
    ),
  ];
}

function checkEigenvalues(problem: Problem, span: Span): Finding[] {
  const { stiffness, mass, damping } = problem.equation;
  const isReal = !Graph.of(problem.nodes).depends(formsOf(problem).flatMap(materialOf), Depends.imaginary);
  if (isReal && [stiffness, mass, damping].every((terms) => isSymmetric(problem, terms))) return [];
  return refusal(span, "'eigenvalues' needs a real and symmetric equation.");
}

function hasFluxOfOtherView(problem: Problem, entries: readonly Scalar[]): boolean {
  const other = isHomogenized(problem) ? 'fine' : problem.method.name === 'lod' ? 'coarse' : undefined;
  return Graph.of(problem.nodes)
    .variables(entries)
    .some((v) => v.kind === 'flux' && other && v[other]);
}

export function checkMeasures(problem: Problem): Finding[] {
  const measures = usedMeasures(problem);
  const users = [
    ...measures.map((measure) => ({ span: measure.span, entries: scalarsOfMeasure(measure) })),
    ...problem.derived,
  ];
  const ofFields = users.flatMap(({ span, entries }) => {
    const unknowns = unknownsIn(problem, entries);
    if (unknowns.some(({ rate }) => rate > timeOrder(problem.equation)))
      return refusal(span, 'This has more derivatives in time than the equation.');
    if (hasFluxOfOtherView(problem, entries))
      return refusal(
        span,
        "'flux' is that of the view which the method solves for. Write the other out, as in dot(a*grad(u), normal).",
      );
    const obstacle = fineScalesIn(problem, entries).find((scale) => typeof scale === 'string');
    return obstacle ? refusal(span, `The fine view ${obstacle}.`) : [];
  });
  const ofMethod = measures.flatMap((measure) => {
    const { kind, span } = measure;
    if (measure.kind === 'effective' && measure.bound && !isCellOnly(problem))
      return refusal(span, "Only 'homogenize' gives the bounds.");
    if (kind === 'adaptation' && !problem.method.options.adapt)
      return refusal(span, "'adaptation' needs a method that adapts its mesh, as in hmm(adapt = doerfler()).");
    if (kind === 'localization' && problem.method.name !== 'lod')
      return refusal(span, "Only 'lod' has correctors on patches.");
    if (kind === 'corner' && problem.method.name !== 'energy_corrected')
      return refusal(span, "Only 'energy_corrected' gives this.");
    if (kind === 'eigenvalues') return checkEigenvalues(problem, span);
    if (
      measure.kind === 'effective' &&
      (measure.term === 'memory' || measure.term === 'initial_layer') &&
      !problem.equation.system
    )
      return refusal(span, "Only Maxwell's equations in time have a memory.");
    if (kind !== 'effective' || isHomogenized(problem)) return [];
    return refusal(span, `'${problem.method.name}' computes no effective tensor. Use 'homogenize' or 'hmm'.`);
  });
  const ofWindows = measures.flatMap((measure) => guarded(problem, () => void windowFor(problem, measure)));
  return [...ofFields, ...ofMethod, ...ofWindows];
}

/** An integral or an extreme is taken on the mesh, also where it is of data that the method never puts there. */
export function checkSampledOutputs(problem: Problem): Finding[] {
  const method = methodOf(problem.method);
  const { mesh, degree } = method.plan(problem, problem.method);
  const spacing = mesh.spacing.map((width) => width / degree);
  const warned = isHomogenized(problem) && !isCellOnly(problem) ? [] : grainsOf(problem, materialOf(problem.equation));
  return usedMeasures(problem).flatMap((measure) => {
    const grains =
      'place' in measure && !windowFor(problem, measure) ? grainsOf(problem, scalarsOfMeasure(measure)) : [];
    const others = grains.filter(({ axis, length }) => !warned.some((w) => w.axis === axis && w.length <= length));
    return checkGrains(others, spacing, 'the mesh', measure.span);
  });
}
