/** Doubts about a law that can be solved: fronts, gravity, and the Kirchhoff form of Richards' equation. */
import { coefficientsOf, VALUE } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import type { TransformTraits } from '../../expression/tables/series.js';
import { derivativesBy } from '../../expression/tangent.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { methodOf } from '../../methods/index.js';
import { type Finding, finding } from '../../problem/finding.js';
import { geometricMean, LawSampler, spanning } from '../../problem/law-samples.js';
import { capacityOf, fluxOf, lawOf, scalarsOfLaw, tangentOf, termAt, unknownAt } from '../../problem/law.js';
import { gradientSlots } from '../../problem/medium.js';
import { type Problem, timeOrder } from '../../problem/problem.js';
import { reachOf } from '../../problem/reach.js';
import { choiceOption, methodEdit, numberOption, optionEdit } from '../../problem/selection.js';
import { figure } from '../../problem/words.js';

function transformIn(problem: Problem): TransformTraits | undefined {
  const graph = Graph.of(problem.nodes);
  return graph
    .reachable(scalarsOfLaw(problem))
    .map((scalar) => graph.nodes[scalar].table)
    .map((table) => (table?.kind === 'series' ? (table.slopeOf ?? table).transform : undefined))
    .find(Boolean);
}

export function checkSaturations(problem: Problem): Finding[] {
  const [least, most] = reachOf(problem).certain;
  if (!transformIn(problem) || (least >= -1e-12 && most <= 1 + 1e-12)) return [];
  const graph = Graph.of(problem.nodes);
  const value = least < 0 ? least : most;
  const isAtFault = (scalar: number): boolean => (graph.value(scalar) ?? value) === value;
  const [span = problem.equation.span] = [
    ...problem.initials.filter((initial) => isAtFault(initial.value)).map((initial) => initial.span),
    ...problem.boundaries
      .filter(({ conditions }) => conditions.some((each) => each.kind === 'value' && isAtFault(each.value)))
      .map(({ conditionSpan }) => conditionSpan),
  ];
  const message = `A saturation lies from 0 to 1, and this reaches ${figure(value)}. Use clamp(…, 0, 1); a positive pressure needs the head as the unknown.`;
  return [finding('error', 'value', span, message, { data: { value } })];
}

/** The assumptions of Cao, Yu and Yue, 2014. */
function checkTransform(problem: Problem, { dry, wet, rough, leastSlope }: TransformTraits, width: number): Finding[] {
  const { span } = problem.equation.origins.flux;
  const findings: Finding[] = [];
  if (!(dry > 0.01) || wet > 0.99) {
    const message = `The slope of the transform goes as s^${figure(dry, 2)} when dry and as (1 - s)^${figure(-wet, 2)} when wet. Convergence is proved for powers above 0 and above -1.`;
    findings.push(finding(dry < -0.01 || wet > 0.99 ? 'warning' : 'hint', 'coercivity', span, message));
  }
  if (rough && reachOf(problem).certain[1] > 1 - 1e-9) {
    const message =
      'The data reach saturation, where the conductivity of this soil rises too steeply for the proof of convergence. It holds for m ≥ 2/3, or for data below 1.';
    findings.push(finding('hint', 'coercivity', span, message));
  }
  const h = width / Math.max(...extentsOf(boundsOf(problem.domain)));
  const step = problem.time ? numberOption(problem.time, 'step', Infinity) : Infinity;
  if (leastSlope && (h >= leastSlope || h ** 4 >= step * leastSlope ** 2)) {
    const balanced = h ** (1 / (1 + Math.min(1 / dry, 1 / Math.max(wet, 0))));
    const message = `With this mesh and step, the error bound of 'slope' says nothing. It is least for a delta of about ${figure(balanced, 2)}, though it is very pessimistic.`;
    findings.push(finding('hint', 'resolution', span, message));
  }
  return findings;
}

/** In the typical medium, at the worst of the values that the data reach. */
function checkPeclet(problem: Problem, spacing: readonly number[], degree: number): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, dimension: d } = problem;
  const flux = fluxOf(problem);
  const value = { component: 0, axis: VALUE };
  const rest = termAt(graph, lawOf(graph, equation).terms, value);
  const [drifts, tangent] = [derivativesBy(graph, flux, unknownAt(value)), tangentOf(problem, flux)];
  const numbers = gradientSlots(problem).map((slot, axis) => {
    const speed = graph.subtract(derivativesBy(graph, [rest], unknownAt(slot))[0], drifts[axis]);
    return graph.apply('abs', graph.divide(graph.times(spacing[axis] / (2 * degree), speed), tangent[axis * (d + 1)]));
  });
  const sampler = new LawSampler(problem, numbers, 50);
  // Where the law degenerates, at an end of the range, the number is unbounded and a front is all that shows.
  const values = spanning(reachOf(problem).certain, 21).filter(
    (_, k, all) => all.length === 1 || (k > 0 && k < all.length - 1),
  );
  const samples = values.flatMap((each) => sampler.at({ value: each }).map(geometricMean));
  const peclet = Math.max(0, ...samples.filter(Number.isFinite));
  if (peclet <= 1 + 1e-9) return [];
  const message = `The Péclet number of a cell, the drift of the flux times h over twice its diffusion, reaches ${figure(peclet, 3)}. Above 1 the solution oscillates at a front. Refine the mesh.`;
  return [
    finding('warning', 'peclet', (equation.origins.advection ?? equation.origins.flux).span, message, {
      data: { peclet },
    }),
  ];
}

/** A consistent mass undershoots ahead of a front (Celia, Bouloutas and Zarba, 1990). */
function checkFronts(problem: Problem, simplices: boolean, degree: number): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { method, equation, time } = problem;
  const hasFronts = transformIn(problem) || graph.depends(capacityOf(problem), Depends.unknown);
  if (!time || timeOrder(equation) !== 1 || !hasFronts) return [];
  if (choiceOption(method, 'mass') === 'consistent' && !(simplices && degree > 1)) {
    const edit = method.written
      ? optionEdit(problem, method, 'mass', 'lumped')
      : methodEdit(problem, method, 'fem(mass = lumped)');
    const message =
      'With the consistent mass the solution undershoots ahead of a sharp front, as in a dry soil. A lumped mass does not.';
    const span = method.written ? method.span : (equation.origins.damping ?? equation).span;
    return [finding('hint', 'scheme', span, message, { fixes: [{ title: 'Lump the mass', edits: [edit] }] })];
  }
  const isSkew =
    coefficientsOf(
      equation.stiffness.filter(({ test, trial }) => test.axis >= 0 && trial.axis >= 0 && test.axis !== trial.axis),
    ).length > 0;
  if (!transformIn(problem) || problem.dimension === 1 || !(isSkew || method.name === 'hmm' || !simplices)) return [];
  const message =
    'The saturation is sure to stay from 0 to 1 only if the stiffness has no positive entries off its diagonal. Long cells, or ' +
    "layers that run across the mesh's diagonals, make some. Check with minimum(…) and maximum(…).";
  return [finding('hint', 'scheme', problem.mesh.span, message)];
}

export function checkLawAccuracy(problem: Problem): Finding[] {
  const method = methodOf(problem.method);
  if (method.judgeStep || problem.components > 1) return [];
  const { mesh, degree } = method.plan(problem, problem.method);
  const transform = transformIn(problem);
  return [
    ...checkPeclet(problem, mesh.spacing, degree),
    ...checkFronts(problem, mesh.simplices, degree),
    ...(transform ? checkTransform(problem, transform, Math.max(...mesh.spacing)) : []),
  ];
}
