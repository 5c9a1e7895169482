/**
 * The first answer on a large mesh, which assembles only a few hundred cells. A mode of a patch that is held at its rim
 * has a Rayleigh quotient on the whole mesh too, which proves a step unstable; on a grid, one box bounds all others.
 */
import { coefficientsOf, type FormTerm, isDiffusion } from '../../assembly/form.js';
import { extremeCells } from '../../assembly/widths.js';
import { lagrangeSpace } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { position } from '../../expression/variable.js';
import { boundsOf, extentsOf, interiorPoint } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
import { isCurved, type Mesh } from '../../mesh/mesh.js';
import { patchNear } from '../../mesh/patch.js';
import type { Discretization } from '../../methods/discretization.js';
import { methodOf } from '../../methods/index.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { gradientSlots, isSymmetric, valueSlots } from '../../problem/medium.js';
import { type Boundary, formsOf, hasDamping, type Problem, type Selection, timeOrder } from '../../problem/problem.js';
import { givenStep } from '../../problem/steps.js';
import { mobilityExtremes } from '../../problem/waves.js';
import { schemeOf } from '../../time/index.js';
import { longestStep } from '../../time/scheme.js';
import { minimize } from '../bounds/branch-and-bound.js';
import { budgetOf } from '../effort.js';
import { TopEigenvalue } from './top-eigenvalue.js';
import type { Judgment } from './verdict.js';

/** Below this many nodes, the sharp answer is as quick. */
const smallest = 5_000;
/** Finding a patch takes a pass over the mesh, and most edits change neither. */
const known = new WeakMap<Mesh, { narrowest: Mesh; center: string; fastest: Mesh }>();

function bounded(problem: Problem, scalar: Scalar): ReturnType<typeof minimize> {
  return minimize(problem, scalar, {
    budget: budgetOf('quick') / 3,
    settles: (lower, best) => best - lower <= 0.01 * Math.abs(best) && best < Infinity,
  });
}

function fastestPoint(problem: Problem): readonly number[] {
  const graph = Graph.of(problem.nodes);
  const [, mobility] = mobilityExtremes(problem);
  return (
    (graph.depends(mobility, position) && bounded(problem, graph.negate(mobility)).best?.point) ||
    interiorPoint(problem.domain)
  );
}

/** About `across` cells of the grid along each axis, around a point. */
export function gridPatch({ domain }: Problem, plan: MeshPlan, center: readonly number[], across: number): Mesh {
  const bounds = boundsOf(domain);
  const totals = extentsOf(bounds).map((extent, axis) => Math.round(extent / plan.spacing[axis]));
  const counts = totals.map((total) => Math.min(total, across));
  const firsts = counts.map((count, axis) =>
    Math.max(
      0,
      Math.min(totals[axis] - count, Math.round((center[axis] - bounds.lower[axis]) / plan.spacing[axis] - count / 2)),
    ),
  );
  const corner = (offsets: readonly number[]): number[] =>
    firsts.map((first, axis) => bounds.lower[axis] + (first + offsets[axis]) * plan.spacing[axis]);
  return gridMesh({ lower: corner([0, 0, 0]), upper: corner(counts), counts }, plan.simplices ? 'simplex' : 'tensor');
}

function patchesOf(problem: Problem, plan: MeshPlan, degree: number): Mesh[] {
  const across = Math.max(2, Math.ceil([200, 20, 8][problem.dimension - 1] / degree));
  if (plan.isFullGrid) return [gridPatch(problem, plan, fastestPoint(problem), across)];
  const mesh = plan.build();
  // Curved cells would be straight in a patch.
  if (degree > 1 && isCurved(mesh)) return [];
  const cells = across ** problem.dimension * (plan.simplices ? 2 : 1);
  const [before, center] = [known.get(mesh), fastestPoint(problem)];
  const narrowest = before?.narrowest ?? patchNear(mesh, extremeCells(lagrangeSpace(mesh, 1)).center, cells);
  const fastest = before?.center === center.join() ? before.fastest : patchNear(mesh, center, cells);
  known.set(mesh, { narrowest, center: center.join(), fastest });
  return [narrowest, fastest];
}

function heldAtRim(problem: Problem): Problem {
  const { zero, one } = Graph.of(problem.nodes);
  const { span } = problem.equation;
  const conditions = valueSlots(problem).map(({ component }) => ({ kind: 'value' as const, component, value: zero }));
  const boundary: Boundary = { span, conditionSpan: span, sides: [{ indicator: one, all: true, span }], conditions };
  return { ...problem, boundaries: [boundary] };
}

/** The problem with constant coefficients that are nowhere softer or heavier than its own, if there is one. */
export function envelopeOf(problem: Problem): Problem | undefined {
  const graph = Graph.of(problem.nodes);
  const { equation } = problem;
  const part = timeOrder(equation) === 2 ? 'mass' : 'damping';
  const couples = equation[part].some(({ test, trial }) => test.component !== trial.component);
  if (
    couples ||
    formsOf(problem)
      .slice(1)
      .some(({ stiffness }) => stiffness.length > 0)
  )
    return undefined;
  const slots = [...gradientSlots(problem), ...valueSlots(problem)];
  // Gershgorin: a symmetric matrix lies below the diagonal of the sums of its rows' moduli.
  const rows = slots.map((slot): FormTerm => {
    const row = equation.stiffness.filter(({ test }) => test.component === slot.component && test.axis === slot.axis);
    const sum = graph.sum(coefficientsOf(row).map((scalar) => graph.apply('abs', scalar)));
    return { test: slot, trial: slot, coefficient: sum };
  });
  const bounds = new Map<Scalar, number>();
  const lowerOf = (scalar: Scalar): number =>
    bounds.get(scalar) ??
    (bounds.set(scalar, graph.value(scalar) ?? bounded(problem, scalar).lower).get(scalar) as number);
  const isConstant =
    equation.stiffness.every(isDiffusion) && !graph.depends(coefficientsOf(equation.stiffness), position);
  const stiffness = isConstant
    ? equation.stiffness
    : rows.map((term) => ({ ...term, coefficient: graph.constant(-lowerOf(graph.negate(term.coefficient))) }));
  const inertia = equation[part].map((term) => ({ ...term, coefficient: graph.constant(lowerOf(term.coefficient)) }));
  const isUseful =
    inertia.every(({ coefficient }) => (graph.value(coefficient) ?? 0) > 0) &&
    [...bounds.values()].every(Number.isFinite);
  return isUseful
    ? {
        ...problem,
        boundaries: [],
        equation: { ...equation, mass: [], damping: [], load: [], [part]: inertia, stiffness },
      }
    : undefined;
}

/** With the patch whose mode is the fastest. */
export function judgeStepQuickly(problem: Problem): { judgment: Judgment; system: Discretization } | undefined {
  const time = problem.time as Selection;
  const region = schemeOf(time).region(problem, time);
  const { plan, discretizeOn } = methodOf(problem.method);
  const { mesh, degree } = plan(problem, problem.method);
  if (!region || !discretizeOn || mesh.vertices * degree ** problem.dimension < smallest) return undefined;
  const isDamped = region.damped !== undefined && hasDamping(problem);
  if ((isDamped && !region.damped?.onlyShortens) || !isSymmetric(problem, problem.equation.stiffness)) return undefined;
  const patches = patchesOf(problem, mesh, degree)
    .map((patch) => discretizeOn(heldAtRim(problem), patch))
    .filter(({ size }) => size > 0);
  const [fastest] = patches
    .map((system) => ({ system, lower: new TopEigenvalue(system, system.stiffness, () => 0.01).lower }))
    .sort((a, b) => b.lower - a.lower);
  if (!(fastest?.lower > 0)) return undefined;

  const envelope = mesh.isFullGrid && !isDamped ? envelopeOf(problem) : undefined;
  const box = envelope && discretizeOn(envelope, gridPatch(problem, mesh, boundsOf(problem.domain).lower, 1));
  const top = box && new TopEigenvalue(box, box.stiffness, () => 0.002);
  top?.sharpen();
  const bound = top?.upper ?? Infinity;
  const [limit, safeStep] = [longestStep(region, fastest.lower), longestStep(region, bound)];
  const step = givenStep(time) ?? 0;
  const isUnstable = step > longestStep({ ...region, bound: region.window?.[1] ?? region.bound }, fastest.lower);
  const verdict = isUnstable ? 'unstable' : step <= safeStep ? 'stable' : 'doubtful';
  return {
    system: fastest.system,
    judgment: { limit, safeStep, verdict, eigenvalue: fastest.lower, bound, provisional: true },
  };
}
