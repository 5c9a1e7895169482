/** Whether the conditions, the scheme and the outputs fit a problem with a curl. */
import { coefficientsOf, isDiffusion, isReaction } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { isCellOnly, methodOf } from '../../methods/index.js';
import { type Finding, finding, refusal, replacement } from '../../problem/finding.js';
import { agree, matrixOfTerms, valueSlots } from '../../problem/medium.js';
import {
  type Boundary,
  componentsOfUnknown,
  formsOf,
  type MaxwellSystem,
  type Problem,
  scalarsOfMeasure,
  timeOrder,
  usedMeasures,
} from '../../problem/problem.js';
import { schemeCall } from '../../problem/steps.js';
import { listed, written } from '../../problem/words.js';

function checkBoundary(problem: Problem, { conditions, conditionSpan: span }: Boundary): Finding[] {
  const { equation, unknowns, dimension, text } = problem;
  const [first] = conditions;
  if (!equation.hasCurl)
    return first.kind === 'value' && first.isTangential
      ? refusal(
          span,
          'Only an equation with a curl can have just its tangential part prescribed. Give components, as in u.x = 0.',
        )
      : [];
  const own = equation.system?.electric ?? Array.from({ length: dimension }, (_, k) => k);
  const [unknown] = unknowns.filter((_, k) => componentsOfUnknown(unknowns, k)[0] === own[0]);
  const name = written(unknown.name);
  if (first.kind === 'periodic') return [];
  const forms = conditions.flatMap((each) => (each.kind === 'flux' ? each.form : []));
  const trials = forms
    .flatMap(({ stiffness, damping, mass }) => [...stiffness, ...damping, ...mass])
    .map(({ trial }) => trial.component);
  if ([...conditions.map(({ component }) => component), ...trials].some((component) => !own.includes(component)))
    return refusal(
      span,
      `The conditions are on '${unknown.name}'. A side without one is a magnetic wall, and flux + k*tangential(${name}) = g absorbs.`,
    );
  if (equation.system && forms.some((form) => timeOrder(form) > 0))
    return refusal(span, `In a system of first order, a side absorbs with flux + k*tangential(${name}) = g.`);
  if (
    conditions.length === own.length &&
    conditions.every(
      (each) => each.kind === first.kind && (each.kind !== 'value' || each.isTangential || own.length === 1),
    )
  )
    return [];
  const start = text.startsWith(name, span.start) && /^\s*=/.test(text.slice(span.start + name.length));
  const fixes = start
    ? [
        replacement(
          `Prescribe tangential(${name})`,
          { start: span.start, end: span.start + name.length },
          `tangential(${name})`,
        ),
      ]
    : [];
  return refusal(
    span,
    `A side holds only the tangential part of '${unknown.name}', and all of it: tangential(${name}) = g, flux = g or flux + k*tangential(${name}) = g.`,
    ...fixes,
  );
}

function checkSystem(problem: Problem, { inertial }: MaxwellSystem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { time } = problem;
  const schemes = ['crank_nicolson', 'leapfrog', 'backward_euler'];
  if (time && !schemes.includes(time.name))
    return refusal(
      time.span,
      `Maxwell's equations in time take ${listed(schemes)}.`,
      replacement('Switch to crank_nicolson', time.span, schemeCall(problem, time, 'crank_nicolson')),
    );
  const rated = problem.initials.find(({ rate, component }) => rate > 0 && !inertial.includes(component));
  if (rated) return refusal(rated.span, 'This unknown has no dtt, and so no initial rate.');
  const users = [
    ...usedMeasures(problem).map((measure) => ({ ...measure, entries: scalarsOfMeasure(measure) })),
    ...problem.derived.map((each) => ({ ...each, kind: '' })),
  ];
  return users.flatMap(({ kind, span, entries }) => {
    if (kind === 'eigenvalues')
      return refusal(span, 'Eigenvalues need one equation, such as epsilon*dtt(E) + curl(curl(E)/mu) = 0.');
    if (kind === 'energy') return refusal(span, "A system has 'total_energy'. For other norms, use l2.");
    const lacks =
      graph.depends(entries, Depends.flux | Depends.stress) ||
      graph.variables(entries).some((v) => v.kind === 'unknown' && v.rate > 0);
    return lacks
      ? refusal(span, 'A system gives its unknowns and their derivatives in space. Write this in those.')
      : [];
  });
}

/** The gradients have no curl, so only a term without one can hold them. */
function checkKernel(problem: Problem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, boundaries } = problem;
  const spectral = usedMeasures(problem).find(({ kind }) => kind === 'eigenvalues');
  const reaction = matrixOfTerms(graph, equation.stiffness, valueSlots(problem));
  if (spectral && equation.stiffness.some(isReaction)) {
    const inertia = [equation.mass, equation.damping].find(({ length }) => length > 0);
    const mass = inertia
      ? matrixOfTerms(graph, inertia, valueSlots(problem))
      : reaction.map((_, k) => graph.constant(Number(k % (problem.dimension + 1) === 0)));
    const factor = graph.divide(reaction[0], mass[0]);
    if (
      graph.value(factor) === undefined ||
      !agree(
        problem,
        reaction,
        mass.map((entry) => graph.multiply(factor, entry)),
      )
    )
      return refusal(
        spectral.span,
        'With this term in the equation, the gradients would spread over the spectrum. For resonances write epsilon*dtt(E) + curl(curl(E)/mu) = 0.',
      );
  }
  const isDriven =
    formsOf(problem).some(({ load }) => coefficientsOf(load).length > 0) ||
    boundaries.some(({ conditions }) => conditions.some((each) => each.kind === 'value' && each.value !== graph.zero));
  if (timeOrder(equation) > 0 || isCellOnly(problem) || !equation.stiffness.every(isDiffusion) || !isDriven) return [];
  const message =
    'Any gradient can be added to a solution of this equation. Add a term such as -omega^2*epsilon*E; for a static field, a small multiple of the unknown.';
  return [finding('error', 'singular', equation.origins.flux.span, message)];
}

export function checkCurlFit(problem: Problem): Finding[] {
  const { equation, method, time } = problem;
  const ofSides = problem.boundaries.flatMap((boundary) => checkBoundary(problem, boundary));
  if (!equation.hasCurl || ofSides.length > 0) return ofSides;
  if (formsOf(problem).some(({ law }) => law))
    return refusal(
      equation.span,
      'An equation with a curl must be linear, with coefficients that do not vary in time.',
    );
  const initial = problem.initials.find(({ isLoad }) => isLoad);
  if (initial) return refusal(initial.span, "An equation with a curl has no 'equilibrium'.");
  if (!methodOf(method).edges)
    return refusal(method.span, `'${method.name}' has no edge elements, which the curl needs.`);
  if (time?.name === 'localized' || time?.options.start === 'ritz')
    return refusal(time.span, 'This scheme needs nodal elements. Use leapfrog or crank_nicolson.');
  return equation.system ? checkSystem(problem, equation.system) : checkKernel(problem);
}
